import type { OriginateParams, TezosToolkit, TransferParams } from "@taquito/taquito";
import { MichelsonMap } from "@taquito/taquito";
import { Contract, buildStorage } from "./auction";

export function origination(code: object[], seller: string): OriginateParams {
  const storage = { seller, deadline: "2030-01-01T00:00:00Z", best: null, refunds: new MichelsonMap<string, number>() };
  return { code, init: buildStorage(storage) };
}

/** A bid of one mutez more than the best. `.send()` in place of `.toTransferParams()` would inject it. */
export async function outbid(tezos: TezosToolkit, address: string): Promise<TransferParams> {
  const auction = new Contract(tezos, tezos.contract, address);
  const { best } = await auction.storage();
  const amount = best === null ? 1 : best.Some.amount.plus(1).toNumber();
  return auction.methods.bid(null).toTransferParams({ amount, mutez: true });
}
