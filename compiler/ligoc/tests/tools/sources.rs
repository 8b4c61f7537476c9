//! Finding and reading files: the preprocessor, packages, encodings and limits.

use crate::project::{COUNTER, Project};

fn value(project: &Project, file: &str, flags: &[&str]) -> String {
    project.ok(&[&["compile", "expression", "auto", "x", "--init-file", file], flags].concat())
}

#[test]
fn symbols_and_libraries_come_from_the_command_line() {
    let text = "#if A && !B\n#include \"one.mligo\"\n#elif B\n#import \"one.mligo\" \"One\"\nlet x = One.x + 1\n#else\n#error no symbol\n#endif";
    let project = Project::new(&[("a.mligo", text), ("lib/one.mligo", "let x = 1")]);
    assert_eq!(value(&project, "a.mligo", &["-D", "A", "--library", "lib"]), "1");
    assert_eq!(value(&project, "a.mligo", &["-D", "A,B", "-l", "other,lib"]), "2");
    project.refuses(&["check", "a.mligo"], &["a.mligo:7:1", "no symbol"]);
    project.refuses(&["check", "a.mligo", "-D", "A"], &["a.mligo:2:1", "cannot find `one.mligo`"]);
}

#[test]
fn michelson_takes_in_a_script_in_the_middle_of_a_line() {
    let code = "{ UNPAIR 3 ; CREATE_CONTRACT #include \"child.tz\" ; PAIR }";
    let cameligo =
        format!("let x = [%Michelson ({{| {code} |}} : key_hash option * tez * unit -> operation * address)]");
    let jsligo = format!("const x = Michelson `{code}` as (p: [option<key_hash>, tez, unit]) => [operation, address];");
    let child = "{ parameter chain_id ; # A comment.\n storage unit ; code { CDR ; NIL operation ; PAIR } } # The end.";
    let project = Project::new(&[("src/a.mligo", &cameligo), ("src/a.jsligo", &jsligo), ("src/child.tz", child)]);
    assert!(value(&project, "src/a.mligo", &[]).contains("parameter chain_id"));
    assert_eq!(value(&project, "src/a.jsligo", &[]), value(&project, "src/a.mligo", &[]));
}

#[test]
fn a_package_is_found_from_the_nearest_project_or_the_one_named() {
    let project = Project::new(&[
        ("app/ligo.json", "{}"),
        ("app/_ligo/ligo/installation.json", r#"{ "@org/math@1.0.0@f": "/home/author/app/.ligo/source/i/math" }"#),
        ("app/.ligo/source/i/math/lib/main.mligo", "let one = 1"),
        ("app/src/a.mligo", "#import \"@org/math/lib/main.mligo\" \"M\"\nlet x = M.one"),
        ("outside.jsligo", "import * as M from \"@org/math/lib/main.mligo\";\nconst x = M.one;"),
    ]);
    assert_eq!(value(&project, "app/src/a.mligo", &[]), "1");
    assert_eq!(value(&project, "outside.jsligo", &["--project-root", "app"]), "1");
    project.refuses(&["check", "outside.jsligo"], &["ligoc install"]);
}

#[test]
fn files_as_people_save_them_give_the_same_script() {
    let clean =
        format!("(* Déjà vu *)\nlet _text = {{|a\nb|}}\n{}", COUNTER.replace("+ n", "+ n + String.length _text"));
    let project = Project::new(&[("clean.mligo", &clean)]);
    let expected = project.ok(&["compile", "contract", "clean.mligo"]);
    let marked = format!("\u{feff}{clean}");
    let variants: [(&str, Vec<u8>); 9] = [
        ("mark.mligo", marked.clone().into()),
        ("little.mligo", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("big.mligo", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("windows.mligo", clean.replace('\n', "\r\n").chars().map(|letter| letter as u8).collect()),
        ("mac.mligo", clean.replace('\n', "\r").into()),
        ("scripts.mligo", format!("// Привет 世界 😀\n{clean}").into()),
        ("unended.mligo", format!("{clean}// no line feed").into()),
        ("UPPER.MLIGO", clean.clone().into()),
        ("mes contrats/été 1.mligo", clean.clone().into()),
    ];
    for (name, bytes) in variants {
        project.write(name, bytes);
        project.write("outer.mligo", format!("#include \"{name}\"\n"));
        assert_eq!(project.ok(&["compile", "contract", name]), expected, "{name}");
        assert_eq!(project.ok(&["compile", "contract", "outer.mligo"]), expected, "{name}, included");
    }
}

#[cfg(unix)]
#[test]
fn a_link_is_the_file_that_it_leads_to() {
    let project =
        Project::new(&[("real/a.mligo", "let x = 1"), ("main.mligo", "#import \"link/a.mligo\" \"A\"\nlet x = A.x")]);
    std::os::unix::fs::symlink("real", project.path("link")).unwrap();
    assert_eq!(value(&project, "main.mligo", &[]), "1");
    project.write("real/a.mligo", "#import \"../link/a.mligo\" \"Again\"");
    project.refuses(&["check", "real/a.mligo"], &["import-cycle"]);
    std::os::unix::fs::symlink("real/a.mligo", project.path("alias.mligo")).unwrap();
    project.write("real/a.mligo", "#import \"../alias.mligo\" \"Again\"");
    project.refuses(&["check", "real/a.mligo"], &["import-cycle", "a.mligo -> real/a.mligo"]);
}

#[test]
fn a_pasted_character_is_named_with_what_to_write() {
    for (text, wanted) in [
        ("let x =\u{a0}1", ["a no-break space (U+00A0)", "an ordinary space"]),
        ("let x = “a”", ["a curly quote (U+201C)", "a straight `\"`"]),
        ("let x = \"café\"", ["`é` (U+00E9)", "printable ASCII"]),
    ] {
        for name in ["a.mligo", "a.jsligo"] {
            Project::new(&[(name, text)]).refuses(&["check", name], &wanted);
        }
    }
}

#[test]
fn each_limit_is_a_clear_refusal() {
    let nested = |open: &str, close: &str| format!("let x = {}1{}", open.repeat(100_000), close.repeat(100_000));
    let project = Project::new(&[
        ("large.mligo", &" ".repeat((4 << 20) + 1)),
        ("nested.mligo", &nested("(", ")")),
        ("nested.jsligo", &nested("[", "]")),
        ("loop.mligo", "#include \"loop.mligo\""),
    ]);
    (0..=101).for_each(|level| project.write(&format!("{level}.mligo"), format!("#include \"{}.mligo\"", level + 1)));
    for command in ["check", "fmt"] {
        project.refuses(&[command, "large.mligo"], &["larger than 4 MiB"]);
        project.refuses(&[command, "nested.mligo"], &["nested more than 1000 levels"]);
        project.refuses(&[command, "nested.jsligo"], &["nested more than 1000 levels"]);
    }
    project.refuses(&["check", "loop.mligo"], &["including itself"]);
    project.refuses(&["check", "0.mligo"], &["more than 100 levels"]);
}
