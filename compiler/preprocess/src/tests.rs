use super::*;
use source::Files;

struct Library(Files);

impl Includer for Library {
    fn include(&mut self, path: &str, at: Span) -> Result<(FileId, Arc<str>), Diagnostic> {
        let found = self.0.iter().find(|(_, file)| file.path.to_str() == Some(path));
        found
            .map(|(id, file)| (id, file.text.clone()))
            .ok_or_else(|| Diagnostic::error(source::Code::FileNotFound, at, path))
    }

    fn spliced(&mut self, _: Span, text: Arc<str>) -> FileId {
        self.0.add("spliced", text)
    }
}

fn expand(sources: &[(&str, &str)], dialect: Dialect, defines: &[&str]) -> (Result<Vec<Chunk>, Diagnostic>, Files) {
    let mut library = Library(Files::default());
    for (path, text) in sources {
        library.0.add(path, *text);
    }
    let defines: Vec<String> = defines.iter().map(|symbol| symbol.to_string()).collect();
    (preprocess(FileId(0), sources[0].1.into(), dialect, &defines, &mut library), library.0)
}

/// The words that are kept, or the error's code.
fn kept(sources: &[(&str, &str)], dialect: Dialect, defines: &[&str]) -> String {
    match expand(sources, dialect, defines).0 {
        Ok(chunks) => chunks.iter().flat_map(|chunk| chunk.as_str().split_whitespace()).collect::<Vec<_>>().join(" "),
        Err(error) => error.code.to_string(),
    }
}

fn one(text: &str, defines: &[&str]) -> String {
    kept(&[("a", text)], Dialect::CameLigo, defines)
}

#[test]
fn keeps_the_first_branch_that_holds() {
    let text = "#if A\na\n#elif B && !(C || false)\nb\n#elif B == C\nc\n#else\nd\n#endif\ne";
    assert_eq!(one(text, &["A", "B"]), "a e");
    assert_eq!(one(text, &["B"]), "b e");
    assert_eq!(one(text, &[]), "c e");
    assert_eq!(one(text, &["C"]), "d e");
}

#[test]
fn skipped_parts_have_no_effect() {
    assert_eq!(one("#if X\n#define Y\n#error no\n#if true\na\n#else\nb\n#endif\n#endif\n#if Y\nc\n#endif", &[]), "");
    assert_eq!(one("#undef X\n#if X\na\n#endif\n#define X\r\n#if X // why\r\nb\r\n#endif", &["X"]), "// why b");
}

#[test]
fn comments_and_strings_hide_directives() {
    for text in ["(* (* *) #endif *)", "// #endif", "\"\\\" #endif\"", "{| # if it is zero |}"] {
        assert_eq!(one(text, &[]), text);
    }
    for text in ["/* #endif */", "`\"` /* #endif */"] {
        assert_eq!(kept(&[("a", text)], Dialect::JsLigo, &[]), text);
    }
    assert_eq!(one("/* #endif */", &[]), "unbalanced-directive");
}

#[test]
fn directives_work_inside_a_verbatim_string() {
    let text = "x {| a\n#define B\n#if A\nb\n#elif B\nc // d |} y\n#else\ne |} z\n#endif\nw";
    assert_eq!(one(text, &[]), "x {| a c // d |} y w");
    assert_eq!(one("{|\n#if A\n#error no\n#endif\n|}", &["A"]), "error-directive");
    let sources =
        [("a", "`\n#if A\n#include \"absent\"\n#else\n#include \"b\"\n#endif\n`"), ("b", "#if A\n1\n#endif\n2")];
    assert_eq!(kept(&sources, Dialect::JsLigo, &[]), "` 2 `");
}

#[test]
fn malformed_directives_are_refused() {
    assert_eq!(one("#if A\n", &[]), "unbalanced-directive");
    assert_eq!(one("#if A\n#else\n#elif B\n#endif", &[]), "unbalanced-directive");
    assert_eq!(one("#if A &&\n#endif", &[]), "invalid-directive");
    assert_eq!(one(&format!("#if {}\n#endif", "(".repeat(100_000)), &[]), "invalid-directive");
    assert_eq!(one("#include a", &[]), "invalid-directive");
    assert_eq!(one("#define 1", &[]), "invalid-directive");
    assert_eq!(one("#error stop", &[]), "error-directive");
}

#[test]
fn guards_end_mutual_inclusion() {
    let guarded = [("a", "#if !A\n#define A\n#include \"b\"\na\n#endif"), ("b", "#include \"a\"\nb")];
    assert_eq!(kept(&guarded, Dialect::CameLigo, &[]), "b a");
    assert_eq!(kept(&[("a", "#include \"b\""), ("b", "#include \"a\"")], Dialect::CameLigo, &[]), "include-loop");
    assert_eq!(one("#define A\n#undef A\n#include \"a\"", &[]), "include-limit");
}

#[test]
fn a_verbatim_string_takes_in_files_as_they_are() {
    let script = ("c.tz", "code { } # if (*");
    let sources = [("a", "x {| CREATE #include \"c.tz\" ; |} y"), script];
    assert_eq!(kept(&sources, Dialect::CameLigo, &[]), "x {| CREATE code { } # if (* ; |} y");
    assert_eq!(kept(&[("a", "`\n#include \"c.tz\"`"), script], Dialect::JsLigo, &[]), "` code { } # if (* `");
}

#[test]
fn doubling_inclusion_is_stopped() {
    let texts: Vec<_> = (0..40).map(|n| (n.to_string(), format!("#include \"{}\"\n", n + 1).repeat(2))).collect();
    let mut sources: Vec<_> = texts.iter().map(|(path, text)| (path.as_str(), text.as_str())).collect();
    sources.push(("40", ""));
    assert_eq!(kept(&sources, Dialect::CameLigo, &[]), "include-limit");
}

#[test]
fn rendering_marks_lines() {
    let sources = [("a", "one\n#include \"b\"\n#if X\nno\n#endif\ntwo\n"), ("b", "inner\n")];
    let (chunks, files) = expand(&sources, Dialect::CameLigo, &[]);
    let rendered = render(&chunks.unwrap(), &files);
    assert_eq!(rendered, "# 1 \"a\"\none\n\n# 1 \"b\" 1\ninner\n\n# 3 \"a\" 2\n\n\n\ntwo\n");
    assert_eq!(one(&rendered, &[]), "one inner two");
}
