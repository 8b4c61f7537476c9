//! The names and the shapes of `michelson_pair_right_comb` and its like.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nesting {
    Left,
    Right,
}

impl Nesting {
    /// Whether a type of this name is the comb of a variant, and how it nests.
    pub fn of_type(name: &str) -> Option<(bool, Nesting)> {
        match name {
            "michelson_pair_left_comb" => Some((false, Nesting::Left)),
            "michelson_pair_right_comb" => Some((false, Nesting::Right)),
            "michelson_or_left_comb" => Some((true, Nesting::Left)),
            "michelson_or_right_comb" => Some((true, Nesting::Right)),
            _ => None,
        }
    }

    /// That of a function of the library's `Layout`, by its attributes.
    pub fn of_conversion(attributes: &[crate::Attribute]) -> Option<Nesting> {
        let side = crate::attribute(attributes, "comb")?.value.as_deref()?;
        Some(if side == "left" { Nesting::Left } else { Nesting::Right })
    }

    /// Makes a comb of the leaves, two at a time.
    pub fn join<T>(self, leaves: Vec<T>, mut pair: impl FnMut([T; 2]) -> T) -> Option<T> {
        match self {
            Nesting::Left => leaves.into_iter().reduce(|inner, leaf| pair([inner, leaf])),
            Nesting::Right => leaves.into_iter().rev().reduce(|inner, leaf| pair([leaf, inner])),
        }
    }
}
