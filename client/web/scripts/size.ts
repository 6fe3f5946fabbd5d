/** Fails if the whole package, with its protobuf runtime, is too large. */
import { gzipSync } from "node:zlib";
import { bundle } from "./bundle.js";

const LIMIT = 30_000;

const { length } = gzipSync(bundle("src/index.ts"));
console.log(`${length} bytes minified and gzipped; the limit is ${LIMIT}`);
if (length > LIMIT) process.exitCode = 1;
