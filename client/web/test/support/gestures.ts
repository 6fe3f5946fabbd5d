/** What the simulated user does. */
import assert from "node:assert/strict";
import { seeded } from "../../demo/picture.js";
import type { Gesture } from "./simulation.js";

export const steady: Gesture = (simulation) => simulation.play(10_000, () => 5000);

/** A 100 ms swipe up to 8,000 px/s, then the browser's own momentum. */
export const touchFling: Gesture = (simulation) =>
  simulation.play(3000, (seconds) => (seconds < 0.1 ? 80_000 * seconds : 8000 * Math.exp((0.1 - seconds) / 0.5)));

export const plannedFling: Gesture = async (simulation) => {
  const { viewport, session } = simulation;
  const from = viewport.scroller.offset;
  session.send(viewport, { fling: { velocity: 8000 } });
  await simulation.play(4000, () => 0);
  assert.ok(viewport.scroller.offset - from > 1500, "the fling was played");
};

/** Bursts at up to 5,000 px/s that start at full speed, from rest or straight from the other direction. */
export const mixed: Gesture = async (simulation) => {
  const random = seeded(3);
  for (let burst = 0; burst < 30; burst++) {
    const velocity = (burst % 2 === 0 ? 1 : -1) * (burst % 3 === 0 ? 5000 : 1000 + random() * 4000);
    await simulation.play(200 + random() * 800, () => velocity);
    if (random() < 0.5) await simulation.play(200 + random() * 800, () => 0);
  }
};
