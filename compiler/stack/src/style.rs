//! The choices that no estimate gets right every time. Small code is generated in each way, and measured.

use optimise::Opening;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    pub opening: Opening,
    /// A pair of which one part is read gives way to that part at once.
    pub projects_early: bool,
    /// Junk goes as soon as it is next to the top, and none is kept through a branch.
    pub is_tidy: bool,
    /// Operands that take instructions to work out come first, and one shuffle then lines all of them up.
    pub computes_first: bool,
}

/// Each is tried on the best style so far.
pub(crate) const VARIATIONS: [fn(Style) -> Style; 5] = [
    |style| Style { projects_early: true, ..style },
    |style| Style { opening: Opening::Least, ..style },
    |style| Style { opening: Opening::Most, ..style },
    |style| Style { is_tidy: true, ..style },
    |style| Style { computes_first: true, ..style },
];

/// Code with more statements is generated only once.
pub(crate) const MAX_STATEMENTS: usize = 24;
