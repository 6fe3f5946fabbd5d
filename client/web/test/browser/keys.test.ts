import assert from "node:assert/strict";
import { test, type TestContext } from "node:test";
import { focusPath, openShelves } from "../../feel/rows/keys.js";
import type { Trial } from "../../feel/trial.js";
import { eventually } from "../support/server.js";
import { Trials } from "../support/trials.js";

const trials = new Trials();

function focus(trial: Trial): Promise<string> {
  return trial.page.evaluate(focusPath);
}

/** Repeats a key that is down, no faster than the client takes it, and lets each scroll be drawn. */
async function repeatKey(trial: Trial, key: string, times: number): Promise<void> {
  for (let count = 0; count < times; count++) {
    await trial.page.keyboard.down(key);
    await trial.page.waitForTimeout(80);
  }
  await trial.page.keyboard.up(key);
}

for (const [key, opener] of [
  ["ArrowRight", "client"],
  ["ArrowDown", "client"],
  ["ArrowDown", "server"],
] as const) {
  test(`${key} held, with carousels that the ${opener} opens, stops at what is placed and stays there`, async (t: TestContext) => {
    const trial = await trials.start(t);
    await openShelves(trial, opener);
    const start = await focus(trial);
    trial.link.stall();
    const { frames } = await trial.record(() => repeatKey(trial, key, 15), focusPath);
    const stopped = await focus(trial);
    assert.ok(new Set(frames.map(({ extra }) => extra)).size > 2, `the focus only went from ${start} to ${stopped}`);
    assert.deepEqual(
      frames.filter(({ blank, focusInView }) => blank || focusInView <= 0.5),
      [],
    );
    trial.link.restore();
    assert.equal((await trial.settle()).focusInView, 1);
    assert.equal(await focus(trial), stopped);
  });
}

test("a press moves the focus with no answer, and those that outrun what is placed are not lost", async (t: TestContext) => {
  const trial = await trials.start(t);
  await openShelves(trial, "server");
  trial.link.stall();
  await trial.page.keyboard.press("ArrowRight");
  assert.equal(await focus(trial), "1/2002");
  assert.equal(await trial.page.evaluate(() => (document.activeElement as HTMLElement).dataset.id), "2002");
  for (let count = 0; count < 20; count++) await trial.page.keyboard.press("ArrowRight");
  for (let count = 0; count < 12; count++) await trial.page.keyboard.press("ArrowDown");
  trial.link.restore();
  await eventually(async () => assert.match(await focus(trial), /^13\//));
  await trial.settle();
  for (let count = 0; count < 12; count++) await trial.page.keyboard.press("ArrowUp");
  await eventually(async () => assert.equal(await focus(trial), "1/2022"));
  assert.equal((await trial.settle()).focusInView, 1);
});

test("inner lists keep their place and the focus through a break", async (t: TestContext) => {
  const trial = await trials.start(t);
  await openShelves(trial, "server");
  for (let count = 0; count < 7; count++) await trial.page.keyboard.press("ArrowRight");
  const before = await trial.settle();
  const left = (): Promise<number | undefined> =>
    trial.page.evaluate(() => document.querySelector("[data-focused]")?.getBoundingClientRect().x);
  const x = await left();
  trial.link.cut();
  await eventually(async () => assert.notEqual(await trial.page.evaluate(() => feel.list.status), "live"));
  trial.link.restore();
  assert.deepEqual(await trial.settle(), before);
  assert.deepEqual([await focus(trial), await left()], ["1/2008", x]);
});

/** Rows with a text field and a button, between two buttons outside the list. The view starts at row 101. */
async function openForm(trial: Trial, focusable: boolean): Promise<void> {
  await trial.open((focusable) => {
    const activated: string[] = [];
    Object.assign(window, { activated });
    for (const side of ["before", "after"] as const) {
      const button = Object.assign(document.createElement("button"), { id: side });
      button.style.cssText = "position:fixed;top:0;right:0";
      feel.element[side](button);
    }
    return {
      source: { items: { items: [{ id: 1, count: 1000, size: 50, focusable: true }] } },
      start: { item: { id: 101 } },
      focusable,
      create: () => feel.make("div", "box", document.createElement("input"), feel.make("button", "", "Go")),
      bind: (): void => undefined,
      onActivate: ({ id }): void => void activated.push(String(id)),
    };
  }, focusable);
}

/** The element that has the document's focus, and its row. */
function active(trial: Trial): Promise<string> {
  return trial.page.evaluate(() => {
    const element = document.activeElement as HTMLElement;
    return `${element.localName} ${element.closest<HTMLElement>("[data-id]")?.dataset.id ?? element.id}`;
  });
}

test("a field in a row keeps the focus and its keys, and a click in a control activates nothing", async (t: TestContext) => {
  const trial = await trials.start(t);
  const { page } = trial;
  await openForm(trial, true);
  trial.link.stall();
  await page.click('[data-id="103"] input');
  await page.keyboard.type("hello");
  trial.link.restore();
  await trial.settle();
  await page.keyboard.type("world");
  for (const key of ["ArrowDown", "Home", "ArrowRight", "x"]) await page.keyboard.press(key);
  assert.equal(await page.inputValue('[data-id="103"] input'), "hxelloworld");
  assert.equal((await trial.settle()).focus, "103");

  await page.click('[data-id="105"] button');
  await page.keyboard.press("ArrowDown");
  assert.equal(await active(trial), "div 106");
  assert.deepEqual(await page.evaluate("activated"), []);
  await page.click('[data-id="108"]', { position: { x: 600, y: 25 } });
  await page.keyboard.press("Enter");
  assert.deepEqual(await page.evaluate("activated"), ["108", "108"]);
});

for (const focusable of [false, true]) {
  test(`Tab enters ${focusable ? "a focusable" : "a plain"} list at the rows in view, from either side`, async (t: TestContext) => {
    const trial = await trials.start(t);
    const { page } = trial;
    await openForm(trial, focusable);
    const { items } = await trial.look();
    await page.focus("#before");
    await page.keyboard.press("Tab");
    assert.equal(await active(trial), focusable ? "div 101" : "div list");
    await page.keyboard.press("Tab");
    assert.equal(await active(trial), "input 101");
    await page.focus("#after");
    await page.keyboard.press("Shift+Tab");
    assert.equal(await active(trial), "button 112");
    assert.deepEqual((await trial.settle()).items, items);
  });
}
