// The parts that are words: the tail verdict, the cost, the notes and the readout.

import { button, fill, html, menu } from "./dom.js";
import { counted } from "./text.js";

/** @import { Store } from "./store.js" */
/** @import { Note, Server, Verdict } from "./types.js" */

/**
 * A title that leads to a page of the dashboard, where there is one.
 * @param {string} words
 * @param {string} page
 * @param {Server | null} server
 */
function question(words, page, server) {
  const open = () => server?.send({ ask: "open", page });
  return html("h2", {}, server ? button(`${words} →`, open, { class: "cx-link" }) : words);
}

/**
 * @param {Verdict} verdict
 * @param {string} page
 * @param {Server | null} server
 */
export function verdictHeader(verdict, page, server) {
  const badge = html("span", { class: "cx-badge", "data-found": verdict.found }, verdict.badge);
  return html("header", {}, question(verdict.question, page, server), badge);
}

/**
 * @param {Store} store
 * @param {Server | null} server
 */
export function tailTile(store, server) {
  const tile = html("section", { class: "cx-tile cx-tails" });
  store.follow(["data"], () => {
    const { tails, link, aside } = store.state.data;
    tile.title = tails.detail;
    fill(
      tile,
      verdictHeader(tails, "tails", server),
      html("p", { class: "cx-finding" }, tails.finding),
      aside && html("p", { class: "cx-small cx-caveat" }, aside),
      html("p", { class: "cx-small" }, link),
    );
  });
  return tile;
}

/**
 * @param {Store} store
 * @param {Server | null} server
 */
export function costTile(store, server) {
  const body = html("div", { "aria-live": "polite" });
  const header = html("header", {}, question("What it costs", "risk", server));
  const tile = html("section", { class: "cx-tile cx-cost" }, header, body);
  store.follow(["cost"], () => {
    const { cost } = store.state;
    tile.title = cost?.detail ?? "";
    if (!cost) return fill(body, html("p", { class: "cx-small" }, "Working it out…"));
    fill(
      body,
      html("p", { class: "cx-small" }, cost.label),
      html("p", { class: "cx-figure" }, cost.value),
      html(
        "p",
        {},
        cost.line,
        cost.doubts && html("span", { class: "cx-caveat" }, ` · ${cost.doubts}`),
      ),
      html("p", { class: "cx-small cx-subject" }, cost.subject),
    );
  });
  return tile;
}

/**
 * The notes that stand in the open.
 * @param {Store} store
 * @param {Server | null} server
 */
export function openNotes(store, server) {
  const list = html("div", { class: "cx-notes" });
  /** @param {Note} note */
  const line = ({ text, kind, cure, event }) =>
    html(
      "p",
      { role: "note", "data-kind": kind },
      html("span", {}, text),
      cure && button(cure, () => server?.send(event)),
    );
  store.follow(["data", "extras"], () => {
    const { data, extras } = store.state;
    const thinned = data.thinned ? [{ text: data.thinned, kind: "info", cure: "", event: {} }] : [];
    // Elsewhere it stands by the timeline.
    const period = extras.periodNote && html("p", { "data-kind": "period" }, extras.periodNote);
    const open = [...extras.notes, ...thinned].filter(({ kind }) => kind !== "folded");
    fill(list, ...open.map(line), period);
  });
  return list;
}

/**
 * The lesser warnings, and all that the tiles have no room for.
 * @param {Store} store
 */
export function details(store) {
  const body = html("div", { class: "cx-details" });
  const fold = menu("Details", body);
  store.follow(["data", "extras", "cost"], () => {
    const { data, extras, cost } = store.state;
    const folded = extras.notes.filter(({ kind }) => kind === "folded");
    const parts = {
      Tails: data.tails.detail,
      Direction: data.direction.detail,
      Cost: cost?.detail,
    };
    fill(
      body,
      ...folded.map(({ text }) => html("p", { class: "cx-caveat" }, text)),
      ...Object.entries(parts).map(
        ([name, text]) => text && html("p", {}, html("b", {}, `${name}. `), text),
      ),
    );
    const label = folded.length ? counted(folded.length, "warning") : "Details";
    fold.firstElementChild?.replaceChildren(`${label} ▾`);
    fold.firstElementChild?.classList.toggle("cx-caveat", folded.length > 0);
  });
  return fold;
}

/** @param {Store} store */
export function readout(store) {
  const range = { type: "range", min: 1, max: store.state.data.steps.length, step: 1 };
  const slider = html("input", { ...range, "aria-label": "Tail size" });
  slider.addEventListener("input", () => store.set({ size: slider.valueAsNumber }));
  const [share, words] = [html("b"), html("div", { "aria-live": "polite" })];
  store.follow(["data", "size"], () => {
    const { data, size } = store.state;
    const step = data.steps[size - 1];
    const [crashes, rallies] = [data.colours.crash, data.colours.rally].map((colour, corner) =>
      html("span", { style: `color: ${colour}` }, step.readout[corner]),
    );
    slider.value = String(size);
    slider.ariaValueText = share.textContent = `${size}%`;
    fill(
      words,
      html("p", { class: "cx-counts" }, crashes, ", ", rallies),
      html("p", { class: "cx-small" }, step.reading),
    );
  });
  const control = html("label", {}, html("span", {}, "Tail size"), slider, share);
  return html("section", { "data-panel": "readout" }, control, words);
}
