const PIXELS_PER_MS = 0.24;
const LONGEST_STEP_MS = 100;

/** Scrolls an element steadily, as a user might, turning round at the ends. A toggle button controls it. */
export class AutoScroll {
  readonly #element: HTMLElement;
  readonly #toggle: HTMLElement;
  #frame = 0;
  #direction = 1;

  constructor(element: HTMLElement, toggle: HTMLElement) {
    this.#element = element;
    this.#toggle = toggle;
    toggle.addEventListener("click", (): void => (this.#frame === 0 ? this.start() : this.stop()));
    for (const type of ["wheel", "pointerdown", "keydown"]) {
      element.addEventListener(type, (): void => this.stop(), { passive: true });
    }
  }

  start(): void {
    this.stop();
    this.#toggle.ariaPressed = "true";
    this.#direction = 1;
    this.#next(performance.now());
  }

  stop(): void {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    this.#toggle.ariaPressed = "false";
  }

  #next(last: number): void {
    this.#frame = requestAnimationFrame((now: number): void => {
      const { scrollTop, scrollHeight, clientHeight } = this.#element;
      if (scrollTop <= 0) this.#direction = 1;
      else if (scrollTop >= scrollHeight - clientHeight - 1) this.#direction = -1;
      this.#element.scrollTop += this.#direction * Math.round(Math.min(LONGEST_STEP_MS, now - last) * PIXELS_PER_MS);
      this.#next(now);
    });
  }
}
