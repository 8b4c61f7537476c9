// Times the language server on a project: run lsp.bench LIGOC FOLDER FILE. Nothing is saved.
import assert from "node:assert/strict";
import { resolve } from "node:path";
import * as lsp from "vscode-languageserver-protocol/node";
import { Editor } from "./editor";

const ROUNDS = 40;

async function report(label: string, action: (round: number) => Promise<unknown>): Promise<void> {
  const times: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    await action(round);
    times.push(performance.now() - start);
  }
  times.sort((a, b) => a - b);
  console.log(`${label.padEnd(28)} median ${times[ROUNDS / 2].toFixed(1)} ms, slowest ${times[ROUNDS - 1].toFixed(1)} ms`);
}

async function main(folder: string, file: string): Promise<void> {
  const editor = await Editor.start(resolve(folder));
  const probe = "let benchmark_probe = 0";
  const opened = await editor.open(file, `${editor.document(file).getText()}\n${probe} + 0\nlet _use = benchmark_probe\n`);
  assert.deepEqual(opened.filter((found) => found.severity === lsp.DiagnosticSeverity.Error), []);
  await report("diagnostics after an edit", async (round) => {
    const [before, after] = round % 2 === 0 ? ["0", "true"] : ["true", "0"];
    const found = await editor.edit(file, `${probe} + ${before}`, `${probe} + ${after}`);
    assert.equal(found.length > opened.length, after === "true");
  });
  const use = "_use = ‸benchmark_probe";
  await report("hover", async () => assert.match(await editor.hover(file, use), /int/));
  await report("completion", () => editor.connection.sendRequest(lsp.CompletionRequest.type, editor.at(file, use)));
  await editor.stop();
}

void main(process.argv[2], process.argv[3]);
