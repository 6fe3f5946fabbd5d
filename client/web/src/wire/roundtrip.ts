const SAMPLES = 5;
const JITTER_ALLOWANCE = 1.35;
/** Beyond this the link has stalled, and placing more items would only add to its load. */
const MAX_MS = 1500;

/**
 * The time from an event to the frame that answers it.
 *
 * A longer round trip gets more items placed, which take longer to draw, which delays the next answer. To
 * keep that from feeding on itself, one event is timed at a time, the client's own drawing is left out, and
 * the estimate follows the median.
 */
export class RoundTrip {
  readonly #samples: number[] = [];
  #timed: { seq: bigint; since: number } | undefined;

  sent(seq: bigint, now: number): void {
    this.#timed ??= { seq, since: now };
  }

  answered(seq: bigint, now: number): void {
    if (!this.#timed || seq < this.#timed.seq) return;
    if (this.#samples.push(now - this.#timed.since) > SAMPLES) this.#samples.shift();
    this.#timed = undefined;
  }

  /** The client was drawing over this time. */
  drew(from: number, to: number): void {
    if (this.#timed) this.#timed.since += to - Math.max(from, this.#timed.since);
  }

  /** The timed event will not be answered on its stream. */
  abandon(): void {
    this.#timed = undefined;
  }

  get latest(): number {
    return this.#samples.at(-1) ?? 0;
  }

  /** A time that the next round trip is unlikely to exceed. */
  get ceiling(): number {
    const sorted = [...this.#samples].sort((a: number, b: number): number => a - b);
    return Math.min(MAX_MS, (sorted[(sorted.length - 1) >> 1] ?? 0) * JITTER_ALLOWANCE);
  }
}
