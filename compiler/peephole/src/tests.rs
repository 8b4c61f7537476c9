//! Each rewrite is run in the interpreter beside the code that it replaces.

use crate::rules::{self, Rule};
use michelson::{Checker, Instr, Offline, Op, Type, Value, code_from_node, code_size, code_to_node};
use source::FileId;
use vm::{Cause, Context, Machine, Sandbox};

const TRIPLE: &str = "PUSH (pair int nat (pair string bool) unit) (Pair 1 2 (Pair \"c\" True) Unit)";
const ORDERS: &[&str] = &["PUSH int 1; PUSH int 2", "PUSH int 2; PUSH int 2", "PUSH int 3; PUSH int 2"];
const SIGNS: &[&str] = &["PUSH int -4", "PUSH int 0", "PUSH int 4"];
const BOOLS: &[&str] = &["PUSH bool True", "PUSH bool False"];
const TESTS: [&str; 6] = ["EQ", "NEQ", "LT", "GT", "LE", "GE"];

/// Code that makes stacks, and code that the rule rewrites on each of them.
fn cases(rule: Rule) -> (&'static [&'static str], Vec<String>) {
    let each = |items: &[&str], around: &str| items.iter().map(|item| around.replace('_', item)).collect();
    match rule {
        Rule::PairThenUnpair => (ORDERS, each(&["PAIR; UNPAIR", "PAIR 3; UNPAIR 3"], "_")),
        Rule::UnpairThenPair => (&[TRIPLE], each(&["UNPAIR; PAIR", "UNPAIR 4; PAIR 4"], "_")),
        Rule::PairThenCdr => (ORDERS, each(&["PAIR; CDR"], "_")),
        Rule::UnpairForLast => (&[TRIPLE], each(&["UNPAIR; DROP", "UNPAIR 3; DROP 2", "UNPAIR 4; DROP 3"], "_")),
        Rule::UnpairForLastTwo => (&[TRIPLE], each(&["UNPAIR 3; DROP", "UNPAIR 4; DROP 2"], "_")),
        Rule::UnpairForFirst => (&[TRIPLE], each(&["UNPAIR; SWAP; DROP"], "_")),
        Rule::UnpairForNothing => (&[TRIPLE], each(&["UNPAIR; DROP 2", "UNPAIR 3; DROP 4"], "_")),
        Rule::BothHalves => (&[TRIPLE], each(&["DUP; CAR; DIP { CDR }"], "_")),
        Rule::GetThenGet => (&[TRIPLE], each(&["CDR; CAR", "CDR; CDR", "GET 4; CAR", "CDR; GET 3", "GET 0; CDR"], "_")),
        Rule::UnusedResult => {
            (&[TRIPLE], each(&["CAR", "CDR", "GET 3", "SOME", "LEFT unit", "RIGHT unit"], "_; DROP 2"))
        }
        Rule::UnusedPush => (ORDERS, each(&["PUSH int 5", "UNIT", "NONE nat", "NIL nat"], "_; DROP")),
        Rule::PushedTwice => (ORDERS, each(&["PUSH int 5", "NONE nat", "NIL operation"], "_; _")),
        Rule::Commuted => (&["PUSH nat 12; PUSH nat 10"], each(&["ADD", "OR", "XOR"], "SWAP; _")),
        Rule::MirroredTest => (ORDERS, each(&TESTS, "SWAP; COMPARE; _")),
        Rule::OppositeTest => (SIGNS, each(&TESTS, "_; NOT")),
        Rule::NegatedCondition => (BOOLS, each(&["NOT; IF { PUSH int 1 } { PUSH int 2 }"], "_")),
        Rule::IdleBranch => (BOOLS, each(&["IF {} {}"], "_")),
        Rule::IdleMatch => (&["NONE int", "PUSH (option int) (Some 1)"], each(&["IF_NONE {} { DROP }"], "_")),
        Rule::IdleDip => (ORDERS, each(&["DIP {}", "DIP 2 {}"], "_")),
        Rule::DipToDrop => (ORDERS, each(&["DIP { DROP }"], "_")),
        Rule::CopyToFail => (ORDERS, each(&["DUP; FAILWITH"], "_")),
        Rule::DropToFail => (ORDERS, each(&["DROP; PUSH nat 7", "DROP 2; UNIT"], "_; FAILWITH")),
    }
}

fn parse(text: &str) -> Vec<Instr> {
    code_from_node(&micheline::parse(&format!("{{ {text} }}"), FileId::NONE, 0).unwrap())
}

/// The stack that `code` leaves after `before`, with its types, or how it fails.
fn outcome(before: &str, code: &[Instr]) -> Result<(Vec<Value>, Vec<Type>), Cause> {
    let whole = code_to_node(&[parse(&format!("PUSH string \"under\"; {before}")), code.to_vec()].concat());
    let (steps, types) =
        Checker::new(&Offline).code(&whole, &[], None).unwrap_or_else(|error| panic!("{whole}: {error}"));
    let values = Machine::new(&mut Sandbox::default(), Context::default()).run_code(&steps, Vec::new());
    values.map(|values| (values, types.unwrap())).map_err(|failure| failure.cause)
}

#[test]
fn every_rule_keeps_the_meaning_and_shrinks_the_code() {
    for &rule in rules::ALL {
        let (stacks, samples) = cases(rule);
        for sample in samples {
            let old = parse(&sample);
            let mut new = old.clone();
            let mut last = new.pop().unwrap();
            let (applied, ops) = rules::rewrite(&mut new, &mut last.op).unwrap_or_else(|| panic!("{sample} stays"));
            new.extend(ops.into_iter().map(Instr::from));
            assert_eq!(applied, rule, "{sample}");
            assert!((code_size(&new), new.len()) < (code_size(&old), old.len()), "{sample}");
            stacks.iter().for_each(|stack| assert_eq!(outcome(stack, &new), outcome(stack, &old), "{sample}"));
        }
    }
}

#[test]
fn near_misses_keep_their_meaning() {
    let samples = [
        "CAR; DUP; NEG",
        "GET 5; CAR",
        "UNPAIR 3; PAIR",
        "UNPAIR 4; DROP",
        "UNPAIR 3; SWAP; DROP",
        "CDR; DROP 0",
        "PUSH int 1; PUSH nat 1",
        "NIL (ticket nat); NIL (ticket nat)",
    ];
    for old in samples.map(parse) {
        assert_eq!(outcome(TRIPLE, &crate::optimise(old.clone())), outcome(TRIPLE, &old));
    }
}

#[test]
fn rewrites_follow_from_each_other() {
    let shorter = |text: &str| crate::optimise(parse(text));
    assert_eq!(shorter("UNPAIR; DIG 1; DUG 1; PAIR; CDR; CDR; CAR"), parse("GET 5"));
    assert_eq!(shorter("DUP 5; DUP 6; DUP 7"), parse("DUP 5; DUP; DUP"));
    assert_eq!(shorter("DUP; DROP; DIG 2; DUG 2"), parse(""));
    assert_eq!(shorter("ITER { LT; NOT; NOT; IF { DUP; DROP } {} }"), parse("ITER { LT; DROP }"));
}

#[test]
fn a_push_waits_until_it_is_needed() {
    let code = crate::optimise(parse("PUSH nat 64; DUG 2; MUL; PUSH nat 1; DUG 2; LSR; ADD"));
    assert_eq!(code, parse("MUL; PUSH nat 64; SWAP; LSR; PUSH nat 1; ADD"));
}

#[test]
fn spans_stay_with_instructions() {
    let span = |start: usize| source::Span::new(FileId(7), start..start + 1);
    let ops = [Op::Dup(1), Op::Drop(1), Op::Neg, Op::Swap, Op::Add];
    let code = crate::optimise(ops.into_iter().enumerate().map(|(place, op)| op.at(span(place))).collect());
    assert_eq!(code.iter().map(|instr| instr.span).collect::<Vec<_>>(), [span(2), span(4)]);
}

/// Moves and arithmetic that fit a stack of `height` ints.
fn random_code(mut height: u32, mut below: impl FnMut(u32) -> u32) -> String {
    let step = |_| {
        let (text, growth) = match below(12) {
            _ if height < 4 => (format!("PUSH int {}", below(90)), 1),
            0 | 1 => (format!("DIG {}", below(height)), 0),
            2 | 3 => (format!("DUG {}", below(height)), 0),
            4 => (format!("DUP {}", 1 + below(height)), 1),
            5 => ("SWAP".into(), 0),
            6 => (format!("DIP {} {{ DROP 2 }}", below(height - 1)), -2),
            7 => (format!("PUSH int {}", below(90)), 1),
            8 => (["ADD", "SUB", "DROP", "COMPARE", "PAIR; CAR"][below(5) as usize].into(), -1),
            9 => (format!("PAIR 3; DUG {0}; DIG {0}; UNPAIR; SWAP; UNPAIR", below(height - 2)), 0),
            10 => ("ABS; INT; ISNAT; IF_NONE { UNIT; FAILWITH } {}; NEG".into(), 0),
            _ => ("GE; IF {} { PUSH int 0; FAILWITH }".into(), -1),
        };
        height = height.saturating_add_signed(growth);
        text
    };
    (0..14).map(step).collect::<Vec<_>>().join("; ")
}

#[test]
fn random_code_keeps_its_meaning_and_reaches_a_fixed_point() {
    let mut state = 1u64;
    let stack = (1..=7).map(|place| format!("PUSH int {}", 100 * place * place)).collect::<Vec<_>>().join("; ");
    for _ in 0..1500 {
        let text = random_code(7, |bound| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 33) as u32 % bound
        });
        let (old, new) = (parse(&text), crate::optimise(parse(&text)));
        assert_eq!(outcome(&stack, &new), outcome(&stack, &old), "{text}");
        assert!(code_size(&new) <= code_size(&old), "{text}");
        for end in 0..new.len() {
            assert!(rules::rewrite(&mut new[..end].to_vec(), &mut new[end].op.clone()).is_none(), "{text}");
        }
    }
}

#[test]
fn pairing_clears_only_what_the_moves_did() {
    let stack = "PUSH int 1; PUSH nat 2; UNIT; PUSH int 4";
    for (sample, widest, expected) in [
        ("DUG 3; DROP 3", 4, "PAIR 4; CAR"),
        ("DUG 3; DROP 3", 3, "DUG 3; DROP 3"),
        ("DUG 3; DROP 2", 9, "DUG 3; DROP 2"),
    ] {
        let mut code = parse(sample);
        crate::clear_by_pairing(&mut code, widest);
        assert_eq!(code, parse(expected));
        assert_eq!(outcome(stack, &code), outcome(stack, &parse(sample)));
    }
}
