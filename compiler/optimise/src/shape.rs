//! Michelson types without annotations, interned so that values can carry them as indices.

use micheline::Prim;
use michelson::Type;
use rustc_hash::FxHashMap;
use source::recurse;
use std::ops::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape(u32);

impl Shape {
    pub const UNIT: Shape = Shape(0);
    pub const BOOL: Shape = Shape(1);
    pub const INT: Shape = Shape(2);
    pub const NAT: Shape = Shape(3);
    pub const MUTEZ: Shape = Shape(4);
}

pub struct Shapes {
    infos: Vec<Info>,
    known: FxHashMap<Type, Shape>,
    pairs: FxHashMap<(Shape, Shape), Shape>,
}

struct Info {
    ty: Type,
    args: [Shape; 2],
    has_lambda: bool,
    has_operation: bool,
}

impl Default for Shapes {
    fn default() -> Shapes {
        let mut shapes = Shapes { infos: Vec::new(), known: FxHashMap::default(), pairs: FxHashMap::default() };
        for ty in [Type::UNIT, Type::BOOL, Type::INT, Type::NAT, Type::MUTEZ] {
            shapes.intern(&ty);
        }
        shapes
    }
}

impl Shapes {
    pub(crate) fn intern(&mut self, ty: &Type) -> Shape {
        if let Some(&shape) = self.known.get(ty) {
            return shape;
        }
        let mut info = Info {
            ty: ty.clone(),
            args: [Shape::UNIT; 2],
            has_lambda: ty.prim() == Prim::TLambda,
            has_operation: ty.prim() == Prim::TOperation,
        };
        for (index, arg) in ty.args().iter().enumerate() {
            let arg = recurse(|| self.intern(arg));
            info.args[index] = arg;
            info.has_lambda |= self.has_lambda(arg);
            info.has_operation |= self.has_operation(arg);
        }
        let shape = Shape(self.infos.len() as u32);
        self.infos.push(info);
        self.known.insert(ty.clone(), shape);
        shape
    }

    pub(crate) fn pair(&mut self, left: Shape, right: Shape) -> Shape {
        if let Some(&shape) = self.pairs.get(&(left, right)) {
            return shape;
        }
        let shape = self.intern(&Type::pair(self[left].clone(), self[right].clone()));
        self.pairs.insert((left, right), shape);
        shape
    }

    pub(crate) fn comb(&mut self, items: &[Shape]) -> Shape {
        items.iter().copied().rev().reduce(|right, left| self.pair(left, right)).unwrap_or(Shape::UNIT)
    }

    pub(crate) fn or(&mut self, left: Shape, right: Shape) -> Shape {
        self.intern(&Type::or(self[left].clone(), self[right].clone()))
    }

    pub(crate) fn option(&mut self, item: Shape) -> Shape {
        self.intern(&Type::option(self[item].clone()))
    }

    pub(crate) fn lambda(&mut self, from: Shape, to: Shape) -> Shape {
        self.intern(&Type::lambda(self[from].clone(), self[to].clone()))
    }

    /// The type's arguments, filled up with `unit`.
    pub fn args(&self, shape: Shape) -> [Shape; 2] {
        self.infos[shape.0 as usize].args
    }

    pub fn is(&self, shape: Shape, prim: Prim) -> bool {
        self[shape].prim() == prim
    }

    pub(crate) fn has_lambda(&self, shape: Shape) -> bool {
        self.infos[shape.0 as usize].has_lambda
    }

    /// Whether two values made in the same way can stand for each other: tickets and operations cannot.
    pub(crate) fn is_mergeable(&self, shape: Shape) -> bool {
        self[shape].is_dupable() && !self.has_operation(shape)
    }

    fn has_operation(&self, shape: Shape) -> bool {
        self.infos[shape.0 as usize].has_operation
    }
}

impl Index<Shape> for Shapes {
    type Output = Type;

    fn index(&self, shape: Shape) -> &Type {
        &self.infos[shape.0 as usize].ty
    }
}
