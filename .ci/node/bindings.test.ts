import { TezosToolkit } from "@taquito/taquito";
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { AddressInfo } from "node:net";
import { join } from "node:path";
import { test } from "node:test";
import { REPOSITORY, ligoc } from "./scratch";
import { compile } from "./typescript";

const ADDRESS = "KT1BEqzn5Wx8uJrZNvuS9DVHmLvG9td3fDLi";
const ALICE = "tz1KqTpEZ7Yob7QbPE4Hy4Wo8fHG8LhKxZSx";
const PROGRAMS = "compiler/ligoc/tests/tools/programs";
const SCALARS = `{ when_ = ("2030-01-01T00:00:00Z" : timestamp); amount = 1.5tez; to_ = ("${ALICE}" : address);
  hidden = 0x0102; @type = "a \\"b\\""; signer = ("edpkuBknW28nW72KG6RoHtYW7p12T6GKc7nAbwYX5m8Wd9sDVC9yav" : key);
  baker = ("${ALICE}" : key_hash); chain = ("NetXdQprcVkpaWU" : chain_id) }`;
const LINE = "({ x = -1; y = 100000000000000000000000 }, { x = 3; y = 4 })";
const STORAGE = `{ scalars = ${SCALARS}; line = ${LINE}; wide = (1, 2n, "3", true, 0x05, ());
  paints = [Solid Red; Solid (Mixed (1n, 2n, 3n)); Bright false]; marks = [Red true; Ink Red]; twice = Some None;
  tags = Set.literal ["b"; "a"]; prices = Map.literal [10n, 1mutez; 9n, 2mutez]; only = { alone = 1n }; pair = (1, 2n);
  ledger = Big_map.literal [(("${ALICE}" : address), 1n), { x = 5; y = 6 }]; step = [%Michelson {| { } |}] }`;
const CALLS = [`Draw ${LINE}`, 'Fill (Solid (Named "teal"))', "Fill (Solid (Mixed (1n, 2n, 3n)))", "Reset", "Fill (Solid Clear)", `Replace ${SCALARS}`];

const LAYOUTS: Record<string, string[]> = { comb: [], tree: ["-D", "TREE"] };
const source = (path: string) => readFileSync(join(REPOSITORY, path), "utf8");
const bindings = (...args: string[]) => ligoc(REPOSITORY, "bindings", ...args);
const json = (...args: string[]) => JSON.parse(ligoc(REPOSITORY, ...args, "--michelson-format", "json"));

const files: Record<string, string> = { "unions.ts": bindings(`${PROGRAMS}/shapes.jsligo`) };
for (const [layout, flags] of Object.entries(LAYOUTS)) {
  files[`${layout}/shapes.ts`] = bindings(`${PROGRAMS}/shapes.mligo`, ...flags);
  files[`${layout}/user.ts`] = source(".ci/node/users/shapes.ts");
}
for (const dialect of ["mligo", "jsligo"]) {
  files[`${dialect}/auction.ts`] = bindings(`docs/examples/auction/auction.${dialect}`);
  files[`${dialect}/client.ts`] = source("docs/examples/auction/client.ts");
}
const built = compile(files);

/** With every pair binary. */
function binary(node: any): any {
  if (Array.isArray(node)) return node.map(binary);
  if (node.args === undefined) return node;
  const [first, ...rest] = node.args.map(binary);
  return { ...node, args: node.prim === "Pair" && rest.length > 1 ? [first, binary({ prim: "Pair", args: rest })] : [first, ...rest] };
}

/** The whole parameter that a node makes of a call. */
function wrapped(type: any, call: { entrypoint: string; value: any }): any {
  if (type.annots?.includes(`%${call.entrypoint}`)) return call.value;
  const sides = type.prim === "or" ? type.args.map((side: any) => wrapped(side, call)) : [];
  const at = sides.findIndex((side: any) => side !== undefined);
  return at < 0 ? undefined : { prim: ["Left", "Right"][at], args: [sides[at]] };
}

/** Runs `body` against a stand-in for a node, which answers by the end of the path. */
async function withNode(answers: Record<string, unknown>, body: (tezos: TezosToolkit, posted: any[]) => Promise<void>) {
  const posted: any[] = [];
  const server = createServer(async (request, response) => {
    for await (const chunk of request) posted.push(JSON.parse(chunk.toString()));
    const found = Object.entries(answers).find(([pattern]) => new RegExp(`${pattern}$`).test(request.url!));
    response.writeHead(found === undefined ? 404 : 200, { "Content-Type": "application/json", Connection: "close" });
    response.end(JSON.stringify(found?.[1] ?? request.url));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  await body(new TezosToolkit(`http://127.0.0.1:${(server.address() as AddressInfo).port}`), posted).finally(() => server.close());
}

const pair = (...args: unknown[]) => ({ prim: "Pair", args });
const int = (value: number) => ({ int: String(value) });

for (const [layout, flags] of Object.entries(LAYOUTS)) {
  const user = require(join(built, layout, "user.js"));
  const of = (command: string, ...args: string[]) => json(command, `${PROGRAMS}/shapes.mligo`, ...args, ...flags);
  const code = of("compile-contract");

  test(`Taquito encodes what ligoc compiles, as a ${layout}`, () =>
    withNode({}, async (tezos) => {
      assert.deepEqual(binary(user.storage), binary(of("compile-storage", STORAGE)));
      const encoded = user.calls(tezos, ADDRESS).map((call: any) => binary(wrapped(code[0].args[0], call)));
      assert.deepEqual(encoded, CALLS.map((call) => binary(of("compile-parameter", call))));
    }));

  test(`storage, big maps and views are read with the declared types, as a ${layout}`, () => {
    const ledger = JSON.stringify([{ prim: "Elt", args: [pair({ string: ALICE }, int(1)), pair(int(5), int(6))] }]);
    const storage = JSON.parse(JSON.stringify(of("compile-storage", STORAGE)).replace(ledger, '{"int":"17"}'));
    const answers = {
      [ADDRESS]: { script: { code, storage } },
      "/script(/normalized)?": { code, storage },
      "/pack_data": { packed: "050001" },
      "/big_maps/17/expr\\w+": pair(int(5), int(6)),
      "/chain_id": "NetXdQprcVkpaWU",
      "/run_script_view": { data: pair(pair(int(0), int(0)), { prim: "Some", args: [pair(int(3), int(4))] }) },
    };
    return withNode(answers, async (tezos, posted) => {
      const expected = ["100000000000000000000000", "2", "1", "6", "3", "0102", { Some: null }, { red: true }, "17"];
      assert.deepEqual(await user.read(tezos, ADDRESS), expected);
      const { view, input } = posted.at(-1);
      assert.deepEqual([view, input], ["ends", { prim: "False" }]);
    });
  });
}

for (const dialect of ["mligo", "jsligo"]) {
  test(`the manual's client works with auction.${dialect}`, () => {
    const client = require(join(built, dialect, "client.js"));
    const code = json("compile-contract", `docs/examples/auction/auction.${dialect}`);
    const start = pair({ string: ALICE }, { string: "2030-01-01T00:00:00Z" }, { prim: "None" }, []);
    assert.deepEqual(client.origination(code, ALICE).init, binary(start));
    const storage = pair({ string: ALICE }, int(0), { prim: "Some", args: [pair({ string: ALICE }, int(41))] }, int(17));
    return withNode({ [ADDRESS]: { script: { code, storage } }, "/script(/normalized)?": { code, storage } }, async (tezos) => {
      const { amount, parameter } = await client.outbid(tezos, ADDRESS);
      assert.deepEqual([amount, parameter], [42, { entrypoint: "bid", value: { prim: "None" } }]);
    });
  });
}
