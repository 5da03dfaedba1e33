// What the scatter and the heatmap share, as two views of the unit square.

import { shortened, widthOf } from "./text.js";

/** @import { Plot } from "./plot.js" */

export const RANK_AXIS = {
  tickformat: ".0%",
  dtick: 0.5,
  showgrid: false,
  showline: true,
  mirror: true,
};
/** @type {[number, number, number, number]} */
export const SQUARE_MARGINS = [0.7, 1.3, 2.9, 3.9];
/** The outlines of a heatmap cell's own rectangle, and of its mirror image. */
export const CELL_DASHES = ["solid", "dash"];

/**
 * The titles of two axes of ranks.
 * @param {Plot} plot
 * @param {string[]} names
 * @param {string} kind
 */
export function rankTitles(plot, names, kind) {
  const size = 0.95 * plot.em;
  const room = plot.box.width - widthOf(`← falls · , ${kind} · rises →`, size);
  const [across, up] = names.map((name) =>
    widthOf(name, size) <= room
      ? `← falls · ${name}, ${kind} · rises →`
      : `${shortened(name, size, plot.box.width - widthOf(`, ${kind}`, size))}, ${kind}`,
  );
  return plot.titles(across, up);
}
