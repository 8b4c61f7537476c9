use crate::{example, folder, ligoc, read};
use micheline::{Kind, Node, Prim};
use std::sync::Mutex;

/// The entrypoints as TZIP-12 gives them.
const STANDARD: [&str; 3] = [
    "list %transfer (pair (address %from_) (list %txs (pair (address %to_) (pair (nat %token_id) (nat %amount)))))",
    "pair %balance_of (list %requests (pair (address %owner) (nat %token_id)))
       (contract %callback (list (pair (pair %request (address %owner) (nat %token_id)) (nat %balance))))",
    "list %update_operators (or (pair %add_operator (address %owner) (pair (address %operator) (nat %token_id)))
       (pair %remove_operator (address %owner) (pair (address %operator) (nat %token_id))))",
];

const KINDS: [&str; 3] = ["nft", "single", "multi"];
const ADMINS: [&str; 4] = ["none", "simple", "pausable", "multiple"];
const HOOKS: [&str; 3] = ["none", "optional", "required"];

/// The flags of every valid choice of kind, admin and minting.
fn cores() -> Vec<String> {
    let mut all = vec![];
    for (kind, admin) in KINDS.iter().flat_map(|kind| ADMINS.map(|admin| (kind, admin))) {
        all.push(format!("--kind {kind} --admin {admin}"));
        for can in ["mint", "burn", "mint,burn", "mint,freeze", "burn,freeze", "mint,burn,freeze"] {
            let minters =
                ["anyone", "list", "admin"].into_iter().filter(|&minter| (minter, admin) != ("admin", "none"));
            all.extend(minters.map(|minter| format!("--kind {kind} --admin {admin} --can {can} --minter {minter}")));
        }
    }
    all
}

/// The flags of every policy, the default first, and of the transfer hook.
fn permissions() -> Vec<String> {
    let hooks = HOOKS
        .iter()
        .flat_map(|sender| HOOKS.map(|receiver| format!("--sender-hook {sender} --receiver-hook {receiver}")));
    let policies =
        hooks.flat_map(|hooks| ["owner-or-operator", "owner", "none"].map(|who| format!("--transfers {who} {hooks}")));
    policies.chain(["--transfer-hook".into()]).collect()
}

fn parse(text: &str) -> Node {
    fn with_binary_pairs(node: &mut Node) {
        if let Kind::Prim(Prim::TPair, parts, _) = &mut node.kind
            && parts.len() > 2
        {
            let rest = parts.split_off(1);
            parts.push(Node::prim(Prim::TPair, rest));
        }
        node.children_mut().iter_mut().for_each(with_binary_pairs);
    }
    let mut node = micheline::parse(text, source::FileId(0), 0).unwrap();
    with_binary_pairs(&mut node);
    node
}

/// The project builds with no warning, has the standard's interface, and passes its own tests.
fn check(flags: &str) {
    let home = folder(&[]);
    let made = ligoc(&home, &["new", "fa2", "."].into_iter().chain(flags.split(' ')).collect::<Vec<_>>());
    let is_open =
        flags.contains("anyone") && (flags.contains("mint,") || flags.contains("mint ") || flags.contains("freeze"));
    assert!(made.code == 0 && made.err.contains("warning[open-supply]") == is_open, "{flags}: {made:?}");
    for command in ["build", "test"] {
        let run = ligoc(&home, &[command, "--werror"]);
        assert_eq!(run.code, 0, "{flags}\n{}{}", run.out, run.err);
    }
    let script = parse(&read(home.path().join("build/token.tz")));
    for entrypoint in STANDARD.map(parse) {
        assert!(script.children()[0].descendants().any(|node| *node == entrypoint), "{flags}: no {entrypoint}");
    }
}

fn check_all(flags: Vec<String>) {
    let pending = Mutex::new(flags.into_iter());
    let next = || pending.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| std::iter::from_fn(next).for_each(|flags| check(&flags)));
        }
    });
}

/// Each policy once, with the other choices taken in strides that reach every one of their values.
#[test]
fn a_spread_of_combinations_works() {
    let cores = cores();
    let flags = |(index, permissions): (usize, &String)| {
        format!("{} {permissions} --syntax {}", cores[index * 37 % cores.len()], ["cameligo", "jsligo"][index % 2])
    };
    let hooked =
        ["cameligo", "jsligo"].map(|dialect| format!("--kind nft --can mint,burn --transfer-hook --syntax {dialect}"));
    check_all(permissions().iter().enumerate().map(flags).chain(hooked).collect());
}

#[test]
#[ignore = "420 projects; .ci/checks/fa2 runs it on a release build"]
fn every_kind_admin_and_minter_works() {
    let both =
        cores().into_iter().flat_map(|core| ["cameligo", "jsligo"].map(|dialect| format!("{core} --syntax {dialect}")));
    let permissions = permissions();
    let flags =
        |(index, core): (usize, String)| format!("{core} {}", permissions[(index + index / 28) % permissions.len()]);
    check_all(both.enumerate().map(flags).collect());
}

#[test]
#[ignore = "11,760 projects; run it on a release build"]
fn every_combination_works() {
    let flags = |core: &String| {
        permissions().into_iter().map(|permissions| format!("{core} {permissions}")).collect::<Vec<_>>()
    };
    let all: Vec<String> = cores().iter().flat_map(flags).collect();
    check_all(
        all.iter()
            .flat_map(|flags| ["cameligo", "jsligo"].map(|dialect| format!("{flags} --syntax {dialect}")))
            .collect(),
    );
}

#[test]
fn tzgens_file_gives_what_the_same_flags_give() {
    let home = folder(&[("a/spec.json", &read(example("fa2/tzgen.json")))]);
    ligoc(&home, &["new", "fa2", "a", "--config", "a/spec.json"]).passed();
    let flags = "new fa2 b/a --kind nft --admin pausable --can mint,freeze --minter admin";
    ligoc(&home, &flags.split(' ').collect::<Vec<_>>()).passed();
    assert_eq!(read(home.path().join("a/src/token.mligo")), read(home.path().join("b/a/src/token.mligo")));
    ligoc(&home, &["fmt", "--check", "a"]).passed();
    let initial = "initial (\"tz1KqTpEZ7Yob7QbPE4Hy4Wo8fHG8LhKxZSx\" : address)";
    ligoc(&home, &["compile-storage", "a/src/token.mligo", initial, "--werror"]).passed();
}

#[test]
fn a_faulty_design_is_refused_and_writes_nothing() {
    let base = r#""implementation": "USE_NFT_TOKEN", "admin": "USE_NO_ADMIN""#;
    for (fields, cause) in [
        (r#""minter": ["CAN_FREEZE"], "minterAdmin": "USE_NULL_MINTER_ADMIN""#, "nothing to freeze"),
        (r#""minter": ["CAN_MINT"], "minterAdmin": "USE_ADMIN_AS_MINTER""#, "there is no admin"),
        (r#""minter": ["CAN_MINT"]"#, "`minterAdmin` must be one of USE_NULL_MINTER_ADMIN"),
        (r#""minter": ["CAN_FLY"]"#, "it is \"CAN_FLY\""),
        (r#""minters": []"#, "unknown key `minters`"),
    ] {
        let home = folder(&[("spec.json", &format!("{{ {base}, {fields} }}"))]);
        ligoc(&home, &["new", "fa2", "--config", "spec.json"]).failed(&["error[invalid-token]", cause]);
        assert!(!home.path().join("fa2").exists());
    }
}

#[test]
fn no_file_is_replaced() {
    let home = folder(&[("src/token.mligo", "mine")]);
    ligoc(&home, &["new", "fa2", "."]).failed(&["it already has `src/token.mligo`"]);
    assert_eq!(
        (read(home.path().join("src/token.mligo")).as_str(), home.path().read_dir().unwrap().count()),
        ("mine", 1)
    );

    let home = folder(&[("src", "a file where a folder is needed")]);
    ligoc(&home, &["new", "fa2", "."]).failed(&["error[cannot-write]"]);
    assert_eq!(home.path().read_dir().unwrap().count(), 1);
}

#[test]
fn the_manuals_token_works_in_both_dialects_and_editions() {
    assert!(ligoc(example("fa2"), &["test", ".", "--werror"]).passed().contains("2 passed, 0 failed"));
    for (file, edition) in [("sale.mligo", "1.x"), ("sale.jsligo", "1.x"), ("sale.mligo", "0.x")] {
        let script = parse(&ligoc(example("fa2"), &["compile-contract", file, "--edition", edition]).passed());
        assert!(STANDARD.map(parse).iter().all(|entrypoint| script.descendants().any(|node| node == entrypoint)));
    }
}

#[test]
fn strangers_and_former_admins_are_kept_out() {
    assert!(ligoc(crate::programs(), &["test", "abuses.test.mligo"]).passed().contains("2 passed, 0 failed"));
}
