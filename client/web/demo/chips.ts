import { prefersStillness } from "../src/dom/animator.js";
import { Level, type SlotState } from "../src/gen/recyclerd/v1/inspection.js";
import { find, make } from "./elements.js";

interface Chip {
  readonly element: HTMLElement;
  id: bigint;
}

/** With more chips than `room`, a lane shrinks them to dots. */
const LANES = [
  { level: Level.SCREEN, name: "screen", room: 72 },
  { level: Level.HIDDEN, name: "hidden", room: 5 },
  { level: Level.CACHE, name: "cache", room: 10 },
  { level: Level.EXTENSION, name: "extension", room: 5 },
  { level: Level.POOL, name: "pool", room: 10 },
] as const;
const FLIGHT = { duration: 380, easing: "cubic-bezier(.3,0,.2,1)" };

/** One chip for each slot, which flies to the lane of the level that holds it. */
export class Chips {
  readonly #chips: Map<number, Chip> = new Map();
  readonly #list: HTMLElement;

  constructor(list: HTMLElement) {
    this.#list = list;
    list.addEventListener("scroll", (): void => this.#markVisible(), { capture: true, passive: true });
  }

  show(slots: SlotState[]): void {
    const before = new Map(
      [...this.#chips.values()].map(({ element }: Chip) => [element, element.getBoundingClientRect()]),
    );
    for (const number of this.#chips.keys()) {
      if (!slots.some(({ slot }: SlotState): boolean => slot === number)) this.#chips.delete(number);
    }
    const arrivals: HTMLElement[] = [];
    for (const { level, name, room } of LANES) {
      const lane = find(`#lane-${name}`);
      const seats = find(".chips", lane);
      const chips = slots
        .filter((slot): boolean => slot.level === level)
        .map((slot): HTMLElement => this.#update(slot));
      arrivals.push(...chips.filter((chip: HTMLElement): boolean => chip.parentNode !== seats));
      seats.replaceChildren(...chips);
      seats.classList.toggle("dense", chips.length > room);
      find("output", lane).textContent = String(chips.length);
    }
    this.#markVisible();
    if (!prefersStillness()) fly(arrivals, before);
  }

  #update({ slot, id }: SlotState): HTMLElement {
    const chip = this.#chips.get(slot) ?? { element: make("span", "chip", String(slot)), id };
    this.#chips.set(slot, chip);
    chip.element.title = id === 0n ? `Slot ${slot}, unbound` : `Slot ${slot}, item ${id}`;
    if (id !== chip.id && id !== 0n && !prefersStillness()) {
      chip.element.animate([{ background: "var(--flash)", color: "#000", offset: 0 }], 700);
    }
    chip.id = id;
    return chip.element;
  }

  #markVisible(): void {
    const view = this.#list.getBoundingClientRect();
    const seen = new Set<number>();
    for (const cell of this.#list.querySelectorAll<HTMLElement>("[data-slot]")) {
      const { left, top, right, bottom, width } = cell.getBoundingClientRect();
      const inView = width > 0 && bottom > view.top && top < view.bottom && right > view.left && left < view.right;
      if (inView) seen.add(Number(cell.dataset.slot));
    }
    for (const [slot, { element }] of this.#chips) element.classList.toggle("seen", seen.has(slot));
  }
}

function fly(chips: HTMLElement[], before: Map<HTMLElement, DOMRect>): void {
  for (const flight of document.getAnimations()) {
    if (flight.id === "flight" && chips.includes((flight.effect as KeyframeEffect).target as HTMLElement))
      flight.cancel();
  }
  // All reading comes before any animating, or each chip would cost a layout.
  const trips = chips.map((chip: HTMLElement) => ({ chip, from: before.get(chip), to: chip.getBoundingClientRect() }));
  for (const { chip, from, to } of trips) {
    const transform = from ? `translate(${from.x - to.x}px,${from.y - to.y}px)` : "scale(0)";
    chip.animate([{ transform }, { transform: "none" }], { ...FLIGHT, id: "flight" });
  }
}
