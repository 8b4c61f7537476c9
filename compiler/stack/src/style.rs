//! The choices of the allocator that no estimate gets right every time. `backend` tries several, and measures.

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// A pair of which only one field is read is replaced by that field as soon as it is on top.
    pub projects_early: bool,
    /// Junk is dropped as soon as it is next to the top, and none is kept through a branch.
    pub is_tidy: bool,
    /// Operands that take instructions to work out come first, and one shuffle then lines all of them up.
    pub computes_first: bool,
}
