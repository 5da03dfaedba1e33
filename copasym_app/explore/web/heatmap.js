// Siburg's heatmap. It lies as the scatter does, so that a cell and its rectangles share a place.

import { fill, html, INK, PAPER, svg } from "./dom.js";
import { track } from "./gestures.js";
import { Panel, swatch } from "./panel.js";
import { CELL_DASHES, RANK_AXIS, rankTitles, SQUARE_MARGINS } from "./square.js";
import { counted, filled, percent } from "./text.js";

/** @import { Point } from "./plot.js" */
/** @import { Store } from "./store.js" */
/** @import { Server } from "./types.js" */

const KEYS = "Heatmap. Arrow keys move from cell to cell.";

export class Heatmap extends Panel {
  /**
   * @param {Store} store
   * @param {Server | null} server
   */
  constructor(store, server) {
    super("heatmap", store, server);
    this.on(["cell"], () => this.#mark());
    track(this.plot, { hover: (pixel) => this.#pointAt(pixel) }, KEYS);
  }

  /**
   * Between the verdicts' orientation of the second series and the scatter's, either way.
   * @param {number} v
   */
  #turned(v) {
    return this.state.data.flipped ? 1 - v : v;
  }

  draw() {
    const { plot } = this;
    const { map, colours, names, sides } = this.state.data;
    plot.frame(SQUARE_MARGINS, [0, 1], [0, 1], true);
    const pixel = (/** @type {number} */ u, /** @type {number} */ v) =>
      `${plot.x(u)},${plot.y(this.#turned(v))}`;
    const d = map.outline.map(([a, b, c, e]) => `M${pixel(a, b)}L${pixel(c, e)}`).join("");
    fill(
      plot.fixed,
      ...rankTitles(plot, names, "rank"),
      plot.line([0, 1], [this.#turned(0), this.#turned(1)], {
        stroke: colours.guide,
        "stroke-dasharray": "2 3",
      }),
      d && svg("path", { d, stroke: PAPER, "stroke-width": 3 }),
      d && svg("path", { d, stroke: INK, "stroke-width": 1.2, class: "cx-outline" }),
      ...sides.flatMap((name, side) => this.#sideLabel(name, side)),
    );
    this.#mark();
    // A surplus of rows beyond a point is a shortfall inside its rectangle.
    const surplus = map.grid.map((_, j) => map.gaps.map((row) => -row[j]));
    const cells = {
      type: "heatmap",
      x: map.grid,
      y: map.grid.map((v) => this.#turned(v)),
      zmin: -map.reach,
      zmax: map.reach,
      showscale: false,
      colorscale: [
        [0, colours.less],
        [0.499, `${colours.less}0a`],
        [0.501, `${colours.more}0a`],
        [1, colours.more],
      ],
    };
    const clear = surplus.map((row, j) => row.map((gap, i) => (map.clear[i][j] ? gap : null)));
    const traces = [{ ...cells, z: surplus, opacity: map.pale }];
    if (d) traces.push({ ...cells, z: /** @type {number[][]} */ (clear), opacity: 1 });
    return plot.axes(traces, RANK_AXIS, RANK_AXIS);
  }

  /**
   * @param {string} name
   * @param {number} side 0 is where the first series is low.
   */
  #sideLabel(name, side) {
    const { plot } = this;
    const { left, top, width, height } = plot.box;
    const lines = name.replace(" with ", ",\n").split("\n");
    const atTop = Boolean(side) === this.state.data.flipped;
    const first = atTop ? top + 0.9 * plot.em : top + height - (1.1 * lines.length - 0.2) * plot.em;
    const x = side ? left + width - 0.4 * plot.em : left + 0.4 * plot.em;
    const look = {
      size: 0.9,
      bold: true,
      room: 0.6 * width,
      "text-anchor": side ? "end" : "start",
    };
    return lines.map((line, k) => plot.text(line, [x, first + 1.1 * k * plot.em], look));
  }

  #mark() {
    const { plot } = this;
    const { cell, data } = this.state;
    if (!cell) return fill(plot.moving);
    const rings = [cell, [cell[1], cell[0]]].map(([i, j], k) =>
      svg("circle", {
        cx: plot.x(data.map.grid[i]),
        cy: plot.y(this.#turned(data.map.grid[j])),
        r: 0.45 * plot.em,
        fill: "none",
        stroke: INK,
        "stroke-width": 2,
        "stroke-dasharray": k ? "3 2" : null,
      }),
    );
    fill(plot.moving, ...rings);
  }

  /** @param {Point | null} pixel */
  #pointAt(pixel) {
    const { plot } = this;
    const { left, top, width, height } = plot.box;
    const outside = (/** @type {Point} */ [x, y]) =>
      x < left - 1 || x > left + width + 1 || y < top - 1 || y > top + height + 1;
    if (!pixel || outside(pixel)) {
      this.store.set({ cell: null });
      return plot.tip();
    }
    const size = this.state.data.map.grid.length;
    const [u, v] = plot.valuesAt(pixel);
    const [i, j] = [u, this.#turned(v)].map((rank) =>
      Math.min(Math.max(Math.round(rank * (size + 1)) - 1, 0), size - 1),
    );
    this.store.set({ cell: [i, j] });
    plot.tip(pixel, ...this.#explanation(i, j));
  }

  /**
   * @param {number} i
   * @param {number} j
   */
  #explanation(i, j) {
    const { map, names, sides, unit } = this.state.data;
    const rectangles = [
      [i, j],
      [j, i],
    ].map(([a, b], k) => {
      const sizes = { u: percent(map.grid[a]), v: percent(map.grid[b]) };
      const values = { first: names[0], second: names[1], count: counted(map.counts[a][b], unit) };
      const key = swatch({ label: "", colour: INK, dash: CELL_DASHES[k] }, 12);
      const words = filled(map.forms.rectangle, { ...sizes, ...values });
      return html("div", {}, svg("svg", { viewBox: "0 0 18 12" }, key), words);
    });
    const gap = map.gaps[i][j];
    if (!gap) return [...rectangles, html("b", {}, map.forms.even)];
    const size = `${gap < 0 ? "−" : "+"}${counted(Math.abs(gap), unit)}`;
    const verdict = filled(map.forms[map.clear[i][j] ? "beyond" : "within"], { gap: size });
    const way = filled(map.forms.side, { side: sides[gap < 0 === i < j ? 0 : 1] });
    return [...rectangles, html("b", {}, verdict), html("div", { class: "cx-small" }, way)];
  }

  legend() {
    const { colours, map } = this.state.data;
    const opacity = map.outline.length ? 1 : map.pale;
    return [
      { label: "More often", colour: colours.more, opacity },
      { label: "Less often", colour: colours.less, opacity },
      { label: "Pale: chance", colour: colours.guide, opacity: map.pale },
    ];
  }
}
