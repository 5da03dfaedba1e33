// The direction verdict, with coskewness and its interval on a line through zero.

import { fill, html, INK, svg } from "./dom.js";
import { Panel } from "./panel.js";
import { verdictHeader } from "./tiles.js";

/** @import { Store } from "./store.js" */
/** @import { Server } from "./types.js" */

export class Coskewness extends Panel {
  #header = html("div");
  #line = html("p", { class: "cx-small" });

  /**
   * @param {Store} store
   * @param {Server | null} server
   */
  constructor(store, server) {
    super("coskewness", store, server);
    this.element.classList.add("cx-tile");
    this.element.querySelector("header")?.replaceWith(this.#header);
    this.plot.element.before(this.#line);
    store.follow(["data"], () => {
      const { direction, coskewness } = this.state.data;
      fill(this.#header, verdictHeader(direction, "direction", server));
      this.#line.textContent = coskewness.line;
      this.element.title = direction.detail;
    });
  }

  draw() {
    const { plot } = this;
    const { coskewness, colours, direction, sides } = this.state.data;
    const { estimate, lower, upper } = coskewness;
    const reach = 1.2 * Math.max(-lower, upper, 1e-6);
    plot.frame([0, 0.3, 0, 0.3], [-reach, reach], [-1, 1]);
    const { em, box } = plot;
    // On a slide there is room for a scale.
    const large = box.height > 6 * em;
    const y = large ? plot.y(0) : box.top + 0.55 * em;
    const [thick, colour] = [
      (large ? 0.8 : 0.36) * em,
      direction.found ? colours.more : colours.data,
    ];
    const at = (/** @type {number} */ value) => plot.x(value);
    const level = { y1: y, y2: y };
    const below = y + (large ? 3.4 : 1.05) * em;
    const ends = { size: large ? 1.1 : 0.85, room: box.width / 2 - em, opacity: 0.8 };
    const middle = { "text-anchor": "middle", size: ends.size };
    const figures = [lower, estimate, upper].map((value, k) =>
      plot.text(coskewness.labels[k], [at(value), y + (k === 1 ? -1.9 : 1.9) * em], {
        ...middle,
        bold: k === 1,
      }),
    );
    const tall = (large ? 1.1 : 0.5) * em;
    fill(
      plot.fixed,
      svg("line", { x1: at(-reach), x2: at(reach), ...level, stroke: colours.guide }),
      svg("line", {
        x1: at(lower),
        x2: at(upper),
        ...level,
        stroke: colour,
        "stroke-width": thick,
        opacity: 0.55,
        class: "cx-interval",
      }),
      svg("line", { x1: at(0), x2: at(0), y1: y - tall, y2: y + tall, stroke: INK }),
      svg("circle", { cx: at(estimate), cy: y, r: thick, fill: colour }),
      plot.text("0", [at(0), below], middle),
      plot.text(`← ${sides[1]}`, [at(-reach), below], ends),
      plot.text(`${sides[0]} →`, [at(reach), below], { ...ends, "text-anchor": "end" }),
      ...(large ? figures : []),
    );
    return undefined;
  }

  detail() {
    return `${this.state.data.coskewness.line}.`;
  }
}
