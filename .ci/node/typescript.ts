import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { NODE_MODULES, attempt, scratch } from "./scratch";

const STRICT = ["--strict", "--noUncheckedIndexedAccess", "--noUnusedLocals", "--skipLibCheck"];

/** Compiles files in a new folder in which Taquito is installed, and gives the folder. */
export function compile(files: Record<string, string>, modules: string = NODE_MODULES): string {
  const folder = scratch(files);
  symlinkSync(modules, join(folder, "node_modules"));
  const flags = [...STRICT, "--target", "es2022", "--module", "node16", "--types", "node"];
  const { status, stdout } = attempt(folder, join(NODE_MODULES, ".bin/tsc"), ...flags, ...Object.keys(files));
  assert.equal(status, 0, stdout);
  return folder;
}
