import { seeded } from "../../demo/picture.js";
import type { Clock } from "../../src/wire/clock.js";

interface Timer {
  readonly at: number;
  readonly run: () => void | Promise<void>;
}

/** Time that passes only when told to, and chance from a seed. */
export class VirtualClock implements Clock {
  readonly random: () => number;
  #now = 0;
  #timers: Timer[] = [];

  constructor(seed = 1) {
    this.random = seeded(seed);
  }

  now(): number {
    return this.#now;
  }

  /** Time stands still until the promise that `run` returns has settled. */
  after(ms: number, run: Timer["run"]): () => void {
    const timer = { at: this.#now + ms, run };
    this.#timers.push(timer);
    return (): void => {
      this.#timers = this.#timers.filter((other: Timer): boolean => other !== timer);
    };
  }

  async advance(ms: number): Promise<void> {
    const end = this.#now + ms;
    for (;;) {
      const [next] = this.#timers.sort((a: Timer, b: Timer): number => a.at - b.at);
      if (!next || next.at > end) break;
      this.#timers.shift();
      this.#now = next.at;
      await next.run();
    }
    this.#now = end;
  }
}
