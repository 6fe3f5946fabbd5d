import { Align, Direction } from "../gen/recyclerd/v1/event.js";
import type { Session } from "../state/session.js";
import type { Viewport } from "../state/viewport.js";
import { guarded, type Item } from "./adapter.js";
import type { Stage } from "./stage.js";
import type { View } from "./view.js";

export interface ControlOptions {
  /** The arrow keys and clicks move the focus among focusable items. Otherwise the arrow keys scroll. */
  focusable?: boolean;
  /** The user clicked an item, or pressed Enter on the focused one. */
  onActivate?(item: Item, element: HTMLElement): void;
}

const ARROWS: Partial<Record<string, Direction>> = {
  ArrowLeft: Direction.LEFT,
  ArrowUp: Direction.UP,
  ArrowRight: Direction.RIGHT,
  ArrowDown: Direction.DOWN,
};

/** Keys and clicks in, and the session's focus out. */
export class Controls {
  readonly #element: HTMLElement;
  readonly #root: Viewport;
  readonly #session: Session;
  readonly #stage: Stage;
  readonly #options: ControlOptions;
  readonly #listeners: AbortController = new AbortController();
  #marked: View | undefined;

  constructor(element: HTMLElement, root: Viewport, session: Session, stage: Stage, options: ControlOptions) {
    this.#element = element;
    this.#root = root;
    this.#session = session;
    this.#stage = stage;
    this.#options = options;
    const { signal } = this.#listeners;
    element.addEventListener("keydown", (event: KeyboardEvent): void => this.#press(event), { signal });
    element.addEventListener("click", (event: MouseEvent): void => this.#click(event), { signal });
  }

  /** Runs `draw`, and sees to it that the document's focus never passes to another item with a reused element. */
  keepFocus(draw: () => void): void {
    const active = this.#active();
    const holder = this.#viewAround(active);
    const id = holder?.item?.id;
    const before = this.#marked;
    draw();
    const focused = this.#focusedView();
    before?.cell.removeAttribute("data-focused");
    focused?.cell.setAttribute("data-focused", "");
    this.#marked = focused;
    if (!active) return;
    const lost = this.#active() !== active || (holder !== undefined && !this.#shows(holder, id));
    if (lost || (focused && focused !== before)) (focused?.cell ?? this.#element).focus({ preventScroll: true });
  }

  close(): void {
    this.#listeners.abort();
  }

  /** The element in this list that has the document's focus. */
  #active(): Element | undefined {
    const { activeElement } = this.#element.getRootNode() as Partial<DocumentOrShadowRoot>;
    return activeElement && this.#element.contains(activeElement) ? activeElement : undefined;
  }

  #focusedView(): View | undefined {
    const { focus } = this.#session.mirror;
    const view = focus && this.#stage.views.get(focus.slot);
    return view && this.#shows(view, focus.id) ? view : undefined;
  }

  #shows({ slot: { place }, item }: View, id: bigint | undefined): boolean {
    return place !== undefined && !place.leaving && item?.id === id;
  }

  /** The innermost view that holds a node. */
  #viewAround(target: EventTarget | null | undefined): View | undefined {
    const views = [...this.#stage.views.values()];
    for (let node = target instanceof Node ? target : null; node && node !== this.#element; node = node.parentNode) {
      const view = views.find(({ cell }: View): boolean => cell === node);
      if (view) return view;
    }
    return undefined;
  }

  #press(event: KeyboardEvent): void {
    const { key, target } = event;
    const view = this.#viewAround(target);
    const pane = [...this.#stage.panes.values()].find(({ element }): boolean => element === target);
    // Keys in a control inside an item belong to that control.
    if (event.defaultPrevented || event.altKey || event.shiftKey || (!pane && view?.cell !== target)) return;
    const viewport = pane?.viewport ?? this.#session.viewports.get(view?.slot.viewport ?? -1) ?? this.#root;
    const direction = this.#options.focusable && !event.metaKey && !event.ctrlKey ? ARROWS[key] : undefined;
    if (direction !== undefined) this.#session.send(this.#root, { setFocus: { direction } });
    else if (key === "Home" || key === "End") this.#goToEnd(viewport, key === "End");
    else if (key === "Enter" && view) this.#activate(view);
    else return;
    event.preventDefault();
  }

  /** By item, not by offset, so that it converges while estimates are measured. */
  #goToEnd(viewport: Viewport, last: boolean): void {
    if (viewport.itemCount === 0) return;
    const target = { item: { position: last ? viewport.itemCount - 1 : 0 }, align: last ? Align.END : Align.START };
    this.#session.send(viewport, { scrollTo: { target } });
  }

  #click({ target }: MouseEvent): void {
    const view = this.#viewAround(target);
    const viewport = view && this.#session.viewports.get(view.slot.viewport);
    if (!view?.item || !viewport) return;
    // Only the server knows which items are focusable, so a refusal is no error.
    if (this.#options.focusable)
      this.#session.send(viewport, { setFocus: { item: { id: view.item.id } } }, (): void => undefined);
    this.#activate(view);
  }

  #activate({ item, element }: View): void {
    if (item) guarded((): void => this.#options.onActivate?.(item, element));
  }
}
