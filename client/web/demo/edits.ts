import type { EditInit, Item } from "../src/index.js";
import type { Editor } from "./scene.js";

/** Makes one button's batch from the items in view. It names them by id, so a late batch still means the same items. */
type Recipe = (items: Item[], editor: Editor) => EditInit[];

const MOST_SHUFFLED = 24;

export const RECIPES: Record<string, Recipe> = {
  insert: (items: Item[], editor: Editor): EditInit[] => {
    const next = pick(items);
    return [{ insert: { at: next && { id: next.id }, items: [editor.item()] } }];
  },
  remove: (items: Item[]): EditInit[] => {
    const item = pick(items);
    return item ? [{ remove: { at: { id: item.id } } }] : [];
  },
  shuffle: (items: Item[]): EditInit[] => {
    const ids = inner(items)
      .slice(0, MOST_SHUFFLED)
      .map(({ id }: Item): bigint => id);
    // Each in turn goes before or after one of those already dealt, and the last one is sure to move.
    return ids.slice(1).map((id: bigint, dealt: number): EditInit => ({
      move: { from: { id }, to: { id: ids[Math.floor(Math.random() * (dealt + 1))] } },
    }));
  },
  change: (items: Item[], editor: Editor): EditInit[] => {
    const item = pick(items);
    return item ? [{ change: { at: { id: item.id }, items: [editor.item(item)] } }] : [];
  },
};

/** Leaves out the items at the edges, which may be half hidden. */
function inner(items: Item[]): Item[] {
  return items.length > 3 ? items.slice(1, -1) : items;
}

/** From the first half, so that there is something after it to see moving. */
function pick(items: Item[]): Item | undefined {
  const candidates = inner(items);
  return candidates[Math.floor((Math.random() * candidates.length) / 2)];
}
