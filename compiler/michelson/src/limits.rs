//! The limits of protocol 025, Ushuaia.

pub use micheline::identity::MAX_ENTRYPOINT;
pub use micheline::{MAX_ANNOTATION, MAX_DEPTH};

/// Bytes in an operation, and so in a script with its first storage.
pub const MAX_OPERATION_BYTES: usize = 32_768;
/// What an origination takes beside its script and storage: the branch (32), its tag (1), the source (21), the fee, counter
/// and two limits (13), the balance and delegate (2), two lengths (8) and the signature (64).
pub const ORIGINATION_BYTES: usize = 141;
/// Those of `Unit` or `0`.
pub const LEAST_VALUE_BYTES: usize = 2;
pub const MAX_TYPE_NODES: usize = 2_001;
/// The argument of `DUP`, `DIG`, `DUG`, `DIP`, `DROP`, `PAIR` and `UNPAIR`.
pub const MAX_STACK_INDEX: u32 = 1_023;
/// The argument of `GET` and `UPDATE`.
pub const MAX_COMB_INDEX: u32 = 2_047;
pub const MAX_NAT_SHIFT: usize = 256;
pub const MAX_BYTES_SHIFT: usize = 64_000;
pub const MAX_MUTEZ: i64 = i64::MAX;
/// Gas in an operation.
pub const MAX_GAS: u64 = 1_040_000;
