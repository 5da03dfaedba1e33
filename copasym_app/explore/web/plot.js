// One chart, in layers. Plotly draws the axes and curves once. What follows the hand is drawn over
// them, since Plotly takes a tenth of a second to move anything.

import { FONT, fill, html, INK, PAPER, svg } from "./dom.js";
import { shortened, widthOf } from "./text.js";

/** @import { Attributes, Child } from "./dom.js" */
/** @typedef {[number, number]} Point */

const RULE = "rgba(140, 150, 165, 0.55)";
const GRID = "rgba(140, 150, 165, 0.18)";

/** @type {any} */
let library;

/** The plain script that the page has loaded. Streamlit's own copy may take its name later. */
export function plotly() {
  library ??= /** @type {any} */ (globalThis).Plotly;
  return library;
}

export class Plot {
  base = html("div", { class: "cx-base", "aria-hidden": "true" });
  /** What stays until the data or the size changes. */
  fixed = svg("g");
  /** What follows the hand. */
  moving = svg("g");
  overlay = svg("svg", { "font-family": FONT }, this.fixed, this.moving);
  #tip = html("div", { class: "cx-card cx-tip", role: "status", hidden: true });
  em = 13;
  width = 0;
  height = 0;
  box = { left: 0, top: 0, width: 0, height: 0 };
  /** @type {Point} */
  across = [0, 1];
  /** @type {Point} */
  up = [0, 1];
  /** Pixels of a canvas for each one of the page. An export asks for more. */
  sharpness = 0;

  /** @param {number} layers How many canvases, for marks too many to be elements. */
  constructor(layers) {
    this.canvases = Array.from({ length: layers }, () => html("canvas"));
    const parts = [this.base, ...this.canvases, this.overlay, this.#tip];
    this.element = html("div", { class: "cx-plot" }, ...parts);
  }

  /**
   * Place the area inside the axes.
   * @param {[number, number, number, number]} margins Top, right, bottom and left, in ems.
   * @param {Point} across
   * @param {Point} up
   */
  frame(margins, across, up, square = false) {
    this.em = Number.parseFloat(getComputedStyle(this.element).fontSize);
    this.width = this.element.clientWidth;
    this.height = this.element.clientHeight;
    const [top, right, bottom, left] = margins.map((ems) => Math.round(ems * this.em));
    const room = [this.width - left - right, this.height - top - bottom].map((n) =>
      Math.max(n, 10),
    );
    const [width, height] = square ? [Math.min(...room), Math.min(...room)] : room;
    const spare = [room[0] - width, room[1] - height].map((n) => Math.round(n / 2));
    this.box = { left: left + spare[0], top: top + spare[1], width, height };
    this.across = across;
    this.up = up;
  }

  /** @param {number} value */
  x(value) {
    const [low, high] = this.across;
    return this.box.left + (this.box.width * (value - low)) / (high - low);
  }

  /** @param {number} value */
  y(value) {
    const [low, high] = this.up;
    return this.box.top + (this.box.height * (high - value)) / (high - low);
  }

  /**
   * The values at a pixel, kept inside the axes.
   * @param {Point} pixel
   * @returns {Point}
   */
  valuesAt([x, y]) {
    const { box, across, up } = this;
    const right = Math.min(Math.max((x - box.left) / box.width, 0), 1);
    const down = Math.min(Math.max((y - box.top) / box.height, 0), 1);
    return [across[0] + right * (across[1] - across[0]), up[1] - down * (up[1] - up[0])];
  }

  /**
   * No user's text may pass through here, since Plotly reads markup in it.
   * @param {object[]} traces
   * @param {object} xaxis
   * @param {object} yaxis
   * @returns {Promise<unknown>}
   */
  axes(traces, xaxis, yaxis) {
    const { box, width, height } = this;
    const axis = { zeroline: false, gridcolor: GRID, linecolor: RULE, automargin: false };
    const margin = {
      l: box.left,
      t: box.top,
      r: width - box.left - box.width,
      b: height - box.top - box.height,
      pad: 0,
      autoexpand: false,
    };
    const layout = {
      width,
      height,
      margin,
      showlegend: false,
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      font: { family: FONT, size: 0.9 * this.em, color: "#555c69" },
      xaxis: { ...axis, range: [...this.across], ...xaxis },
      yaxis: { ...axis, range: [...this.up], ...yaxis },
    };
    return plotly().react(this.base, traces, layout, { staticPlot: true });
  }

  /**
   * An empty canvas, measured in the page's pixels.
   * @param {number} layer
   */
  brush(layer) {
    const canvas = this.canvases[layer];
    const ratio = this.sharpness || devicePixelRatio;
    canvas.width = this.width * ratio;
    canvas.height = this.height * ratio;
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    context.scale(ratio, ratio);
    return context;
  }

  /**
   * @param {string} words
   * @param {Point} pixel Of the middle of the letters' height.
   * @param {{size?: number, bold?: boolean, room?: number} & Attributes} options
   */
  text(words, [x, y], { size = 0.95, bold = false, room = this.width, ...attributes } = {}) {
    const [pixels, weight] = [size * this.em, bold ? 600 : 400];
    const look = { "font-size": pixels, "font-weight": weight, fill: INK, ...attributes };
    return svg(
      "text",
      { x, y: y + 0.35 * pixels, ...look },
      shortened(words, pixels, room, weight),
    );
  }

  /**
   * A figure on a card of its own, so that it can be read over dots.
   * @param {string} words
   * @param {Point} pixel The card lies beside it, and inside the axes.
   * @param {Point} side 1 for right of it or below it, and −1 for left or above.
   * @param {string} colour
   */
  chip(words, [x, y], side, colour, size = 1.15) {
    const { box, em } = this;
    const [width, height] = [widthOf(words, size * em, 600) + 0.6 * em, 1.25 * size * em];
    const left = Math.min(
      Math.max(side[0] > 0 ? x : x - width, box.left),
      box.left + box.width - width,
    );
    const top = Math.min(
      Math.max(side[1] > 0 ? y : y - height, box.top),
      box.top + box.height - height,
    );
    const look = { size, bold: true, fill: colour, "text-anchor": "middle" };
    return svg(
      "g",
      { class: "cx-chip" },
      svg("rect", { x: left, y: top, width, height, rx: 3, fill: PAPER, opacity: 0.9 }),
      this.text(words, [left + width / 2, top + height / 2], look),
    );
  }

  /**
   * @param {Point} xs Values.
   * @param {Point} ys
   * @param {Attributes} look
   */
  rectangle(xs, ys, look) {
    const [x0, x1] = xs.map((value) => this.x(value));
    const [y0, y1] = ys.map((value) => this.y(value));
    const size = { width: Math.abs(x1 - x0), height: Math.abs(y1 - y0) };
    return svg("rect", { x: Math.min(x0, x1), y: Math.min(y0, y1), ...size, ...look });
  }

  /**
   * @param {Point} xs Values.
   * @param {Point} ys
   * @param {Attributes} look
   */
  line([x1, x2], [y1, y2], look) {
    return svg("line", { x1: this.x(x1), x2: this.x(x2), y1: this.y(y1), y2: this.y(y2), ...look });
  }

  /**
   * @param {string} across
   * @param {string} up
   */
  titles(across, up) {
    const { box, em } = this;
    const look = { "text-anchor": "middle", opacity: 0.85 };
    const below = box.top + box.height + 2.15 * em;
    const [left, middle] = [box.left - 3.2 * em, box.top + box.height / 2];
    return [
      this.text(across, [box.left + box.width / 2, below], { ...look, room: box.width + em }),
      this.text(up, [left, middle], {
        ...look,
        room: box.height + em,
        transform: `rotate(-90 ${left} ${middle})`,
      }),
    ];
  }

  /**
   * A card beside a pixel. With no content it is hidden.
   * @param {Point} pixel
   * @param {Child[]} content
   */
  tip([x, y] = [0, 0], ...content) {
    const tip = this.#tip;
    tip.hidden = !content.length;
    fill(tip, ...content);
    if (tip.hidden) return;
    const page = this.element.getBoundingClientRect();
    const [left, top] = [page.left + x, page.top + y];
    const fitsRight = left + 16 + tip.offsetWidth < innerWidth;
    const fitsBelow = top + 16 + tip.offsetHeight < innerHeight;
    const shift = [fitsRight ? 14 : -14 - tip.offsetWidth, fitsBelow ? 14 : -14 - tip.offsetHeight];
    tip.style.translate = `${Math.max(x + shift[0], -page.left)}px ${y + shift[1]}px`;
  }
}
