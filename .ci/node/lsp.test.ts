import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import * as lsp from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Editor } from "./editor";
import { LIGOC, ligoc, scratch } from "./scratch";

const LEDGER = `type account = {
  owner : address;
  balance : nat; (* In whole tokens. *)
}
type change = Credit of nat | Freeze

(** Adds to a balance. *)
let credit (amount : nat) (account : account) : account =
  let { owner; balance } = account in
  { owner; balance = balance + amount }
`;
const BANK = `#import "ledger.mligo" "Ledger"

module Bank = struct
  [@entry]
  let deposit (amount : nat) (account : Ledger.account) : operation list * Ledger.account =
    [], Ledger.credit amount account

  [@view]
  let held () (account : Ledger.account) : nat = account.balance
end

let call : Bank parameter_of = Deposit 1n
`;
const SHOP = `#import "ledger.mligo" "Ledger"
import { credit } from "./ledger.mligo";

// Doubles a price.
const twice = (price: nat): nat => price + price;

@entry
const buy = (price: nat, account: Ledger.account): [list<operation>, Ledger.account] => {
  const balance = twice(price);
  return [[], credit(balance, { ...account, balance })];
};
`;
const FILES = { "ledger.mligo": LEDGER, "bank.mligo": BANK, "shop.jsligo": SHOP };

function session(title: string, files: Record<string, string>, body: (editor: Editor) => Promise<void>, settings?: object) {
  test(title, { timeout: 120_000 }, async () => {
    const editor = await Editor.start(scratch(files), settings);
    try {
      await body(editor);
    } finally {
      assert.equal(await editor.stop(), 0);
    }
  });
}

const faults = (editor: Editor, name: string, diagnostics: lsp.Diagnostic[]) =>
  diagnostics.map(({ code, range }) => `${code} ${editor.describe({ uri: editor.uri(name), range })}`);

async function definition(editor: Editor, name: string, marked: string) {
  const found = await editor.connection.sendRequest(lsp.DefinitionRequest.type, editor.at(name, marked));
  return (found as lsp.Location[]).map((location) => editor.describe(location)).join();
}

async function references(editor: Editor, name: string, marked: string, includeDeclaration = true) {
  const params = { ...editor.at(name, marked), context: { includeDeclaration } };
  const found = await editor.connection.sendRequest(lsp.ReferencesRequest.type, params);
  return found!.map((location) => editor.describe(location)).sort();
}

/** The new text of each file that changes. */
async function rename(editor: Editor, name: string, marked: string, newName: string) {
  const edit = await editor.connection.sendRequest(lsp.RenameRequest.type, { ...editor.at(name, marked), newName });
  const files = Object.entries(edit!.changes!).map(([uri, edits]) => {
    return [editor.name(uri), TextDocument.applyEdits(editor.document(editor.name(uri)), edits)];
  });
  return Object.fromEntries(files) as Record<string, string>;
}

/** The labels offered at the `‸` of a new buffer. */
async function complete(editor: Editor, name: string, marked: string) {
  await editor.open(name, marked.replace("‸", ""));
  const items = await editor.connection.sendRequest(lsp.CompletionRequest.type, editor.at(name, marked));
  const ranked = (items as lsp.CompletionItem[]).sort((a, b) => (a.sortText! < b.sortText! ? -1 : 1));
  return ranked.map((item) => item.label);
}

session("diagnostics follow unsaved edits, across imports and dialects", FILES, async (editor) => {
  for (const name of Object.keys(FILES)) assert.deepEqual(await editor.open(name), []);
  const own = await editor.edit("shop.jsligo", "twice(price);", 'twice("1");');
  assert.deepEqual(faults(editor, "shop.jsligo", own), ['type-mismatch shop.jsligo:9:"1"']);
  const mended = await editor.edit("shop.jsligo", 'twice("1");', "twice(1n);");
  assert.deepEqual(faults(editor, "shop.jsligo", mended), ["unused-variable shop.jsligo:8:price"]);

  const gone = await editor.diagnosticsAfter("bank.mligo", () => editor.edit("ledger.mligo", "let credit", "let credits"));
  assert.deepEqual(faults(editor, "bank.mligo", gone), ["unknown-value bank.mligo:6:credit"]);
  assert.match(gone[0].message, /did you mean `credits`/);

  const broken = await editor.diagnosticsAfter("bank.mligo", () => editor.edit("ledger.mligo", "+ amount", "+"));
  assert.deepEqual(faults(editor, "bank.mligo", broken), ['syntax-error bank.mligo:1:#import "ledger.mligo" "Ledger"']);
  assert.equal(editor.describe(broken[0].relatedInformation![0].location), "ledger.mligo:10:}");

  const closing = { textDocument: { uri: editor.uri("ledger.mligo") } };
  const close = () => editor.connection.sendNotification(lsp.DidCloseTextDocumentNotification.type, closing);
  assert.deepEqual(await editor.diagnosticsAfter("bank.mligo", close), []);
});

session("a change on the disk is noticed, and a new buffer can be imported", FILES, async (editor) => {
  assert.equal((await editor.open("a.mligo", '#import "b.mligo" "B"\nlet x = B.y + Ledger.z'))[0].code, "file-not-found");
  const found = await editor.diagnosticsAfter("a.mligo", () => editor.open("b.mligo", "let y = 1"));
  assert.deepEqual(faults(editor, "a.mligo", found), ["unknown-module a.mligo:2:Ledger"]);
  await editor.open("bank.mligo");
  writeFileSync(join(editor.root, "ledger.mligo"), LEDGER.replace("let credit", "let add"));
  const changes = [{ uri: editor.uri("ledger.mligo"), type: lsp.FileChangeType.Changed }];
  const tell = () => editor.connection.sendNotification(lsp.DidChangeWatchedFilesNotification.type, { changes });
  assert.equal((await editor.diagnosticsAfter("bank.mligo", tell))[0].code, "unknown-value");
});

const INSTALLED = {
  "ligo.json": '{ "defines": ["LIVE"] }',
  "_ligo/ligo/installation.json": '{ "math@1.0.0@ffffffff": "./.ligo/source/i/math" }',
  ".ligo/source/i/math/lib.mligo": "(** Squares. *)\nlet square (n : int) : int = n * n",
  "src/main.mligo": '#import "math/lib.mligo" "Math"\n#if LIVE && LOCAL\nlet nine = Math.square 3\n#endif\nlet x = nine',
};

session("packages and settings apply", INSTALLED, async (editor) => {
  assert.deepEqual(await editor.open("src/main.mligo"), []);
  assert.match(await editor.hover("src/main.mligo", "sq‸uare"), /square : int -> int[^]*Squares\./);
  assert.equal(await definition(editor, "src/main.mligo", "sq‸uare"), ".ligo/source/i/math/lib.mligo:2:square");
  await assert.rejects(rename(editor, "src/main.mligo", "sq‸uare", "power"), /installed package/);
}, { defines: ["LOCAL"] });

session("hover gives the type and the doc comment", FILES, async (editor) => {
  await editor.open("bank.mligo");
  await editor.open("shop.jsligo");
  const credit = "```cameligo\ncredit : nat -> account -> account\n```\n\nAdds to a balance.";
  assert.equal(await editor.hover("bank.mligo", "Ledger.cr‸edit"), credit);
  assert.match(await editor.hover("bank.mligo", "account.‸balance"), /balance : nat[^]*In whole tokens\./);
  assert.match(await editor.hover("bank.mligo", "Ledger.‸account"), /type account = \{\n {2}owner : address;/);
  assert.match(await editor.hover("shop.jsligo", "= tw‸ice("), /twice: \(_: nat\) => nat[^]*Doubles a price\./);
  assert.match(await editor.hover("shop.jsligo", "[], cr‸edit("), /Adds to a balance\./);
  assert.equal(await editor.hover("bank.mligo", "str‸uct"), "");
});

session("definitions and references cross files", FILES, async (editor) => {
  for (const name of Object.keys(FILES)) await editor.open(name);
  assert.equal(await definition(editor, "bank.mligo", "Ledger.cr‸edit"), "ledger.mligo:8:credit");
  assert.equal(await definition(editor, "bank.mligo", "account.bal‸ance"), "ledger.mligo:3:balance");
  assert.equal(await definition(editor, "bank.mligo", "credit am‸ount"), "bank.mligo:5:amount");
  assert.equal(await definition(editor, "bank.mligo", "Dep‸osit 1n"), "bank.mligo:5:deposit");
  assert.equal(await definition(editor, "bank.mligo", "led‸ger.mligo"), "ledger.mligo:1:");
  assert.equal(await definition(editor, "shop.jsligo", "[], cr‸edit("), "ledger.mligo:8:credit");
  const uses = ["bank.mligo:6:credit", "ledger.mligo:8:credit", "shop.jsligo:10:credit", "shop.jsligo:2:credit"];
  assert.deepEqual(await references(editor, "ledger.mligo", "let cr‸edit"), uses);
  assert.deepEqual(await references(editor, "shop.jsligo", "(pr‸ice: nat)", false), ["shop.jsligo:5:price", "shop.jsligo:5:price"]);
  const marks = await editor.connection.sendRequest(lsp.DocumentHighlightRequest.type, editor.at("shop.jsligo", "tw‸ice"));
  assert.deepEqual(marks!.map((mark) => mark.range.start.line), [4, 8]);
});

session("a rename reaches closed files, and spells out punned fields", FILES, async (editor) => {
  await editor.open("ledger.mligo");
  assert.deepEqual(await rename(editor, "ledger.mligo", "bal‸ance : nat", "funds"), {
    "ledger.mligo": LEDGER.replace("balance : nat", "funds : nat")
      .replace("; balance } =", "; funds = balance } =")
      .replace("owner; balance =", "owner; funds ="),
    "bank.mligo": BANK.replace(".balance", ".funds"),
    "shop.jsligo": SHOP.replace("account, balance }", "account, funds: balance }"),
  });
  assert.deepEqual(await rename(editor, "ledger.mligo", "let { ow‸ner", "who"), {
    "ledger.mligo": LEDGER.replaceAll("{ owner;", "{ owner = who;"),
  });
  await editor.open("bank.mligo");
  assert.deepEqual(await rename(editor, "bank.mligo", "dep‸osit", "pay"), {
    "bank.mligo": BANK.replace("deposit", "pay").replace("Deposit", "Pay"),
  });
});

session("a rename keeps signatures and look-alike records in step", {}, async (editor) => {
  const text = `module type S = sig val size : int end
module A : S = struct let size = 1 end
module B : S = struct let size = 2 end
type here = { x : int; y : int }
type there = { x : int; y : int }
let move (point : here) : there = point
let total = A.size + B.size`;
  await editor.open("a.mligo", text);
  assert.equal((await rename(editor, "a.mligo", "A.si‸ze", "n"))["a.mligo"], text.replaceAll("size", "n"));
  assert.equal((await rename(editor, "a.mligo", "{ ‸x", "z"))["a.mligo"], text.replaceAll("{ x", "{ z"));
});

session("a rename that would change the meaning is refused", {}, async (editor) => {
  await editor.open("a.mligo", "let outer = 1\nlet f (inner : int) = inner + outer + List.length [1]");
  await assert.rejects(rename(editor, "a.mligo", "(in‸ner", "outer"), /would hide/);
  await assert.rejects(rename(editor, "a.mligo", "out‸er", "inner"), /would hide/);
  await assert.rejects(rename(editor, "a.mligo", "out‸er", "match"), /would cause an error/);
  await assert.rejects(rename(editor, "a.mligo", "out‸er", "two words"), /cannot stand/);
  await assert.rejects(rename(editor, "a.mligo", "len‸gth", "count"), /not declared in this project/);
});

session("completion works in code that does not parse", FILES, async (editor) => {
  const head = '#import "ledger.mligo" "Ledger"\n';
  const ml = (text: string) => complete(editor, "new.mligo", head + text);
  const js = (text: string) => complete(editor, "new.jsligo", head + text);
  const fields = ["balance", "owner"];
  assert.deepEqual(await ml("let f (a : Ledger.account) =\n  let n = abs (a.‸\nlet later = 1"), fields);
  assert.deepEqual(await ml("let broken = = 1\nmodule M = struct\n let f (a : Ledger.account) = if a.ba‸"), fields);
  assert.deepEqual((await ml("#if true\nlet f (a : Ledger.account) = match { a with ‸")).slice(0, 2), fields);
  assert.deepEqual(await ml("let x = Ledger.‸"), ["credit", "Credit", "Freeze"]);
  assert.deepEqual(await ml("let f (a : Ledger.‸"), ["account", "change"]);
  assert.deepEqual(await js("const f = (a: Ledger.account) => {\n  if (a.‸\n}"), fields);
  assert.deepEqual(await js("namespace N {\n const f = (a: Ledger.account): int => match(g(a.‸"), fields);
  assert.deepEqual(await js("const f = (a: Ledger.‸"), ["account", "change"]);
  assert.deepEqual(await js("function f(a: int): Ledger.‸"), ["account", "change"]);
  assert.ok((await js("const x = Tezos.get_‸;")).includes("get_sender"));

  const names = await ml("let top = 1\nlet other (hidden : int) = hidden\nlet f (near : int) =\n  let local = 1 in\n  ‸");
  for (const name of ["top", "near", "local", "failwith", "Ledger", "Tezos", "Some"]) assert.ok(names.includes(name), name);
  for (const name of ["hidden", "f", "address"]) assert.ok(!names.includes(name), name);
  assert.ok((await ml("let c : Ledger.change = Cr‸")).includes("Credit"));
});

session("symbols, formatting and sizes", FILES, async (editor) => {
  const about = (name: string) => ({ textDocument: { uri: editor.uri(name) } });
  await editor.open("bank.mligo");
  await editor.open("shop.jsligo");
  for (const [name, line] of [["bank.mligo", 2], ["shop.jsligo", 7]] as const) {
    const lenses = await editor.connection.sendRequest(lsp.CodeLensRequest.type, about(name));
    const size = ligoc(editor.root, "measure-contract", name);
    assert.deepEqual(lenses!.map((lens) => [lens.range.start.line, lens.command!.title]), [[line, size]]);
  }

  const options = { tabSize: 2, insertSpaces: true };
  const format = () => editor.connection.sendRequest(lsp.DocumentFormattingRequest.type, { ...about("bank.mligo"), options });
  await editor.edit("bank.mligo", "nat = account.balance", "nat=\n\n account.balance");
  assert.equal(TextDocument.applyEdits(editor.document("bank.mligo"), (await format())!), BANK);

  await editor.edit("bank.mligo", "Deposit 1n", "(");
  assert.equal(await format(), null);
  const tree = (symbols: lsp.DocumentSymbol[]): string =>
    symbols.map(({ name, children }) => (children!.length > 0 ? `${name}(${tree(children!)})` : name)).join(" ");
  const symbols = await editor.connection.sendRequest(lsp.DocumentSymbolRequest.type, about("bank.mligo"));
  assert.equal(tree(symbols as lsp.DocumentSymbol[]), "Ledger Bank(deposit held)");
  assert.match(await editor.hover("bank.mligo", "Ledger.cr‸edit"), /Adds to a balance/);
});

const INCLUDED = {
  "mes types/é.mligo": "(* 😀 *)\r\n(* 😀😀 é *) type count = nat\r\n",
  "part.mligo": "(* 😀 *) let step (n : count) : count = n + 1n\r\n",
  "main.mligo": '#include "mes types/é.mligo"\r\n#include "part.mligo"\r\n(* 𝒳 *) let two : count = (* 😀 *) step 1n\r\n',
};

session("positions are right in UTF-16, with CRLF, and through #include", INCLUDED, async (editor) => {
  assert.deepEqual(await editor.open("main.mligo"), []);
  assert.equal(await definition(editor, "main.mligo", "‸step 1n"), "part.mligo:1:step");
  assert.equal(await definition(editor, "main.mligo", "count‸ ="), "mes types/é.mligo:2:count");
  assert.equal(await definition(editor, "main.mligo", "pa‸rt.mligo"), "part.mligo:1:");
  assert.deepEqual(faults(editor, "main.mligo", await editor.edit("main.mligo", "1n", "true")), ["type-mismatch main.mligo:3:true"]);
  await editor.edit("main.mligo", "true", "1n");

  // On its own, this file has no `count`.
  assert.deepEqual(await editor.open("part.mligo"), []);
  const renamed = await rename(editor, "part.mligo", ": co‸unt)", "total");
  assert.deepEqual(renamed, Object.fromEntries(Object.entries(INCLUDED).map(([name, text]) => [name, text.replaceAll("count", "total")])));
  const outer = await editor.diagnosticsAfter("main.mligo", async () => {
    assert.deepEqual(faults(editor, "part.mligo", await editor.edit("part.mligo", "1n", "one")), ["unknown-value part.mligo:1:one"]);
  });
  assert.deepEqual(faults(editor, "main.mligo", outer), ['unknown-value main.mligo:2:#include "part.mligo"']);
});

session("a bad request gets an error, and the server lives on", FILES, async (editor) => {
  await editor.open("bank.mligo");
  const { textDocument, position } = editor.at("bank.mligo", "‸Bank");
  const ask = (method: string, params: object) => editor.connection.sendRequest(method, params);
  await assert.rejects(ask("no/such", {}), { code: lsp.ErrorCodes.MethodNotFound });
  await assert.rejects(ask("textDocument/hover", { textDocument, position: "here" }), { code: lsp.ErrorCodes.InvalidParams });
  await assert.rejects(ask("textDocument/hover", { textDocument: { uri: "file:///closed" }, position }), /is not open/);
  assert.equal(await ask("textDocument/hover", { textDocument, position: { line: 999, character: 999 } }), null);
  await editor.connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ range: 1 }] });
  assert.match(await editor.hover("bank.mligo", "‸Bank"), /module Bank/);
});

test("a malformed message gets an error, and the server lives on", () => {
  const frame = (body: string) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
  const request = (id: number, method: string) => frame(JSON.stringify({ jsonrpc: "2.0", id, method, params: {} }));
  const input = [
    request(1, "shutdown"),
    request(2, "initialize"),
    frame("{ not json"),
    frame("[]"),
    frame("[".repeat(100_000)),
    "Content-Length: many\r\n\r\n{}",
    request(3, "shutdown"),
  ].join("");
  const { status, stdout } = spawnSync(LIGOC, ["lsp"], { input, encoding: "utf8" });
  const replies = stdout.split(/Content-Length: \d+\r\n\r\n/).slice(1).map((body) => JSON.parse(body));
  assert.deepEqual(
    replies.map((reply) => [reply.id, reply.error?.code ?? "ok"]),
    [[1, -32002], [2, "ok"], [null, -32700], [null, -32600], [null, -32700], [null, -32700], [3, "ok"]],
  );
  assert.equal(status, 0);
});

test("a client gets only what it has said that it understands", async () => {
  const editor = await Editor.start(scratch(FILES), undefined, {});
  try {
    const [unused] = await editor.open("a.mligo", "let f (x : int) = 1");
    assert.deepEqual([unused.code, unused.tags, unused.relatedInformation], ["unused-variable", undefined, undefined]);
    await editor.open("bank.mligo");
    const hover = await editor.connection.sendRequest(lsp.HoverRequest.type, editor.at("bank.mligo", "credit a‸mount"));
    assert.deepEqual(hover?.contents, { kind: "plaintext", value: "amount : nat" });
    const symbols = await editor.connection.sendRequest(lsp.DocumentSymbolRequest.type, editor.at("bank.mligo", "‸Bank"));
    const deposit = (symbols as lsp.SymbolInformation[]).find((symbol) => symbol.name === "deposit");
    assert.deepEqual([deposit?.containerName, deposit?.location.uri], ["Bank", editor.uri("bank.mligo")]);
  } finally {
    await editor.stop();
  }
});

session("a file that is not open is read from the disk", FILES, async (editor) => {
  assert.match(await editor.hover("bank.mligo", "Ledger.cr‸edit"), /Adds to a balance/);
});

session("half a surrogate pair takes one column", {}, async (editor) => {
  assert.deepEqual(await editor.open("a.mligo", "(* \ud800 \ud83d\ude00 \\ud800 *) let x = 1n"), []);
  assert.match(await editor.hover("a.mligo", "let ‸x"), /x : nat/);
});

session("two links to one file keep their own texts", { "a.mligo": "let x = 1" }, async (editor) => {
  symlinkSync("a.mligo", join(editor.root, "b.mligo"));
  await editor.open("a.mligo");
  await editor.open("b.mligo", "let other = () let x = 1n");
  assert.deepEqual(await editor.edit("a.mligo", "1", "1tez"), []);
  assert.match(await editor.hover("b.mligo", "let ‸x"), /x : nat/);
  await editor.connection.sendNotification(lsp.DidCloseTextDocumentNotification.type, editor.at("b.mligo", "‸x"));
  assert.match(await editor.hover("a.mligo", "let ‸x"), /x : tez/);
});

session("a byte-order mark counts as a column", {}, async (editor) => {
  await editor.open("a.mligo", "\ufefflet x = 1 let y = x\nlet z = x");
  const edit = await editor.connection.sendRequest(lsp.RenameRequest.type, { ...editor.at("a.mligo", "let x‸"), newName: "w" });
  const renamed = TextDocument.applyEdits(editor.document("a.mligo"), edit!.changes![editor.uri("a.mligo")]);
  assert.equal(renamed, "\ufefflet w = 1 let y = w\nlet z = w");
});

const CALLS = {
  "a.mligo": "let add (step : int) (total : int) = total + step\nlet x = add 1 (List.length [2] + 0)\n",
  "b.jsligo": "const add = (step: int, total: int) => total + step;\nconst x = add(1, 2);\n",
};

session("signature help follows the argument, also in a call that is not finished", CALLS, async (editor) => {
  const help = async (name: string, marked: string): Promise<string | undefined> => {
    const found = await editor.connection.sendRequest(lsp.SignatureHelpRequest.type, editor.at(name, marked));
    return found?.signatures[0]?.parameters?.[found.activeParameter ?? 0]?.label.toString();
  };
  await editor.open("a.mligo");
  assert.equal(await help("a.mligo", "add ‸1"), "(step : int)");
  assert.equal(await help("a.mligo", "+ 0‸)"), "(total : int)");
  assert.match((await help("a.mligo", "length ‸[")) ?? "", / list\)$/);
  assert.equal(await help("a.mligo", "let add ‸"), undefined);
  await editor.open("b.jsligo");
  await editor.edit("b.jsligo", "2);", "");
  assert.equal(await help("b.jsligo", "add(1, ‸"), "total: int");
});

session("a hint becomes a quick fix only if it mends the file", {}, async (editor) => {
  const fixes = async (name: string, text: string): Promise<string[]> => {
    const diagnostics = await editor.open(name, text);
    const params = { textDocument: { uri: editor.uri(name) }, range: diagnostics[0]!.range, context: { diagnostics } };
    const actions = (await editor.connection.sendRequest(lsp.CodeActionRequest.type, params)) as lsp.CodeAction[];
    return actions.map(({ edit }) => TextDocument.applyEdits(editor.document(name), edit!.changes![editor.uri(name)]!));
  };
  assert.deepEqual(await fixes("a.mligo", "let n = List.lenght [1]"), ["let n = List.length [1]"]);
  assert.deepEqual(await fixes("b.jsligo", "const f = (x: int) => 1;"), ["const f = (_x: int) => 1;"]);
  assert.deepEqual(await fixes("c.mligo", "let total = 1\nlet s : string = totl"), []);
});

session("a definition in the library is in a file without diagnostics", CALLS, async (editor) => {
  await editor.open("a.mligo");
  const found = await definition(editor, "a.mligo", "List.len‸gth");
  assert.match(found, /list\.mligo:\d+:length$/);
  assert.deepEqual(await editor.open(found.replace(/:\d+:length$/, "")), []);
});
