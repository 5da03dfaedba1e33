// The one state that links the panels. Each changes it, and each follows it.

/** @import { Choices, Pointing, State } from "./types.js" */

/** @type {Choices} */
export const USUAL_CHOICES = { size: 10, colour: "tails", scale: "ranks", mirror: "none" };
/** @type {Pointing} */
export const NOTHING_PICKED = { point: null, cell: null, chosen: [], brush: null };

export class Store {
  /** @type {{keys: (keyof State)[], listener: () => void}[]} */
  #followers = [];

  /** @param {State} state */
  constructor(state) {
    this.state = state;
  }

  /** @param {Partial<State>} changes */
  set(changes) {
    const before = this.state;
    this.state = { ...before, ...changes };
    for (const { keys, listener } of this.#followers) {
      if (keys.some((key) => this.state[key] !== before[key])) listener();
    }
  }

  /**
   * @param {(keyof State)[]} keys
   * @param {() => void} listener
   */
  on(keys, listener) {
    this.#followers.push({ keys, listener });
  }

  /**
   * The same, and once now.
   * @param {(keyof State)[]} keys
   * @param {() => void} listener
   */
  follow(keys, listener) {
    this.on(keys, listener);
    listener();
  }
}
