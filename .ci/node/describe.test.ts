import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { corpora } from "./cases";
import { LIGOC, attempt, scratch } from "./scratch";
import { compile } from "./typescript";

/** Flags that only `compile contract` has, and whether each takes a value. */
const OWN_FLAGS: Record<string, number> = { "--michelson-format": 1, "--michelson-comments": 1, "--no-metadata-check": 0, "-o": 1 };
const EXAMPLE = /as the whole parameter:\n\n```\w+\n(.*)\n```\n\n```michelson\n([^`]*)```/g;

for (const { name, files, cases } of corpora()) {
  test(`each of the ${name} contracts gets a page whose examples are right, and bindings that tsc accepts`, () => {
    const modules: Record<string, string> = {};
    const faults: string[] = [];
    const value = join(scratch(), "value.tz");
    let examples = 0;
    for (const [number, { id, cwd, args }] of cases.filter(({ suite }) => suite.startsWith("contract")).entries()) {
      const flags = args.slice(2).filter((word, at, all) => !(word in OWN_FLAGS) && OWN_FLAGS[all[at - 1]] !== 1);
      const run = (command: string, ...rest: string[]) => {
        const { status, stdout, stderr } = attempt(join(files, cwd), LIGOC, command, ...flags, "--diagnostics=short", ...rest);
        if (status !== 0 && command !== "compile-contract") faults.push(`${id}: ${command} ${rest.join(" ")}\n${stderr}`);
        return stdout;
      };
      if (run("compile-contract") === "") continue;
      modules[`contract${number}.ts`] = run("bindings");
      // A handle on a contract cannot be made off the chain, so those examples have no value to compare.
      for (const [, source, michelson] of [...run("doc").matchAll(EXAMPLE)].filter((found) => !found[1].includes("Tezos."))) {
        writeFileSync(value, run("compile-parameter", "--", source));
        if (run("decode", "--parameter", `@${value}`) !== run("decode", "--parameter", michelson)) faults.push(`${id}: ${source}`);
        examples++;
      }
    }
    assert.equal(faults.join("\n"), "");
    assert.ok(examples > 0);
    compile(modules);
    console.log(`${Object.keys(modules).length} contracts, ${examples} examples`);
  });
}
