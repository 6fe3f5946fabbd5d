import type { Item, ItemInit } from "../../src/index.js";
import { choice, find, make, number } from "../elements.js";
import { type Scene, stamp, utf8 } from "../scene.js";

const ROW = 0;
const HEADER = 1;
const ROW_SIZE = 55;
const HEADER_SIZE = 32;
const HEADER_IDS = 1e12;
const MILLION = 1_000_000;

/** The whole numbers, under a sticky header for each count of digits. */
export function feed(argument: string): Scene {
  const huge = argument === "100m";
  return {
    hint: "Watch the small number on each row: the same few elements come round again.",
    options: {
      source: { items: { items: sections(huge ? 100 * MILLION : MILLION) } },
      config: { decorations: { [ROW]: { divider: 1 } }, cacheSize: 4, prefetch: { items: 2 } },
      create: (viewType: number): HTMLElement =>
        viewType === HEADER
          ? make("div", "section")
          : make("div", "row", make("i", "swatch"), make("b", "name"), make("span", "detail")),
      bind,
    },
    editor: {
      includes: ({ viewType }: Item): boolean => viewType === ROW,
      item: (old?: Item): ItemInit => ({ size: ROW_SIZE, content: stamp(old) }),
    },
    controls: (): HTMLElement =>
      choice(["1 million", "100 million"], Number(huge), (index: number): void => {
        location.hash = index === 0 ? "feed" : "feed/100m";
      }),
  };
}

/** Each section is one run, so the whole list is a few hundred bytes. */
function sections(rows: number): ItemInit[] {
  const items: ItemInit[] = [];
  for (let first = 1; first < rows; first *= 10) {
    const last = first * 10 === rows ? rows : first * 10 - 1;
    const content = utf8(`Rows ${number(first)} to ${number(last)}`);
    items.push({ id: HEADER_IDS + first, viewType: HEADER, size: HEADER_SIZE, sticky: true, content });
    items.push({ id: first, count: last - first + 1, size: ROW_SIZE });
  }
  return items;
}

function bind(element: HTMLElement, item: Item): void {
  if (item.viewType === HEADER) {
    element.textContent = item.text;
    return;
  }
  const row = Number(item.id);
  element.style.setProperty("--hue", String((row * 14 + 200) % 360));
  find(".name", element).textContent = row > 0 ? `Row ${number(row)}` : "New row";
  find(".detail", element).textContent = item.text || describe(row);
}

function describe(row: number): string {
  const factors: number[] = [];
  let rest = row;
  for (let factor = 2; factor * factor <= rest; factor++) {
    for (; rest % factor === 0; rest /= factor) factors.push(factor);
  }
  if (factors.length === 0) return row === 1 ? "The first of many" : "A prime number";
  return (rest > 1 ? [...factors, rest] : factors).map(number).join(" × ");
}
