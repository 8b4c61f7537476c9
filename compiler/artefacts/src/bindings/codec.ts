// Taquito converts single values. Its handling of keys is faulty, so all that holds other values is converted here.

type Type = { prim: string; args?: any[]; annots?: string[] };
type Data = any;
/** What reading a storage needs for its big maps and Sapling states. */
type Chain = { provider: ContractProvider; semantics: Parameters<Schema["Execute"]>[1] };

const NUMBERS = ["int", "nat", "mutez"];
const nameOf = (type: Type): string | undefined => type.annots?.[0]?.slice(1);
const single = ({ prim, args }: Type): ParameterSchema => new ParameterSchema((args ? { prim, args } : { prim }) as Micheline);
const bigNumber = (digits: unknown): BigNumber => single({ prim: "int" }).Execute({ int: String(digits) });

function encode(type: Type, value: any): Data {
  const [first, second] = type.args ?? [];
  if (NUMBERS.includes(type.prim)) {
    const number = bigNumber(value);
    if (!number.isInteger() || (type.prim !== "int" && number.isLessThan(0))) {
      throw new TypeError(`${String(value)} is not a value of type ${type.prim}`);
    }
    return { int: number.toFixed() };
  }
  switch (type.prim) {
    case "pair": {
      const part = (member: Type): Data => encode(member, nameOf(member) === undefined ? value : value[nameOf(member)!]);
      return { prim: "Pair", args: [part(first), part(second)] };
    }
    case "or": {
      const name = Object.keys(value)[0];
      const has = (side: Type): boolean => (side.prim === "or" ? side.args!.some(has) : nameOf(side) === name);
      if (!has(type)) throw new TypeError(`there is no case named ${name}`);
      const [prim, side] = has(first) ? ["Left", first] : ["Right", second];
      return { prim, args: [encode(side, side.prim === "or" ? value : value[name!])] };
    }
    case "option":
      if (value === null || value === undefined) return { prim: "None" };
      return { prim: "Some", args: [encode(first, typeof value === "object" && "Some" in value ? value.Some : value)] };
    case "list":
      return value.map((item: unknown) => encode(first, item));
    case "set":
      return sorted(first, value.map((item: unknown) => encode(first, item)), (item) => item);
    case "map":
    case "big_map": {
      if (!MichelsonMap.isMichelsonMap(value)) break;
      const entries: Data[] = [];
      value.forEach((item, key) => entries.push({ prim: "Elt", args: [encode(first, key), encode(second, item)] }));
      return sorted(first, entries, (entry) => entry.args[0]);
    }
  }
  return single(type).EncodeObject(value);
}

function decode(type: Type, data: Data, chain?: Chain): any {
  const [first, second] = type.args ?? [];
  switch (type.prim) {
    case "pair": {
      const [left, ...rest] = Array.isArray(data) ? data : data.args;
      const part = (member: Type, data: Data): object => {
        const value = decode(member, data, chain);
        return nameOf(member) === undefined ? value : { [nameOf(member)!]: value };
      };
      return { ...part(first, left), ...part(second, rest.length > 1 ? rest : rest[0]) };
    }
    case "or": {
      const side: Type = data.prim === "Left" ? first : second;
      const value = decode(side, data.args[0], chain);
      return side.prim === "or" ? value : { [nameOf(side)!]: value };
    }
    case "option":
      return data.prim === "None" ? null : { Some: decode(first, data.args[0], chain) };
    case "list":
    case "set":
      return data.map((item: Data) => decode(first, item, chain));
    case "map":
    case "big_map": {
      if (!Array.isArray(data)) {
        return chain && new BigMapAbstraction(bigNumber(data.int), new StorageSchema(type, chain.provider), chain.provider);
      }
      const entries = data.map(({ args }) => [decodeKey(first, args[0]), decode(second, args[1], chain)] as const);
      return keyedBy((key) => JSON.stringify(rank(first, encode(first, key))), entries);
    }
  }
  return single(type).Execute(data, chain?.semantics);
}

function decodeKey(type: Type, data: Data): unknown {
  if (NUMBERS.includes(type.prim)) return data.int;
  return type.prim === "timestamp" ? decode(type, data).replace(".000Z", "Z") : decode(type, data);
}

/** A map to send. Unlike `new MichelsonMap()`, it tells apart the cases of a variant that hold nothing. */
export function mapOf<Key, Value>(entries: ReadonlyArray<readonly [Key, Value]>): Entries<Key, Value> {
  return keyedBy((key) => JSON.stringify(key, (_, part) => (part === UnitValue ? [] : part)), entries);
}

function keyedBy(identify: (key: unknown) => string, entries: ReadonlyArray<readonly [any, any]>): MichelsonMap<any, any> {
  const map = Object.defineProperty(new MichelsonMap<any, any>(), "serializeDeterministically", { value: identify });
  entries.forEach(([key, value]) => map.set(key, value));
  return map;
}

/** Stands for a key in comparisons: lists are compared part by part. */
type Rank = string | number | BigNumber | Rank[];

/** In the order of Michelson's `COMPARE`, which a node insists on. */
function sorted(keyType: Type, items: Data[], keyOf: (item: Data) => Data): Data[] {
  const ranked = items.map((item) => ({ item, rank: rank(keyType, keyOf(item)) }));
  ranked.sort((left, right) => compare(left.rank, right.rank));
  const twice = ranked.find((entry, at) => at > 0 && compare(entry.rank, ranked[at - 1]!.rank) === 0);
  if (twice) throw new TypeError(`the key ${JSON.stringify(keyOf(twice.item))} is there twice`);
  return ranked.map(({ item }) => item);
}

function compare(left: any, right: any): number {
  if (Array.isArray(left)) return left.reduce((order: number, part, at) => order || compare(part, right[at]), 0);
  if (typeof left === "object") return left.comparedTo(right);
  return left < right ? -1 : left > right ? 1 : 0;
}

/** Of what `encode` gives. Two texts in Base58 with one prefix are ordered as their bytes are. */
function rank(type: Type, data: Data): Rank {
  const [first, second] = type.args ?? [];
  const text: string = data.string;
  const place = (prefixes: string[]): number => prefixes.findIndex((prefix) => text.startsWith(prefix));
  switch (type.prim) {
    case "pair":
      return [rank(first, data.args[0]), rank(second, data.args[1])];
    case "or":
      return [data.prim, rank(data.prim === "Left" ? first : second, data.args[0])];
    case "option":
      return data.prim === "None" ? [0] : [1, rank(first, data.args[0])];
    case "timestamp":
      return bigNumber(data.int ?? (/^-?\d+$/.test(text) ? text : Math.floor(Date.parse(text) / 1000)));
    case "address":
      return [place(["tz", "KT1", "sr1"]), text.slice(0, 36), text.slice(37) || "default"];
    case "key":
      // A P-256 key goes by its x coordinate, which follows its first byte.
      return [place(["edpk", "sppk", "p2pk", "BLpk", "mdpk"]), text.startsWith("p2pk") ? lastBytes(text, 32) : "", text];
    case "signature":
      return lastBytes(text, text.startsWith("BLsig") ? 96 : text.startsWith("mdsig") ? 2420 : 64);
    default:
      return data.int === undefined ? (text ?? data.bytes?.toLowerCase() ?? data.prim) : bigNumber(data.int);
  }
}

/** Of a text in Base58, before its checksum, in hexadecimal. */
function lastBytes(text: string, count: number): string {
  const bytes: number[] = new Array(count + 4).fill(0);
  for (const letter of text.split("")) {
    let carry = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz".indexOf(letter);
    for (let at = bytes.length - 1; at >= 0; at--) {
      carry += bytes[at]! * 58;
      bytes[at] = carry & 0xff;
      carry >>= 8;
    }
  }
  return bytes.slice(0, count).map((byte) => (256 + byte).toString(16).slice(1)).join("");
}

/** The same for two spellings of one type. */
function shapeOf({ prim, args = [] }: Type): string {
  const parts = prim === "pair" && args.length > 2 ? [args[0], { prim, args: args.slice(1) }] : args;
  return `${prim}(${parts.map(shapeOf).join()})`;
}

/** Has Taquito's calls use `encode`. */
class CallSchema extends ParameterSchema {
  constructor(type: Micheline) {
    super(type);
    this.EncodeObject = (value) => encode(type as Type, value);
  }
}

/** Has Taquito's reading of a storage or a big map use `encode` and `decode`. */
class StorageSchema extends Schema {
  constructor(type: Type, provider: ContractProvider) {
    super(type as Micheline);
    const [keyType, valueType] = type.args ?? [];
    this.Execute = (data, semantics) => decode(type, data, { provider, semantics });
    this.EncodeBigMapKey = (key) => ({ key: encode(keyType, key), type: keyType });
    this.ExecuteOnBigMapValue = (data, semantics) => decode(valueType, data, { provider, semantics });
  }
}
