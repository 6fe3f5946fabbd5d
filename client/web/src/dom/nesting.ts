import type { Session } from "../state/session.js";
import type { Viewport } from "../state/viewport.js";
import { type Adapter, guarded, type NestedList } from "./adapter.js";
import { roomIn } from "./pane.js";
import type { View } from "./view.js";

/** Opens a viewport for each item that holds a list, and closes it when no slot is bound to that item. */
export class Nesting {
  readonly #session: Session;
  readonly #adapter: Adapter;
  readonly #attach: (element: HTMLElement, viewport: Viewport) => void;
  /** The view that holds each nested viewport. */
  readonly #hosts: Map<Viewport, View> = new Map();

  constructor(session: Session, adapter: Adapter, attach: (element: HTMLElement, viewport: Viewport) => void) {
    this.#session = session;
    this.#adapter = adapter;
    this.#attach = attach;
  }

  /** `placed` are the views that were bound or placed just now, and are in the document. */
  update(placed: Iterable<View>): void {
    if (!this.#adapter.nested) return;
    const wanted: [View, NestedList][] = [];
    for (const view of placed) {
      const { item, slot, element } = view;
      if (!item || !slot.place || slot.place.leaving) continue;
      const viewport = this.#inside(view);
      if (viewport && this.#hosts.get(viewport) === view) continue;
      const nested = guarded((): NestedList | undefined => this.#adapter.nested?.(element, item));
      if (!nested) continue;
      if (viewport) this.#host(view, nested, viewport);
      else wanted.push([view, nested]);
    }
    // Close first: a reused element must be free, and the server limits how many viewports are open.
    this.#closeAbandoned();
    for (const [view, nested] of wanted) this.#open(view, nested);
  }

  #inside(view: View): Viewport | undefined {
    return [...this.#hosts.keys()].find((viewport: Viewport): boolean => this.#holds(view, viewport));
  }

  #holds({ slot }: View, { spec: { parent }, number }: Viewport): boolean {
    const { mirror, viewports } = this.#session;
    const alive = mirror.slots.get(slot.number) === slot && viewports.has(number) && viewports.has(slot.viewport);
    return alive && slot.viewport === parent?.viewport && slot.bind?.id === parent.itemId;
  }

  #closeAbandoned(): void {
    for (const [viewport, view] of this.#hosts) {
      if (this.#holds(view, viewport)) continue;
      this.#hosts.delete(viewport);
      this.#session.closeViewport(viewport);
    }
  }

  #open(view: View, nested: NestedList): void {
    const { element, source, config } = nested;
    const { viewport, bind } = view.slot;
    if (!bind) return;
    const size = roomIn(element, config?.horizontal ?? false);
    const [inner, outer] = [element.getBoundingClientRect(), view.cell.getBoundingClientRect()];
    const parent = { viewport, itemId: bind.id, x: Math.round(inner.x - outer.x), y: Math.round(inner.y - outer.y) };
    this.#host(view, nested, this.#session.open({ source, config, parent, size }));
  }

  #host(view: View, { element }: NestedList, viewport: Viewport): void {
    this.#hosts.set(viewport, view);
    this.#attach(element, viewport);
  }
}
