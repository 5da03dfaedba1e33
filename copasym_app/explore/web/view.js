// The whole view: its parts, put together round one store.

import { Alpha } from "./alpha.js";
import { Coskewness } from "./coskewness.js";
import { button, fill, html, menu } from "./dom.js";
import { saveChart } from "./export.js";
import { Heatmap } from "./heatmap.js";
import { present } from "./present.js";
import { Scatter } from "./scatter.js";
import { selection } from "./selection.js";
import { NOTHING_PICKED, Store, USUAL_CHOICES } from "./store.js";
import { costTile, details, openNotes, readout, tailTile } from "./tiles.js";
import { Timeline } from "./timeline.js";

/** @import { Choices, Data, Extras, Server } from "./types.js" */

const CHARTS = {
  scatter: Scatter,
  alpha: Alpha,
  heatmap: Heatmap,
  coskewness: Coskewness,
  timeline: Timeline,
};

/**
 * @param {Store} store
 * @param {Server | null} server
 */
function exportMenu(store, server) {
  const list = html("div", { class: "cx-exports" });
  store.follow(["data"], () => {
    const { panels, timeline } = store.state.data;
    const lines = Object.entries(CHARTS).flatMap(([name, Kind]) => {
      const { title } = panels[/** @type {keyof typeof CHARTS} */ (name)];
      const save = (/** @type {string} */ format) =>
        button(format, () => saveChart(Kind, store.state, format.toLowerCase()), {
          "aria-label": `${title} as ${format}`,
        });
      return name === "timeline" && !timeline
        ? []
        : [html("span", {}, title), save("SVG"), save("PNG")];
    });
    fill(list, ...lines);
  });
  const report = () => server?.send({ ask: "open", page: "risk" });
  return menu(
    "Export",
    list,
    server && button("The whole view, as an HTML file", server.saveFile),
    server && button("The report, workbook and study →", report),
  );
}

/** @param {Store} store */
function heading(store) {
  const line = html("header", { class: "cx-heading" });
  store.follow(["data"], () => {
    const { names, about, source } = store.state.data;
    const basis = html("span", { class: "cx-small" }, `${about} · ${source}`);
    fill(line, html("p", {}, names.join(" and ")), basis);
  });
  return line;
}

export class View {
  /**
   * @param {HTMLElement} parent
   * @param {{data: Data, extras: Extras, choices: Partial<Choices>}} content
   * @param {Server | null} server Without one, nothing that needs Python is offered.
   */
  constructor(parent, { data, extras, choices }, server) {
    const state = { data, extras, cost: null, ...USUAL_CHOICES, ...choices, ...NOTHING_PICKED };
    const store = new Store(state);
    this.store = store;
    this.panels = Object.values(CHARTS).map((Kind) => new Kind(store, server));
    const [scatter, alpha, heatmap, coskewness, timeline] = this.panels.map(
      (panel) => panel.element,
    );
    const actions = html(
      "div",
      { class: "cx-actions" },
      details(store),
      button("Present", () => present(this.element, store), { class: "cx-present" }),
      exportMenu(store, server),
    );
    this.element = html(
      "div",
      { class: "cx", "data-offline": !server },
      heading(store),
      html(
        "div",
        { class: "cx-tiles" },
        tailTile(store, server),
        coskewness,
        costTile(store, server),
      ),
      openNotes(store, server),
      html("div", { class: "cx-bar" }, readout(store), actions),
      html("div", { class: "cx-charts" }, scatter, alpha, heatmap, selection(store)),
      timeline,
    );
    this.frame = html("div", { class: "cx-frame" }, this.element);
    parent.append(this.frame);
  }

  /** Settles when every panel is drawn. */
  draw() {
    for (const panel of this.panels) panel.refresh();
    return this.drawn();
  }

  drawn() {
    return Promise.all(this.panels.map((panel) => panel.drawn));
  }

  close() {
    this.frame.querySelector("dialog")?.close();
    for (const panel of this.panels) panel.close();
    this.frame.remove();
  }
}
