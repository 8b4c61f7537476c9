// Written by `ligoc bindings`. Change the contract and run that again, rather than editing this.

import { ParameterSchema, Schema } from "@taquito/michelson-encoder";
import type { MichelsonMapKey } from "@taquito/michelson-encoder";
import { ContractMethodObject, UnitValue } from "@taquito/taquito";
import type { ContractProvider, MichelsonMap, TezosToolkit, Wallet } from "@taquito/taquito";
import type BigNumber from "bignumber.js";

export type Unit = typeof UnitValue;
/** An `int`, a `nat`, or an amount in mutez. */
export type Integer = number | `${bigint}` | BigNumber;
/** Text is hexadecimal. */
export type Bytes = string | Uint8Array;
export type Option<T> = { Some: T } | null;
export type Optional<T> = T | Option<T>;
export type Entries<Key, Value> = MichelsonMap<Extract<Key, MichelsonMapKey>, Value>;
export type Ticket<T> = { ticketer: string; value: T; amount: BigNumber };
/** Instructions, as JSON Micheline. */
export type Lambda = object[] | { prim: "Lambda_rec"; args: [object[]] };
export type SaplingState = { getId(): string };

export interface BigMap<Key, Value> {
  get(key: Key, block?: number): Promise<Value | undefined>;
  /** Its identifier. */
  toString(): string;
}

type Micheline = ConstructorParameters<typeof Schema>[0];

/** The storage as it is read from the chain. */
export type Storage = BigMap<string, string>;

/** The storage as it is given at origination. */
export type InitialStorage = Entries<string, Bytes>;

/** The argument of each entrypoint. */
export interface Entrypoints {
  sell: {
    item: string;
    count: Integer;
    present: Optional<Bytes>;
  };
  close: Unit;
  upgrade: Lambda;
}

export interface Views {
  terms: {
    argument: Unit;
    result: {
      cap: BigNumber;
      note: string;
      rate: BigNumber;
      since: string;
    };
  };
}

const storageType: Micheline = {"prim":"big_map","args":[{"prim":"string"},{"prim":"bytes"}]};

const entrypointTypes: Record<keyof Entrypoints, Micheline> = {
  sell: {"prim":"pair","args":[{"prim":"string","annots":["%item"]},{"prim":"pair","args":[{"prim":"nat","annots":["%count"]},{"prim":"option","args":[{"prim":"bytes"}],"annots":["%present"]}]}]},
  close: {"prim":"unit"},
  upgrade: {"prim":"lambda","args":[{"prim":"big_map","args":[{"prim":"string"},{"prim":"bytes"}]},{"prim":"big_map","args":[{"prim":"string"},{"prim":"bytes"}]}]},
};

const viewTypes: Record<string, [Micheline, Micheline]> = {
  terms: [{"prim":"unit"}, {"prim":"pair","args":[{"prim":"pair","args":[{"prim":"mutez","annots":["%cap"]},{"prim":"string","annots":["%note"]}]},{"prim":"pair","args":[{"prim":"nat","annots":["%rate"]},{"prim":"timestamp","annots":["%since"]}]}]}],
};

/** Encodes a storage, for the `init` of an origination. */
export function buildStorage(storage: InitialStorage): object {
  return new Schema(storageType).Encode(storage);
}

/** Encodes a call, for the `parameter` of a transfer. */
export function buildCall<Name extends keyof Entrypoints>(
  entrypoint: Name,
  argument: Entrypoints[Name],
): { entrypoint: string; value: Micheline } {
  return { entrypoint, value: new ParameterSchema(entrypointTypes[entrypoint]).EncodeObject(argument) };
}

/** The contract at an address. `sender` is `tezos.contract` to sign with the toolkit's signer, or `tezos.wallet`. */
export class Contract<Sender extends ContractProvider | Wallet> {
  constructor(tezos: TezosToolkit, sender: Sender, address: string) {
    this.tezos = tezos;
    this.sender = sender;
    this.address = address;
  }

  readonly address: string;
  protected readonly tezos: TezosToolkit;
  protected readonly sender: Sender;

  readonly methods = {
    sell: (argument: Entrypoints["sell"]) => this.call("sell", argument),
    close: () => this.call("close", UnitValue),
    upgrade: (argument: Entrypoints["upgrade"]) => this.call("upgrade", argument),
  };

  readonly views = {
    terms: (caller?: string) =>
      this.view<Views["terms"]["result"]>("terms", UnitValue, caller),
  };

  storage(): Promise<Storage> {
    return this.tezos.contract.getStorage<Storage>(this.address, new Schema(storageType));
  }

  protected call<Name extends keyof Entrypoints>(name: Name, argument: Entrypoints[Name]): ContractMethodObject<Sender> {
    return new ContractMethodObject(this.sender, this.address, new ParameterSchema(entrypointTypes[name]), name, argument);
  }

  protected async view<Result>(view: string, argument: unknown, caller: string | undefined): Promise<Result> {
    const [argumentType, resultType] = viewTypes[view]!;
    const { data } = await this.tezos.rpc.runScriptView({
      contract: this.address,
      view,
      input: new ParameterSchema(argumentType).EncodeObject(argument),
      chain_id: await this.tezos.rpc.getChainId(),
      source: caller ?? this.address,
    });
    return new ParameterSchema(resultType).Execute(data);
  }
}
