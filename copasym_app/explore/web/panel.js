// What the five panels share: a title, a chart, a legend, and a sentence for presenting.

import { button, fill, html, svg } from "./dom.js";
import { Plot, plotly } from "./plot.js";

/** @import { Store } from "./store.js" */
/** @import { PanelName, Server, State } from "./types.js" */

/**
 * @typedef {object} Key One entry of a legend.
 * @property {string} label
 * @property {string} colour
 * @property {string} [dash] For a line. Without it the mark is a patch.
 * @property {number} [opacity]
 * @property {string} [about]
 * @property {() => void} [remove]
 */

/** @type {Record<string, number[]>} */
const DASHES = { solid: [], dash: [3, 2], dot: [1, 1.2], dashdot: [3, 1, 1, 1] };

/**
 * @param {string} dash
 * @param {number} width
 */
export const dashes = (dash, width) => DASHES[dash].map((length) => length * width);

/**
 * A legend's mark, as wide as `size` and a half.
 * @param {Key} key
 * @param {number} size
 */
export function swatch({ colour, dash, opacity }, size) {
  const middle = size / 2;
  if (!dash) {
    const patch = { x: 0.35 * size, y: 0.1 * size, width: 0.8 * size, height: 0.8 * size };
    return svg("rect", { ...patch, rx: size / 6, fill: colour, opacity });
  }
  const look = { "stroke-width": size / 5, "stroke-dasharray": dashes(dash, size / 6).join(" ") };
  return svg("line", { x2: 1.5 * size, y1: middle, y2: middle, stroke: colour, ...look });
}

export class Panel {
  title = html("h2");
  tools = html("span", { class: "cx-tools" });
  #finding = html("p", { class: "cx-finding" });
  #guide = html("p", { class: "cx-guide" });
  #legend = html("ul", { class: "cx-legend" });
  #sizes = new ResizeObserver(() => this.#resized());
  /** @type {Promise<unknown>} Settles when Plotly has drawn. */
  drawn = Promise.resolve();
  /** @type {Promise<unknown> | undefined} */
  #drawing;
  #stale = true;

  /**
   * @param {PanelName} name
   * @param {Store} store
   * @param {Server | null} server
   * @param {number} layers
   * @param {(keyof State)[]} keys Those that call for drawing it all again.
   */
  constructor(name, store, server, layers = 0, keys = []) {
    this.name = name;
    this.store = store;
    this.server = server;
    this.plot = new Plot(layers);
    const header = html("header", {}, this.title, this.tools);
    const parts = [header, this.#finding, this.plot.element, this.#legend, this.#guide];
    this.element = html("section", { class: "cx-panel", "data-panel": name }, ...parts);
    store.on(["data", ...keys], () => this.refresh());
    this.#sizes.observe(this.plot.element);
  }

  get state() {
    return this.store.state;
  }

  /**
   * Call `listener` when these change, unless the whole panel is still to be drawn.
   * @param {(keyof State)[]} keys
   * @param {() => void} listener
   */
  on(keys, listener) {
    this.store.on(keys, () => this.#stale || listener());
  }

  refresh() {
    const { title, finding, guide } = this.state.data.panels[this.name];
    this.title.textContent = title;
    this.title.title = guide;
    this.#finding.textContent = finding;
    this.#guide.textContent = guide;
    this.showLegend();
    this.plot.tip();
    this.#stale = true;
    // The other parts' words come first, since they decide how much room is left.
    this.drawn = Promise.resolve().then(() => this.#drawIfSeen());
  }

  /** A panel that is out of sight waits until it has a size. */
  #drawIfSeen() {
    if (!(this.#stale && this.plot.element.clientHeight)) return this.#drawing;
    this.#stale = false;
    this.#drawing = this.draw();
    return this.#drawing;
  }

  #resized() {
    const { element, width, height } = this.plot;
    const changed = element.clientWidth !== width || element.clientHeight !== height;
    if (element.clientHeight && (this.#stale || changed)) this.refresh();
  }

  showLegend() {
    const entries = this.legend().map((key) =>
      html(
        "li",
        { title: key.about ?? key.label },
        svg("svg", { viewBox: "0 0 18 12" }, swatch(key, 12)),
        html("span", {}, key.label),
        key.remove && button("×", key.remove, { "aria-label": `Unpin ${key.label}` }),
      ),
    );
    fill(this.#legend, ...entries);
  }

  /** @returns {Promise<unknown> | undefined} */
  draw() {
    return undefined;
  }

  /** @returns {Key[]} */
  legend() {
    return [];
  }

  /** What an export says under the finding. */
  detail() {
    return "";
  }

  close() {
    this.#sizes.disconnect();
    plotly().purge(this.plot.base);
  }
}
