//! What a random program may be made of, and what is known of the one that was made.

use crate::generate::Text;
use source::{Dialect, Edition};

/// Who must be able to run a program, besides ligoc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    None,
    /// The source in this dialect keeps to what LIGO 0.69 compiles.
    Ligo(Dialect),
    /// There is only JsLIGO, and it is JavaScript too once its types are left out.
    JavaScript,
}

/// A part of the language that can be left out of a run, to tell one fault from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Feature {
    /// Values read from the chain that a stored function or a created contract names
    ChainValues,
    /// Records with no annotation, where several types have their fields
    RivalRecords,
    /// Constructors with no annotation, where several types have them
    RivalConstructors,
    /// Signatures that list a contract's entrypoints in another order
    SignatureOrder,
    /// Amounts that are typed by an alias of mutez
    Aliases,
    /// Updates that name a field twice
    RepeatedUpdates,
    /// Entrypoints and views that a later declaration hides
    ShadowedEntrypoints,
    /// Top-level declarations that read the chain or can fail
    TopLevelEffects,
    /// Directives inside inserted Michelson
    Directives,
    /// Inserted Michelson that is packed
    PackedMichelson,
    /// Slices and shifts whose results are not used
    UnusedSlices,
    /// The script that a test originates, and the mutants that it makes
    Tests,
    /// `do … while`, beside Node.js
    DoWhile,
    /// Inner functions that call themselves, beside Node.js
    InnerRecursion,
}

#[derive(Clone, Debug)]
pub struct Profile {
    pub reference: Reference,
    pub edition: Edition,
    /// Whether the sources are PascaLIGO and CameLIGO, in place of CameLIGO and JsLIGO.
    pub is_pascaligo: bool,
    pub features: Vec<Feature>,
}

impl Profile {
    /// Three seeds in four are of edition 1.x. Half of the others have the JsLIGO syntax of 0.x, and a quarter are PascaLIGO.
    pub fn of_seed(seed: u64, features: &[Feature]) -> Profile {
        let (reference, edition) = match seed % 8 {
            6 => (Reference::None, Edition::V0),
            7 => (Reference::Ligo(Dialect::JsLigo), Edition::V0),
            _ => (Reference::None, Edition::V1),
        };
        Profile { reference, edition, is_pascaligo: seed % 16 == 14, features: features.to_vec() }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    pub fn is_portable(&self) -> bool {
        matches!(self.reference, Reference::Ligo(_))
    }

    /// Whether JsLIGO is written as before 1.0: no `do`, no `when`, no suffixes on numbers, and fewer jumps.
    pub fn has_old_jsligo(&self) -> bool {
        self.reference == Reference::Ligo(Dialect::JsLigo) && self.edition == Edition::V0
    }
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub text: Text,
    /// Empty unless the profile asks for it.
    pub pascaligo: String,
    pub edition: Edition,
    /// The module that is the contract, unless the file is.
    pub module: Option<String>,
    /// What is wrong with it, if it must be refused.
    pub flaw: Option<&'static str>,
    /// Whether to check that a test originates the very script that is deployed.
    pub is_tested: bool,
}

impl Program {
    pub fn size(&self) -> usize {
        self.sources().map(|(_, text)| text.len()).sum()
    }

    /// Each source that it has, CameLIGO first, with a name for its file.
    pub fn sources(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let all = [
            ("random.mligo", &self.text.cameligo),
            ("random.jsligo", &self.text.jsligo),
            ("random.ligo", &self.pascaligo),
        ];
        all.into_iter().filter(|(_, text)| !text.is_empty()).map(|(name, text)| (name, text.as_str()))
    }
}
