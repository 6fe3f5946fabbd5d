/** The protocol as JSON, straight from the .proto files, so that tests do not lean on the client's own codec. */
import { execFileSync } from "node:child_process";
import {
  createFileRegistry,
  type DescMessage,
  fromBinary,
  fromJson,
  type JsonObject,
  toBinary,
  toJson,
} from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";

const registry = createFileRegistry(
  fromBinary(FileDescriptorSetSchema, execFileSync("buf", ["build", "../../proto", "-o", "-"])),
);

function schema(name: string): DescMessage {
  const message = registry.getMessage(`recyclerd.v1.${name}`);
  if (!message) throw new Error(`the protocol has no ${name}`);
  return message;
}

export function decode(name: "SessionRequest" | "SessionResponse", bytes: Uint8Array): JsonObject {
  return toJson(schema(name), fromBinary(schema(name), bytes)) as JsonObject;
}

export function encode(name: "SessionRequest" | "SessionResponse", json: JsonObject): Uint8Array {
  return toBinary(schema(name), fromJson(schema(name), json));
}
