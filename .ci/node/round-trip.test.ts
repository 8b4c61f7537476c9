// Random values of random types, through the bindings and each major version of Taquito. ligoc says what is right.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import { NODE_MODULES, ligoc, scratch } from "./scratch";
import { compile } from "./typescript";

const TYPES = 120;
const ADDRESS = "KT1BEqzn5Wx8uJrZNvuS9DVHmLvG9td3fDLi";
const ALICE = "tz1KqTpEZ7Yob7QbPE4Hy4Wo8fHG8LhKxZSx";
const HASHES = [ALICE, "tz1MBWU1WkszFfkEER2pgn4ATKXE9ng7x1sR", "tz2BRrr4dvGj11oCS2EED66iLKyy7t9WShcJ", "tz3hEtVrEWn1q7SboyKVX5b8jST3BNA4Bt7o"];
const TEXTS: Record<string, string[]> = {
  string: ["", "B", "a", "ab", "10", "9"],
  address: [...HASHES, ADDRESS, `${ADDRESS}%a`, `${ADDRESS}%z`],
  key_hash: HASHES,
  key: [
    "edpkuBknW28nW72KG6RoHtYW7p12T6GKc7nAbwYX5m8Wd9sDVC9yav",
    "sppk7ZTU6nrdWPbUHGKQfGaPB3ELb8JGoCyM51BRbgUe2jdEbtiVW12",
    "p2pk67JMT1E4X2jNkf1nH52iqczWWH1Veu1JmMNkGZMuuGxBx7vZdy9",
  ],
  signature: [
    "edsigtpKCzkWg389yE4HD4RxVE46HJrR3EXS5AV85yye3WDHDYT5VajRQxcgFr32aPFs6dfVgzEmWtvKyj2dwY1qXnTYbxWPasn",
    "spsig1N7CUzPuVZ3iZEGJFFRFagceswUXsL4DPRgNjsbEMLw1uQHaA75VZu1GKZH2VFwMSgfi8Eg6BEL6YXdfcTppRBoBu53JuG",
    "p2sigV4k83LD6kApj62tcBSrqMLRvig2RLC34rxgai6NYFK9KtxhEqo9WoDvBFZiVGjW3SSBnmXbUs5CzG6nxVQMXVRSJ6HCdC",
  ],
};

/** A value in CameLIGO, and as the bindings take it. */
type Sample = { source: string; make: (kit: Kit) => unknown };
type Kit = { UnitValue: symbol; mapOf: (entries: unknown[][]) => unknown };
type Shape = { source: string; draw: () => Sample };

let state: number = Number(process.env.SEED ?? 1);
const below = (bound: number): number => (state = (state * 48271) % 2147483647) % bound;
const pick = <Item>(items: Item[]): Item => items[below(items.length)];
const constant = (source: string, value: unknown): Sample => ({ source, make: () => value });
const oneOf = (source: string, samples: Sample[]): Shape => ({ source, draw: () => pick(samples) });
const number = (value: number | string, suffix: string): Sample => constant(`(${BigInt(value)}${suffix})`, value);
const time = (seconds: number, value: unknown): Sample => constant(`(${seconds} : timestamp)`, value);

const LEAVES: Shape[] = [
  oneOf("unit", [{ source: "()", make: (kit) => kit.UnitValue }]),
  oneOf("bool", [constant("true", true), constant("false", false)]),
  oneOf("int", [-10, -9, 0, 9, "10", 1e21, "9007199254740993", "9007199254740992"].map((value) => number(value, ""))),
  oneOf("nat", [0, 9, "10", 1e21, "9007199254740993"].map((value) => number(value, "n"))),
  oneOf("tez", [0, 9, 10].map((value) => number(value, "mutez"))),
  oneOf("bytes", [constant("0x0a", "0a"), constant("0x0001", new Uint8Array([0, 1])), constant("0xff", new Uint8Array([255]))]),
  oneOf("timestamp", [time(9, 9), time(10, 10), time(5, "1970-01-01T01:00:05+01:00"), time(60, "1970-01-01T00:01:00Z")]),
  ...Object.entries(TEXTS).map(([type, texts]) => oneOf(type, texts.map((text) => constant(`("${text}" : ${type})`, text)))),
];

const declarations: string[] = [];
const declared = (body: string): string => `t${declarations.push(`type t${declarations.length} = ${body}`) - 1}`;
const several = (item: Shape): Sample[] => [...new Map(Array.from({ length: below(5) }, item.draw).map((one) => [one.source, one])).values()];
const listed = (sources: string[]): string => `[${sources.join("; ")}]`;

function shape(depth: number, isKey: boolean): Shape {
  if (depth === 0) return pick(LEAVES);
  const kind = pick(["option", "tuple", "record", "variant", ...(isKey ? ["leaf"] : ["list", "set", "set", "map", "map", "map"])]);
  const [one, other] = [shape(below(depth), isKey || kind === "set" || kind === "map"), shape(below(depth), isKey)];
  const id = declarations.length;
  const typed = (source: string, draw: () => Sample): Shape => ({
    source,
    draw: () => {
      const sample = draw();
      return { ...sample, source: `((${sample.source}) : ${source})` };
    },
  });
  switch (kind) {
    case "option":
      return typed(`(${one.source}) option`, () => {
        const inner = one.draw();
        return below(3) === 0 ? constant("None", null) : { source: `Some ${inner.source}`, make: (kit) => ({ Some: inner.make(kit) }) };
      });
    case "tuple":
      return typed(`(${one.source} * ${other.source} * ${one.source})`, () => {
        const parts = [one.draw(), other.draw(), one.draw()];
        return { source: parts.map((part) => part.source).join(), make: (kit) => parts.map((part) => part.make(kit)) };
      });
    case "record":
      return typed(declared(`{ z : ${one.source}; a : ${other.source} }`), () => {
        const [z, a] = [one.draw(), other.draw()];
        return { source: `{ z = ${z.source}; a = ${a.source} }`, make: (kit) => ({ z: z.make(kit), a: a.make(kit) }) };
      });
    case "variant":
      return typed(declared(`Z${id} | M${id} of (${one.source}) option | A${id}`), () => {
        const [name, inner] = [pick(["Z", "M", "A"]) + id, one.draw()];
        const isEmpty = !name.startsWith("M");
        return {
          source: isEmpty ? name : `${name} (Some ${inner.source})`,
          make: (kit) => ({ [name.toLowerCase()]: isEmpty ? kit.UnitValue : { Some: inner.make(kit) } }),
        };
      });
    case "list":
    case "set":
      return typed(`(${one.source}) ${kind}`, () => {
        const items = several(one);
        const source = (kind === "set" ? "Set.literal " : "") + listed(items.map((item) => item.source));
        return { source, make: (kit) => items.map((item) => item.make(kit)) };
      });
    case "map":
      return typed(`(${one.source}, ${other.source}) map`, () => {
        const entries = several(one).map((key) => [key, other.draw()]);
        const source = `Map.literal ${listed(entries.map(([key, value]) => `(${key.source}, ${value.source})`))}`;
        return { source, make: (kit) => kit.mapOf(entries.map((entry) => entry.map((part) => part.make(kit)))) };
      });
    default:
      return one;
  }
}

/** With every pair binary and every timestamp a number. */
function plain(node: any): any {
  if (Array.isArray(node)) return node.map(plain);
  if (/^1970-/.test(node.string)) return { int: String(Date.parse(node.string) / 1000) };
  if (node.args === undefined) return node;
  const [first, ...rest] = node.args.map(plain);
  return { ...node, args: node.prim === "Pair" && rest.length > 1 ? [first, plain({ prim: "Pair", args: rest })] : [first, ...rest] };
}

const shapes = Array.from({ length: TYPES }, () => shape(3, false));
const samples = shapes.map((one) => one.draw());
const project = scratch({
  "random.mligo": `${declarations.join("\n")}
    type storage = { ${shapes.map((one, at) => `f${at} : ${one.source}`).join("; ")} }
    let sample : storage = { ${samples.map((one, at) => `f${at} = ${one.source}`).join("; ")} }
    [@entry] let main () (store : storage) : operation list * storage = [], store`,
  "keys.mligo": `type storage = { ledger : (bytes * timestamp * nat, int) big_map; prices : (nat, bool) map }
    type sale = { buyer : address; price : tez }
    [@entry] let sell (sale : sale) (store : storage) : operation list * storage =
      [Tezos.emit "%sold" sale; Tezos.emit "%sold" 1n; Tezos.emit "%closed" ()], store`,
});
const expected = JSON.parse(ligoc(project, "compile-storage", "random.mligo", "sample", "--michelson-format", "json"));
const files = {
  "random.ts": ligoc(project, "bindings", "random.mligo"),
  "keys.ts": ligoc(project, "bindings", "keys.mligo"),
  "user.ts": `import { readEvent } from "./keys";
    export function price(raw: Parameters<typeof readEvent>[0]): string | undefined {
      const event = readEvent(raw);
      return event?.tag === "sold" && "price" in event.payload ? event.payload.price.toFixed() : event?.tag;
    }`,
};

for (const modules of [NODE_MODULES, join(NODE_MODULES, "../newest/node_modules")]) {
  const load = createRequire(join(compile(files, modules), "index.js"));
  const { TezosToolkit, UnitValue } = load("@taquito/taquito");
  const version: string = JSON.parse(readFileSync(join(modules, "@taquito/taquito/package.json"), "utf8")).version;

  /** The storage as the bindings read it from a stand-in for a node. */
  const read = (module: string, storage: unknown, packed: unknown[] = []): Promise<any> => {
    const tezos = new TezosToolkit("http://127.0.0.1:1");
    tezos.setReadProvider({ getScript: async () => ({ code: [], storage }), getBigMapValue: async () => ({ int: "7" }) });
    tezos.setPackerProvider({ packData: async ({ data }: any) => (packed.push(data), { packed: "050001" }) });
    return new (load(module).Contract)(tezos, tezos.contract, ADDRESS).storage();
  };

  test(`random values are sent as ligoc compiles them, and read back whole, with Taquito ${version}`, async () => {
    const { buildStorage, mapOf } = load("./random.js");
    const value = Object.fromEntries(samples.map((sample, at) => [`f${at}`, sample.make({ UnitValue, mapOf })]));
    assert.deepEqual(plain(buildStorage(value)), plain(expected));
    assert.deepEqual(plain(buildStorage(await read("./random.js", expected))), plain(expected));
  });

  test(`keys and events have their declared types with Taquito ${version}`, async () => {
    const packed: unknown[] = [];
    const pair = (...args: unknown[]) => ({ prim: "Pair", args });
    const stored = await read("./keys.js", pair({ int: "4" }, [{ prim: "Elt", args: [{ int: "9" }, { prim: "True" }] }]), packed);
    assert.deepEqual([[...stored.prices.keys()], stored.prices.get("9")], [["9"], true]);
    assert.equal((await stored.ledger.get([new Uint8Array([1]), 5, 1e21])).toFixed(), "7");
    assert.deepEqual(packed, [pair({ bytes: "01" }, pair({ int: "5" }, { int: `1${"0".repeat(21)}` }))]);

    const { price } = load("./user.js");
    const type = { prim: "pair", args: [{ prim: "address" }, { prim: "mutez" }] };
    assert.equal(price({ tag: "sold", type, payload: pair({ string: ALICE }, { int: "3" }) }), "3");
    assert.equal(price({ tag: "closed", type: { prim: "unit" } }), "closed");
    assert.equal(price({ tag: "sold", type: { prim: "int" }, payload: { int: "1" } }), undefined);
  });
}
