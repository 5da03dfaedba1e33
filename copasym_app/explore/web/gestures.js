// Pointing and dragging on a chart, alike by mouse, finger and keyboard.

import { html } from "./dom.js";

/** @import { Plot, Point } from "./plot.js" */

/**
 * @typedef {object} Gestures
 * @property {(pixel: Point | null) => void} [hover] With null when the hand has left.
 * @property {(path: Point[]) => void} [drag] With no points when a drag is called off.
 * @property {(path: Point[]) => void} [drop]
 */

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
// One cell of the heatmap.
const STEP = 1 / 50;

/**
 * @param {Plot} plot
 * @param {Gestures} gestures
 * @param {string} keyHelp For a screen reader. Without it, the chart takes no keys.
 */
export function track(plot, { hover, drag, drop }, keyHelp = "") {
  const { element } = plot;
  /** @type {Point[] | null} */
  let path = null;

  /** @param {Point} pixel */
  function moveTo(pixel) {
    if (!path) return hover?.(pixel);
    path.push(pixel);
    drag?.(path);
  }

  /** @param {Point} pixel */
  function press(pixel) {
    if (!drag) return hover?.(pixel);
    hover?.(null);
    path = [];
    moveTo(pixel);
  }

  function release() {
    const done = path;
    path = null;
    if (done) drop?.(done);
  }

  function callOff() {
    if (path) drag?.([]);
    path = null;
    hover?.(null);
  }

  /**
   * @param {PointerEvent} event
   * @returns {Point}
   */
  function pixelOf({ clientX, clientY }) {
    const { left, top } = element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  element.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    element.setPointerCapture(event.pointerId);
    press(pixelOf(event));
  });
  // A click must not take the focus, or the arrow keys would stop stepping through a presentation.
  element.addEventListener("mousedown", (event) => event.preventDefault());
  element.addEventListener("pointermove", (event) => moveTo(pixelOf(event)));
  element.addEventListener("pointerup", release);
  element.addEventListener("pointercancel", callOff);
  element.addEventListener("pointerleave", (event) => event.pointerType === "touch" || callOff());
  if (!keyHelp) return;

  const cursor = html("div", { class: "cx-cursor" });
  element.append(cursor);
  Object.assign(element, { tabIndex: 0, role: "application", ariaLabel: keyHelp });
  let shares = [0.5, 0.5];

  /**
   * @param {Point} step
   * @returns {Point}
   */
  function moveCursor(step) {
    shares = shares.map((share, k) => Math.min(Math.max(share + step[k], 0), 1));
    const { left, top, width, height } = plot.box;
    const [x, y] = [left + shares[0] * width, top + shares[1] * height];
    cursor.style.translate = `${x}px ${y}px`;
    return [x, y];
  }

  element.addEventListener("focus", () => moveTo(moveCursor([0, 0])));
  element.addEventListener("blur", callOff);
  element.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    const stride = event.shiftKey ? 5 * STEP : STEP;
    if (arrow) moveTo(moveCursor([arrow[0] * stride, arrow[1] * stride]));
    else if (event.key === "Enter" || event.key === " ")
      path ? release() : press(moveCursor([0, 0]));
    else if (event.key === "Escape" && path) callOff();
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
}
