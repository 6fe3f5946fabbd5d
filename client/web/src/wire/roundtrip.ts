const SAMPLES = 8;
const JITTER_ALLOWANCE = 1.15;
/** Beyond this the link has stalled, and placing more items would only add to its load. */
const MAX_MS = 2000;

/** The time from an event to the frame that answers it. */
export class RoundTrip {
  readonly #samples: number[] = [];

  add(ms: number): void {
    if (this.#samples.push(ms) > SAMPLES) this.#samples.shift();
  }

  get latest(): number {
    return this.#samples.at(-1) ?? 0;
  }

  /** A time that the next round trip is unlikely to exceed. */
  get ceiling(): number {
    return Math.min(MAX_MS, Math.max(0, ...this.#samples) * JITTER_ALLOWANCE);
  }
}
