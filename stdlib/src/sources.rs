//! The library's files. The build script reads this list too.

/// The module name of the files whose declarations are in scope everywhere.
pub const PRELUDE: &str = "";

pub struct Source {
    pub module: &'static str,
    pub path: &'static str,
    pub text: &'static str,
    /// It holds what LIGO 1.0 dropped, and adds to its module under edition 0.x alone.
    pub is_old: bool,
}

macro_rules! sources {
    ($($module:literal $file:literal,)* ; $($old_module:literal $old_file:literal,)*) => {
        /// A module's files, in the order in which they are read.
        pub const SOURCES: &[Source] = &[
            $(sources!(@one $module, $file, false),)*
            $(sources!(@one $old_module, $old_file, true),)*
        ];
    };
    (@one $module:literal, $file:literal, $is_old:literal) => {
        Source { module: $module, path: concat!("<stdlib>/", $file), text: include_str!(concat!("../", $file)), is_old: $is_old }
    };
}

sources! {
    "" "prelude.mligo",
    "Assert" "assert.mligo",
    "Big_map" "big_map.mligo",
    "Big_set" "big_set.mligo",
    "Bitwise" "bitwise.mligo",
    "Bytes" "bytes.mligo",
    "Crypto" "crypto.mligo",
    "Dynamic_entrypoints" "dynamic_entrypoints.mligo",
    "Fa2" "fa2/interface.mligo",
    "Fa2" "fa2/operators.mligo",
    "Fa2" "fa2/assets.mligo",
    "Fa2" "fa2/roles.mligo",
    "Fa2" "fa2/hooks.mligo",
    "List" "list.mligo",
    "Map" "map.mligo",
    "Option" "option.mligo",
    "Set" "set.mligo",
    "Store" "store.mligo",
    "String" "string.mligo",
    "Test" "test/flat.mligo",
    "Test" "test/checking.mligo",
    "Test" "test/grouped.mligo",
    "Tezos" "tezos.mligo",
    "Tuple2" "tuple2.mligo",
    ;
    "" "old/prelude.mligo",
    "Big_map" "old/big_map.mligo",
    "Current" "old/current.mligo",
    "Layout" "old/layout.mligo",
    "Loop" "old/loop.mligo",
    "Map" "old/map.mligo",
    "Michelson" "old/michelson.mligo",
    "Operation" "old/operation.mligo",
    "Pascaligo" "old/pascaligo.mligo",
    "Test" "old/test.mligo",
    "Tezos" "old/tezos.mligo",
}
