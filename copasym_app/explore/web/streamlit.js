// The view in the dashboard. It is two Streamlit components: `view` carries the data, and the small
// `companion` runs in a fragment, so that a choice or the cost never sends the data again.

import { download, html } from "./dom.js";
import { plotly } from "./plot.js";
import { NOTHING_PICKED, USUAL_CHOICES } from "./store.js";
import { View } from "./view.js";

/** @import { Choices, Cost, Server } from "./types.js" */

/**
 * @typedef {object} Component What Streamlit hands over.
 * @property {any} data
 * @property {HTMLElement} parentElement
 * @property {(name: string, value: unknown) => void} setTriggerValue
 */

// The link is written, and the cost asked for, once the hand has rested this many milliseconds.
const REST = 400;
// Pixels under the view, for the Method fold.
const BELOW = 60;
const CHOICES = /** @type {(keyof Choices)[]} */ (Object.keys(USUAL_CHOICES));

/** @param {HTMLElement} element */
function load(element) {
  document.head.append(element);
  return new Promise((done, fail) => Object.assign(element, { onload: done, onerror: fail }));
}

const beside = (/** @type {string} */ name) => new URL(name, import.meta.url).href;

await Promise.all([
  load(html("link", { rel: "stylesheet", href: beside("view.css") })),
  load(html("script", { src: beside("plotly.min.js") })),
]);
plotly();

class Bridge {
  /** @type {Component | null} */
  main = null;
  /** @type {Component | null} */
  companion = null;
  /** @type {View | null} */
  view = null;
  #sizes = new ResizeObserver(() => this.#fit());
  #sent = { payload: "", extras: "" };
  #timer = 0;
  #unsaved = false;
  /** @type {object | null} Choices that the server had not heard of when the page was left. */
  #untold = null;
  #wantsFile = false;
  /** Counts the messages sent, so that an answer to an earlier one cannot move the slider back. */
  #serial = 0;
  /** @type {Server} */
  #server = {
    send: (event) => {
      if (this.view) this.view.element.ariaBusy = "true";
      this.#tell(this.main, event);
    },
    saveFile: () => {
      this.#wantsFile = true;
      this.#reportSoon(0);
    },
  };

  /** @param {Component} component */
  show(component) {
    this.main = component;
    const { payload, extras, choices } = component.data;
    if (this.view && !component.parentElement.contains(this.view.frame)) this.close();
    if (this.view) {
      const data =
        payload === this.#sent.payload ? {} : { data: JSON.parse(payload), ...NOTHING_PICKED };
      const around = extras === this.#sent.extras ? {} : { extras: JSON.parse(extras) };
      this.view.store.set({ ...data, ...around });
    } else {
      const content = {
        data: JSON.parse(payload),
        extras: JSON.parse(extras),
        choices: this.#untold ?? choices,
      };
      this.#open(new View(component.parentElement, content, this.#server));
    }
    this.#sent = { payload, extras };
    this.#settle();
  }

  /** @param {View} view */
  #open(view) {
    this.view = view;
    this.#fit();
    view.draw();
    const page = view.frame.closest("[data-testid=stMain]");
    for (const part of [page, page?.firstElementChild]) if (part) this.#sizes.observe(part);
    view.store.on(CHOICES, () => {
      this.#unsaved = true;
      this.#reportSoon();
    });
    this.#showCost();
  }

  /** Fill the window, whatever stands above. */
  #fit() {
    if (!this.view) return;
    const { frame } = this.view;
    const scrolled = frame.closest("[data-testid=stMain]")?.scrollTop ?? 0;
    const top = Math.round(frame.getBoundingClientRect().top + scrolled);
    frame.style.setProperty("--cx-height", `calc(100dvh - ${top + BELOW}px)`);
  }

  async #settle() {
    await this.view?.drawn();
    if (this.view) this.view.element.ariaBusy = "false";
    this.#reportSoon();
  }

  /** @param {Component} component */
  accompany(component) {
    const before = this.companion?.data;
    this.companion = component;
    const { file, turn, choices, serial } = component.data;
    if (serial === this.#serial && !this.#unsaved) {
      // The Back button has brought other choices, or else they are our own.
      this.view?.store.set(choices);
      this.#unsaved = false;
    }
    if (file && turn !== before?.turn) {
      download("copasym-explore.html", new Blob([file], { type: "text/html" }));
      // So that the server lets go of it.
      this.#unsaved = true;
    }
    this.#showCost();
    this.#settle();
  }

  #showCost() {
    this.view?.store.set({ cost: /** @type {Cost | null} */ (this.companion?.data.cost ?? null) });
  }

  #reportSoon(delay = REST) {
    clearTimeout(this.#timer);
    if (this.view && (this.#unsaved || this.#wantsFile || !this.view.store.state.cost)) {
      this.#timer = setTimeout(() => this.#report(), delay);
    }
  }

  #report() {
    // Queued behind a run that is under way, it could be taken for a wish to stay on this page.
    const app = document.querySelector("[data-testid=stApp]");
    if (app?.getAttribute("data-test-script-state") !== "notRunning") return this.#reportSoon();
    this.#tell(this.companion, { file: this.#wantsFile });
    this.#wantsFile = false;
  }

  /**
   * @param {Component | null} component
   * @param {object} message
   */
  #tell(component, message) {
    clearTimeout(this.#timer);
    this.#unsaved = false;
    const choices = this.#choices();
    component?.setTriggerValue("message", { ...message, choices, serial: ++this.#serial });
  }

  #choices() {
    return Object.fromEntries(CHOICES.map((key) => [key, this.view?.store.state[key]]));
  }

  close() {
    if (this.view) this.#untold = this.#unsaved ? this.#choices() : null;
    clearTimeout(this.#timer);
    this.#sizes.disconnect();
    this.view?.close();
    this.view = null;
  }
}

const bridge = new Bridge();

/** @param {Component} component */
export function view(component) {
  bridge.show(component);
  return () => bridge.main?.parentElement === component.parentElement && bridge.close();
}

/** @param {Component} component */
export function companion(component) {
  bridge.accompany(component);
  return () => {
    if (bridge.companion?.parentElement === component.parentElement) bridge.companion = null;
  };
}
