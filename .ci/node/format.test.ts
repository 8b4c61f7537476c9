import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { corpora } from "./cases";
import { LIGOC, attempt } from "./scratch";

/** Comments, attributes and directives without their white space, found with no help from the compiler. */
function remarks(text: string, isJsLigo: boolean): string[] {
  const [open, close] = isJsLigo ? ["/*", "*/"] : ["(*", "*)"];
  const pattern = isJsLigo
    ? /"(?:\\.|[^"\\\n])*"|`[^`]*`|(\/\/.*|#[^"\n/]*|@\w+|\/\*)/g
    : /"(?:\\.|[^"\\\n])*"|\{\|[^]*?\|\}|(\/\/.*|#[^"\n/(]*|\[@[^\]]*\]|\(\*)/g;
  const found: string[] = [];
  for (let match = pattern.exec(text); match !== null; match = pattern.exec(text)) {
    for (let depth = match[1] === open ? 1 : 0; depth > 0 && pattern.lastIndex < text.length; ) {
      const step = Number(text.startsWith(open, pattern.lastIndex)) - Number(text.startsWith(close, pattern.lastIndex));
      depth += step;
      pattern.lastIndex += step === 0 ? 1 : 2;
    }
    if (match[1] !== undefined) found.push(text.slice(match.index, pattern.lastIndex).replace(/\s/g, ""));
  }
  return found;
}

for (const { name, files, cases } of corpora()) {
  test(`formatting the ${name} sources keeps comments and Michelson, and is stable`, () => {
    const entries = readdirSync(files, { recursive: true, withFileTypes: true });
    const sources = entries.filter((entry) => entry.isFile() && /\.(m|js)ligo$/.test(entry.name));
    const paths = sources.map((entry) => join(entry.parentPath, entry.name));
    const allRemarks = () => paths.map((path) => remarks(readFileSync(path, "latin1"), path.endsWith(".jsligo")));
    const compiling = cases.filter(({ args }) => args[0] === "compile");
    const outputs = () => compiling.map(({ cwd, args }) => attempt(join(files, cwd), LIGOC, ...args));
    const [remarksBefore, outputsBefore] = [allRemarks(), outputs()];

    const { stderr } = attempt(files, LIGOC, "fmt", "--diagnostics", "short", ...paths);
    assert.doesNotMatch(stderr, /internal/);
    const refused = new Set(stderr.match(/^.*?ligo(?=:\d)/gm));
    for (const path of refused) {
      assert.equal(attempt(files, LIGOC, "check", path).status, 1, `${path} compiles, but is not formatted`);
    }
    assert.equal(attempt(files, LIGOC, "fmt", "--check", ...paths).stdout, "");
    allRemarks().forEach((after, at) => assert.deepEqual(after, remarksBefore[at], paths[at]));
    const compiled = outputs().filter((after, at) => {
      if (outputsBefore[at].status === 0) assert.equal(after.stdout, outputsBefore[at].stdout, compiling[at].id);
      return outputsBefore[at].status === 0;
    });
    assert.ok(compiled.length > 0);
    console.log(`${paths.length - refused.size} of ${paths.length} files parse; ${compiled.length} outputs are the same`);
  });
}
