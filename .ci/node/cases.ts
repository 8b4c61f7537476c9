// Sources that others wrote: the conformance cases beside the repository, and the real projects if PROJECTS names
// the folder that `conformance/projects` printed.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { REPOSITORY, scratch } from "./scratch";

export interface Case {
  id: string;
  suite: string;
  cwd: string;
  args: string[];
}

export interface Corpus {
  name: string;
  /** A copy of its files, which may be changed. */
  files: string;
  cases: Case[];
}

export function corpora(): Corpus[] {
  const folders = { conformance: process.env.CONFORMANCE ?? join(REPOSITORY, "../shared/conformance"), projects: process.env.PROJECTS };
  return Object.entries(folders).flatMap(([name, folder]): Corpus[] => {
    if (folder === undefined || !existsSync(folder)) {
      console.log(`skipping the ${name} sources, which are not here`);
      return [];
    }
    const files = scratch();
    spawnSync("cp", ["-RP", "--no-preserve=mode", `${join(folder, "files")}/.`, files]);
    const lines = readFileSync(join(folder, "cases.jsonl"), "utf8").trim().split("\n");
    return [{ name, files, cases: lines.map((line): Case => JSON.parse(line)) }];
  });
}
