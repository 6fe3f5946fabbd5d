import { type Item, RecyclerList } from "@recyclerd/client";

const element = document.createElement("div");
element.style.height = "600px";
element.ariaLabel = "Feed";
document.body.append(element);

const list = new RecyclerList(element, {
  server: "ws://127.0.0.1:7451/v1/session",
  // A private list: one run of a million rows. For a published one, { shared: "name" }.
  source: { items: { items: [{ id: 1, count: 1_000_000, size: 48 }] } },
  config: { decoration: { divider: 1 } },
  // Called about once for each row that fits; the elements are then reused.
  create(): HTMLElement {
    const row = document.createElement("div");
    row.style.padding = "14px";
    return row;
  },
  bind(row: HTMLElement, item: Item): void {
    row.textContent = item.text || `Row ${item.id}`;
  },
});

await list.scrollTo({ item: { position: 500_000 } });

// The rows below slide down, and the new one fades in.
const content = new TextEncoder().encode("Hello");
await list.edit({ insert: { at: { position: 500_002 }, items: [{ size: 48, content }] } });
