import { ParameterSchema, Schema } from "@taquito/michelson-encoder";
import type { MichelsonMapKey } from "@taquito/michelson-encoder";
import { BigMapAbstraction, ContractMethodObject, MichelsonMap, UnitValue } from "@taquito/taquito";
import type { ContractProvider, TezosToolkit, Wallet } from "@taquito/taquito";

/** Taquito's own, whichever version of bignumber.js it brings. */
export type BigNumber = Awaited<ReturnType<TezosToolkit["tz"]["getBalance"]>>;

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
