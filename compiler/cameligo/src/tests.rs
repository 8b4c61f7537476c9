use crate::harness::*;
use source::Edition;

#[test]
fn operators_group_as_in_ligo() {
    same(&[
        ("let x = a |> b || c && d = e ^ f ^ g :: h", "let x = (b a) || (c && (d = (e ^ (f ^ (g :: h)))))"),
        ("let x = a - b - c * d lsl e lsr f mod g", "let x = (a - b) - ((c * (d lsl (e lsr f))) mod g)"),
        ("let x = - f a + not b c lor d", "let x = (-(f a)) + ((not (b c)) lor d)"),
        ("let x = f -1, C a b, p.0.1", "let x = (f - 1), (C (a, b)), (p.0).1"),
    ]);
}

#[test]
fn open_forms_reach_as_far_as_they_can() {
    same(&[
        ("let x = if a then if b then c else d, e", "let x = if a then (if b then c else (d, e))"),
        (
            "let x = match a with A -> match b with B -> c | C -> d",
            "let x = match a with A -> (match b with B -> c | C -> d)",
        ),
        ("let x = match a with A -> if b then c | B -> d", "let x = match a with A -> (if b then c) | B -> d"),
        ("let x = [let y = a in b; c]", "let x = [(let y = a in b); c]"),
        (
            "let x = begin match a with A -> let y = b in c; y end",
            "let x = match a with A -> begin let y = b in c; y; end",
        ),
    ]);
    assert_ne!(
        shape("let x = begin let y = a in b; y end", Edition::V1),
        shape("let x = begin (let y = a in b); y end", Edition::V1)
    );
}

#[test]
fn shorthands_lower_to_their_long_forms() {
    same(&[
        ("let f (type a) (x : a) : a = x", "let f = fun (type a) (x : a) : a -> x"),
        ("let {a; b} = {r with a; b.c += 1}", "let {a = a; b = b} = {r with a = a; b.c = r.b.c + 1}"),
        ("let[@inline] @from = M.(y)", "[@inline] let from = M.y"),
        ("type t = [@layout:tree] ({ [@annot \"x\"] a })", "type t = [@layout tree] { [@annot:x] a : a }"),
        ("let b = [%bytes \"é\"], {|a\r\n\"|}", "let b = 0xc3a9, \"a\\n\\\"\""),
    ]);
}

#[test]
fn a_layout_needs_the_leading_bar() {
    let layout = |text: &str| match &lowered(text, Edition::V1).0.declarations[0].kind {
        ast::DeclarationKind::Type(definition) => match &definition.body.kind {
            ast::TypeKind::Variant(row) => row.attributes.len(),
            other => panic!("{other:?}"),
        },
        other => panic!("{other:?}"),
    };
    assert_eq!(layout("type t = [@layout tree] | A | B"), 1);
    assert_eq!(layout("type t = [@layout tree] A | B"), 0);
    assert_eq!(layout("[@layout tree] type t = A | B"), 0);
}

#[test]
fn later_keywords_are_names_in_the_old_edition() {
    let old = "let f (val, sig : int * int) = { include = val; done = sig }";
    let escaped = "let f (@val, @sig : int * int) = { @include = @val; @done = @sig }";
    assert_eq!(shape(old, Edition::V0), shape(escaped, Edition::V1));
    assert!(messages(old)[0].contains("--edition 0.x"));
    let late = "module type S = sig val x : int end let f = let mut i = 0 in while i < 1 do i := 1 done";
    assert_eq!(shape(late, Edition::V0), shape(late, Edition::V1));
}

#[test]
fn errors_say_what_to_write() {
    says(&[
        ("let x = ", ":1:8 expected an expression, found the end of the input"),
        ("let x : = 1", "expected a type, found `=`"),
        ("let x = (1 + 2\nlet y = 3", ":2:1 expected `)` or `:`, found `let`"),
        ("let f x =\n  let y = 1\nlet g = 2", "expected `in`, found `let` | inside an expression"),
        ("let x = a == b", "equality is written `=`"),
        ("let x = { a : 1 }", "a field's value follows `=`"),
        ("let x = match a with -> 1", "expected `|` or a pattern"),
        ("let x = 1 + if a then 1 else 2", "put it in parentheses"),
        ("module m = struct end", "start with a capital"),
        ("let x =\u{a0}1", "a no-break space (U+00A0) cannot be used here | write an ordinary space"),
        ("let x = \"é\"", "Michelson strings are printable ASCII"),
        ("let x = \"a\"b\"", "stuck to the string"),
        ("let x = begin match a with A -> b; c end", "unclear whether"),
        ("let x = 1;", "does not end a declaration"),
        ("let x = 1 /* c */", "comments are written"),
        ("let x : list<int> = []", "`int list`"),
        ("type t = { a = int }", "a field's type follows `:`"),
        ("let f n = for i = 0 to n do () done", "0 upto n"),
        ("let f x = match x with Some y when y -> 1", "no guard"),
        ("let f x = match x with A | B -> 1", "one pattern"),
        ("let f = function | A -> 1", "fun x -> match"),
        ("let x = if a then 1 elif b then 2 else 3", "`else if`"),
        ("open M", "`include M`"),
        ("@entry\nlet f x = x", "goes in brackets"),
        ("let type = 1", "this is a keyword"),
        (&format!("let f x = x{}", ".a".repeat(100_000)), "nested more than"),
        ("#imprt \"a\" \"A\"", "did you mean `import`?"),
    ]);
}

#[test]
fn parsing_resumes_at_the_next_declaration() {
    let text =
        "let a = 1 +\nlet b = )\nmodule M = struct\n  let c = [\n  let d = 4\nend\n[@entry]\nlet e = ?\nlet f = 6";
    let (file, diagnostics, files) = lowered(text, Edition::V1);
    let mut places: Vec<String> = diagnostics.iter().filter_map(|d| files.place(d.span)).collect();
    places.sort();
    assert_eq!(places, [":2:1", ":2:9", ":6:1", ":8:9"]);
    assert_eq!(file.declarations.len(), 2);
}

#[test]
fn depth_is_limited_and_length_is_not() {
    for (open, close) in [("(", ")"), ("[", "]"), ("{a=", "}"), ("not ", ""), ("fun x -> ", ""), ("if a then ", "")] {
        assert_eq!(codes(&format!("let x = {}1{}", open.repeat(100_000), close.repeat(100_000))), ["nesting-limit"]);
    }
    assert_eq!(codes(&format!("type t = int{}", " list".repeat(100_000))), ["nesting-limit"]);
    assert_eq!(codes(&format!("let x = {}", "(".repeat(100_000))), ["syntax-error"]);
    for (start, part, end) in [
        ("[", "1; ", "]"),
        ("", "1 + ", "1"),
        ("", "1 :: ", "[]"),
        ("", "let y = 1 in ", "y"),
        ("", "if a then b else ", "c"),
    ] {
        assert_eq!(codes(&format!("let x = {start}{}{end}", part.repeat(50_000))), [""; 0]);
    }
}

#[test]
fn an_unfinished_file_gets_an_ending_that_parses() {
    for start in [
        "module M = struct let f x = let y = (x.a",
        "let f x = if g { x with a = [x.b",
        "let f x = match x.a",
        "let f x = for i = x.a",
        "let f = fun (x : M.t",
        "module type S = sig val x : M.t",
    ] {
        let text = format!("{start}{}", crate::FRONT_END.ending(start, Edition::V1));
        assert_eq!(codes(&text), [""; 0], "{text}");
    }
}
