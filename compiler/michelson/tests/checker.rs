use ligoc_michelson::{
    Checker, Constants, ErrorKind, Offline, Type, check_code, check_data, check_script, expand_macros,
};
use micheline::Node;
use source::FileId;

fn parse(text: &str) -> Node {
    expand_macros(micheline::parse(text, FileId(0), 0).unwrap()).unwrap()
}

fn ty(text: &str) -> Type {
    Type::from_node(&parse(text)).unwrap()
}

fn script(parameter: &str, storage: &str, code: &str, views: &str) -> Result<(), ErrorKind> {
    let text = format!(
        "{{ parameter ({parameter}) ; storage ({storage}) ; code {{ {code} ; NIL operation ; PAIR }} ; {views} }}"
    );
    check_script(&parse(&text)).map(drop).map_err(|error| error.kind)
}

#[test]
fn code_leaves_the_stack_that_the_rules_give() {
    for (input, code, output) in [
        (&["nat", "nat"][..], "{ SUB }", &["int"][..]),
        (&["mutez", "nat"], "{ EDIV }", &["option (pair mutez mutez)"]),
        (&["pair nat int bytes"], "{ UNPAIR 3 ; DIG 2 }", &["bytes", "nat", "int"]),
        (&["map nat int"], "{ MAP { CDR ; ABS } }", &["map nat nat"]),
        (&["or nat int"], "{ IF_LEFT { FAILWITH } {} }", &["int"]),
        (&["nat", "lambda (pair nat int) unit"], "{ APPLY }", &["lambda int unit"]),
        (&["address"], "{ IS_IMPLICIT_ACCOUNT }", &["option key_hash"]),
        (
            &["sapling_transaction 8", "sapling_state 8"],
            "{ SAPLING_VERIFY_UPDATE }",
            &["option (pair bytes int (sapling_state 8))"],
        ),
    ] {
        let types = |texts: &[&str]| texts.iter().map(|text| ty(text)).collect::<Vec<_>>();
        assert_eq!(check_code(&parse(code), &types(input), None), Ok(Some(types(output))), "{code}");
    }
}

#[test]
fn what_the_protocol_refuses_is_refused_by_kind() {
    use ErrorKind::*;
    let view = |code: &str| format!("view \"v\" unit unit {{ {code} }}");
    for (parameter, storage, code, views, kind) in [
        ("nat", "int", "CAR", "", Mismatch),
        ("bool", "unit", "UNPAIR ; IF { UNIT } {}", "", Mismatch),
        ("mutez", "mutez", "UNPAIR ; SUB", "", Deprecated),
        ("ticket nat", "unit", "UNPAIR ; DUP ; DROP 2", "", DuplicatedTicket),
        ("set (list nat)", "unit", "CDR", "", NotComparable),
        ("operation", "unit", "CDR", "", ForbiddenType),
        ("unit", "big_map nat (big_map nat nat)", "CDR", "", ForbiddenType),
        ("unit", "big_map nat nat", "CDR ; DUP ; PACK ; DROP", "", ForbiddenType),
        ("or (nat %a) (int %a)", "unit", "CDR", "", BadEntrypoint),
        ("unit", "unit", "CDR ; LAMBDA unit unit { SELF ; DROP } ; DROP", "", ForbiddenInstruction),
        ("unit", "unit", "CDR", &view("CDR ; NONE key_hash ; SET_DELEGATE ; DROP"), ForbiddenInstruction),
        ("unit", "unit", "CDR", &[view("CDR"), view("CAR")].join(" ; "), BadView),
        ("unit", "unit", "CDR ; DUPE", "", Malformed),
    ] {
        assert_eq!(script(parameter, storage, code, views), Err(kind), "{parameter} {storage} {code} {views}");
    }
    assert_eq!(script("unit", "unit", "CDR", &view("CDR")), Ok(()));
}

#[test]
fn literals_are_validated() {
    for (type_text, good, bad) in [
        ("nat", "0", "-1"),
        ("mutez", "9223372036854775807", "9223372036854775808"),
        ("string", r#""a\n""#, r#""a\t""#),
        ("set nat", "{ 1 ; 2 }", "{ 2 ; 1 }"),
        ("map nat unit", "{ Elt 1 Unit }", "{ Elt 1 Unit ; Elt 1 Unit }"),
        ("timestamp", r#""2024-02-29T00:00:00Z""#, r#""2023-02-29T00:00:00Z""#),
        ("pair nat nat nat", "{ 1 ; 2 ; 3 }", "Pair 1 2 3 4"),
    ] {
        assert!(check_data(&parse(good), &ty(type_text)).is_ok(), "{good}");
        assert!(check_data(&parse(bad), &ty(type_text)).is_err(), "{bad}");
    }
    let ticket = parse(r#"Pair "KT1BEqzn5Wx8uJrZNvuS9DVHmLvG9td3fDLi" Unit 1"#);
    assert!(Checker::new(&Offline).data(&ticket, &ty("ticket unit")).is_err());
}

#[test]
fn a_type_has_at_most_2001_nodes() {
    let comb = |fields: usize| Type::from_node(&parse(&format!("pair {}", "nat ".repeat(fields))));
    assert_eq!(comb(1001).unwrap().nodes(), 2001);
    assert_eq!(comb(1002).unwrap_err().kind, ErrorKind::TypeTooLarge);
}

#[test]
fn macros_expand_as_in_octez() {
    for (written, expanded) in [
        ("CMPLT", "{ COMPARE ; LT }"),
        ("FAIL", "{ UNIT ; FAILWITH }"),
        ("ASSERT", "{ IF {} { { UNIT ; FAILWITH } } }"),
        ("IF_SOME { DROP } {}", "{ IF_NONE {} { DROP } }"),
        ("CADR", "{ CAR ; CDR }"),
        ("DUUUP", "DUP 3"),
        ("DIIP { DROP }", "DIP 2 { DROP }"),
        ("PAPAIR", "{ DIP { PAIR } ; PAIR }"),
        ("CAR 2", "{ GET 5 }"),
    ] {
        assert_eq!(parse(written).to_string(), expanded);
    }
}

#[test]
fn constants_expand_within_constants_up_to_a_limit() {
    let mut constants = Constants::default();
    let mut hashes = vec![constants.register(parse("Unit")).unwrap()];
    for _ in 0..40 {
        let last = hashes.last().unwrap();
        hashes.push(constants.register(parse(&format!("Pair (constant \"{last}\") (constant \"{last}\")"))).unwrap());
    }
    let expand = |index: usize| constants.expand(parse(&format!("constant \"{}\"", hashes[index])));
    assert_eq!(expand(1).unwrap().to_string(), "Pair Unit Unit");
    assert_eq!(expand(40).unwrap_err().kind, ErrorKind::TooLarge);
}

#[test]
fn hostile_code_is_checked_or_refused_on_a_small_stack() {
    let nested =
        |open: &str, close: &str, count: usize| parse(&format!("{{ {}{} }}", open.repeat(count), close.repeat(count)));
    assert_eq!(check_code(&nested("{", "}", 9_000), &[], None), Ok(Some(vec![])));
    assert_eq!(check_code(&nested("UNIT ; DIP {", "} ; DROP", 4_000), &[], None), Ok(Some(vec![])));

    let doubling = parse(&format!("{{ UNIT ; {} }}", "DUP ; PAIR ; ".repeat(40)));
    assert_eq!(check_code(&doubling, &[], None).unwrap_err().kind, ErrorKind::TypeTooLarge);
    let deep_type = parse(&format!("{}unit{}", "(option ".repeat(9_000), ")".repeat(9_000)));
    assert_eq!(Type::from_node(&deep_type).unwrap_err().kind, ErrorKind::TypeTooLarge);

    let lambdas = nested("LAMBDA unit unit {", "} ; DROP", 3_000);
    assert_eq!(check_code(&lambdas, &[], None), Ok(Some(vec![])));
    assert_eq!(Checker::new(&Offline).code(&lambdas, &[], None).unwrap_err().kind, ErrorKind::TooLarge);
}
