//! The primitives: each is the Michelson instruction of the same name, and is typed as that instruction is.

/// What evaluating something may do besides giving its value, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Effect {
    /// The same operands always give the same value.
    Pure,
    /// The same throughout one call of a contract, so it cannot move into or out of a function value.
    Context,
    /// Gives a value with an identity of its own: it may be dropped or moved, but not merged or repeated.
    Fresh,
    /// May fail.
    Fails,
    /// Reads or writes state, so it keeps its place and is never merged or dropped.
    Ordered,
}

macro_rules! primitives {
    ($($prim:ident $name:literal $effect:ident,)*) => {
        /// One with two results, such as `READ_TICKET`, gives a pair whose first field is the top of the stack.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Prim { $($prim,)* }

        impl Prim {
            pub fn from_name(name: &str) -> Option<Prim> {
                match name {
                    $($name => Some(Prim::$prim),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self { $(Prim::$prim => $name,)* }
            }

            /// The word in Micheline.
            pub fn michelson(self) -> micheline::Prim {
                micheline::Prim::from_name(self.name())
            }

            /// The most that it does at any type: `ADD` and `MUL` fail only on mutez.
            pub fn effect(self) -> Effect {
                match self { $(Prim::$prim => Effect::$effect,)* }
            }
        }
    };
}

primitives! {
    Failwith "FAILWITH" Fails,
    Never "NEVER" Fails,

    Add "ADD" Fails,
    Sub "SUB" Pure,
    SubMutez "SUB_MUTEZ" Pure,
    Mul "MUL" Fails,
    Ediv "EDIV" Pure,
    Abs "ABS" Pure,
    IsNat "ISNAT" Pure,
    Int "INT" Pure,
    Nat "NAT" Pure,
    Bytes "BYTES" Pure,
    Neg "NEG" Pure,
    Lsl "LSL" Fails,
    Lsr "LSR" Fails,
    Or "OR" Pure,
    And "AND" Pure,
    Xor "XOR" Pure,
    Not "NOT" Pure,

    Compare "COMPARE" Pure,
    Eq "EQ" Pure,
    Neq "NEQ" Pure,
    Lt "LT" Pure,
    Gt "GT" Pure,
    Le "LE" Pure,
    Ge "GE" Pure,

    Some "SOME" Pure,
    None "NONE" Pure,
    Nil "NIL" Pure,
    Cons "CONS" Pure,
    EmptySet "EMPTY_SET" Pure,
    EmptyMap "EMPTY_MAP" Pure,
    EmptyBigMap "EMPTY_BIG_MAP" Pure,
    Size "SIZE" Pure,
    Mem "MEM" Pure,
    Get "GET" Pure,
    Update "UPDATE" Pure,
    GetAndUpdate "GET_AND_UPDATE" Pure,
    Concat "CONCAT" Pure,
    Slice "SLICE" Pure,
    Pack "PACK" Pure,
    Unpack "UNPACK" Pure,

    Blake2b "BLAKE2B" Pure,
    Sha256 "SHA256" Pure,
    Sha512 "SHA512" Pure,
    Sha3 "SHA3" Pure,
    Keccak "KECCAK" Pure,
    HashKey "HASH_KEY" Pure,
    CheckSignature "CHECK_SIGNATURE" Pure,
    PairingCheck "PAIRING_CHECK" Pure,
    OpenChest "OPEN_CHEST" Pure,
    SaplingEmptyState "SAPLING_EMPTY_STATE" Pure,
    SaplingVerifyUpdate "SAPLING_VERIFY_UPDATE" Context,

    Ticket "TICKET" Fresh,
    ReadTicket "READ_TICKET" Pure,
    SplitTicket "SPLIT_TICKET" Pure,
    JoinTickets "JOIN_TICKETS" Pure,

    Address "ADDRESS" Pure,
    ImplicitAccount "IMPLICIT_ACCOUNT" Pure,
    IsImplicitAccount "IS_IMPLICIT_ACCOUNT" Pure,
    Contract "CONTRACT" Context,
    SelfContract "SELF" Context,
    SelfAddress "SELF_ADDRESS" Context,
    Sender "SENDER" Context,
    Source "SOURCE" Context,
    Amount "AMOUNT" Context,
    Balance "BALANCE" Context,
    Now "NOW" Context,
    Level "LEVEL" Context,
    ChainId "CHAIN_ID" Context,
    MinBlockTime "MIN_BLOCK_TIME" Context,
    VotingPower "VOTING_POWER" Context,
    TotalVotingPower "TOTAL_VOTING_POWER" Context,
    View "VIEW" Ordered,
    IndexAddress "INDEX_ADDRESS" Ordered,
    GetAddressIndex "GET_ADDRESS_INDEX" Ordered,

    TransferTokens "TRANSFER_TOKENS" Fresh,
    SetDelegate "SET_DELEGATE" Fresh,
    Emit "EMIT" Fresh,
}
