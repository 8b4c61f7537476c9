//! The primitives that the `Test` library binds with `[%external]`.

mod accounts;
mod contracts;
mod expecting;
mod invariants;
mod michelson;
mod output;
mod properties;
mod reading;
mod sending;
mod site;
mod state;
mod variation;

use crate::fault::Fallible;
use crate::runner::Test;
use ::michelson::Value;
use ir::ExprId;
use site::Site;
use source::Diagnostic;

/// Each line has a primitive, its name in the library, and the function that runs it.
macro_rules! primitives {
    ($($variant:ident $name:literal $run:path,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        enum Primitive {
            $($variant,)*
        }

        impl Primitive {
            #[cfg(test)]
            const NAMES: &[&str] = &[$($name,)*];

            fn named(name: &str) -> Option<Primitive> {
                match name {
                    $($name => Some(Primitive::$variant),)*
                    _ => None,
                }
            }

            fn run(self, test: &mut Test<'_, '_>, site: &Site<'_>) -> Fallible {
                match self {
                    $(Primitive::$variant => $run(test, site),)*
                }
            }
        }
    };
}

primitives! {
    Newline "TEST_NEWLINE" output::newline,
    Character "TEST_CHARACTER" output::character,
    Show "TEST_SHOW" output::to_string,
    Json "TEST_JSON" output::json,
    Print "TEST_PRINT" output::print,
    PrintError "TEST_EPRINT" output::print_error,
    PrintValues "TEST_PRINT_VALUES" output::print_values,

    Eval "TEST_EVAL" michelson::eval,
    Run "TEST_RUN" michelson::run,
    Decompile "TEST_DECOMPILE" michelson::decompile,
    Parse "TEST_PARSE" michelson::parse,
    RegisterConstant "TEST_REGISTER_CONSTANT" michelson::register_constant,
    GlobalConstant "GLOBAL_CONSTANT" michelson::global_constant,

    Transfer "TEST_TRANSFER" sending::transfer,
    TransferOrFail "TEST_TRANSFER_EXN" sending::transfer_or_fail,
    Batch "TEST_BATCH" sending::batch,
    BatchOrFail "TEST_BATCH_EXN" sending::batch_or_fail,
    Originate "TEST_ORIGINATE" sending::originate,

    Balance "TEST_BALANCE" reading::balance,
    Storage "TEST_STORAGE" reading::storage,
    LastOriginations "TEST_LAST_ORIGINATIONS" reading::last_originations,
    LastEvents "TEST_LAST_EVENTS" reading::last_events,
    TaggedEvents "TEST_TAGGED_EVENTS" reading::tagged_events,

    Cast "TEST_CAST" contracts::cast,
    Entrypoint "TEST_ENTRYPOINT" contracts::entrypoint,
    Views "TEST_VIEWS" contracts::views,
    Compile "TEST_COMPILE" contracts::compile,
    CompileFile "TEST_COMPILE_FILE" contracts::compile_file,
    Size "TEST_SIZE" contracts::size,
    BootstrapContract "TEST_BOOTSTRAP_CONTRACT" contracts::bootstrap,
    NthContract "TEST_NTH_CONTRACT" contracts::nth_bootstrap,

    NewAccount "TEST_NEW_ACCOUNT" accounts::new_account,
    Account "TEST_ACCOUNT" accounts::bootstrap_account,
    AddAccount "TEST_ADD_ACCOUNT" accounts::add_account,
    Sign "TEST_SIGN" accounts::sign,
    CreateChest "TEST_CREATE_CHEST" accounts::create_chest,
    CreateChestKey "TEST_CREATE_CHEST_KEY" accounts::create_chest_key,

    Reset "TEST_RESET" state::reset,
    Save "TEST_SAVE" state::save,
    Restore "TEST_RESTORE" state::restore,
    Drop "TEST_DROP" state::drop_snapshot,
    SetNow "TEST_SET_NOW" state::set_now,
    SetSource "TEST_SET_SOURCE" state::set_source,
    Bake "TEST_BAKE" state::bake,
    SetBaker "TEST_SET_BAKER" state::set_baker,
    BakerAccount "TEST_BAKER_ACCOUNT" state::baker_account,
    RegisterDelegate "TEST_REGISTER_DELEGATE" state::register_delegate,
    Stake "TEST_STAKE" state::stake,
    SetBigMap "TEST_SET_BIG_MAP" state::set_big_map,

    Equal "TEST_EQUAL" expecting::equal,
    Unmet "TEST_UNMET" expecting::unmet,
    Debug "TEST_DEBUG" expecting::debug,
    NamedAccount "TEST_NAMED_ACCOUNT" expecting::named_account,
    SetTime "TEST_SET_TIME" expecting::set_time,
    SetLevel "TEST_SET_LEVEL" expecting::set_level,

    UpTo "TEST_UP_TO" properties::up_to,
    Refute "TEST_REFUTE" properties::refute,
    Target "TEST_TARGET" invariants::target,
    Invariant "TEST_INVARIANT" invariants::check,

    Random "TEST_RANDOM" variation::random,
    Mutate "TEST_MUTATE" variation::mutate,
    Survivors "TEST_SURVIVORS" variation::survivors,
    SaveMutation "TEST_SAVE_MUTATION" variation::save_mutation,
}

impl Primitive {
    /// Whether it is only how `contract_of` builds its value, or only prints: neither gives a value of the chain.
    fn is_neutral(self) -> bool {
        matches!(self, Primitive::Views | Primitive::Print | Primitive::PrintError | Primitive::Debug)
    }
}

/// Runs the primitive that the expression `id` calls.
pub(crate) fn run(test: &mut Test<'_, '_>, name: &str, id: ExprId, arguments: &[Value]) -> Fallible {
    let site = Site::new(test.program, id, arguments);
    let Some(primitive) = Primitive::named(name) else {
        return Err(Diagnostic::internal(site.span, format!("the test runner has no primitive `{name}`")).into());
    };
    test.host.has_run_primitive |= !primitive.is_neutral();
    let value = primitive.run(test, &site)?;
    // What the chain does counts too, or an endless loop of transfers would take hours to stop.
    test.steps = test.steps.saturating_sub(std::mem::take(&mut test.host.unpaid_steps));
    Ok(value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn the_library_and_the_runner_have_the_same_primitives() {
        let strings = stdlib::SOURCES.iter().flat_map(|source| source.text.split('"'));
        let mut bound: BTreeSet<&str> = strings.filter(|text| text.starts_with("TEST_")).collect();
        // The typer binds this one, for programs that name LIGO's own primitive for events.
        assert!(bound.insert("TEST_TAGGED_EVENTS"));
        let provided: BTreeSet<&str> =
            Primitive::NAMES.iter().copied().filter(|name| name.starts_with("TEST_")).collect();
        assert_eq!(bound, provided);
    }
}
