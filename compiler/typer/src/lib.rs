//! Resolves names and infers types: the core syntax tree in, the typed tree out.
//!
//! `check` infers types. It hands the typed parts of a statement to `desugar`, which puts them together as the few forms
//! that the typed tree has. `lint` then looks for traps in that tree.
//!
//! Checking is bidirectional, with union-find variables and let-polymorphism by levels (Rémy, "Extension of ML type
//! system with a sorted equational theory on types", 1992). Records and variants are structural, and their Michelson
//! layout is part of their type. Modules leave no trace in the typed tree: every value is a [`tree::VarId`].

mod check;
mod desugar;
pub mod index;
mod lint;
mod module;
pub mod tree;
pub mod types;

pub use check::{Checker, Library, Links};
pub use module::{
    Contract, DynamicEntrypoint, Entrypoint, Item, Member, Module, Namespace, Signature, TypeDefinition, View,
};
