// Folders and commands for the checks.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const LIGOC: string = process.env.LIGOC ?? assert.fail("LIGOC must name the binary");
/** This file runs from node_modules/.built. */
export const NODE_MODULES: string = dirname(__dirname);
export const REPOSITORY: string = join(NODE_MODULES, "../../..");

const folders: string[] = [];
process.on("exit", () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A new folder with these files, which is removed at exit. */
export function scratch(files: Record<string, string> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "ligoc-check-")));
  folders.push(folder);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

export function attempt(cwd: string, command: string, ...args: string[]): Outcome {
  return spawnSync(command, args, { cwd, encoding: "utf8", maxBuffer: 1 << 28 });
}

/** The output of a command that must succeed. */
export function ligoc(cwd: string, ...args: string[]): string {
  const outcome = attempt(cwd, LIGOC, ...args);
  assert.equal(outcome.status, 0, `ligoc ${args.join(" ")}\n${outcome.stderr}`);
  return outcome.stdout.trim();
}
