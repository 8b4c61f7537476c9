//! Which LIGO a source was written for, and the table of what differs between LIGO's versions.

use std::fmt;
use std::ops::Range;

/// A release of LIGO. Patch releases did not change the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version {
    pub major: u16,
    pub minor: u16,
}

const fn version(major: u16, minor: u16) -> Version {
    Version { major, minor }
}

const FIRST: Version = version(0, 0);
/// The release whose meaning `0.x` has wherever the releases of 0.x disagree.
const TYPICAL_0X: Version = version(0, 69);
/// The same for PascaLIGO and ReasonLIGO, most of whose sources are older. It was ReasonLIGO's last.
const TYPICAL_RETIRED: Version = version(0, 60);
const LAST_0X: Version = version(0, 73);
const ONE: Version = version(1, 0);
const LAST_1X: Version = version(1, 9);

/// The generation of the language that sources are written in. It decides default layouts, so it is never guessed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Edition {
    /// `0.x`: takes what any release before 1.0 took.
    V0,
    /// `1.x`.
    #[default]
    V1,
    /// One release, such as `0.41`.
    Release(Version),
}

/// What a rule does to a program.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effect {
    /// It gives another result for a program that is valid without it.
    Meaning,
    /// The same, in PascaLIGO and ReasonLIGO alone.
    RetiredMeaning,
    /// It only accepts more programs.
    Leniency,
}

macro_rules! rules {
    ($($(#[$doc:meta])+ $rule:ident: $effect:ident, $versions:expr;)+) => {
        /// Something that some releases of LIGO did, and its last releases of 1.x do not.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Rule {
            $($(#[$doc])+ $rule,)+
        }

        impl Rule {
            fn row(self) -> (Effect, Range<Version>) {
                match self {
                    $(Rule::$rule => (Effect::$effect, $versions),)+
                }
            }
        }
    };
}

rules! {
    /// A record, variant or tuple with no `[@layout]` is a balanced tree sorted by name, and not a comb.
    TreeLayoutByDefault: Meaning, FIRST..ONE;
    /// In `[@layout:comb] { … } list`, the attribute applies to the record.
    LayoutReachesArgument: Meaning, FIRST..version(0, 53);
    /// `let () = name` does not count as a use of a top-level value, which may then never be computed.
    UnitPatternIsNoUse: Meaning, version(0, 41)..version(0, 42);
    /// A view starts by computing every top-level value before it, used or not.
    ViewsComputeEveryValue: Meaning, version(0, 41)..version(0, 42);
    /// A pattern tests the wrong field of a comb that is not sorted by name. ligoc only warns of that.
    CombPatternsAreMisread: Meaning, version(0, 69)..version(0, 70);
    /// CameLIGO's patterns `true` and `false` may be variables, as they are in 0.69. ligoc only warns of that.
    BooleanPatternsAreMisread: Meaning, FIRST..ONE;
    /// A type's parameter may be taken for another type's of the same name, as in 0.69. ligoc only warns of that.
    TypeParametersAreCaptured: Meaning, FIRST..ONE;
    /// `tez - tez` is a `tez`, and stops the call if it would be negative.
    PlainTezSubtraction: Meaning, FIRST..version(0, 35);
    /// `Tezos.create_ticket` gives a ticket, and not an option.
    PlainTickets: Meaning, FIRST..version(0, 50);
    /// When a literal's type is searched for inside a module, a name declared twice stands for its first declaration.
    FirstDeclarationIsSearched: Meaning, FIRST..ONE;
    /// A union of objects that a string field tells apart is a variant.
    DiscriminatedUnionsAreVariants: Meaning, FIRST..ONE;
    /// `[@private]` has no effect at the top level of a file.
    FilesHideNothing: Meaning, FIRST..ONE;
    /// The contract is `main`, or the functions that `-e` and `--views` name.
    EntrypointsByName: Meaning, FIRST..ONE;
    /// The library also has `Tezos.sender`, `Loop`, `Current` and the old `Test`.
    OldLibrary: Meaning, FIRST..ONE;
    /// In tests, a baker needs no minimal deposit.
    BakersFreezeATwentieth: Meaning, FIRST..ONE;
    /// A JsLIGO function of one parameter of any type, such as `failwith`, takes several arguments as one tuple.
    ArgumentsAreOneTuple: Meaning, FIRST..version(0, 61);
    /// A PascaLIGO or ReasonLIGO function of several parameters takes them as one tuple, and is not curried.
    ParametersAreOneTuple: RetiredMeaning, FIRST..version(0, 61);

    /// PascaLIGO and ReasonLIGO exist.
    RetiredDialects: Leniency, FIRST..ONE;
    /// A PascaLIGO `const` may be assigned like a `var`.
    ConstantsAreAssignable: Leniency, FIRST..version(0, 61);
    /// In PascaLIGO, assigning a name that nothing declares declares it.
    AssignmentDeclares: Leniency, FIRST..version(0, 61);
    /// `michelson_pair_right_comb` and its like make nested pairs of a record, and `Layout` converts between the two.
    CombsOfRows: Leniency, FIRST..ONE;
    /// `tez - tez` and `Tezos.create_ticket` give an option or not, whichever the source expects. That went by the
    /// protocol that was compiled for.
    OptionalOrPlainResults: Leniency, FIRST..ONE;
    /// A declaration is seen from outside its module without `export`.
    EverythingIsExported: Leniency, FIRST..ONE;
    /// A function may capture a JsLIGO `let` that is never assigned.
    UnassignedLetIsConstant: Leniency, FIRST..ONE;
    /// A JsLIGO `let` outside a function is a constant.
    TopLevelLet: Leniency, FIRST..ONE;
    /// A JsLIGO block may declare a name twice.
    Redeclaration: Leniency, FIRST..ONE;
    /// A function's arguments may come one by one or as a tuple.
    TupledOrCurried: Leniency, FIRST..ONE;
    /// A library function of unit, such as `Tezos.get_chain_id`, also stands for its result.
    UnitFunctionsAsValues: Leniency, FIRST..ONE;
    /// A match on the errors of a test's transfer may lack `Balance_too_low`.
    FewerTransferErrors: Leniency, FIRST..ONE;
    /// A type such as `_a` that nothing declares is a type variable.
    UnderscoreTypeVariables: Leniency, FIRST..ONE;
    /// A constructor's pattern may leave its argument out, and the argument's annotation is not checked.
    LooseConstructorPatterns: Leniency, FIRST..ONE;
    /// JsLIGO's `_ = e` runs `e`.
    AssignmentToUnderscore: Leniency, FIRST..ONE;
    /// A storage field named `dynamic_entrypoints` is like any other.
    NoDynamicEntrypoints: Leniency, FIRST..ONE;
    /// JsLIGO has `match(value, { … })`.
    MatchAsCall: Leniency, FIRST..ONE;
    /// A string may hold characters outside ASCII, as long as it stays out of the script.
    NonAsciiStrings: Leniency, FIRST..ONE;
    /// `val`, `for`, `include`, `land` and other later keywords are names.
    LaterKeywordsAreNames: Leniency, FIRST..ONE;
}

impl Edition {
    /// Reads `0.x`, `1.x`, or a release such as `0.41` or `1.2.0`.
    pub fn named(name: &str) -> Option<Edition> {
        let number = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())?;
        let release = match name.split('.').collect::<Vec<_>>()[..] {
            ["0", "x"] => return Some(Edition::V0),
            ["1", "x"] => return Some(Edition::V1),
            [major, minor] => version(number(major)?, number(minor)?),
            [major, minor, patch] if number(patch).is_some() => version(number(major)?, number(minor)?),
            _ => return None,
        };
        (release <= LAST_0X || (ONE..=LAST_1X).contains(&release)).then_some(Edition::Release(release))
    }

    /// The edition for a program whose main file is in `dialect`. PascaLIGO and ReasonLIGO imply 0.x.
    pub fn for_dialect(self, dialect: Option<crate::Dialect>) -> Edition {
        let is_implied = dialect.is_some_and(crate::Dialect::is_retired) && !self.has(Rule::RetiredDialects);
        if is_implied { Edition::V0 } else { self }
    }

    pub fn has(self, rule: Rule) -> bool {
        let (effect, versions) = rule.row();
        match self {
            Edition::V0 if effect == Effect::Leniency => versions.start < ONE,
            Edition::V0 if effect == Effect::RetiredMeaning => versions.contains(&TYPICAL_RETIRED),
            Edition::V0 => versions.contains(&TYPICAL_0X),
            Edition::V1 => versions.contains(&LAST_1X),
            Edition::Release(release) => versions.contains(&release),
        }
    }
}

impl fmt::Display for Edition {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Edition::V0 => out.write_str("0.x"),
            Edition::V1 => out.write_str("1.x"),
            Edition::Release(Version { major, minor }) => write!(out, "{major}.{minor}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_releases_that_exist_are_editions() {
        assert_eq!(Edition::named("0.41.1"), Some(Edition::Release(version(0, 41))));
        for name in ["0.74", "2.0", "1", "0.+4", "0.41.x", "1.x.0", ""] {
            assert_eq!(Edition::named(name), None, "{name}");
        }
    }

    #[test]
    fn the_old_edition_takes_more_but_means_what_late_releases_meant() {
        assert!(Edition::V0.has(Rule::OptionalOrPlainResults) && !Edition::V0.has(Rule::PlainTickets));
        assert!(Edition::Release(version(0, 52)).has(Rule::LayoutReachesArgument));
        assert!(!Edition::Release(ONE).has(Rule::TreeLayoutByDefault) && !Edition::V1.has(Rule::OldLibrary));
    }
}
