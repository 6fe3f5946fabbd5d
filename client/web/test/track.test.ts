import assert from "node:assert/strict";
import { test } from "node:test";
import { seeded } from "../demo/picture.js";
import { MAX_EXTENT, Track } from "../src/dom/track.js";
import { clamp } from "../src/state/motion.js";

const HUGE = { min: -1234, max: 5_000_000_000 };

test("a list that fits is laid on the track whole", () => {
  const track = new Track();
  assert.equal(track.fit({ offset: 100, min: -50, max: 9000 }), 150);
  assert.deepEqual([track.base, track.extent], [-50, 9050]);
});

test("the scrollbar of a huge list reaches both ends and the middle", () => {
  const track = new Track();
  const range = { ...HUGE, offset: 0 };
  track.fit(range);
  assert.equal(track.extent, MAX_EXTENT);
  assert.equal(track.dragged(0, range), HUGE.min);
  assert.equal(track.dragged(MAX_EXTENT, range), HUGE.max);
  assert.equal(track.dragged(MAX_EXTENT / 2, range), (HUGE.min + HUGE.max) / 2);
});

test("the thumb stays where it was dragged", () => {
  const random = seeded(1);
  for (const max of [MAX_EXTENT + 1, MAX_EXTENT * 3, HUGE.max]) {
    const track = new Track();
    const range = { min: 0, max, offset: 0 };
    track.fit(range);
    for (let drag = 0; drag < 500; drag++) {
      const position = Math.round(random() * MAX_EXTENT);
      assert.equal(track.fit({ ...range, offset: track.dragged(position, range) }), position);
    }
  }
});

test("steps from far away arrive at either end with no pixel lost", () => {
  for (const [start, step, end] of [
    [HUGE.max - 9_999_000, 9999, HUGE.max],
    [HUGE.min + 700_000, -700, HUGE.min],
  ] as const) {
    const track = new Track();
    let offset = start;
    let position = track.fit({ ...HUGE, offset });
    for (let turn = 0; turn < 1000; turn++) {
      position = clamp(position + step, 0, track.extent);
      offset = track.base + position;
      position = track.keep({ ...HUGE, offset }, position);
    }
    assert.equal(offset, end);
    assert.equal(position, step > 0 ? track.extent : 0);
  }
});

test("a prepend during a scroll leaves the scroll position alone until the top is near", () => {
  const track = new Track();
  track.fit({ offset: 5000, min: 0, max: 9000 });
  assert.equal(track.keep({ offset: 5000, min: -2000, max: 9000 }, 5000), 5000);
  assert.equal(track.keep({ offset: 300, min: -2000, max: 9000 }, 300), 2300);
});
