// α(u) with its bands, the pinned pairs' curves, and the marker of the tail size.

import { fill, html, INK, PAPER, svg } from "./dom.js";
import { track } from "./gestures.js";
import { dashes, Panel } from "./panel.js";

/** @import { Key } from "./panel.js" */
/** @import { Point } from "./plot.js" */
/** @import { Store } from "./store.js" */
/** @import { Curve, Server } from "./types.js" */

const BAND_OPACITY = 0.2;

/**
 * @param {number[]} u
 * @param {number[]} lower
 * @param {number[]} upper
 * @param {string} colour
 */
function band(u, lower, upper, colour) {
  const edge = { x: [...u, ...[...u].reverse()], y: [...upper, ...[...lower].reverse()] };
  return { ...edge, mode: "none", fill: "toself", fillcolor: colour, opacity: BAND_OPACITY };
}

export class Alpha extends Panel {
  /**
   * @param {Store} store
   * @param {Server | null} server
   */
  constructor(store, server) {
    super("alpha", store, server, 0, ["extras"]);
    const badge = html("p", { class: "cx-small cx-slide-only" });
    this.plot.element.before(badge);
    store.follow(["data"], () => {
      badge.textContent = this.#verdict();
    });
    this.on(["size"], () => this.#mark());
    track(this.plot, { drag: (path) => path.length && this.#resize(path[path.length - 1]) });
  }

  #verdict() {
    const { tails, aside } = this.state.data;
    return `${tails.badge}. ${aside}`.trim();
  }

  /** @param {Point} pixel */
  #resize(pixel) {
    const size = Math.round(100 * this.plot.valuesAt(pixel)[0]);
    this.store.set({ size: Math.min(Math.max(size, 1), this.state.data.steps.length) });
  }

  draw() {
    const { plot } = this;
    const { data, extras } = this.state;
    const { curve, colours } = data;
    const pinned = extras.pins.flatMap((pin) => pin.curve?.alpha ?? []);
    // Both sides of zero always show, with room for their labels.
    const values = [
      -0.02,
      0.02,
      ...pinned,
      ...(curve?.bandLower ?? []),
      ...(curve?.bandUpper ?? []),
    ];
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const room = 0.13 * (high - low);
    plot.frame([0.5, 0.6, 2.9, 3.9], [0, (data.steps.length + 1) / 100], [low - room, high + room]);
    const { left, top, width, height } = plot.box;
    const labels = data.heavier[pinned.length ? "pinned" : "alone"].map((name, corner) =>
      plot.text(
        `${corner ? "▲" : "▼"} ${name}`,
        [left + width, corner ? top + 0.6 * plot.em : top + height - 0.8 * plot.em],
        { "text-anchor": "end", fill: corner ? colours.rally : colours.crash, room: width },
      ),
    );
    fill(plot.fixed, ...plot.titles("Tail size u (left is more extreme)", "α(u)"), ...labels);
    this.#mark();
    const thin = 0.14 * plot.em;
    const lines = extras.pins.flatMap(({ curve: own, colour, dash }) => {
      const pattern = dashes(dash, thin).map((length) => `${length}px`);
      const line = { color: colour, width: thin, dash: pattern.join(",") || "solid" };
      return own ? [{ x: own.u, y: own.alpha, mode: "lines", line }] : [];
    });
    const traces = curve ? this.#traces(curve, lines) : lines;
    const zero = { zeroline: true, zerolinecolor: colours.guide, zerolinewidth: 1.5, nticks: 7 };
    return plot.axes(traces, { tickformat: ".0%", dtick: 0.1, showgrid: false }, zero);
  }

  /**
   * @param {Curve} curve
   * @param {object[]} pinned
   */
  #traces(curve, pinned) {
    const { colours } = this.state.data;
    const { em } = this.plot;
    const clear = [colours.crash, colours.rally].map((color, corner) => ({
      x: curve.u,
      y: curve.alpha.map((value, k) => (curve.clear[k] === corner ? value : null)),
      mode: "markers",
      marker: { color, size: 0.45 * em },
    }));
    return [
      band(curve.u, curve.bandLower, curve.bandUpper, colours.data),
      band(curve.u, curve.lower, curve.upper, colours.data),
      { x: curve.u, y: curve.alpha, mode: "lines", line: { color: colours.data, width: 0.2 * em } },
      ...pinned,
      ...clear,
    ];
  }

  #mark() {
    const { plot } = this;
    const { data, size } = this.state;
    const { point } = data.steps[size - 1];
    const u = size / 100;
    const knob = { r: 0.42 * plot.em, fill: PAPER, stroke: INK, "stroke-width": 0.17 * plot.em };
    const alpha = point === null ? undefined : data.curve?.alpha[point];
    const { left, top, width, height } = plot.box;
    const missing = data.curve ? [] : data.noCurve.split(/(?<=\.) /);
    fill(
      plot.moving,
      plot.line([u, u], plot.up, { stroke: INK, opacity: 0.55, class: "cx-marker" }),
      alpha !== undefined && svg("circle", { cx: plot.x(u), cy: plot.y(alpha), ...knob }),
      ...missing.map((line, k) =>
        plot.text(line, [left + width / 2, top + height / 4 + 1.3 * k * plot.em], {
          "text-anchor": "middle",
        }),
      ),
    );
  }

  legend() {
    const { data, extras } = this.state;
    const { curve, colours } = data;
    /** @type {Key[]} */
    const pins = extras.pins.map(({ label, colour, dash, problem }, index) => ({
      label: problem ? `${label}: no curve` : label,
      colour,
      dash,
      about: problem,
      remove: this.server ? () => this.server?.send({ ask: "unpin", index }) : undefined,
    }));
    if (!curve) return pins;
    const colour = colours.data;
    const unnamed = pins.length && pins.every(({ label }) => label !== data.label);
    return [
      { label: `${curve.level} band, all sizes`, colour, opacity: BAND_OPACITY },
      { label: "One size", colour, opacity: 2 * BAND_OPACITY },
      ...(unnamed ? [{ label: data.label, colour, dash: "solid" }] : []),
      ...pins,
    ];
  }

  detail() {
    const { data, size } = this.state;
    return `${this.#verdict()} In the ${size}% tails: ${data.steps[size - 1].reading}`;
  }
}
