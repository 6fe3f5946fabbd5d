import type { RefusalError, Stream, StreamListener, Transport } from "../src/index.js";

/** Adds `roundTripMs()` to a transport, half each way, keeping messages in order. */
export function delayed(transport: Transport, roundTripMs: () => number): Transport {
  return (listener: StreamListener): Stream => {
    const [up, down] = [delayLine(roundTripMs), delayLine(roundTripMs)];
    const stream = transport({
      opened: (): void => listener.opened(),
      received: (message: Uint8Array): void => down((): void => listener.received(message)),
      closed: (refusal?: RefusalError): void => down((): void => listener.closed(refusal)),
    });
    return {
      send: (message: Uint8Array<ArrayBuffer>): void => up((): void => stream.send(message)),
      close: (): void => up((): void => stream.close()),
    };
  };
}

function delayLine(roundTripMs: () => number): (deliver: () => void) => void {
  const queue: (() => void)[] = [];
  return (deliver: () => void): void => {
    const delay = roundTripMs() / 2;
    if (delay === 0 && queue.length === 0) {
      deliver();
      return;
    }
    queue.push(deliver);
    setTimeout((): void => queue.shift()?.(), delay);
  };
}
