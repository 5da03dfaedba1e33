// One chart as a picture for a slide, with its title, pair, dates and source.

import { download, FONT, html, INK, PAPER, svg } from "./dom.js";
import { swatch } from "./panel.js";
import { plotly } from "./plot.js";
import { NOTHING_PICKED, Store } from "./store.js";
import { measureIn, widthOf, wrapped } from "./text.js";

/** @import { Key, Panel } from "./panel.js" */
/** @import { Server, State } from "./types.js" */
/** @typedef {new (store: Store, server: Server | null) => Panel} PanelKind */

const [WIDTH, HEIGHT, MARGIN] = [1600, 900, 56];
const ROOM = WIDTH - 2 * MARGIN;
// The page's own font does not travel with a file.
const PLAIN_FONT = "Arial, Helvetica, sans-serif";
const [DARK, GREY, AMBER] = ["#1f2430", "#555c69", "#8a5a00"];

/** Lines of text, one under another. */
class Column {
  group = svg("g");
  height = 0;

  /**
   * @param {string} words
   * @param {number} size
   * @param {string} colour
   */
  write(words, size, colour, weight = 400) {
    for (const line of words.trim() ? wrapped(words.trim(), size, ROOM, weight) : []) {
      this.height += 1.3 * size;
      const look = { "font-size": size, "font-weight": weight, fill: colour };
      this.group.append(svg("text", { y: this.height - 0.3 * size, ...look }, line));
    }
  }

  /**
   * @param {Key[]} keys
   * @param {number} size
   */
  legend(keys, size) {
    let x = ROOM;
    for (const key of keys) {
      const width = widthOf(key.label, size) + 3.2 * size;
      if (x + width > ROOM) [x, this.height] = [0, this.height + 1.5 * size];
      const label = svg("text", { x: 1.8 * size, y: 0.85 * size, "font-size": size }, key.label);
      const transform = `translate(${x} ${this.height - 1.4 * size})`;
      this.group.append(svg("g", { transform, fill: DARK }, swatch(key, size), label));
      x += width;
    }
  }

  /** @param {number} top */
  at(top) {
    this.group.setAttribute("transform", `translate(${MARGIN} ${top})`);
    return this.group;
  }
}

/**
 * The panel's layers, drawn again at this height.
 * @param {Panel} panel
 * @param {number} height
 */
async function layers(panel, height) {
  const { plot } = panel;
  const size = `width: ${ROOM}px; height: ${height}px; font-size: 24px`;
  const offstage = html("div", { class: "cx cx-offstage" }, plot.element);
  plot.element.style.cssText = size;
  plot.sharpness = 2;
  document.body.append(offstage);
  try {
    panel.refresh();
    await panel.drawn;
    const parts = [];
    if (plot.base.childElementCount) {
      const code = await plotly().toImage(plot.base, {
        format: "svg",
        imageDataOnly: true,
        width: ROOM,
        height,
      });
      parts.push(new DOMParser().parseFromString(code, "image/svg+xml").documentElement);
    }
    for (const canvas of plot.canvases) {
      parts.push(svg("image", { href: canvas.toDataURL(), width: ROOM, height }));
    }
    return [...parts, ...plot.overlay.children];
  } finally {
    panel.close();
    offstage.remove();
  }
}

/**
 * @param {PanelKind} Kind
 * @param {State} state
 */
async function picture(Kind, state) {
  const { chosen, brush, data, extras } = state;
  const panel = new Kind(new Store({ ...state, ...NOTHING_PICKED, chosen, brush }), null);
  const { title, finding, guide } = data.panels[panel.name];
  const [head, foot] = [new Column(), new Column()];
  head.write(`${title} · ${data.names.join(" and ")}`, 24, GREY);
  head.write(finding, 36, DARK, 600);
  head.write(panel.detail(), 24, DARK);
  foot.legend(panel.legend(), 22);
  foot.write(guide, 20, GREY);
  const notes = extras.notes.filter(({ kind }) => kind === "warning" || kind === "info");
  foot.write([...notes.map(({ text }) => text), extras.periodNote ?? ""].join(" "), 20, AMBER);
  foot.write(`${data.about} · Source: ${data.source} · Made with Copasym`, 20, GREY);
  const top = 36 + head.height + 14;
  const height = Math.round(Math.max(HEIGHT - top - foot.height - 44, 300));
  const whole = Math.max(HEIGHT, Math.round(top + height + foot.height + 44));
  const sheet = svg(
    "svg",
    { width: WIDTH, height: whole, viewBox: `0 0 ${WIDTH} ${whole}`, "font-family": PLAIN_FONT },
    svg("title", {}, title),
    svg("rect", { width: WIDTH, height: whole, fill: "#fff" }),
    head.at(36),
    svg("g", { transform: `translate(${MARGIN} ${top})` }, ...(await layers(panel, height))),
    foot.at(top + height + 14),
  );
  // Slide programs know neither the page's colours nor its variables.
  for (const element of sheet.querySelectorAll("*")) {
    for (const name of ["fill", "stroke"]) {
      const colour = { [INK]: DARK, [PAPER]: "#fff" }[element.getAttribute(name) ?? ""];
      if (colour) element.setAttribute(name, colour);
    }
  }
  const file = new Blob([new XMLSerializer().serializeToString(sheet)], { type: "image/svg+xml" });
  return { name: `copasym-${panel.name}`, file };
}

/** @param {Blob} drawing */
async function asPng(drawing) {
  const image = html("img", { src: URL.createObjectURL(drawing) });
  await image.decode();
  const canvas = html("canvas", { width: 2 * image.width, height: 2 * image.height });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  /** @type {Blob | null} */
  const file = await new Promise((done) => canvas.toBlob(done));
  if (!file) throw new Error("The browser could not make the picture. Export it as SVG.");
  return file;
}

/**
 * @param {PanelKind} Kind
 * @param {State} state
 * @param {string} format "svg" or "png".
 */
export async function saveChart(Kind, state, format) {
  measureIn(PLAIN_FONT);
  const { name, file } = await picture(Kind, state).finally(() => measureIn(FONT));
  download(`${name}.${format}`, format === "png" ? await asPng(file) : file);
}
