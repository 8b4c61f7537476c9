use crate::project::Project;

#[test]
fn it_formats_a_tree_but_not_packages_or_broken_files() {
    let (messy, broken) = ("let x=1\n", "let y=(\n");
    let project = Project::new(&[
        ("src/a.mligo", messy),
        ("src/b.jsligo", "const x=1"),
        ("src/broken.mligo", broken),
        (".ligo/source/i/p/a.mligo", messy),
        ("node_modules/p/a.mligo", messy),
    ]);
    let (status, listed, _) = project.run(&["fmt", "--check"]);
    assert_eq!(
        (status, listed.as_str(), project.read("src/a.mligo").as_str()),
        (1, "src/a.mligo\nsrc/b.jsligo\n", messy)
    );
    assert_eq!(project.ok(&["print", "pretty", "src/a.mligo"]), "let x = 1");
    project.refuses(&["fmt"], &["src/broken.mligo:1:8"]);
    let files =
        ["src/a.mligo", "src/b.jsligo", "src/broken.mligo", ".ligo/source/i/p/a.mligo", "node_modules/p/a.mligo"];
    assert_eq!(files.map(|name| project.read(name)), ["let x = 1\n", "const x = 1;\n", broken, messy, messy]);
    project.ok(&["fmt", "--check", "src/a.mligo", "src/b.jsligo"]);
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let project = Project::new(&[]);
    project.write("a.mligo", b"// \xcf\xf0\xe8\xa0\r\nlet x=1\r\n");
    project.ok(&["fmt"]);
    assert_eq!(std::fs::read(project.path("a.mligo")).unwrap(), b"// \xcf\xf0\xe8\xa0\r\nlet x = 1\r\n");
}

#[test]
fn a_comment_that_ends_the_file_is_laid_out_the_same_the_next_time() {
    let project = Project::new(&[("a.mligo", &format!("let x = f 1 // {}", "long ".repeat(30)))]);
    project.ok(&["fmt"]);
    project.ok(&["fmt", "--check"]);
}
