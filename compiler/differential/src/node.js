// Runs JsLIGO as JavaScript. Each line of input is a source and the arguments of some calls of its function `run`, and
// each line of output has their results.

const LIBRARY = '"use strict"; const int = (n) => n; const abs = (n) => (n < 0n ? -n : n);';

/**
 * Leaves out the types and the entrypoint, and makes every number a BigInt. Nothing else changes.
 * @param {string} jsligo
 * @returns {string}
 */
function javascript(jsligo) {
  const functions = jsligo.split("@entry")[0];
  return functions.replace(/(?<! ): (int|nat|bool|list<int>)/g, "").replace(/\b\d+\b/g, "$&n");
}

/**
 * @param {{ source: string, calls: number[][] }} request
 * @returns {{ results: string[] } | { error: string }}
 */
function answer({ source, calls }) {
  try {
    const run = new Function(`${LIBRARY}\n${javascript(source)}\nreturn run;`)();
    return { results: calls.map((call) => String(run(...call.map(BigInt)))) };
  } catch (error) {
    return { error: String(error) };
  }
}

require("node:readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => console.log(JSON.stringify(answer(JSON.parse(line)))));
