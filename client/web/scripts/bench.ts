/** Prints the package's size and what hiding the network costs, in the format of Go benchmarks. */
import { mixed, steady, touchFling } from "../test/support/gestures.js";
import { Server } from "../test/support/server.js";
import { type Gesture, SERVER_FLAGS, type Setting, Simulation } from "../test/support/simulation.js";
import { packageBytes } from "./bundle.js";

const server = new Server();

async function print(name: string, setting: Setting, gesture: Gesture): Promise<void> {
  const { frames, blankFrames, messages, bytes, mostSlots } = await Simulation.run(server.url, setting, gesture);
  const seconds = frames / 60;
  console.log(
    `BenchmarkWeb/${name}/${setting.roundTripMs}ms 1 ${(100 * blankFrames) / frames} % ${mostSlots} slots ` +
      `${messages / seconds} messages/s ${bytes / seconds} B/s`,
  );
}

try {
  console.log(`BenchmarkWeb/package 1 ${packageBytes()} B`);
  await server.start(...SERVER_FLAGS);
  await print("steady", { roundTripMs: 200 }, steady);
  await print("measured", { roundTripMs: 200, measured: true }, steady);
  await print("fling", { roundTripMs: 200 }, touchFling);
  for (const roundTripMs of [0, 50, 200, 400]) await print("mixed", { roundTripMs }, mixed);
} finally {
  await server.remove();
}
