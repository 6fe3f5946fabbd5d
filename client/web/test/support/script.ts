import type { JsonObject } from "@bufbuild/protobuf";
import type { Changes } from "../../src/state/mirror.js";
import { type Screen, Session } from "../../src/state/session.js";
import type { Viewport } from "../../src/state/viewport.js";
import type { ConfigInit, RefusalError } from "../../src/wire/messages.js";
import type { Stream, StreamListener } from "../../src/wire/transport.js";
import { VirtualClock } from "./clock.js";
import { decode, encode } from "./codec.js";

/** A screen that only remembers. */
export class Recorder implements Screen {
  readonly errors: RefusalError[] = [];
  readonly draws: Changes[] = [];
  catchUp(): void {}
  rested(): void {}
  status(): void {}
  draw(changes: Changes): void {
    this.draws.push(changes);
  }
  error(error: RefusalError): void {
    this.errors.push(error);
  }
}

/** A real session with a 600 px viewport, whose server the test plays by hand. */
export class Script {
  readonly clock = new VirtualClock();
  readonly screen = new Recorder();
  readonly session: Session;
  readonly viewport: Viewport;
  readonly dialledAt: number[] = [];
  /** The seq of the last event sent. */
  seq = 0;
  #stream: StreamListener | undefined;
  #sent: JsonObject[] = [];

  constructor(config?: ConfigInit) {
    this.session = new Session((listener) => this.#dial(listener), this.clock, this.screen, {});
    this.viewport = this.session.open({ source: { shared: "list" }, config, size: { width: 400, height: 600 } });
  }

  /** A script that is live at offset 0 of 1,000 rows of 50 px, with rows 0 to 59 placed and nothing unanswered. */
  static async live(config?: ConfigInit): Promise<Script> {
    const script = new Script(config);
    script.stream.opened();
    script.reply({
      viewports: [{ epoch: 1, bounds: { maxOffset: 49_400, itemCount: 1000 }, reach: { after: 2400 } }],
      ops: rows(0, 60),
      ticket: { token: "secret" },
      durableSeq: script.seq,
    });
    await script.clock.advance(1000);
    script.take();
    return script;
  }

  get stream(): StreamListener {
    if (!this.#stream) throw new Error("the client has not dialled");
    return this.#stream;
  }

  get offset(): number {
    return this.viewport.scroller.offset;
  }

  scroll(offset: number): void {
    this.session.scroll(this.viewport, offset);
  }

  /** Unless it says otherwise, the frame answers every event so far. */
  reply(frame: JsonObject): void {
    this.stream.received(encode("SessionResponse", { seq: this.seq, ...frame }));
  }

  /** The events sent since the last call. */
  take(): JsonObject[] {
    return this.#sent.splice(0);
  }

  /** Like `take`, but only each event's kind. */
  takeKinds(): string[] {
    return this.take().flatMap((event) => Object.keys(event).filter((key) => key !== "seq" && key !== "viewport"));
  }

  /** Ends the stream, and lets the next one open. */
  async reconnect(refusal?: RefusalError): Promise<void> {
    this.take();
    this.stream.closed(refusal);
    await this.clock.advance(5000);
    this.stream.opened();
  }

  #dial(listener: StreamListener): Stream {
    this.#stream = listener;
    this.dialledAt.push(this.clock.now());
    return {
      send: (message: Uint8Array): void => {
        const event = decode("SessionRequest", message);
        this.seq = Math.max(this.seq, Number(event.seq ?? 0));
        this.#sent.push(event);
      },
      close: (): void => undefined,
    };
  }
}

/** Operations that create, bind and place rows. Row n has slot and id n + 1, and stands at `origin` + 50 n. */
export function rows(from: number, to: number, origin = 0): JsonObject[] {
  return Array.from({ length: to - from }, (_: unknown, index: number): JsonObject => {
    const row = from + index;
    return { ...placeRow(row, origin + row * 50), create: {}, bind: { id: row + 1, content: btoa("a") } };
  });
}

export function placeRow(row: number, y: number): JsonObject {
  return { slot: row + 1, place: { position: row, y, width: 400, height: 50 } };
}
