//! The checker, checked against the interpreter. `VERIFY_ROUNDS` multiplies the work.

mod random;

use crate::prover::{Method, Prover};
use crate::refute::{Evaluator, Model};
use crate::run::{Ending, Runner, State, World};
use crate::term::{TRUE, plain};
use crate::{Options, Shared, Verdict, verify};
use fastrand::Rng;
use micheline::Node;
use michelson::{Checker, Offline, Type, Value};
use random::{FORMS, expression, function, input_type, of_form, parse, value};
use std::time::{Duration, Instant};

fn rounds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("VERIFY_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

/// A function from an input to its plain result, its packed failure, or `None` for a trap.
fn interpreter(code: &Node) -> impl Fn(&Value) -> Result<Value, Option<Value>> + use<> {
    let (code, _) = Checker::new(&Offline).legacy().code(code, &[input_type()], None).unwrap();
    move |input| {
        let mut chain = vm::Sandbox::default();
        match vm::Machine::new(&mut chain, vm::Context::default()).run_code(&code, vec![input.clone()]) {
            Ok(stack) => Ok(plain::lower(&stack[0])),
            Err(failure) => match failure.cause {
                vm::Cause::Failed(value) => Err(Some(Value::bytes(&vm::ops::pack(&value).unwrap()))),
                _ => Err(None),
            },
        }
    }
}

#[test]
fn terms_have_the_values_that_the_interpreter_gives() {
    let deadline = Instant::now() + Duration::from_secs(1 << 20);
    let shared = Shared { options: Options::default(), deadline, children: Default::default() };
    let mut compared = 0;
    for seed in rounds(12 * FORMS.len() as u64) {
        let (mut dice, form) = (Rng::with_seed(seed), &FORMS[seed as usize % FORMS.len()]);
        let text = of_form(form, dice.usize(0..4), 0, &mut dice);
        let code = parse(&format!("{{ {} }}", function(&text)));
        let mut prover = Prover::new(&shared, Method { bound: Some(4), ..Method::default() }, deadline);
        let (chain, world) = (prover.fresh_chain(), prover.terms.fresh(&World::ty()));
        let input = prover.terms.fresh(&input_type());
        let state = State::new(world, TRUE).with(input, input_type());
        let (outcome, _) = Runner::new(&mut prover, chain, None).run(&code, state).unwrap();
        let [trap, cut] = [Ending::Trap, Ending::Cut].map(|ending| ending.term(&mut prover.terms));
        let (terms, interpreted) = (&prover.terms, interpreter(&code));
        for _ in 0..12 {
            let given = value(&input_type(), &mut dice);
            let mut model = Model { bits: 8, ..Model::default() };
            model.variables.insert(terms.variable_of(input).unwrap(), plain::lower(&given));
            let mut values = Evaluator::new(terms, &model);
            let failures: Vec<_> = outcome.failures.iter().filter(|failure| values.holds(failure.path)).collect();
            let found = match (outcome.returned.filter(|&(path, _)| values.holds(path)), &failures[..]) {
                (Some((_, both)), []) => Ok(values.value(terms.arg(both, 0))),
                (None, [failure]) if failure.value == cut => continue,
                (None, [failure]) => Err((failure.value != trap).then(|| values.value(failure.value))),
                _ => panic!("not exactly one path holds in {text} on {given}"),
            };
            assert_eq!(found, interpreted(&given), "{text} on {given}");
            compared += 1;
        }
    }
    assert!(compared > 100 * FORMS.len());
}

fn script(expression: &str, ty: &Type) -> Node {
    let code = format!("CAR ; {} ; NIL operation ; PAIR", function(expression));
    parse(&format!("{{ parameter ({}) ; storage ({ty}) ; code {{ {code} }} }}", input_type()))
}

/// Compares two expressions, and says whether they were proved the same, which no input may then contradict.
fn is_proved(first: &str, second: &str, ty: &Type, dice: &mut Rng) -> bool {
    let deadline = Instant::now() + Duration::from_secs(2);
    let shared = Shared { options: Options::default(), deadline, children: Default::default() };
    let nodes = [script(first, ty), script(second, ty)];
    let scripts = nodes.each_ref().map(|node| crate::plan::Script::new(node).unwrap());
    let tasks = crate::plan::tasks(&scripts[0], &scripts[1]);
    if !matches!(shared.decide(&tasks[0], false, 1), Some(Verdict::Proved)) {
        return false;
    }
    let [a, b] = [first, second].map(|text| interpreter(&parse(&format!("{{ {} }}", function(text)))));
    for _ in 0..150 {
        let given = value(&input_type(), dice);
        assert_eq!(a(&given), b(&given), "falsely proved:\n{first}\n{second}\non {given}");
    }
    true
}

/// Tests that hold together for some inputs only are what the lemmas could wrongly rule out.
#[test]
fn tests_that_are_proved_never_to_hold_together_never_do() {
    let mut proved = 0;
    for seed in rounds(500) {
        let mut dice = Rng::with_seed(seed);
        let tests: Vec<String> = (0..dice.usize(2..7)).map(|_| expression(&Type::BOOL, 2, 0, &mut dice)).collect();
        let nested = |last: &str| {
            tests.iter().fold(format!("PUSH bool {last}"), |inner, test| {
                format!("{test} ; IF {{ {inner} }} {{ PUSH bool False }}")
            })
        };
        proved += usize::from(is_proved(&nested("True"), &nested("False"), &Type::BOOL, &mut dice));
    }
    assert!(proved > 50, "{proved}");
}

#[test]
fn a_changed_expression_is_proved_the_same_only_if_it_is() {
    let swaps = [
        ("ADD", "MUL"),
        ("LT", "LE"),
        ("GE", "GT"),
        (" EQ", " NEQ"),
        ("True", "False"),
        ("int) (1", "int) (2"),
        ("DUP ; ADD", "{}"),
    ];
    let mut proved = 0;
    for seed in rounds(600) {
        let mut dice = Rng::with_seed(seed);
        let form = dice.choice(FORMS.iter()).unwrap();
        let text = of_form(form, 2, 0, &mut dice);
        let places = swaps.iter().flat_map(|&(old, new)| text.match_indices(old).map(move |(at, _)| (at, old, new)));
        let Some((at, old, new)) = dice.choice(places.collect::<Vec<_>>()) else { continue };
        let changed = format!("{}{new}{}", &text[..at], &text[at + old.len()..]);
        if crate::plan::Script::new(&script(&changed, &form.result)).is_ok() {
            proved += usize::from(is_proved(&text, &changed, &form.result, &mut dice));
        }
    }
    assert!(proved > 20, "{proved}");
}

#[test]
fn every_expression_is_proved_the_same_as_itself() {
    for seed in rounds(FORMS.len() as u64) {
        let (mut dice, form) = (Rng::with_seed(seed), &FORMS[seed as usize % FORMS.len()]);
        let script = script(&of_form(form, 2, 0, &mut dice), &form.result);
        assert!(verify(&script, &script, Options::default()).unwrap().is_proved(), "{script}");
    }
}
