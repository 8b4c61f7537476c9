//! Reading types, and the properties that the protocol asks of them.

use super::{Checked, Checker, annotations, arguments, unexpected};
use crate::limits::{MAX_DEPTH, MAX_TYPE_NODES};
use crate::{ErrorKind, Shape, Type, error::brief, gas};
use micheline::{Node, Prim};
use num_traits::ToPrimitive;
use source::{Span, recurse};

/// A place that only some types may take, and how a message names it.
pub struct Role(fn(&Type) -> bool, &'static str);

pub const PUSHED: Role = Role(Type::is_pushable, "be written as a constant");
pub const PACKED: Role = Role(Type::is_packable, "be packed");
pub const UNPACKED: Role = Role(Type::is_pushable, "be unpacked");
pub const CAPTURED: Role = Role(Type::is_pushable, "be captured by a function");
pub const FAILURE: Role = Role(Type::is_pushable, "be the value of a failure");
pub const EVENT: Role = Role(Type::is_pushable, "be emitted in an event");
pub const STORED: Role = Role(Type::is_storable, "be kept in a contract's storage");
pub const PASSED: Role = Role(Type::is_passable, "be passed to a contract");
pub const VIEWED: Role = Role(Type::is_viewable, "be passed to or from a view");
pub const IN_BIG_MAP: Role = Role(Type::is_big_map_value, "be kept in a big map");

impl Role {
    pub fn admit(&self, ty: &Type, span: Span) -> Checked<()> {
        if self.0(ty) {
            return Ok(());
        }
        let message = format!("a value of type `{}` cannot {}", brief(culprit(ty, self.0)), self.1);
        Err(ErrorKind::ForbiddenType.at(span, message))
    }
}

pub fn comparable(ty: &Type, span: Span) -> Checked<()> {
    if ty.is_comparable() {
        return Ok(());
    }
    let message = format!(
        "values of type `{}` cannot be compared, so they cannot be keys, set elements or ticket contents either",
        brief(culprit(ty, Type::is_comparable))
    );
    Err(ErrorKind::NotComparable.at(span, message))
}

/// The outermost part of `ty` that lacks a property by its own constructor.
fn culprit(mut ty: &Type, has: fn(&Type) -> bool) -> &Type {
    while let Some(part) = ty.args().iter().find(|part| !has(part))
        && !matches!(ty.shape(), Shape::Lambda(..) | Shape::Contract(_) | Shape::BigMap(..))
    {
        ty = part;
    }
    ty
}

pub fn bounded(ty: Type, span: Span) -> Checked<Type> {
    if ty.nodes() <= MAX_TYPE_NODES {
        return Ok(ty);
    }
    Err(ErrorKind::TypeTooLarge
        .at(span, format!("a type has more than the {MAX_TYPE_NODES} nodes that the protocol allows")))
}

pub fn memo_size(node: &Node) -> Checked<u16> {
    let size = node.as_int().and_then(ToPrimitive::to_u16);
    size.ok_or_else(|| ErrorKind::BadLiteral.at(node.span, "a memo size is a number from 0 to 65535"))
}

impl Checker<'_> {
    pub fn ty(&mut self, node: &Node) -> Checked<Type> {
        annotations::check(node, [0, 1, 0])?;
        self.bare_type(node)
    }

    pub(super) fn type_for(&mut self, node: &Node, role: Role) -> Checked<Type> {
        let ty = self.ty(node)?;
        role.admit(&ty, node.span)?;
        Ok(ty)
    }

    pub(super) fn key_type(&mut self, node: &Node) -> Checked<Type> {
        let ty = self.ty(node)?;
        comparable(&ty, node.span)?;
        Ok(ty)
    }

    /// A type that may have a field annotation.
    pub(super) fn field_type(&mut self, node: &Node) -> Checked<Type> {
        let field = node.annots().iter().copied().find(|annot| annot.len() > 1 && annot.starts_with('%'));
        annotations::check(node, [0, 1, u8::from(field.is_some())])?;
        Ok(self.bare_type(node)?.with_annotation(field))
    }

    fn bare_type(&mut self, node: &Node) -> Checked<Type> {
        self.gas += gas::CHECK_TYPE;
        let Some((prim, args)) = node.as_prim() else { return Err(unexpected(node, "a type")) };
        if let Some(leaf) = Type::leaf(prim) {
            return arguments::<0>(node).map(|_| leaf);
        }
        if self.depth > MAX_DEPTH {
            return Err(ErrorKind::TypeTooLarge.at(node.span, "a type is nested deeper than the protocol allows"));
        }
        self.depth += 1;
        let ty = recurse(|| self.compound_type(node, prim, args));
        self.depth -= 1;
        bounded(ty.map_err(|error| error.within(node.span))?, node.span)
    }

    fn compound_type(&mut self, node: &Node, prim: Prim, args: &[Node]) -> Checked<Type> {
        let one = || arguments::<1>(node).map(|[only]| only);
        let two = |index: usize| arguments::<2>(node).map(|both| &both[index]);
        Ok(match prim {
            Prim::TPair if args.len() > 2 => {
                self.gas += gas::CHECK_TYPE * (args.len() as u64 - 2);
                Type::comb(args.iter().map(|arg| self.field_type(arg)).collect::<Checked<Vec<_>>>()?)
            }
            Prim::TPair => Type::pair(self.field_type(two(0)?)?, self.field_type(two(1)?)?),
            Prim::TOr => Type::or(self.field_type(two(0)?)?, self.field_type(two(1)?)?),
            Prim::TLambda => Type::lambda(self.ty(two(0)?)?, self.ty(two(1)?)?),
            Prim::TMap => Type::map(self.key_type(two(0)?)?, self.ty(two(1)?)?),
            Prim::TBigMap => Type::big_map(self.key_type(two(0)?)?, self.type_for(two(1)?, IN_BIG_MAP)?),
            Prim::TOption => Type::option(self.ty(one()?)?),
            Prim::TList => Type::list(self.ty(one()?)?),
            Prim::TSet => Type::set(self.key_type(one()?)?),
            Prim::TTicket => Type::ticket(self.key_type(one()?)?),
            Prim::TContract => Type::contract(self.type_for(one()?, PASSED)?),
            Prim::TSaplingState => Type::sapling_state(memo_size(one()?)?),
            Prim::TSaplingTransaction => Type::sapling_transaction(memo_size(one()?)?),
            Prim::TSaplingTransactionDeprecated | Prim::TTxRollupL2Address => {
                return Err(ErrorKind::Deprecated.at(node.span, format!("the protocol no longer accepts `{prim}`")));
            }
            _ => return Err(unexpected(node, "a type")),
        })
    }
}
