// The joint days by date, and the brush that chooses the period.

import { button, fill, html, INK, PAPER, svg } from "./dom.js";
import { track } from "./gestures.js";
import { Panel } from "./panel.js";
import { day } from "./text.js";

/** @import { Point } from "./plot.js" */
/** @import { Store } from "./store.js" */
/** @import { Server } from "./types.js" */

const KEYS =
  "Timeline. Left and right arrows move the pointer. Enter starts a period, and Enter again ends it.";
// A shorter drag is a click.
const LEAST_PIXELS = 4;

export class Timeline extends Panel {
  #about = html("span", { class: "cx-small cx-about" });
  #sweep = svg("g");

  /**
   * @param {Store} store
   * @param {Server | null} server
   */
  constructor(store, server) {
    super("timeline", store, server, 1);
    this.title.after(this.#about);
    this.plot.overlay.append(this.#sweep);
    store.follow(["data", "extras", "brush"], () => this.#describe());
    this.on(["size"], () => this.#paint());
    this.on(["chosen", "point", "brush"], () => this.#mark());
    const gestures = {
      hover: this.#pointAt.bind(this),
      drag: this.#trace.bind(this),
      drop: this.#choose.bind(this),
    };
    track(this.plot, gestures, KEYS);
  }

  #describe() {
    const { data, extras, brush } = this.state;
    const note = brush ? extras.brushNote : extras.periodNote;
    const clear = () =>
      brush ? this.store.set({ brush: null, chosen: [] }) : this.server?.send({ ask: "all_dates" });
    const hint = this.server ? "Drag to choose a period" : "Drag to highlight a period";
    this.element.toggleAttribute("data-undated", !data.timeline);
    this.#about.textContent = data.timeline
      ? data.about
      : `${data.about} · no dates, so no timeline`;
    fill(
      this.tools,
      note && html("span", { class: "cx-caveat", role: "note" }, note),
      brush || (this.server && extras.hasPeriod)
        ? button("Clear the period", clear)
        : data.timeline && html("span", { class: "cx-small cx-hint" }, hint),
    );
  }

  draw() {
    const { plot } = this;
    const { timeline } = this.state.data;
    if (!timeline) return undefined;
    plot.frame([0.1, 0.6, 1.4, 0.6], timeline.span, [-1, 1]);
    const { box } = plot;
    const [start, end] = timeline.period;
    const veil = { fill: PAPER, opacity: 0.7 };
    const partial = start > timeline.span[0] || end < timeline.span[1];
    fill(
      plot.fixed,
      plot.rectangle([timeline.span[0], start], [-1, 1], veil),
      plot.rectangle([end, timeline.span[1]], [-1, 1], veil),
      partial &&
        plot.rectangle([start, end], [-1, 1], { fill: "none", stroke: INK, class: "cx-period" }),
    );
    this.#paint();
    this.#mark();
    const range = timeline.span.map((seconds) =>
      new Date(1000 * seconds).toISOString().slice(0, 19),
    );
    const dates = { type: "date", range, nticks: Math.round(box.width / (6 * plot.em)) };
    const level = { showticklabels: false, showgrid: false, zeroline: true };
    return plot.axes([], dates, { ...level, zerolinecolor: this.state.data.colours.guide });
  }

  /** Days that share a column of pixels make one longer mark, so that clusters show. */
  #paint() {
    const { plot } = this;
    const { data, size } = this.state;
    if (!data.timeline) return;
    const context = plot.brush(0);
    const width = Math.max(2, Math.round(plot.em / 6));
    const columns = [0, 1].map(() => new Uint32Array(Math.ceil(plot.width / width) + 1));
    for (const { when, entries } of [data.rows, data.timeline]) {
      for (let row = 0; row < when.length; row++) {
        const entry = entries[row];
        if (entry && Math.abs(entry) <= size) {
          columns[entry > 0 ? 1 : 0][Math.floor(plot.x(when[row]) / width)]++;
        }
      }
    }
    const most = Math.max(2, ...columns[0], ...columns[1]);
    const [middle, half] = [plot.y(0), plot.box.height / 2];
    columns.forEach((counts, corner) => {
      context.fillStyle = corner ? data.colours.rally : data.colours.crash;
      counts.forEach((count, column) => {
        const length = (half * count) / most;
        if (count) context.fillRect(column * width, middle, width - 0.4, corner ? -length : length);
      });
    });
  }

  #mark() {
    const { plot } = this;
    const { data, chosen, point, brush } = this.state;
    const places = new Set(
      brush ? [] : chosen.map((row) => Math.round(plot.x(data.rows.when[row]))),
    );
    const d = [...places].map((x) => `M${x},${plot.y(0.45)}V${plot.y(-0.45)}`).join("");
    const when = point === null ? null : data.rows.when[point];
    fill(
      plot.moving,
      brush && this.#window(brush),
      d && svg("path", { d, stroke: INK, "stroke-width": 1.5, class: "cx-chosen" }),
      when !== null && plot.line([when, when], [-1, 1], { stroke: INK, "stroke-width": 2 }),
    );
  }

  /** @param {Point} span */
  #window(span) {
    return this.plot.rectangle(span, [-1, 1], { fill: INK, "fill-opacity": 0.12, stroke: INK });
  }

  /** @param {Point | null} pixel */
  #pointAt(pixel) {
    if (!pixel) return this.plot.tip();
    this.plot.tip([pixel[0], this.plot.box.top], day(this.plot.valuesAt(pixel)[0]));
  }

  /**
   * @param {Point[]} path
   * @returns {Point | null}
   */
  #spanOf(path) {
    if (!path.length) return null;
    const ends = [path[0], path[path.length - 1]].map((pixel) => this.plot.valuesAt(pixel)[0]);
    const [start, end] = [Math.min(...ends), Math.max(...ends)];
    return this.plot.x(end) - this.plot.x(start) < LEAST_PIXELS ? null : [start, end];
  }

  /** @param {Point[]} path */
  #trace(path) {
    const span = this.#spanOf(path);
    fill(this.#sweep, span && this.#window(span));
    if (!span) return this.plot.tip();
    this.plot.tip([path[path.length - 1][0], this.plot.box.top], span.map(day).join(" to "));
  }

  /** @param {Point[]} path */
  #choose(path) {
    const span = this.#spanOf(path);
    this.#trace([]);
    if (!span) return;
    const [start, end] = span;
    if (this.server) {
      // An end that reaches the edge stays open, as it is with no period.
      const [first, last] = span.map((end, k) => (end === this.plot.across[k] ? null : day(end)));
      return this.server.send({ ask: "period", start: first, end: last });
    }
    const { when } = this.state.data.rows;
    const chosen = [...when.keys()].filter((row) => start <= when[row] && when[row] <= end);
    this.store.set({ brush: span, chosen });
  }

  legend() {
    const { corners, colours } = this.state.data;
    return [
      { label: `▲ ${corners[1]}`, colour: colours.rally },
      { label: `▼ ${corners[0]}`, colour: colours.crash },
    ];
  }

  detail() {
    const { data, size } = this.state;
    return `In the ${size}% tails: ${data.steps[size - 1].readout.join(", ")}.`;
  }
}
