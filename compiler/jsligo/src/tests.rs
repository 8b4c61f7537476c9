use crate::harness::*;
use source::Edition;

#[test]
fn operators_group_as_in_ligo() {
    same(&[
        ("const x = a || b && c == d >> e + f * -g", "const x = a || (b && (c == (d >> (e + (f * (-g))))))"),
        ("const x = a - b - c as t", "const x = ((a - b) - c) as t"),
        ("const x = a ? b : c ? (d) : e => f", "const x = a ? b : (c ? d : ((e) => f))"),
        ("const x = f(a < b, c >= d)", "const x = f((a < b), (c >= d))"),
    ]);
}

#[test]
fn angle_brackets_close_types() {
    same(&[
        ("const x: list<list<int>>= []", "const x: list<list<int> > = []"),
        ("const f = (): option<t>=> x", "const f = (): option<t> => x"),
        ("const f = <T>(x: T): ((y: T) => T) => y => x", "const f = <T>(x: T): (y: T) => T => (y) => x"),
    ]);
}

#[test]
fn semicolons_may_be_left_out() {
    same(&[
        (
            "const a = 1 const b = [] as list<t>\n@entry\nconst c = 2",
            "const a = 1; const b = [] as list<t>; @entry const c = 2;",
        ),
        ("function f() { x = 1\n y\n ++z\n return\n x }", "function f() { x = 1; y; ++z; return x; }"),
        (
            "function f() { if (a) b\n else if (c) { d }\n [e] }",
            "function f() { if (a) { b; } else { if (c) d; }; [e]; }",
        ),
        ("function f() { let a = b\n { c }\n g\n (h) }", "function f() { let a = b; { c; }; g(h); }"),
        (
            "function f() { switch (a) { case 1: return\n case 2: { b } default: break } }",
            "function f() { switch (a) { case 1: return; case 2: { b; }; default: break; } }",
        ),
        (
            "const x = match(a) { when(A): { b } when(B): c\n default: d }",
            "const x = match(a) { when(A): ({ b: b }); when(B): c; default: d; }",
        ),
    ]);
}

#[test]
fn shorthands_lower_to_their_long_forms() {
    same(&[
        ("function f<T>(x: T): T { return x }", "const f = <T>(x: T): T => { return x }"),
        ("const f = x => {a: 1, \"b\": x[\"c\"]}", "const f = (x) => ({a: 1, b: x.c})"),
        ("const x = list([1, ...y])", "const x = [1, ...y]"),
        ("// @entry\nexport /* @inline */ const @default = 1", "@entry @inline export const @default = 1"),
        ("type t =\n// @layout tree\n{ /* @annot x */ a }", "type t = @layout(\"tree\") { @annot(\"x\") a: a }"),
        ("type t = [@layout:tree] | [\"A\", a, b]", "type t = @layout(\"tree\") | [\"A\", [a, b]]"),
        ("const x = { default: a.type, from: of }", "const x = { @default: a.@type, @from: @of }"),
    ]);
}

#[test]
fn the_old_match_needs_the_old_edition() {
    for (old, new) in [
        ("match(a, { A: (x, y) => x, B: () => 1 })", "match(a) { when(A(x, y)): x; when(B()): 1 }"),
        ("match(a, list([([]) => 0, ([h, ...t]) => h]))", "match(a) { when([]): 0; when([h, ...t]): h }"),
    ] {
        let (old, new) = (format!("export const v = {old}"), format!("export const v = {new}"));
        assert_eq!(shape(&old, Edition::V0), shape(&new, Edition::V1));
        says(&[(&old, "--edition 0.x")]);
    }
}

#[test]
fn errors_say_what_to_write() {
    says(&[
        ("const x = ", "expected an expression, found the end of the input"),
        ("const x: = 1", "expected a type, found `=`"),
        ("const x = f(1\nconst y = 3", ":2:1 expected `)` or `,`, found `const`"),
        ("const x = a === b", "equality is written `==`"),
        ("const x = { a = 1 }", "a field's value follows `:`"),
        ("const x = 1 as nat + y", "in parentheses"),
        ("const x = p.0", "`pair[0]`"),
        ("const x = m[k]", "Map.find_opt"),
        ("const X = 1", "starts in lower case"),
        ("function f() { let x; }", "needs a first value"),
        ("const f = (x) => { const x = 1 }", ":1:26 `x` is already declared"),
        ("function f() { while (a) { g(() => { break }) } }", "`break` is outside"),
        ("function f() { if (a) return 1; else { return 2 }; g() }", ":1:52 this code is never reached"),
        ("let x = 1", "`let` declares a constant"),
        ("var x = 1", "`let` or `const`"),
        ("enum A { B }", "a choice is a variant"),
        ("const x = 'a'", "between double quotes"),
        ("const f = () => { throw \"a\" }", "`failwith(value)`"),
        ("const m = new Map()", "there is no `new`"),
        ("type t = A | B of int", "a variant is written"),
        ("const f = () => { for (const x in l) {} }", "of items"),
        ("import M from \"m\"", "import * as"),
        ("const x: int list = []", "`list<int>`"),
        ("type t = int[]", "`list<int>`"),
        ("const x = a ?? b", "an option is opened"),
        ("const f = (x?: int) => 1", "option<t>"),
        ("const x = (* c *) 1", "comments are written"),
        ("const t = (1, 2)", "square brackets"),
        ("const f = x => { if x { return 1 } }", "goes in parentheses"),
        ("const f = x => match(x) { Some(y): y }", "`when(pattern): value`"),
        ("const f = x => match(x) { when(Some(y)) => y }", "`when(pattern): value`"),
        ("f(1)", "only declarations"),
        ("type t = // @layout tree\n{ a: int }", "no effect at the end of a line"),
    ]);
}

#[test]
fn parsing_resumes_at_the_next_declaration() {
    let text = "const a = 1 +\nconst b = )\nnamespace M {\n  const c = ?\n  const d = 4\n}\nconst f = 6";
    let (file, diagnostics, files) = lowered(text, Edition::V1);
    let places: Vec<String> = diagnostics.iter().filter_map(|d| files.place(d.span)).collect();
    assert_eq!(places, [":2:1", ":2:11", ":4:13"]);
    assert_eq!(file.declarations.len(), 2);
}

#[test]
fn depth_is_limited_and_length_is_not() {
    for (open, close) in [("(", ")"), ("[", "]"), ("{a:", "}"), ("!", ""), ("x => ", ""), ("do {", "}"), ("f(", ")")] {
        assert_eq!(codes(&format!("const x = {}1{}", open.repeat(100_000), close.repeat(100_000))), ["nesting-limit"]);
    }
    assert_eq!(codes(&format!("type t = {}int{}", "list<".repeat(100_000), ">".repeat(100_000))), ["nesting-limit"]);
    for (start, part, end) in [("[", "1, ", "]"), ("", "1 + ", "1"), ("do {", "f(1);", "}")] {
        assert_eq!(codes(&format!("const x = {start}{}{end}", part.repeat(50_000))), [""; 0]);
    }
}

#[test]
fn an_unfinished_file_gets_an_ending_that_parses() {
    for start in [
        "const f = () => {\n  let e = match(Map.a",
        "const f = () => {\n  return match(g(x, y.a",
        "namespace N { function f() { switch (a.b",
        "const f = () => { for (const x of a.b",
        "type t = { a: list<M.t",
        "const x = c ? { a: [b.c",
    ] {
        let text = format!("{start}{}", crate::FRONT_END.ending(start, Edition::V1));
        assert_eq!(codes(&text), [""; 0], "{text}");
    }
}
