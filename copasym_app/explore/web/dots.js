// Where the scatter's dots are, and painting them.

/** @import { Point } from "./plot.js" */
/** @import { Data } from "./types.js" */

// Beyond this, dots are squares, which are several times quicker to paint.
const MOST_ROUND = 12_000;

/**
 * A rank's normal score, read from Python's table.
 * @param {Data["normal"]} table
 * @param {number} rank
 */
export function normalScore({ scores, ranks }, rank) {
  let [low, high] = [0, ranks.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (ranks[middle] <= rank) low = middle;
    else high = middle;
  }
  const share = Math.min(Math.max((rank - ranks[low]) / (ranks[high] - ranks[low]), 0), 1);
  return scores[low] + share * (scores[high] - scores[low]);
}

export class Dots {
  /**
   * @param {number[]} xs Pixels.
   * @param {number[]} ys
   * @param {number} side Of the chart, in pixels.
   */
  constructor(xs, ys, side) {
    this.xs = xs;
    this.ys = ys;
    // The dots cover about as much of the square whatever their number.
    this.radius = Math.min(Math.max((0.42 * side) / Math.sqrt(xs.length), 0.6), side / 90);
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {string} colour
   * @param {(row: number) => number} opacity Zero leaves a row out.
   */
  paint(context, colour, opacity) {
    const { xs, ys, radius } = this;
    const round = xs.length <= MOST_ROUND;
    context.fillStyle = colour;
    for (let row = 0; row < xs.length; row++) {
      const alpha = opacity(row);
      if (!alpha) continue;
      context.globalAlpha = alpha;
      if (round) {
        context.beginPath();
        context.arc(xs[row], ys[row], radius, 0, 2 * Math.PI);
        context.fill();
      } else {
        context.fillRect(xs[row] - radius, ys[row] - radius, 2 * radius, 2 * radius);
      }
    }
  }

  /**
   * @param {Point} pixel
   * @param {number} reach
   */
  nearest([x, y], reach) {
    let [found, least] = [-1, reach ** 2];
    for (let row = 0; row < this.xs.length; row++) {
      const distance = (this.xs[row] - x) ** 2 + (this.ys[row] - y) ** 2;
      if (distance < least) [found, least] = [row, distance];
    }
    return found < 0 ? null : found;
  }

  /**
   * The rows from which a ray to the right crosses the closed path an odd number of times.
   * @param {Point[]} path
   */
  inside(path) {
    const rows = [];
    for (let row = 0; row < this.xs.length; row++) {
      const [x, y] = [this.xs[row], this.ys[row]];
      let within = false;
      for (let k = 0, before = path.length - 1; k < path.length; before = k++) {
        const a = path[k];
        const b = path[before];
        const spans = a[1] > y !== b[1] > y;
        if (spans && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1])) within = !within;
      }
      if (within) rows.push(row);
    }
    return rows;
  }
}
