use micheline::Node;
use michelson::typed::Contract;
use michelson::{Checker, Constants, Error, Mode, Offline, Unparser};
use std::sync::Arc;

/// A script that has passed the type checker.
#[derive(Debug)]
pub struct Script {
    /// As it is sent, with its global constants by their hashes.
    pub node: Arc<Node>,
    pub contract: Arc<Contract>,
    /// The bytes of `node`.
    pub size: usize,
    /// The bytes that the chain keeps: with its global constants expanded, and its addresses and keys in binary.
    pub(crate) stored_size: usize,
    /// How many Micheline nodes it has, on which the gas of putting it in the cache of scripts depends.
    pub(crate) nodes: usize,
}

impl Script {
    /// `node` must have its macros expanded.
    pub fn load(node: Arc<Node>, constants: &Constants) -> Result<Script, Error> {
        let expanded = (!constants.is_empty()).then(|| constants.expand(Node::clone(&node))).transpose()?;
        let whole = expanded.as_ref().unwrap_or(&node);
        let contract = Arc::new(Checker::new(&Offline).script(whole)?);
        let stored = Unparser::within(Mode::Optimised, u64::MAX).code(whole);
        Ok(Script {
            contract,
            size: node.size(),
            stored_size: stored.size(),
            nodes: stored.descendants().count(),
            node,
        })
    }
}
