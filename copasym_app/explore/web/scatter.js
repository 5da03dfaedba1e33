// The pseudo-observations, with the corner boxes, a heatmap cell's rectangles and the lasso.

import { fill, html, INK, menu, svg } from "./dom.js";
import { Dots, normalScore } from "./dots.js";
import { track } from "./gestures.js";
import { dashes, Panel } from "./panel.js";
import { CELL_DASHES, RANK_AXIS, rankTitles, SQUARE_MARGINS } from "./square.js";
import { move, percent, rowLabel, whole } from "./text.js";

/** @import { Key } from "./panel.js" */
/** @import { Point } from "./plot.js" */
/** @import { Store } from "./store.js" */
/** @import { Server } from "./types.js" */

/** @type {["colour" | "scale" | "mirror", string, Record<string, string>][]} */
const OPTIONS = [
  ["colour", "Colour by", { tails: "Tail", period: "Period", coskewness: "Part in coskewness" }],
  ["scale", "Scale", { ranks: "Ranks", normal: "Normal scores, which stretch the tails" }],
  [
    "mirror",
    "Mirror image, alike under symmetry",
    { none: "None", tails: "Crashes for rallies", swap: "One series for the other" },
  ],
];
const KEYS =
  "Scatter. Arrow keys move the pointer. Enter starts a lasso, and Enter again closes it.";

export class Scatter extends Panel {
  #dots = new Dots([], [], 0);
  #lasso = svg("polygon", { fill: INK, "fill-opacity": 0.08, stroke: INK, "stroke-width": 1.5 });

  /**
   * @param {Store} store
   * @param {Server | null} server
   */
  constructor(store, server) {
    super("scatter", store, server, 2, ["colour", "scale", "mirror", "chosen"]);
    this.tools.append(menu("Dots", ...OPTIONS.map((option) => this.#choice(...option))));
    this.plot.overlay.append(this.#lasso);
    this.on(["size"], () => this.#paintCorners());
    this.on(["size", "cell", "point"], () => this.#mark());
    const gestures = {
      hover: this.#pointAt.bind(this),
      drag: this.#trace.bind(this),
      drop: this.#choose.bind(this),
    };
    track(this.plot, gestures, KEYS);
  }

  /**
   * @param {"colour" | "scale" | "mirror"} key
   * @param {string} label
   * @param {Record<string, string>} options
   */
  #choice(key, label, options) {
    const group = html("fieldset", {}, html("legend", {}, label));
    for (const [value, name] of Object.entries(options)) {
      const change = () => this.store.set({ [key]: value });
      const radio = html("input", { type: "radio", name: key, change });
      this.store.follow([key], () => {
        radio.checked = this.state[key] === value;
      });
      group.append(html("label", {}, radio, name));
    }
    // A form keeps these buttons a group of their own, apart from those of an export's copy.
    return html("form", {}, group);
  }

  /** @param {number} rank */
  #place(rank) {
    if (this.state.scale !== "normal") return rank;
    const [low, high] = this.plot.across;
    return Math.min(Math.max(normalScore(this.state.data.normal, rank), low), high);
  }

  /**
   * @param {number[]} us
   * @param {number[]} vs
   */
  #dotsAt(us, vs) {
    const { plot } = this;
    const xs = us.map((u) => plot.x(this.#place(u)));
    const ys = vs.map((v) => plot.y(this.#place(v)));
    return new Dots(xs, ys, plot.box.width);
  }

  draw() {
    const { plot } = this;
    const { data, scale } = this.state;
    const highest = data.rows.ranks.flat().reduce((most, u) => Math.max(most, u, 1 - u));
    const edge = normalScore(data.normal, highest) + 0.25;
    /** @type {Point} */
    const range = scale === "normal" ? [-edge, edge] : [0, 1];
    plot.frame(SQUARE_MARGINS, range, range, true);
    this.#dots = this.#dotsAt(...data.rows.ranks);
    fill(plot.fixed, ...rankTitles(plot, data.names, scale === "normal" ? "normal score" : "rank"));
    this.#paintAll();
    this.#paintCorners();
    this.#mark();
    const axis = scale === "normal" ? { ...RANK_AXIS, tickformat: "", dtick: 2 } : RANK_AXIS;
    return plot.axes([], axis, axis);
  }

  /** How strongly each row shows: faint where others are chosen. */
  #weights() {
    const { chosen, brush } = this.state;
    const weights = new Float32Array(this.#dots.xs.length).fill(chosen.length || brush ? 0.18 : 1);
    for (const row of chosen) weights[row] = 1.8;
    return weights;
  }

  /** The colours of parts above and below zero. As on the heatmap, purple is the larger side. */
  #partColours() {
    const { colours, coskewness } = this.state.data;
    return coskewness.estimate < 0 ? [colours.less, colours.more] : [colours.more, colours.less];
  }

  #paintAll() {
    const { data, colour, mirror } = this.state;
    const [context, weights] = [this.plot.brush(0), this.#weights()];
    const crowded = weights.length > 30_000 ? 0.4 : 1;
    /** @type {(colour: string, opacity: (row: number) => number) => void} */
    const paint = (shade, opacity) =>
      this.#dots.paint(context, shade, (row) => Math.min(crowded * weights[row] * opacity(row), 1));
    if (mirror !== "none") {
      const [us, vs] = data.rows.ranks;
      const [across, up] = mirror === "swap" ? [vs, us] : [us, vs].map((r) => r.map((u) => 1 - u));
      this.#dotsAt(across, up).paint(context, data.colours.mirror, () => 0.55 * crowded);
    }
    if (colour === "period") {
      data.stretches.forEach(({ end, colour: shade }, k) => {
        const start = data.stretches[k - 1]?.end ?? 0;
        paint(shade, (row) => (start <= row && row < end ? 0.7 : 0));
      });
    } else if (colour === "coskewness") {
      const { parts } = data.rows;
      const [above, below] = this.#partColours();
      paint(data.colours.data, (row) => (parts[row] ? 0 : 0.25));
      paint(above, (row) => (parts[row] > 0 ? 0.3 + 0.7 * parts[row] : 0));
      paint(below, (row) => (parts[row] < 0 ? 0.3 - 0.7 * parts[row] : 0));
    } else {
      paint(data.colours.data, () => 0.5);
    }
  }

  #paintCorners() {
    const { data, colour, size } = this.state;
    const [context, weights] = [this.plot.brush(1), this.#weights()];
    if (colour !== "tails") return;
    const { entries } = data.rows;
    const full = weights.length > 30_000 ? 0.4 : 0.9;
    [data.colours.crash, data.colours.rally].forEach((shade, corner) => {
      this.#dots.paint(context, shade, (row) => {
        const entry = corner ? entries[row] : -entries[row];
        return entry > 0 && entry <= size ? Math.min(full * weights[row], 1) : 0;
      });
    });
  }

  /**
   * A rectangle from one corner of the square, with its count.
   * @param {number} corner 0 is that of the joint crashes.
   * @param {Point} reach In ranks, from that corner.
   * @param {number} count
   * @param {string} colour
   * @param {string} dash
   * @param {Point} side Where the count stands: 1 is outside the rectangle, across and up.
   */
  #countedBox(corner, reach, count, colour, dash, side) {
    const { plot } = this;
    const fromTop = Boolean(corner) !== this.state.data.flipped;
    const [x0, x1] = [0, reach[0]].map((u) => this.#place(corner ? 1 - u : u));
    const [y0, y1] = [0, reach[1]].map((v) => this.#place(fromTop ? 1 - v : v));
    const width = 0.15 * plot.em;
    const look = { stroke: colour, "stroke-width": width, fill: colour, "fill-opacity": 0.1 };
    /** @type {Point} */
    const away = [corner ? -side[0] : side[0], fromTop ? side[1] : -side[1]];
    /** @type {Point} */
    const pixel = [plot.x(x1) + 2 * away[0], plot.y(y1) + 2 * away[1]];
    const dashed = { ...look, "stroke-dasharray": dashes(dash, width).join(" ") };
    return [
      plot.rectangle([x0, x1], [y0, y1], dashed),
      plot.chip(whole(count), pixel, away, colour),
    ];
  }

  #boxes() {
    const { data, size, cell } = this.state;
    if (!cell) {
      const { counts } = data.steps[size - 1];
      const inside = size > 30 ? -1 : 1;
      return [data.colours.crash, data.colours.rally].map((colour, corner) =>
        this.#countedBox(corner, [size / 100, size / 100], counts[corner], colour, "solid", [
          inside,
          inside,
        ]),
      );
    }
    const { grid, counts } = data.map;
    return [cell, [cell[1], cell[0]]].map(([i, j], k) =>
      this.#countedBox(
        0,
        [grid[i], grid[j]],
        counts[i][j],
        INK,
        CELL_DASHES[k],
        i < j ? [-1, 1] : [1, -1],
      ),
    );
  }

  #mark() {
    const { point } = this.state;
    const ring = { r: 0.45 * this.plot.em, fill: "none", stroke: INK, "stroke-width": 2 };
    const boxes = this.#boxes();
    fill(
      this.plot.moving,
      ...boxes.map(([box]) => box),
      ...boxes.map(([, count]) => count),
      point !== null &&
        svg("circle", { cx: this.#dots.xs[point], cy: this.#dots.ys[point], ...ring }),
    );
  }

  /** @param {Point | null} pixel */
  #pointAt(pixel) {
    const { data } = this.state;
    const point = pixel && this.#dots.nearest(pixel, 1.2 * this.plot.em);
    this.store.set({ point });
    if (point === null) return this.plot.tip();
    const lines = [0, 1].map((series) =>
      html(
        "div",
        {},
        `${data.rows.movers[series]}: `,
        html("b", {}, move(data, series, point)),
        ` (rank ${percent(data.rows.ranks[series][point])})`,
      ),
    );
    const when = html("b", {}, `${data.timeline ? "" : "Row "}${rowLabel(data, point)}`);
    const note = data.rankNote && html("div", { class: "cx-small" }, data.rankNote);
    this.plot.tip([this.#dots.xs[point], this.#dots.ys[point]], when, ...lines, note);
  }

  /** @param {Point[]} path */
  #trace(path) {
    this.#lasso.setAttribute("points", path.join(" "));
  }

  /** @param {Point[]} path */
  #choose(path) {
    this.#trace([]);
    const chosen = this.#dots.inside(path);
    if (chosen.length || this.state.chosen.length) this.store.set({ chosen, brush: null });
    // A tap has no hover before it.
    if (!chosen.length) this.#pointAt(path[0]);
  }

  legend() {
    const { data, colour, mirror } = this.state;
    const { crash, rally } = data.colours;
    const shades = colour === "tails" ? [crash, rally] : this.#partColours();
    const labels = colour === "tails" ? data.corners : data.sides;
    /** @type {Key[]} */
    const keys =
      colour === "period"
        ? data.stretches
        : labels.map((label, k) => ({ label, colour: shades[k] }));
    return mirror === "none"
      ? keys
      : [...keys, { label: "Mirror image", colour: data.colours.mirror }];
  }

  detail() {
    const { data, size } = this.state;
    return `In the ${size}% tails: ${data.steps[size - 1].readout.join(", ")}. ${data.thinned}`;
  }
}
