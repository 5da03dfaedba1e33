// Making elements. Text goes in as text, so a series' name can never become markup.

/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => void)>} Attributes */
/** @typedef {Node | string | false | null | undefined} Child */

export const FONT = '"Source Sans", "Source Sans Pro", "Segoe UI", Helvetica, Arial, sans-serif';
export const INK = "currentColor";
export const PAPER = "var(--cx-paper)";

/**
 * @template {Element} Made
 * @param {Made} element
 * @param {Attributes} attributes A function listens for the event of its name.
 * @param {Child[]} children
 */
function made(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value != null) element.setAttribute(name, String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return made(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return made(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
}

/**
 * @param {string} label
 * @param {() => void} click
 * @param {Attributes} attributes
 */
export function button(label, click, attributes = {}) {
  return html("button", { type: "button", click, ...attributes }, label);
}

/**
 * A button that opens a card below itself. Escape or a click elsewhere closes it.
 * @param {string} label
 * @param {Child[]} content
 */
export function menu(label, ...content) {
  const card = html("div", { class: "cx-card cx-menu", popover: "auto" }, ...content);
  const opener = html("button", { type: "button", "aria-haspopup": "true" }, `${label} ▾`);
  opener.popoverTargetElement = card;
  card.addEventListener("beforetoggle", () => {
    const { bottom, right, left } = opener.getBoundingClientRect();
    const onRight = left > innerWidth / 2;
    card.style.top = `${bottom + 4}px`;
    card.style.maxHeight = `${innerHeight - bottom - 16}px`;
    card.style.left = onRight ? "auto" : `${left}px`;
    card.style.right = onRight ? `${innerWidth - right}px` : "auto";
  });
  return html("span", {}, opener, card);
}

/**
 * @param {string} name
 * @param {Blob} content
 */
export function download(name, content) {
  const address = URL.createObjectURL(content);
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
