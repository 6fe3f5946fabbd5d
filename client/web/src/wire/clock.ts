/** Time and chance, so that a simulation can supply its own. */
export interface Clock {
  /** Milliseconds from any fixed moment. */
  now(): number;
  /** Calls `run` later, and returns a function that cancels the call. */
  after(ms: number, run: () => void): () => void;
  /** From 0 up to 1. */
  random(): number;
}

export const systemClock: Clock = {
  now: (): number => performance.now(),
  after(ms: number, run: () => void): () => void {
    const timer = setTimeout(run, ms);
    return (): void => clearTimeout(timer);
  },
  random: (): number => Math.random(),
};

/** One pending call at most: setting it again replaces the call. */
export class Alarm {
  #cancel: (() => void) | undefined;
  readonly #clock: Clock;
  readonly #ring: () => void;

  constructor(clock: Clock, ring: () => void) {
    this.#clock = clock;
    this.#ring = ring;
  }

  set(ms: number): void {
    this.clear();
    this.#cancel = this.#clock.after(ms, this.#ring);
  }

  clear(): void {
    this.#cancel?.();
  }
}
