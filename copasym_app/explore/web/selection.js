// The list of the rows inside a lasso, and their download.

import { button, download, fill, html } from "./dom.js";
import { counted, move, rowLabel, whole } from "./text.js";

/** @import { Store } from "./store.js" */
/** @import { Data } from "./types.js" */

const MOST_LISTED = 200;

/**
 * @param {Data} data
 * @param {number[]} chosen
 */
function csv(data, chosen) {
  const { header, moves, ranks } = data.rows;
  const lines = chosen.map((row) => {
    const figures = [...moves, ...ranks].map((column) => column[row]);
    return `${[rowLabel(data, row), ...figures].join(",")}\n`;
  });
  return new Blob([header, ...lines], { type: "text/csv" });
}

/** @param {Store} store */
export function selection(store) {
  const card = html("section", { class: "cx-card cx-selection", "aria-label": "Lassoed rows" });
  store.follow(["chosen"], () => {
    const { data, chosen, brush } = store.state;
    card.hidden = !chosen.length || Boolean(brush);
    if (card.hidden) return fill(card);
    const headings = [data.timeline ? "Date" : "Row", ...data.rows.movers];
    const lines = chosen.slice(0, MOST_LISTED).map((row) => {
      const cells = [rowLabel(data, row), move(data, 0, row), move(data, 1, row)];
      return html("tr", {}, ...cells.map((cell) => html("td", {}, cell)));
    });
    const head = html("tr", {}, ...headings.map((heading) => html("th", {}, heading)));
    const more = chosen.length - lines.length;
    fill(
      card,
      html(
        "header",
        {},
        html("h2", {}, `${counted(chosen.length, data.unit)} in the lasso`),
        button("Download CSV", () => download("copasym-lasso.csv", csv(data, chosen))),
        button("×", () => store.set({ chosen: [] }), { "aria-label": "Clear the lasso" }),
      ),
      html(
        "div",
        { tabindex: 0 },
        html("table", {}, html("thead", {}, head), html("tbody", {}, ...lines)),
        more > 0 && html("p", { class: "cx-small" }, `The download has ${whole(more)} more.`),
      ),
    );
  });
  return card;
}
