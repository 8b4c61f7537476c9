use micheline::{Node, Prim};
use source::{Name, recurse};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A Michelson type with its field annotations. Cloning, properties and sizes take constant time.
///
/// As in the protocol, `==` ignores annotations; [`Type::identical`] does not.
#[derive(Clone)]
pub struct Type {
    tag: Tag,
    memo_size: u16,
    /// With its leading `%`.
    field: Option<Name>,
    args: Option<Arc<Args>>,
}

/// The arguments of a compound type, and what is known of the whole.
struct Args {
    /// The second is `unit` in a type with one argument.
    items: [Type; 2],
    hash: u64,
    nodes: u32,
    /// Bytes in the arguments; for a pair, in the leaves of its comb.
    inner_bytes: u32,
    /// Leaves in a pair's comb, which an annotated pair on the right ends.
    leaves: u32,
    lacks: u8,
    annotated: bool,
}

const COMPARABLE: u8 = 1;
const PACKABLE: u8 = 2;
const PUSHABLE: u8 = 4;
const STORABLE: u8 = 8;
const PASSABLE: u8 = 16;
const DUPABLE: u8 = 32;
const BIG_MAP_VALUE: u8 = 64;
const VIEWABLE: u8 = 128;
const LAZY: u8 = COMPARABLE | PACKABLE | PUSHABLE | BIG_MAP_VALUE | VIEWABLE;

macro_rules! types {
    (
        leaves { $($constant:ident $leaf:ident $leaf_prim:ident $leaf_lacks:expr,)* }
        sized { $($sized_new:ident $sized:ident $sized_prim:ident $sized_lacks:expr,)* }
        unary { $($unary_new:ident $unary:ident $unary_prim:ident $unary_lacks:expr,)* }
        binary { $($binary_new:ident $binary:ident $binary_prim:ident $binary_lacks:expr,)* }
    ) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        enum Tag { $($leaf,)* $($sized,)* $($unary,)* $($binary,)* }

        /// The outermost layer of a [`Type`], to match on.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Shape<'a> {
            $($leaf,)*
            $($sized(u16),)*
            $($unary(&'a Type),)*
            $($binary(&'a Type, &'a Type),)*
        }

        impl Tag {
            /// The properties that a type loses by this constructor alone.
            fn lacks(self) -> u8 {
                match self {
                    $(Tag::$leaf => $leaf_lacks,)*
                    $(Tag::$sized => $sized_lacks,)*
                    $(Tag::$unary => $unary_lacks,)*
                    $(Tag::$binary => $binary_lacks,)*
                }
            }
        }

        impl Type {
            $(pub const $constant: Type = Type { tag: Tag::$leaf, memo_size: 0, field: None, args: None };)*

            $(pub fn $sized_new(memo_size: u16) -> Type {
                Type { tag: Tag::$sized, memo_size, field: None, args: None }
            })*

            $(pub fn $unary_new(argument: Type) -> Type {
                Type::compound(Tag::$unary, [argument, Type::UNIT])
            })*

            $(pub fn $binary_new(first: Type, second: Type) -> Type {
                Type::compound(Tag::$binary, [first, second])
            })*

            /// The type with no arguments that `prim` names.
            pub fn leaf(prim: Prim) -> Option<Type> {
                match prim {
                    $(Prim::$leaf_prim => Some(Type::$constant),)*
                    _ => None,
                }
            }

            #[inline]
            pub fn shape(&self) -> Shape<'_> {
                let [first, second] = self.args.as_ref().map_or(&NO_ARGS, |args| &args.items);
                match self.tag {
                    $(Tag::$leaf => Shape::$leaf,)*
                    $(Tag::$sized => Shape::$sized(self.memo_size),)*
                    $(Tag::$unary => Shape::$unary(first),)*
                    $(Tag::$binary => Shape::$binary(first, second),)*
                }
            }

            pub fn prim(&self) -> Prim {
                match self.tag {
                    $(Tag::$leaf => Prim::$leaf_prim,)*
                    $(Tag::$sized => Prim::$sized_prim,)*
                    $(Tag::$unary => Prim::$unary_prim,)*
                    $(Tag::$binary => Prim::$binary_prim,)*
                }
            }
        }

        impl Tag {
            fn arity(self) -> usize {
                match self {
                    $(Tag::$unary)|* => 1,
                    $(Tag::$binary)|* => 2,
                    _ => 0,
                }
            }
        }
    };
}

static NO_ARGS: [Type; 2] = [Type::UNIT, Type::UNIT];

types! {
    leaves {
        UNIT Unit TUnit 0,
        NEVER Never TNever 0,
        BOOL Bool TBool 0,
        INT Int TInt 0,
        NAT Nat TNat 0,
        MUTEZ Mutez TMutez 0,
        TIMESTAMP Timestamp TTimestamp 0,
        STRING String TString 0,
        BYTES Bytes TBytes 0,
        ADDRESS Address TAddress 0,
        KEY Key TKey 0,
        KEY_HASH KeyHash TKeyHash 0,
        SIGNATURE Signature TSignature 0,
        CHAIN_ID ChainId TChainId 0,
        OPERATION Operation TOperation !DUPABLE,
        BLS_G1 BlsG1 TBls12381G1 COMPARABLE,
        BLS_G2 BlsG2 TBls12381G2 COMPARABLE,
        BLS_FR BlsFr TBls12381Fr COMPARABLE,
        CHEST Chest TChest COMPARABLE,
        CHEST_KEY ChestKey TChestKey COMPARABLE,
    }
    sized {
        sapling_state SaplingState TSaplingState LAZY,
        sapling_transaction SaplingTransaction TSaplingTransaction COMPARABLE,
    }
    unary {
        option Option TOption 0,
        list List TList COMPARABLE,
        set Set TSet COMPARABLE,
        contract Contract TContract COMPARABLE | PUSHABLE | STORABLE | BIG_MAP_VALUE,
        ticket Ticket TTicket COMPARABLE | PACKABLE | PUSHABLE | DUPABLE | VIEWABLE,
    }
    binary {
        pair Pair TPair 0,
        or Or TOr 0,
        lambda Lambda TLambda COMPARABLE,
        map Map TMap COMPARABLE,
        big_map BigMap TBigMap LAZY,
    }
}

impl Type {
    fn compound(tag: Tag, items: [Type; 2]) -> Type {
        let used = &items[..tag.arity()];
        let [first, second] = &items;
        let (inner_bytes, leaves) = match (tag, second.comb_tail()) {
            (Tag::Pair, Some(tail)) => {
                (first.annotated_size() + tail.inner_bytes as usize, tail.leaves.saturating_add(1))
            }
            (Tag::Pair | Tag::Or, _) => (first.annotated_size() + second.annotated_size(), 2),
            _ => (used.iter().map(Type::size).sum(), 2),
        };
        let opaque = matches!(tag, Tag::Lambda | Tag::Contract);
        let mix = |hash: u64, item: &Type| (hash.rotate_left(23) ^ item.digest()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let args = Args {
            hash: used.iter().fold((tag as u64) << 32, mix),
            nodes: used.iter().fold(1, |nodes, item| nodes.saturating_add(item.nodes() as u32)),
            inner_bytes: inner_bytes.min(1 << 30) as u32,
            leaves,
            lacks: tag.lacks() | if opaque { 0 } else { first.lacks() | second.lacks() },
            annotated: used.iter().any(Type::is_annotated),
            items,
        };
        Type { tag, memo_size: 0, field: None, args: Some(Arc::new(args)) }
    }

    /// The right comb of `fields`: the field itself if there is one, `unit` if there is none.
    pub fn comb(fields: impl IntoIterator<Item = Type, IntoIter: DoubleEndedIterator>) -> Type {
        fields.into_iter().rev().reduce(|right, left| Type::pair(left, right)).unwrap_or(Type::UNIT)
    }

    /// Sets the field annotation, given without `%`; the empty name removes it.
    ///
    /// It is written only under `pair` and `or`, and at the root of a script's parameter.
    pub fn with_field(self, name: &str) -> Type {
        self.with_annotation((!name.is_empty()).then(|| Name::new(&format!("%{name}"))))
    }

    pub(crate) fn with_annotation(mut self, annotation: Option<Name>) -> Type {
        self.field = annotation;
        self
    }

    /// The field annotation, without `%`.
    pub fn field(&self) -> Option<&'static str> {
        self.field.map(|name| &name.as_str()[1..])
    }

    /// This type with no annotation at any depth.
    pub fn stripped(&self) -> Type {
        match &self.args {
            Some(args) if args.annotated => {
                Type::compound(self.tag, recurse(|| args.items.each_ref().map(Type::stripped)))
            }
            _ => self.clone().with_annotation(None),
        }
    }

    /// Whether there is an annotation at any depth.
    pub fn is_annotated(&self) -> bool {
        self.field.is_some() || self.args.as_ref().is_some_and(|args| args.annotated)
    }

    /// Equality, annotations included.
    pub fn identical(&self, other: &Type) -> bool {
        if self != other || self.field != other.field {
            return false;
        }
        match (&self.args, &other.args) {
            (Some(ours), Some(theirs)) if !Arc::ptr_eq(ours, theirs) && (ours.annotated || theirs.annotated) => {
                recurse(|| ours.items.iter().zip(&theirs.items).all(|(a, b)| a.identical(b)))
            }
            _ => true,
        }
    }

    pub fn args(&self) -> &[Type] {
        self.args.as_ref().map_or(&[], |args| &args.items[..self.tag.arity()])
    }

    /// The count that [`crate::limits::MAX_TYPE_NODES`] bounds.
    pub fn nodes(&self) -> usize {
        self.args.as_ref().map_or(1, |args| args.nodes as usize)
    }

    /// Fit for `COMPARE`, set elements, map keys and ticket contents.
    pub fn is_comparable(&self) -> bool {
        self.lacks() & COMPARABLE == 0
    }

    /// Fit for `PACK`.
    pub fn is_packable(&self) -> bool {
        self.lacks() & PACKABLE == 0
    }

    /// Fit for `PUSH`, `UNPACK`, `FAILWITH`, `EMIT` and capture by `APPLY`.
    pub fn is_pushable(&self) -> bool {
        self.lacks() & PUSHABLE == 0
    }

    pub fn is_storable(&self) -> bool {
        self.lacks() & STORABLE == 0
    }

    /// Fit for a contract's parameter.
    pub fn is_passable(&self) -> bool {
        self.lacks() & PASSABLE == 0
    }

    /// Free of tickets.
    pub fn is_dupable(&self) -> bool {
        self.lacks() & DUPABLE == 0
    }

    pub fn is_big_map_value(&self) -> bool {
        self.lacks() & BIG_MAP_VALUE == 0
    }

    /// Fit for the argument or the result of a view.
    pub fn is_viewable(&self) -> bool {
        self.lacks() & VIEWABLE == 0
    }

    /// The binary size of [`Type::to_node`].
    pub fn size(&self) -> usize {
        self.size_with(None)
    }

    /// The cheapest spelling, without the root's own annotation.
    pub fn to_node(&self) -> Node {
        self.spell(None)
    }

    /// The cheapest spelling, with the root's annotation: for a script's parameter.
    pub fn to_annotated_node(&self) -> Node {
        self.spell(self.field)
    }

    pub(crate) fn annotated_size(&self) -> usize {
        self.size_with(self.field)
    }

    fn size_with(&self, field: Option<Name>) -> usize {
        let annotation = field.map_or(0, |name| name.len());
        let plain = if field.is_some() { 6 } else { 2 } + annotation;
        let Some(args) = &self.args else {
            return plain + self.memo_node().map_or(0, |memo| memo.size());
        };
        let own = if self.is_flat(field) { 10 + annotation } else { plain + 2 * (args.leaves as usize - 2) };
        own + args.inner_bytes as usize
    }

    /// Whether `pair a b c …` is no dearer than nested pairs.
    fn is_flat(&self, field: Option<Name>) -> bool {
        self.args.as_ref().is_some_and(|args| args.leaves >= if field.is_some() { 4 } else { 6 })
    }

    fn spell(&self, field: Option<Name>) -> Node {
        let named = matches!(self.tag, Tag::Pair | Tag::Or);
        let child = |child: &Type| recurse(|| child.spell(if named { child.field } else { None }));
        let mut items = Vec::with_capacity(self.tag.arity());
        let mut rest = self.args();
        while let [first, second] = rest
            && self.is_flat(field)
            && second.comb_tail().is_some()
        {
            items.push(child(first));
            rest = second.args();
        }
        items.extend(rest.iter().map(child).chain(self.memo_node()));
        Node::prim(self.prim(), items).annotated(field)
    }

    fn memo_node(&self) -> Option<Node> {
        matches!(self.tag, Tag::SaplingState | Tag::SaplingTransaction).then(|| Node::int(self.memo_size))
    }

    /// The arguments of a pair that continues the comb of the pair on whose right it stands.
    fn comb_tail(&self) -> Option<&Args> {
        if self.tag == Tag::Pair && self.field.is_none() { self.args.as_deref() } else { None }
    }

    fn lacks(&self) -> u8 {
        self.args.as_ref().map_or(self.tag.lacks(), |args| args.lacks)
    }

    fn digest(&self) -> u64 {
        self.args.as_ref().map_or(1 + self.tag as u64 + ((self.memo_size as u64) << 8), |args| args.hash)
    }
}

impl Drop for Args {
    fn drop(&mut self) {
        if self.nodes > 64 {
            recurse(|| self.items = [Type::UNIT, Type::UNIT]);
        }
    }
}

impl PartialEq for Type {
    #[inline]
    fn eq(&self, other: &Type) -> bool {
        self.tag == other.tag
            && match (&self.args, &other.args) {
                (Some(ours), Some(theirs)) => {
                    Arc::ptr_eq(ours, theirs) || (ours.hash == theirs.hash && recurse(|| ours.items == theirs.items))
                }
                _ => self.memo_size == other.memo_size,
            }
    }
}

impl Eq for Type {}

impl Hash for Type {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.nodes() > 4 * crate::limits::MAX_TYPE_NODES {
            return write!(out, "{} …", self.prim());
        }
        fmt::Display::fmt(&self.to_node(), out)
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
