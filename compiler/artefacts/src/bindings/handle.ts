/** Encodes a storage, for the `init` of an origination. */
export function buildStorage(storage: InitialStorage): object {
  return encode(storageType as Type, storage);
}

/** Encodes a call, for the `parameter` of a transfer. */
export function buildCall<Name extends keyof Entrypoints>(
  entrypoint: Name,
  argument: Entrypoints[Name],
): { entrypoint: string; value: Micheline } {
  return { entrypoint, value: encode(entrypointTypes[entrypoint] as Type, argument) };
}

export type Event = { [Tag in keyof Events]: { tag: Tag; payload: Events[Tag] } }[keyof Events];

/** Decodes an event from a receipt or a subscription. `undefined` if this contract emits none of that tag and type. */
export function readEvent(event: { tag?: string; type: object; payload?: object }): Event | undefined {
  const tag = event.tag ?? "default";
  const found = eventTypes.find(([known, type]) => known === tag && shapeOf(type as Type) === shapeOf(event.type as Type));
  return found && ({ tag, payload: decode(found[1] as Type, event.payload ?? { prim: "Unit" }) } as unknown as Event);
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
METHODS  };

  readonly views = {
VIEWS  };

  storage(): Promise<Storage> {
    return this.tezos.contract.getStorage<Storage>(this.address, new StorageSchema(storageType as Type, this.tezos.contract));
  }

  protected call<Name extends keyof Entrypoints>(name: Name, argument: Entrypoints[Name]): ContractMethodObject<Sender> {
    return new ContractMethodObject(this.sender, this.address, new CallSchema(entrypointTypes[name]), name, argument);
  }

  protected async view<Result>(view: string, argument: unknown, caller: string | undefined): Promise<Result> {
    const [argumentType, resultType] = viewTypes[view]!;
    const { data } = await this.tezos.rpc.runScriptView({
      contract: this.address,
      view,
      input: encode(argumentType as Type, argument),
      chain_id: await this.tezos.rpc.getChainId(),
      source: caller ?? this.address,
    });
    return decode(resultType as Type, data);
  }
}
