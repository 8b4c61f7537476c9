//! A compiled contract as a value of a test, and what it was compiled from.

use chain::Script;
use driver::Lowered;
use ir::Ty;
use michelson::Value;
use source::Name;
use std::sync::Arc;

/// A `michelson_contract`.
pub(crate) struct Code {
    pub script: Arc<Script>,
    /// What reports call it.
    pub label: Arc<str>,
    pub origin: Origin,
}

/// What a contract's mutants are made from.
#[derive(Clone)]
pub(crate) enum Origin {
    Functions(Functions),
    File(Arc<Lowered>),
    Michelson,
}

/// A contract as the values that test code holds.
#[derive(Clone)]
pub(crate) struct Functions {
    pub main: Value,
    /// The type of `main`, which holds the contract's interface.
    pub ty: Ty,
    pub views: Vec<(Name, Value)>,
    /// Whether they come from `contract_of`.
    pub is_module: bool,
}

impl Code {
    pub fn of(value: &Value) -> Option<&Code> {
        match value {
            Value::Foreign(foreign) => foreign.downcast_ref(),
            _ => None,
        }
    }

    pub fn into_value(self) -> Value {
        Value::Foreign(Arc::new(self))
    }
}
