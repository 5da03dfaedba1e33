// Presenting: the whole view, and then one panel at a time, on the full screen.

import { button, html } from "./dom.js";

/** @import { Store } from "./store.js" */

const SLIDES = ["all", "scatter", "alpha", "heatmap", "coskewness", "timeline"];
/** @type {Record<string, number>} */
const STEPS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };

/**
 * @param {HTMLElement} view
 * @param {Store} store
 */
export async function present(view, store) {
  const [home, opener] = [view.parentElement, document.activeElement];
  const slides = SLIDES.filter((name) => name !== "timeline" || store.state.data.timeline);
  const place = html("span", { "aria-live": "polite" });
  let current = 0;

  /** @param {number} step */
  function turn(step) {
    current = Math.min(Math.max(current + step, 0), slides.length - 1);
    view.dataset.slide = slides[current];
    place.textContent = `${current + 1} of ${slides.length}`;
    // What had the focus may now be out of sight.
    if (!footer.contains(document.activeElement)) stage.focus();
  }

  const footer = html(
    "footer",
    {},
    button("←", () => turn(-1), { "aria-label": "Previous panel" }),
    place,
    button("→", () => turn(1), { "aria-label": "Next panel" }),
    button("Exit", () => stage.close()),
  );
  const stage = html("dialog", { class: "cx-stage", tabindex: -1, "aria-label": "Presentation" });
  const leaving = new AbortController();
  /** @param {KeyboardEvent} event */
  function step(event) {
    const usesArrows = event.target instanceof HTMLInputElement && event.key.startsWith("Arrow");
    if (!(event.key in STEPS) || usesArrows) return;
    event.preventDefault();
    turn(STEPS[event.key]);
  }
  // Not on the stage, which loses the focus when a pressed button goes.
  document.addEventListener("keydown", step, { signal: leaving.signal });
  // After the mouse has moved the slider, the arrows step through the panels again.
  stage.addEventListener("pointerup", ({ target }) => {
    if (target instanceof HTMLInputElement && target.type === "range") stage.focus();
  });
  stage.addEventListener("close", () => {
    leaving.abort();
    delete view.dataset.slide;
    home?.append(view);
    stage.remove();
    if (document.fullscreenElement) document.exitFullscreen();
    if (opener instanceof HTMLElement) opener.focus();
  });

  // A frame or a phone may refuse, and the stage then fills the window.
  await document.documentElement.requestFullscreen?.().catch(() => {});
  const closeWithScreen = () => document.fullscreenElement || stage.close();
  document.addEventListener("fullscreenchange", closeWithScreen, { signal: leaving.signal });
  stage.append(view, footer);
  home?.append(stage);
  stage.showModal();
  turn(0);
  stage.focus();
}
