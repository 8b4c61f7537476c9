use source::Name;
use std::fmt;

macro_rules! primitives {
    ($($variant:ident $code:literal $name:literal,)*) => {
        /// A primitive. Instructions have bare names; `T` marks types, `D` data, `K` sections and `H` constants.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Prim {
            $($variant,)*
            /// A word that the protocol does not know, such as a macro. It has no binary form.
            Other(Name),
        }

        impl Prim {
            /// The protocol's names, in the order of their codes.
            pub const NAMES: &[&str] = &[$($name,)*];

            pub fn from_name(name: &str) -> Prim {
                match name {
                    $($name => Prim::$variant,)*
                    _ => Prim::Other(Name::new(name)),
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Prim::$variant => $name,)*
                    Prim::Other(name) => name.as_str(),
                }
            }

            pub fn from_code(code: u8) -> Option<Prim> {
                match code {
                    $($code => Some(Prim::$variant),)*
                    _ => None,
                }
            }

            pub fn code(self) -> Option<u8> {
                match self {
                    $(Prim::$variant => Some($code),)*
                    Prim::Other(_) => None,
                }
            }
        }
    };
}

primitives! {
    KParameter 0 "parameter", KStorage 1 "storage", KCode 2 "code",
    DFalse 3 "False", DElt 4 "Elt", DLeft 5 "Left",
    DNone 6 "None", DPair 7 "Pair", DRight 8 "Right",
    DSome 9 "Some", DTrue 10 "True", DUnit 11 "Unit",
    Pack 12 "PACK", Unpack 13 "UNPACK", Blake2b 14 "BLAKE2B",
    Sha256 15 "SHA256", Sha512 16 "SHA512", Abs 17 "ABS",
    Add 18 "ADD", Amount 19 "AMOUNT", And 20 "AND",
    Balance 21 "BALANCE", Car 22 "CAR", Cdr 23 "CDR",
    CheckSignature 24 "CHECK_SIGNATURE", Compare 25 "COMPARE", Concat 26 "CONCAT",
    Cons 27 "CONS", CreateAccount 28 "CREATE_ACCOUNT", CreateContract 29 "CREATE_CONTRACT",
    ImplicitAccount 30 "IMPLICIT_ACCOUNT", Dip 31 "DIP", Drop 32 "DROP",
    Dup 33 "DUP", Ediv 34 "EDIV", EmptyMap 35 "EMPTY_MAP",
    EmptySet 36 "EMPTY_SET", Eq 37 "EQ", Exec 38 "EXEC",
    Failwith 39 "FAILWITH", Ge 40 "GE", Get 41 "GET",
    Gt 42 "GT", HashKey 43 "HASH_KEY", If 44 "IF",
    IfCons 45 "IF_CONS", IfLeft 46 "IF_LEFT", IfNone 47 "IF_NONE",
    Int 48 "INT", Lambda 49 "LAMBDA", Le 50 "LE",
    Left 51 "LEFT", Loop 52 "LOOP", Lsl 53 "LSL",
    Lsr 54 "LSR", Lt 55 "LT", Map 56 "MAP",
    Mem 57 "MEM", Mul 58 "MUL", Neg 59 "NEG",
    Neq 60 "NEQ", Nil 61 "NIL", None 62 "NONE",
    Not 63 "NOT", Now 64 "NOW", Or 65 "OR",
    Pair 66 "PAIR", Push 67 "PUSH", Right 68 "RIGHT",
    Size 69 "SIZE", Some 70 "SOME", Source 71 "SOURCE",
    Sender 72 "SENDER", SelfContract 73 "SELF", StepsToQuota 74 "STEPS_TO_QUOTA",
    Sub 75 "SUB", Swap 76 "SWAP", TransferTokens 77 "TRANSFER_TOKENS",
    SetDelegate 78 "SET_DELEGATE", Unit 79 "UNIT", Update 80 "UPDATE",
    Xor 81 "XOR", Iter 82 "ITER", LoopLeft 83 "LOOP_LEFT",
    Address 84 "ADDRESS", Contract 85 "CONTRACT", Isnat 86 "ISNAT",
    Cast 87 "CAST", Rename 88 "RENAME", TBool 89 "bool",
    TContract 90 "contract", TInt 91 "int", TKey 92 "key",
    TKeyHash 93 "key_hash", TLambda 94 "lambda", TList 95 "list",
    TMap 96 "map", TBigMap 97 "big_map", TNat 98 "nat",
    TOption 99 "option", TOr 100 "or", TPair 101 "pair",
    TSet 102 "set", TSignature 103 "signature", TString 104 "string",
    TBytes 105 "bytes", TMutez 106 "mutez", TTimestamp 107 "timestamp",
    TUnit 108 "unit", TOperation 109 "operation", TAddress 110 "address",
    Slice 111 "SLICE", Dig 112 "DIG", Dug 113 "DUG",
    EmptyBigMap 114 "EMPTY_BIG_MAP", Apply 115 "APPLY", TChainId 116 "chain_id",
    ChainId 117 "CHAIN_ID", Level 118 "LEVEL", SelfAddress 119 "SELF_ADDRESS",
    TNever 120 "never", Never 121 "NEVER", Unpair 122 "UNPAIR",
    VotingPower 123 "VOTING_POWER", TotalVotingPower 124 "TOTAL_VOTING_POWER", Keccak 125 "KECCAK",
    Sha3 126 "SHA3", PairingCheck 127 "PAIRING_CHECK", TBls12381G1 128 "bls12_381_g1",
    TBls12381G2 129 "bls12_381_g2", TBls12381Fr 130 "bls12_381_fr", TSaplingState 131 "sapling_state",
    TSaplingTransactionDeprecated 132 "sapling_transaction_deprecated", SaplingEmptyState 133 "SAPLING_EMPTY_STATE", SaplingVerifyUpdate 134 "SAPLING_VERIFY_UPDATE",
    TTicket 135 "ticket", TicketDeprecated 136 "TICKET_DEPRECATED", ReadTicket 137 "READ_TICKET",
    SplitTicket 138 "SPLIT_TICKET", JoinTickets 139 "JOIN_TICKETS", GetAndUpdate 140 "GET_AND_UPDATE",
    TChest 141 "chest", TChestKey 142 "chest_key", OpenChest 143 "OPEN_CHEST",
    View 144 "VIEW", KView 145 "view", HConstant 146 "constant",
    SubMutez 147 "SUB_MUTEZ", TTxRollupL2Address 148 "tx_rollup_l2_address", MinBlockTime 149 "MIN_BLOCK_TIME",
    TSaplingTransaction 150 "sapling_transaction", Emit 151 "EMIT", DLambdaRec 152 "Lambda_rec",
    LambdaRec 153 "LAMBDA_REC", Ticket 154 "TICKET", Bytes 155 "BYTES",
    Nat 156 "NAT", DTicket 157 "Ticket", IsImplicitAccount 158 "IS_IMPLICIT_ACCOUNT",
    IndexAddress 159 "INDEX_ADDRESS", GetAddressIndex 160 "GET_ADDRESS_INDEX",
}

impl fmt::Display for Prim {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}
