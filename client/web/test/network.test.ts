import assert from "node:assert/strict";
import { after, before, test, type TestContext } from "node:test";
import { seeded } from "../demo/picture.js";
import { Server } from "./support/server.js";
import { type Setting, Simulation, type Tally } from "./support/simulation.js";

type Script = (simulation: Simulation) => Promise<void>;

const server = new Server();
// Virtual seconds pass in real milliseconds.
before(() => server.start("--max-event-rate", "1000000"));
after(() => server.remove());

const steady: Script = (simulation) => simulation.play(10_000, () => 5000);

/** A 100 ms swipe up to 8,000 px/s, then the browser's own momentum. */
const touchFling: Script = (simulation) =>
  simulation.play(3000, (seconds) => (seconds < 0.1 ? 80_000 * seconds : 8000 * Math.exp((0.1 - seconds) / 0.5)));

const plannedFling: Script = async (simulation) => {
  const { viewport, session } = simulation;
  const from = viewport.scroller.offset;
  session.send(viewport, { fling: { velocity: 8000 } });
  await simulation.play(4000, () => 0);
  assert.ok(viewport.scroller.offset - from > 1500, "the fling was played");
};

/** Bursts at up to 5,000 px/s that start at full speed, from rest or straight from the other direction. */
const mixed: Script = async (simulation) => {
  const random = seeded(3);
  for (let burst = 0; burst < 30; burst++) {
    const velocity = (burst % 2 === 0 ? 1 : -1) * (burst % 3 === 0 ? 5000 : 1000 + random() * 4000);
    await simulation.play(200 + random() * 800, () => velocity);
    if (random() < 0.5) await simulation.play(200 + random() * 800, () => 0);
  }
};

async function tally(t: TestContext, name: string, setting: Setting, script: Script): Promise<Tally> {
  const result = await Simulation.run(server.url, setting, script);
  const perSecond = (count: number): string => ((count * 60) / result.frames).toFixed(1);
  t.diagnostic(
    `${name}: ${result.blankFrames} of ${result.frames} frames blank, ${perSecond(result.messages)} messages/s, ` +
      `${perSecond(result.bytes)} bytes/s down, at most ${result.mostSlots} slots`,
  );
  assert.equal(result.jerks, 0, `${name}: a reply moved what the user saw`);
  return result;
}

for (const roundTripMs of [0, 50, 200, 400]) {
  test(`the network is hidden at a ${roundTripMs} ms round trip`, async (t: TestContext) => {
    const scrolled = await tally(t, "steady", { roundTripMs }, steady);
    assert.equal(scrolled.blankFrames, 0);
    assert.ok(scrolled.messages <= 15 * 10, `${scrolled.messages} messages in 10 s`);
    assert.equal((await tally(t, "touch fling", { roundTripMs }, touchFling)).blankFrames, 0);
    assert.equal((await tally(t, "planned fling", { roundTripMs }, plannedFling)).blankFrames, 0);
    const { blankFrames, frames } = await tally(t, "mixed", { roundTripMs }, mixed);
    assert.ok(blankFrames / frames < 0.01, `${blankFrames} of ${frames} frames had a blank`);
  });
}

test("measuring every row shifts nothing and stays within the message budget", async (t: TestContext) => {
  const setting = { roundTripMs: 200, measured: true };
  for (const velocity of [5000, -5000]) {
    const { messages, blankFrames } = await tally(t, `steady ${velocity}`, setting, (s) =>
      s.play(10_000, () => velocity),
    );
    assert.ok(messages <= 15 * 10, `${messages} messages in 10 s`);
    assert.equal(blankFrames, 0);
  }
  const { blankFrames, frames } = await tally(t, "mixed", setting, mixed);
  assert.ok(blankFrames / frames < 0.01, `${blankFrames} of ${frames} frames had a blank`);
});

test("a reply that is 500 ms late does not jerk the view back", async (t: TestContext) => {
  await tally(t, "late reply", { roundTripMs: 200, measured: true }, async (simulation) => {
    await simulation.play(500, () => -2000);
    simulation.stallMs = 500;
    await simulation.play(1500, () => -2000);
    await simulation.play(2000, () => 0);
    assert.equal(simulation.blankPixels, 0);
  });
});

test("without overscan the same scroll is mostly blank, so the check can fail", async () => {
  const { blankFrames, frames } = await Simulation.run(
    server.url,
    { roundTripMs: 200, config: { overscan: {} } },
    (s) => s.play(500, () => 5000),
  );
  assert.ok(blankFrames > frames / 3, `${blankFrames} of ${frames}`);
});

test("the simulation repeats exactly", async () => {
  const run = (): Promise<Tally> => Simulation.run(server.url, { roundTripMs: 200, measured: true }, touchFling);
  assert.deepEqual(await run(), await run());
});
