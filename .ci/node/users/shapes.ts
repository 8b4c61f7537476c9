// Uses the bindings of shapes.mligo. bindings.test.ts compiles it beside them, once for each layout.
import { MichelsonMap, TezosToolkit, UnitValue } from "@taquito/taquito";
import { BigNumber } from "bignumber.js";
import { Contract, Entrypoints, InitialStorage, buildCall, buildStorage } from "./shapes";

const ALICE = "tz1KqTpEZ7Yob7QbPE4Hy4Wo8fHG8LhKxZSx";
const scalars: Entrypoints["replace"] = {
  when_: "2030-01-01T00:00:00Z",
  amount: 1_500_000,
  to: ALICE,
  hidden: new Uint8Array([1, 2]),
  type: 'a "b"',
  signer: "edpkuBknW28nW72KG6RoHtYW7p12T6GKc7nAbwYX5m8Wd9sDVC9yav",
  baker: ALICE,
  chain: "NetXdQprcVkpaWU",
};
const initial: InitialStorage = {
  scalars,
  line: [{ x: -1, y: "100000000000000000000000" }, { x: new BigNumber(3), y: 4 }],
  wide: [1, 2, "3", true, "05", UnitValue],
  paints: [{ red: UnitValue }, { mixed: [1, 2, 3] }, { bright: false }],
  marks: [{ red: true }, { ink_red: UnitValue }],
  twice: { Some: null },
  tags: ["b", "a"],
  prices: new MichelsonMap(),
  ledger: new MichelsonMap(),
  only: 1,
  pair: { l: 1, r: 2 },
  step: [],
};
initial.prices.set(10, 1);
initial.prices.set(9, 2);
initial.ledger.set([ALICE, 1], { x: 5, y: 6 });

export const storage: object = buildStorage(initial);

export function calls(tezos: TezosToolkit, address: string): unknown[] {
  const { methods } = new Contract(tezos, tezos.contract, address);
  const wallet = new Contract(tezos, tezos.wallet, address);
  const prepared = [methods.draw(initial.line), methods.fill({ named: "teal" }), methods.mixed([1, 2, 3]), methods.reset()];
  return [
    ...prepared.map((call) => call.toTransferParams().parameter),
    wallet.methods.solid({ none: UnitValue }).toTransferParams().parameter,
    buildCall("replace", scalars),
  ];
}

export async function read(tezos: TezosToolkit, address: string): Promise<unknown[]> {
  const contract = new Contract(tezos, tezos.contract, address);
  const stored = await contract.storage();
  const [point, ends] = [await stored.ledger.get([ALICE, 1]), await contract.views.ends(false)];
  const numbers: (BigNumber | undefined)[] = [stored.line[0].y, stored.prices.get("9"), stored.only, point?.y, ends[1]?.Some.x];
  return [...numbers.map((number) => number?.toFixed()), stored.scalars.hidden, stored.twice, stored.marks[0], stored.ledger.toString()];
}

export function mistakes({ methods, views }: Contract<TezosToolkit["wallet"]>): void {
  // @ts-expect-error: no such entrypoint
  methods.erase();
  // @ts-expect-error: a point is missing
  methods.draw([{ x: 1, y: 2 }]);
  // @ts-expect-error: not a number
  methods.mixed([1, 2, "three"]);
  // @ts-expect-error: no such case
  methods.fill({ purple: UnitValue });
  // @ts-expect-error: it takes no argument
  methods.reset(1);
  // @ts-expect-error: the argument is a boolean
  void views.ends("yes");
  // @ts-expect-error: another entrypoint's argument
  buildCall("bright", scalars);
  // @ts-expect-error: fields are missing
  buildStorage({ scalars });
}
