import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test, type TestContext } from "node:test";
import * as source from "../src/index.js";
import { declaredNames } from "./support/declarations.js";

test("the packed package installs, type-checks, bundles and loads in a fresh project", (t: TestContext) => {
  const project = mkdtempSync(join(tmpdir(), "recyclerd-"));
  t.after(() => rmSync(project, { recursive: true }));
  const run = (command: string, ...args: string[]): string =>
    execFileSync(command, args, { cwd: project, encoding: "utf8", stdio: "pipe" });

  // Its one dependency is packed from this checkout too, so the test needs no registry.
  execFileSync("npm", ["pack", "--pack-destination", project], { stdio: "pipe" });
  run("npm", "pack", "--ignore-scripts", resolve("node_modules/@bufbuild/protobuf"));
  const archives = readdirSync(project).map((name: string): string => `./${name}`);
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  run("npm", "install", "--offline", "--no-audit", ...archives);

  copyFileSync("example/feed.ts", join(project, "feed.ts"));
  run("tsc", "--strict", "--target", "es2022", "--module", "nodenext", "feed.ts");
  assert.match(run("esbuild", "--bundle", "--format=esm", "feed.js"), /new RecyclerList\(/);
  // With no DOM, as in server-side rendering.
  const names = run(
    "node",
    "--input-type=module",
    "-e",
    'console.log(Object.keys(await import("@recyclerd/client")).join())',
  );
  assert.equal(names.trim(), Object.keys(source).join());

  // .ci/compat refuses the loss of a line that was released.
  const declared = declaredNames(join(project, "node_modules/@recyclerd/client/dist/index.d.ts"));
  assert.deepEqual(declared, readFileSync("test/promised.txt", "utf8").trim().split("\n"));
});

test("the lock file names no registry", () => {
  assert.doesNotMatch(readFileSync("package-lock.json", "utf8"), /"resolved"/);
});
