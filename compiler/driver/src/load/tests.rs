use super::*;

fn loader(files: &[(&str, &str)], options: Options) -> Loader {
    Loader::new(Arc::new(files.iter().copied().collect::<MemoryFileSystem>()), options)
}

fn paths(loader: &Loader) -> Vec<String> {
    let files = loader.modules.iter().filter_map(|module| loader.files.get(module.file));
    files.map(|file| file.path.display().to_string()).collect()
}

fn errors(loader: &Loader) -> Vec<String> {
    loader
        .diagnostics
        .iter()
        .map(|d| format!("{} {}", loader.files.place(d.span).unwrap_or_default(), d.code))
        .collect()
}

#[test]
fn roots_share_modules_in_dependency_order() {
    let files = [
        ("src/a.mligo", "#import \"../lib/b.mligo\" \"B\"\n#import \"c.mligo\" \"C\""),
        ("src/c.mligo", "#include \"../lib/part.mligo\""),
        ("lib/part.mligo", "#import \"./b.mligo\" \"B\""),
        ("lib/b.mligo", "let f = [%of_file \"f.tz\"]"),
        ("lib/f.tz", "{}"),
        ("src/d.MLIGO", "#import \"b.mligo\" \"B\""),
    ];
    let mut loader = loader(&files, Options { libraries: vec!["lib".into()], ..Options::default() });
    assert_eq!(loader.load(Path::new("src/a.mligo"), None), Some(2));
    assert_eq!(loader.load(Path::new("src/d.MLIGO"), None), Some(3));
    assert_eq!(errors(&loader), [""; 0]);
    assert_eq!(paths(&loader), ["lib/b.mligo", "src/c.mligo", "src/a.mligo", "src/d.MLIGO"]);
    assert_eq!(loader.modules[2].imports, [0, 1]);
    assert_eq!(loader.closure(3), [0, 3]);
    assert_eq!(&*loader.files.get(loader.modules[0].insertions[0]).unwrap().text, "{}");
    assert_eq!(loader.files_read().len(), files.len());
}

#[test]
fn faults_are_reported_where_the_file_is_named() {
    let main = "#import \"b.mligo\" \"B\"\n#import \"gone.mligo\" \"G\"\n#import \"old.ligo\" \"O\"\n#import \"big.mligo\" \"L\"";
    let big = " ".repeat(MAX_FILE_BYTES + 1);
    let files = [("a.mligo", main), ("b.mligo", "#import \"a.mligo\" \"A\""), ("old.ligo", ""), ("big.mligo", &big)];
    let mut loader = loader(&files, Options::default());
    let root = loader.load(Path::new("a.mligo"), None).unwrap();
    assert!(loader.modules[root].broken);
    assert_eq!(
        errors(&loader),
        [
            "b.mligo:1:1 import-cycle",
            "a.mligo:2:1 file-not-found",
            "a.mligo:3:1 unsupported-dialect",
            "a.mligo:4:1 file-limit"
        ]
    );
    assert!(loader.diagnostics[0].message.ends_with("a.mligo -> b.mligo -> a.mligo"));
}

#[test]
fn each_package_sees_its_own_version() {
    let installation = r#"{"app@link-dev:./ligo.json": "/home/author/app",
        "math@2.0.0@f": "./.ligo/source/i/math2", "math@1.0.0@f": "/home/author/app/.ligo/source/i/math1",
        "@org/token@1.0.0@f": "./.ligo/source/i/token"}"#;
    let lock = r#"{"root": "app@link-dev:./ligo.json", "node": {
        "app@link-dev:./ligo.json": {"dependencies": ["@org/token@1.0.0@f"], "devDependencies": ["math@2.0.0@f"]},
        "@org/token@1.0.0@f": {"dependencies": ["math@1.0.0@f"]}}}"#;
    for record in ["app/_ligo/ligo/installation.json", "app/_esy/ligo/installation.json"] {
        for project_root in [None, Some(PathBuf::from("app"))] {
            let files = [
                (record, installation),
                ("app/ligo.esy.lock/index.json", lock),
                ("app/src/main.mligo", "#import \"@org/token\" \"T\"\n#import \"math/lib.mligo\" \"M\""),
                ("app/.ligo/source/i/token/package.json", r#"{"main": "lib/t.mligo"}"#),
                ("app/.ligo/source/i/token/lib/t.mligo", "#import \"math/lib.mligo\" \"M\""),
                ("app/.ligo/source/i/math1/lib.mligo", ""),
                ("app/.ligo/source/i/math2/lib.mligo", ""),
            ];
            let mut loader = loader(&files, Options { project_root, ..Options::default() });
            loader.load(Path::new("app/src/main.mligo"), None);
            assert_eq!(errors(&loader), [""; 0]);
            let inside: Vec<String> =
                paths(&loader).iter().map(|path| path.replace("app/.ligo/source/i/", "")).collect();
            assert_eq!(inside, ["math1/lib.mligo", "token/lib/t.mligo", "math2/lib.mligo", "app/src/main.mligo"]);
        }
    }
}

#[test]
fn an_expression_with_any_error_is_refused() {
    let mut loader = loader(&[], Options::default());
    assert!(loader.expression("<storage>", "1 + 2", Dialect::CameLigo).is_some());
    assert!(loader.expression("<storage>", "1 + 00", Dialect::CameLigo).is_none());
    assert_eq!(errors(&loader), ["<storage>:1:5 leading-zero"]);
}

#[test]
fn large_imports_load_and_report_in_the_order_in_which_they_are_named() {
    let padding = "let x = 1\n".repeat(4_000);
    let (good, bad) = (format!("#import \"deep.mligo\" \"D\"\n{padding}"), format!("let y = 00\n{padding}"));
    let main = "#import \"good.mligo\" \"G\"\n#import \"bad.mligo\" \"B\"\n#import \"deep.mligo\" \"D\"";
    let files = [("main.mligo", main), ("good.mligo", &good), ("bad.mligo", &bad), ("deep.mligo", "let z = 00")];
    let mut loader = loader(&files, Options::default());
    let root = loader.load(Path::new("main.mligo"), None).unwrap();
    assert_eq!(paths(&loader), ["deep.mligo", "good.mligo", "bad.mligo", "main.mligo"]);
    assert_eq!(errors(&loader), ["deep.mligo:1:9 leading-zero", "bad.mligo:1:9 leading-zero"]);
    assert_eq!(loader.modules[root].imports, [1, 2, 0]);
    assert_eq!(loader.modules[1].tree.declarations.len(), 4_001);
}
