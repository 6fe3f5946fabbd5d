import type { Reason } from "../gen/recyclerd/v1/refusal.js";
import { RefusalError } from "./messages.js";

/** One connection. Each message is one encoded SessionRequest. */
export interface Stream {
  send(message: Uint8Array<ArrayBuffer>): void;
  close(): void;
}

/** What a transport tells the client, always after it has returned the stream. */
export interface StreamListener {
  opened(): void;
  /** One encoded SessionResponse. */
  received(message: Uint8Array): void;
  /** `refusal` is absent when the link broke or could not be made. */
  closed(refusal?: RefusalError): void;
}

/** Starts a connection. It is called again for each reconnection. */
export type Transport = (listener: StreamListener) => Stream;

const SUBPROTOCOL = "recyclerd.v1";
/** The server closes with this code plus the number of its reason. */
const REFUSAL_CODES = 4000;

/**
 * The transport for a server's `/v1/session`. `token` is a bearer token, or a function that gives a current one for
 * each connection. It travels as a subprotocol, never in the URL.
 */
export function webSocket(url: string | URL, token?: string | (() => string | Promise<string>)): Transport {
  const address = socketAddress(url);
  return (listener: StreamListener): Stream => {
    let socket: WebSocket | undefined;
    let abandoned = false;
    const dial = async (): Promise<void> => {
      const bearer = await (typeof token === "function" ? token() : token);
      if (abandoned) return;
      socket = new WebSocket(address, bearer ? [SUBPROTOCOL, `bearer.${bearer}`] : [SUBPROTOCOL]);
      listen(socket, listener);
    };
    // The cause is left out because the browser's message quotes the token.
    dial().catch((): void => listener.closed(new RefusalError(0, `cannot open ${address} with this page and token`)));
    return {
      send(message: Uint8Array<ArrayBuffer>): void {
        if (socket?.readyState === WebSocket.OPEN) socket.send(message);
      },
      close(): void {
        abandoned = true;
        socket?.close(1000);
      },
    };
  };
}

function socketAddress(url: string | URL): string {
  const address = new URL(url, typeof location === "undefined" ? undefined : location.href).href.replace(/^http/, "ws");
  if (!/^wss?:/.test(address)) throw new TypeError(`recyclerd: ${address} is not a ws, wss, http or https address`);
  return address;
}

function listen(socket: WebSocket, listener: StreamListener): void {
  socket.binaryType = "arraybuffer";
  socket.onopen = (): void => listener.opened();
  socket.onmessage = (event: MessageEvent<ArrayBuffer>): void => listener.received(new Uint8Array(event.data));
  // A close event follows each error, and says more.
  socket.onerror = (): void => undefined;
  socket.onclose = ({ code, reason }: CloseEvent): void =>
    listener.closed(code > REFUSAL_CODES ? new RefusalError((code - REFUSAL_CODES) as Reason, reason) : undefined);
}
