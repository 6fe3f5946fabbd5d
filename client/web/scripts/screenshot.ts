/** Retakes docs/demo.png: the feed in mid-scroll, with 200 ms of added latency. */
import { Server } from "../test/support/server.js";
import { launchChromium } from "../test/support/tab.js";

const server = new Server();
const browser = await launchChromium();
try {
  await server.start();
  const page = await browser.newPage({ viewport: { width: 1280, height: 860 }, deviceScaleFactor: 1.5 });
  await page.goto(server.url);
  await page.locator("#latency").fill("200");
  await page.waitForFunction(() => (document.querySelector("#list")?.scrollTop ?? 0) > 5280, null, { timeout: 0 });
  await page.screenshot({ path: "../../docs/demo.png" });
} finally {
  await browser.close();
  await server.remove();
}
