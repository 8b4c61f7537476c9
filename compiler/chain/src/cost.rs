//! The gas, in milligas, and the storage fees of what happens around a script's own code.

use crate::Originated;
use michelson::gas::{DECODE_BYTE, storage_read, storage_write};

/// Any operation, external or internal.
pub const OPERATION: u64 = 100_000;
/// Paying an implicit account.
pub const IMPLICIT_TRANSFER: u64 = 2_000_000;
/// A look-up in the cache of scripts, or an update of it.
pub const CACHE: u64 = 700;

pub const MUTEZ_PER_BYTE: i64 = 250;
/// What a new account or contract counts as, before its script.
pub const ACCOUNT_BYTES: usize = 257;
/// The most new bytes that an operation may pay for.
pub const MAX_BURNT_BYTES: usize = 60_000;

/// Checking the Ed25519 signature of an operation with a payload of this size.
pub fn signature(payload: usize) -> u64 {
    let bytes = 90 + payload as u64;
    65_800 + 33 * bytes + bytes / 8
}

/// Finding a contract's code or storage, and decoding it.
pub fn read(bytes: usize) -> u64 {
    storage_read(5, 0) + storage_read(5, bytes) + DECODE_BYTE * bytes as u64
}

/// Reading a script and its storage, and checking both.
pub fn load(contract: &Originated) -> u64 {
    let script = &contract.script;
    read(script.stored_size)
        + read(contract.storage_bytes)
        + script.contract.gas
        + weigh(script.nodes)
        + contract.storage_gas
}

pub fn weigh(nodes: usize) -> u64 {
    nodes as u64 * 51
}

pub fn write(bytes: usize) -> u64 {
    storage_write(bytes + 4)
}

/// The buffer for a value of a big map.
pub fn allocate(bytes: usize) -> u64 {
    2_000 * (14 + bytes.div_ceil(8) as u64)
}
