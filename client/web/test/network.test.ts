import assert from "node:assert/strict";
import { after, before, test, type TestContext } from "node:test";
import { mixed, plannedFling, steady, touchFling } from "./support/gestures.js";
import { Server } from "./support/server.js";
import { type Gesture, SERVER_FLAGS, type Setting, Simulation, type Tally } from "./support/simulation.js";

const server = new Server();
before(() => server.start(...SERVER_FLAGS));
after(() => server.remove());

async function tally(t: TestContext, name: string, setting: Setting, gesture: Gesture): Promise<Tally> {
  const result = await Simulation.run(server.url, setting, gesture);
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

test("in a steady scroll, rows reach their measured size before they come into view", async () => {
  const { pushes } = await Simulation.run(server.url, { roundTripMs: 200, measured: true }, async (simulation) => {
    await simulation.play(1000, () => -5000);
    simulation.tally.pushes = 0;
    await simulation.play(5000, () => -5000);
  });
  assert.equal(pushes, 0);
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

test("the end of a busy log is caught and followed at a 200 ms round trip", async () => {
  await Simulation.run(server.url, { roundTripMs: 200, config: { followEnd: true } }, async (simulation) => {
    const { session, viewport } = simulation;
    session.send(viewport, { scrollTo: { target: { item: { position: 999_950 } } } });
    await simulation.play(500, () => 0);
    for (let line = 0; line < 100; line++) {
      // Straight on the link, as if from a producer: nothing makes the client report first.
      session.link.send({ notify: { edits: [{ insert: { items: [{ size: 50 }] } }] } });
      await simulation.play(30, () => (line < 40 ? 5000 : 0));
    }
    await simulation.play(1000, () => 0);
    assert.equal(viewport.visible().at(-1)?.place.position, 1_000_099);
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
