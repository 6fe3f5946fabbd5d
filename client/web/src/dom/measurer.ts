import type { Session } from "../state/session.js";
import type { View } from "./view.js";

/** Watches the elements of estimated items, and queues each size that differs from the placed one. */
export class Measurer {
  readonly #session: Session;
  readonly #views: WeakMap<Element, View> = new WeakMap();
  readonly #observer: ResizeObserver;

  constructor(session: Session) {
    this.#session = session;
    this.#observer = new ResizeObserver((entries: ResizeObserverEntry[]): void => {
      for (const entry of entries) this.#measure(entry);
      session.poll();
    });
  }

  /** Starts over with a slot that was bound or placed: a new item may happen to have the old one's size. */
  watch(view: View): void {
    this.forget(view);
    view.cell.style.overflow = "";
    if (!view.estimated || !view.slot.place) return;
    this.#views.set(view.element, view);
    this.#observer.observe(view.element, { box: "border-box" });
  }

  forget(view: View): void {
    this.#observer.unobserve(view.element);
  }

  close(): void {
    this.#observer.disconnect();
  }

  #measure({ target, borderBoxSize: [box] }: ResizeObserverEntry): void {
    const view = this.#views.get(target);
    const { place, bind } = view?.slot ?? {};
    const viewport = place && this.#session.viewports.get(place.viewport);
    if (!box || !view || !place || !bind || !viewport || place.leaving) return;
    // An element that is not displayed measures 0, and an item of size 0 would never be shown again.
    const size = Math.ceil(viewport.lengthOf({ width: box.inlineSize, height: box.blockSize }));
    // Until the server makes room, the excess would be drawn over the next item.
    view.cell.style.overflow = size > viewport.lengthOf(place) ? "clip" : "";
    if (size === 0 || size === viewport.lengthOf(place)) viewport.measurements.delete(bind.id);
    else viewport.measurements.set(bind.id, { id: bind.id, size, crossSize: viewport.breadthOf(place) });
  }
}
