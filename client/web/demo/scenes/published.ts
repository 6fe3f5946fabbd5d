import type { Item } from "../../src/index.js";
import { field, make } from "../elements.js";
import type { Scene } from "../scene.js";

/** Any shared list, as lines of text. */
export function published(argument: string): Scene {
  const name = argument || "demo/primes";
  return {
    hint: "Run “recyclerd publish NAME FILE”, then open that name here.",
    options: {
      source: { shared: name },
      config: { padding: { top: 8, bottom: 8 } },
      create: (): HTMLElement => make("div", "line"),
      bind(element: HTMLElement, item: Item): void {
        element.textContent = item.placeholder ? "…" : item.text;
      },
    },
    controls(): HTMLElement {
      const form = field("List name", "Open", ({ value }: HTMLInputElement): void => {
        const before = location.hash;
        location.hash = `published/${encodeURIComponent(value)}`;
        // The same name again is a retry, which the browser does not count as a change.
        if (location.hash === before) dispatchEvent(new HashChangeEvent("hashchange"));
      });
      form.querySelector("input")?.setAttribute("value", name);
      return form;
    },
  };
}
