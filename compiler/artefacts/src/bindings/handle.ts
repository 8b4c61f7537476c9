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
METHODS  };

  readonly views = {
VIEWS  };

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
