//! How code is laid out hides no mutant.

use crate::{folder, ligoc};

/// What each mutant of a function of `a` and `b` puts in the place of its expression.
fn replacements(extension: &str, body: &str) -> Vec<String> {
    let source = match extension {
        "mligo" => format!(
            "let f (a, b : int * int) = {body}
let test = List.iter (fun (_, m) -> Test.log m) (Test.mutation_test_all f (fun _ -> ()))"
        ),
        _ => format!(
            "const f = ([a, b]: [int, int]) => {body};
const test = List.iter(([_, m]) => Test.log(m), Test.mutation_test_all(f, _ => unit));"
        ),
    };
    let file = format!("a.{extension}");
    let out = ligoc(folder(&[(&file, &source)]), &["run", "test", &file]).passed();
    out.split("Replacing by: ").skip(1).map(|rest| rest.split(".\n").next().unwrap().to_owned()).collect()
}

#[test]
fn an_operator_is_replaced_wherever_it_stands() {
    for (extension, before, after) in [
        ("mligo", "a ", " b"),
        ("mligo", "a (* + *) ", " (* (* + *) *) b"),
        ("mligo", "a // +\n ", "\n b"),
        ("mligo", "((a)) ", " ((b))"),
        ("mligo", "(a : int) ", " (b : int)"),
        ("mligo", "begin a end ", " (let c = b in c)"),
        ("mligo", "a ", " abs b"),
        ("jsligo", "a /* + */ ", " // +\n b"),
        ("jsligo", "(a as int) ", " (b as int)"),
    ] {
        let expected = ["-", "*"].map(|sign| format!("{before}{sign}{after}"));
        assert_eq!(replacements(extension, &format!("{before}+{after}")), expected);
    }
    assert_eq!(replacements("mligo", "a (**) < b").len(), 5);
    assert_eq!(replacements("jsligo", "a /**/ == b")[0], "a /**/ != b");
    assert_eq!(replacements("mligo", "a (**) / b").len(), 3);
    assert_eq!(replacements("jsligo", "{ let c = a; c += b; return c; }"), ["c -= b", "c *= b"]);
}

#[test]
fn a_literal_is_replaced_wherever_it_stands() {
    let count = replacements("mligo", "3").len();
    for (extension, body) in
        [("mligo", "((* c *) 3)"), ("mligo", "(3 : int)"), ("mligo", "- (* c *) 3"), ("jsligo", "(3 as int)")]
    {
        assert_eq!(replacements(extension, body).len(), count, "{body}");
    }
}

#[test]
fn an_operator_of_the_library_is_left_alone() {
    assert_eq!(replacements("mligo", "Test.equal (a = b) true").len(), 5 + 1);
}
