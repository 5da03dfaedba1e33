// The view in a file of its own, with its content inside the page.

import { View } from "./view.js";

const { cost, ...content } = JSON.parse(document.getElementById("content")?.textContent ?? "");
const view = new View(document.body, content, null);
view.store.set({ cost });
await view.draw();
view.element.ariaBusy = "false";
