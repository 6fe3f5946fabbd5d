import { Align, type Item, type ItemInit, type RecyclerList } from "../../src/index.js";
import { field, find, make } from "../elements.js";
import { type Scene, utf8 } from "../scene.js";

const MESSAGES = 120_000;
const ESTIMATE = 56;

/** Questions and answers in turn. */
const LINES = [
  "How does the server know how tall this bubble is?",
  "It doesn't. Every message starts as a guess of 56 pixels. The browser measures the few that are placed and sends the true sizes back in one batch.",
  "Doesn't the text jump when the sizes arrive?",
  "No. What you are reading stays still, and everything around it moves instead.",
  "And if I make the window narrower, so that every line wraps somewhere else?",
  "Then the old sizes are dropped and the bubbles in view are measured again. The rest wait until you scroll to them. Sizes belong to one viewport, so a phone and a television can watch the same list.",
  "Is <b>markup</b> safe in a message?",
  "To the server, content is only bytes. This page shows them as text.",
  "What happens when a new message arrives?",
  "At the bottom, the list follows it. Scroll up, and it leaves you alone.",
  "What if the connection drops?",
  "The client reconnects by itself and resumes, on this server or another. Only the bubbles that changed meanwhile are bound again.",
] as const;

const AFTERTHOUGHT = "This sentence was added later, so the bubble has to be measured again.";

/** Bubbles whose sizes only the browser knows. */
export function chat(): Scene {
  return {
    hint: "The browser measures each bubble, and the server keeps what you are reading still.",
    options: {
      source: { items: { items: [{ id: 1, count: MESSAGES, size: ESTIMATE, estimated: true }] } },
      config: { stackFromEnd: true, followEnd: true, padding: { top: 14, bottom: 14 }, decoration: { spacing: 8 } },
      poolSize: 12,
      create: (): HTMLElement => make("div", "message", make("p", "bubble")),
      bind(element: HTMLElement, item: Item): void {
        // The user's own messages have the negative ids that the server assigns.
        element.classList.toggle("question", item.id < 0n || item.id % 2n === 1n);
        find(".bubble", element).textContent = textOf(item);
      },
    },
    editor: {
      item: (old?: Item): ItemInit =>
        message(old ? revise(textOf(old)) : "This message was inserted between two others."),
    },
    controls: (list: RecyclerList, attempt: (request: Promise<unknown>) => void): HTMLElement =>
      field("Write a message", "Send", (input: HTMLInputElement): void => {
        attempt(send(list, input.value));
        input.value = "";
      }),
  };
}

async function send(list: RecyclerList, text: string): Promise<void> {
  const atEnd = list.visible().at(-1)?.position === list.itemCount - 1;
  await list.edit({ insert: { items: [message(text)] } });
  if (!atEnd) await list.scrollTo({ item: { position: list.itemCount - 1 }, align: Align.END });
}

function textOf({ id, text }: Item): string {
  return text || (LINES[(Number(id) - 1) % LINES.length] ?? "");
}

function message(text: string): ItemInit {
  return { size: ESTIMATE, estimated: true, content: utf8(text) };
}

function revise(text: string): string {
  return text.endsWith(AFTERTHOUGHT) ? text.slice(0, -AFTERTHOUGHT.length - 1) : `${text} ${AFTERTHOUGHT}`;
}
