use super::TypeId;

macro_rules! builtins {
    ($($variant:ident $name:literal $arity:literal,)*) => {
        /// The types that the library cannot define.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin {
            $($variant,)*
        }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$(Builtin::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Builtin::$variant => $name,)*
                }
            }

            pub fn arity(self) -> usize {
                match self {
                    $(Builtin::$variant => $arity,)*
                }
            }
        }
    };
}

builtins! {
    Unit "unit" 0,
    Bool "bool" 0,
    Int "int" 0,
    Nat "nat" 0,
    Tez "tez" 0,
    String "string" 0,
    Bytes "bytes" 0,
    Timestamp "timestamp" 0,
    Address "address" 0,
    Key "key" 0,
    KeyHash "key_hash" 0,
    Signature "signature" 0,
    ChainId "chain_id" 0,
    Operation "operation" 0,
    Never "never" 0,
    G1 "bls12_381_g1" 0,
    G2 "bls12_381_g2" 0,
    Fr "bls12_381_fr" 0,
    Chest "chest" 0,
    ChestKey "chest_key" 0,
    Option "option" 1,
    List "list" 1,
    Set "set" 1,
    Map "map" 2,
    BigMap "big_map" 2,
    Contract "contract" 1,
    Ticket "ticket" 1,
    SaplingState "sapling_state" 1,
    SaplingTransaction "sapling_transaction" 1,
    DynamicEntrypoint "dynamic_entrypoint" 2,
    Store "upgradeable_store" 1,
    BakerHash "baker_hash" 0,
    BakerOperation "baker_operation" 0,
    PvssKey "pvss_key" 0,
    MichelsonProgram "michelson_program" 0,
    MichelsonContract "michelson_contract" 2,
    TypedAddress "typed_address" 2,
    Mutation "mutation" 0,
    Generator "pbt_gen" 1,
    Int64 "int64" 0,
    Views "views" 1,
}

impl Builtin {
    /// The type itself, for one that takes no arguments.
    pub const fn id(self) -> TypeId {
        TypeId(self as u32)
    }
}
