import assert from "node:assert/strict";
import { test, type TestContext } from "node:test";
import { seeded } from "../../demo/picture.js";
import { Lab } from "../support/tab.js";

const lab = new Lab();
const ACTIONS = 50;

/** Runs in the page: an action for each pair of numbers, with no wait for any answer. */
async function flail(numbers: [number, number][]): Promise<void> {
  const list = document.querySelector("#list") as HTMLElement;
  const one = <T>(choices: ArrayLike<T>, share: number): T | undefined => choices[Math.floor(share * choices.length)];
  const click = (selector: string, share: number): void =>
    one(document.querySelectorAll<HTMLElement>(selector), share)?.click();
  const actions = [
    (share: number): void => list.scrollBy(0, (share - 0.5) * 600),
    (share: number): void => list.scrollBy(0, (share - 0.5) * 5000),
    (share: number): void => one(list.querySelectorAll(".strip"), share)?.scrollBy(500, 0),
    (share: number): void => click("[data-edit]", share),
    (share: number): void => click("[data-edit]", share),
    (share: number): void => click("#list [data-slot]", share),
    (share: number): void => {
      if (list.dataset.scene !== "feed") click(".choice button", share);
    },
    (share: number): void => {
      list.style.right = `${Math.round(share * 3) * 60}px`;
    },
  ];
  for (const [action, share] of numbers) {
    one(actions, action)?.(share);
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
}

for (const [index, scene] of ["feed", "chat", "photos", "tv", "shared"].entries()) {
  test(`${scene}: scrolls, edits and resizes that cross on a slow link end as the server has them`, async (t: TestContext) => {
    const tab = await lab.demo(t, scene);
    await tab.page.locator("#latency").fill("200");
    const random = seeded(index + Number(process.env.SEED ?? 0));
    await tab.page.evaluate(
      flail,
      Array.from({ length: ACTIONS }, (): [number, number] => [random(), random()]),
    );
    const [, height] = await tab.size();
    await tab.page.locator("#latency").fill("0");
    await tab.settle((visible): void => {
      const lowest = Math.max(...visible.map(({ rect: [, y = 0, , size = 0] }): number => y + size));
      assert.ok(lowest >= height - 14, `the view is filled only to ${lowest} of ${height} px`);
    });
  });
}
