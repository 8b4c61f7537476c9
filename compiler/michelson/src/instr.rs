use crate::{Script, Type};
use micheline::{Children, Node, Prim};
use source::{Name, Span};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The code between braces. It derefs to a `Vec<Instr>`, and converts from and to one.
pub type Block = Children<Instr>;

/// An instruction, and the source that it comes from. Equality and hashing ignore spans.
#[derive(Clone)]
pub struct Instr {
    pub op: Op,
    pub span: Span,
}

macro_rules! operations {
    ($($plain:ident)*) => {
        /// What an [`Instr`] does. Counts are as Michelson writes them, and get the short spelling where there is one.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum Op {
            Drop(u32),
            /// `Dup(1)` copies the top.
            Dup(u32),
            Dig(u32),
            Dug(u32),
            Dip(u32, Block),
            Pair(u32),
            Unpair(u32),
            /// `GET n`; [`Op::Get`] is the one on maps.
            GetN(u32),
            /// `UPDATE n`; [`Op::Update`] is the one on sets and maps.
            UpdateN(u32),
            Push(Type, Arc<Node>),
            None(Type),
            /// With the type of the right side.
            Left(Type),
            /// With the type of the left side.
            Right(Type),
            Nil(Type),
            EmptySet(Type),
            EmptyMap(Type, Type),
            EmptyBigMap(Type, Type),
            Unpack(Type),
            If(Block, Block),
            IfNone(Block, Block),
            IfLeft(Block, Block),
            IfCons(Block, Block),
            Loop(Block),
            LoopLeft(Block),
            Iter(Block),
            Map(Block),
            Lambda(Type, Type, Block),
            /// The body starts with the argument on top of the function itself.
            LambdaRec(Type, Type, Block),
            /// Entrypoints and event tags are without their `%`.
            Contract(Option<Name>, Type),
            SelfContract(Option<Name>),
            Emit(Option<Name>, Option<Type>),
            View(Name, Type),
            CreateContract(Box<Script>),
            SaplingEmptyState(u16),
            /// Instructions in braces of their own.
            Group(Block),
            /// Hand-written instructions, spliced into the enclosing block exactly as they are.
            Verbatim(Arc<[Node]>),
            $($plain,)*
        }

        impl Op {
            /// The instruction that `prim` names, if it never takes an argument or an annotation that matters.
            pub fn plain(prim: Prim) -> Option<Op> {
                match prim {
                    $(Prim::$plain => Some(Op::$plain),)*
                    _ => None,
                }
            }

            /// The inverse of [`Op::plain`].
            pub fn plain_prim(&self) -> Option<Prim> {
                match self {
                    $(Op::$plain => Some(Prim::$plain),)*
                    _ => None,
                }
            }
        }
    };
}

operations! {
    Swap Car Cdr Unit Some Cons Never Failwith Exec Apply
    Add Sub SubMutez Mul Ediv Abs Neg Isnat Int Nat Bytes Lsl Lsr And Or Xor Not
    Compare Eq Neq Lt Gt Le Ge
    Size Concat Slice Mem Get Update GetAndUpdate Pack
    Blake2b Sha256 Sha512 Sha3 Keccak HashKey CheckSignature PairingCheck OpenChest SaplingVerifyUpdate
    Amount Balance Now Level Sender Source SelfAddress ChainId MinBlockTime VotingPower TotalVotingPower
    Address ImplicitAccount IsImplicitAccount IndexAddress GetAddressIndex TransferTokens SetDelegate
    Ticket ReadTicket SplitTicket JoinTickets
}

impl Op {
    pub fn at(self, span: Span) -> Instr {
        Instr { op: self, span }
    }

    pub fn push(ty: Type, data: Node) -> Op {
        Op::Push(ty, Arc::new(data))
    }

    /// The blocks directly inside, apart from those of a created contract.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let (first, second) = match self {
            Op::If(a, b) | Op::IfNone(a, b) | Op::IfLeft(a, b) | Op::IfCons(a, b) => (Some(a), Some(b)),
            Op::Dip(_, a) | Op::Loop(a) | Op::LoopLeft(a) | Op::Iter(a) | Op::Map(a) => (Some(a), None),
            Op::Lambda(_, _, a) | Op::LambdaRec(_, _, a) | Op::Group(a) => (Some(a), None),
            _ => (None, None),
        };
        first.into_iter().chain(second)
    }

    /// As [`Op::blocks`].
    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let (first, second) = match self {
            Op::If(a, b) | Op::IfNone(a, b) | Op::IfLeft(a, b) | Op::IfCons(a, b) => (Some(a), Some(b)),
            Op::Dip(_, a) | Op::Loop(a) | Op::LoopLeft(a) | Op::Iter(a) | Op::Map(a) => (Some(a), None),
            Op::Lambda(_, _, a) | Op::LambdaRec(_, _, a) | Op::Group(a) => (Some(a), None),
            _ => (None, None),
        };
        first.into_iter().chain(second)
    }
}

impl From<Op> for Instr {
    fn from(op: Op) -> Instr {
        op.at(Span::NONE)
    }
}

impl PartialEq for Instr {
    fn eq(&self, other: &Instr) -> bool {
        // An event's annotations are published with it, so they tell two `EMIT`s apart.
        if let (Op::Emit(_, Some(ours)), Op::Emit(_, Some(theirs))) = (&self.op, &other.op)
            && !ours.identical(theirs)
        {
            return false;
        }
        self.op == other.op
    }
}

impl Eq for Instr {}

impl Hash for Instr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.op.hash(state);
    }
}

impl fmt::Debug for Instr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let code = crate::code_to_node(std::slice::from_ref(self));
        match code.children() {
            [only] => only.fmt(out),
            _ => code.fmt(out),
        }
    }
}
