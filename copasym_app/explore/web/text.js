// Numbers and dates as people read them, and text that has to fit a width.

import { FONT } from "./dom.js";

/** @import { Data } from "./types.js" */

const DAY = 86_400;
const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);
let family = FONT;

/** @param {string} font What text is measured in from now on. */
export function measureIn(font) {
  family = font;
}

/** @param {number} count */
export const whole = (count) => count.toLocaleString("en");

/** @param {number} share */
export const percent = (share) => `${Math.round(100 * share)}%`;

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} seconds */
export const day = (seconds) => new Date(1000 * seconds).toISOString().slice(0, 10);

/**
 * A row's date, with any time of day, or else its number.
 * @param {Data} data
 * @param {number} row
 */
export function rowLabel(data, row) {
  const when = data.rows.when[row];
  if (!data.timeline) return String(when);
  return when % DAY
    ? new Date(1000 * when).toISOString().slice(0, 19).replace("T", " ")
    : day(when);
}

/**
 * @param {Data} data
 * @param {number} series
 * @param {number} row
 */
export function move({ rows }, series, row) {
  const value = rows.moves[series][row];
  const size = Math.abs(value);
  const digits = rows.returns[series] ? `${(100 * size).toFixed(2)}%` : +size.toPrecision(5);
  return `${value < 0 ? "−" : value > 0 && rows.returns[series] ? "+" : ""}${digits}`;
}

/**
 * In one pass, so that braces in a value stay as they are.
 * @param {string} form
 * @param {Record<string, string>} values
 */
export const filled = (form, values) => form.replace(/{(\w+)}/g, (_, name) => values[name]);

/**
 * @param {string} text
 * @param {number} size
 */
export function widthOf(text, size, weight = 400) {
  ruler.font = `${weight} ${size}px ${family}`;
  return ruler.measureText(text).width;
}

/**
 * @param {string} text
 * @param {number} size
 * @param {number} width
 */
export function shortened(text, size, width, weight = 400) {
  if (widthOf(text, size, weight) <= width) return text;
  // From the middle, since two funds' names often differ only at the end.
  const letters = [...text];
  const [head, tail] = [letters.splice(0, letters.length >> 1), letters];
  const joined = () => `${head.join("")}…${tail.join("")}`;
  while (tail.length && widthOf(joined(), size, weight) > width) {
    if (head.length > tail.length) head.pop();
    else tail.shift();
  }
  return joined();
}

/**
 * @param {string} text
 * @param {number} size
 * @param {number} width
 */
export function wrapped(text, size, width, weight = 400) {
  /** @type {string[]} */
  const lines = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && widthOf(longer, size, weight) <= width) lines[lines.length - 1] = longer;
    else lines.push(shortened(word, size, width, weight));
  }
  return lines;
}
