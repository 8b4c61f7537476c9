//! The files of a token's project. The templates choose their parts with `#if`, and have a `$NAME` for each blank.

use super::design::{Action, Admin, Core, Hook, Kind, Minter, Permissions, Transfers};
use serde_json::json;
use source::{Diagnostic, Dialect, FileId, Span};
use std::sync::Arc;

macro_rules! templates {
    ($extension:literal) => {
        [
            include_str!(concat!("../../../templates/fa2/token.", $extension)),
            include_str!(concat!("../../../templates/fa2/token.test.", $extension)),
            include_str!(concat!("../../../templates/fa2/hook.", $extension)),
        ]
    };
}

/// Each file's path and text. `name` has only letters, digits and hyphens.
pub fn files(
    name: &str,
    core: &Core,
    permissions: &Permissions,
    dialect: Dialect,
) -> Result<Vec<(String, String)>, Diagnostic> {
    let [token, test, hook] = match dialect {
        Dialect::JsLigo => templates!("jsligo"),
        _ => templates!("mligo"),
    };
    let (symbols, blanks, extension) =
        (symbols(core, permissions), blanks(name, core, permissions), dialect.extension());
    let contracts = [("token", token), ("hook", hook)].into_iter().take(1 + usize::from(permissions.transfer_hook));
    let (mut sources, mut listed) = (vec![(format!("tests/token.test.{extension}"), test)], vec![]);
    for (stem, template) in contracts {
        sources.push((format!("src/{stem}.{extension}"), template));
        listed.push(json!({ "source": format!("src/{stem}.{extension}"), "output": format!("build/{stem}.tz") }));
    }
    let manifest = json!({ "name": name, "version": "0.1.0", "verify": true, "strict": true, "contracts": listed });
    let manifest = format!("{manifest:#}\n");
    let filled = sources.into_iter().map(|(path, template)| Ok((path, fill(template, &symbols, &blanks, dialect)?)));
    [Ok(("ligo.json".into(), manifest))].into_iter().chain(filled).collect()
}

fn symbols(core: &Core, permissions: &Permissions) -> Vec<String> {
    let Permissions { transfers, sender_hook, receiver_hook, transfer_hook } = *permissions;
    let has_owner_hooks = sender_hook != Hook::None || receiver_hook != Hook::None;
    let all = [
        ("NFT", core.kind == Kind::Nft),
        ("SINGLE", core.kind == Kind::Single),
        ("MULTI", core.kind == Kind::Multi),
        ("ADMIN", core.admin != Admin::None),
        ("PAUSE", matches!(core.admin, Admin::Pausable | Admin::Multiple)),
        ("MANY_ADMINS", core.admin == Admin::Multiple),
        ("MINT", core.can(Action::Mint)),
        ("BURN", core.can(Action::Burn)),
        ("FREEZE", core.can(Action::Freeze)),
        ("ANYONE", core.minter() == Some(Minter::Anyone)),
        ("MINTERS", core.minter() == Some(Minter::List)),
        ("POLICY", has_owner_hooks || transfers != Transfers::OwnerOrOperator),
        ("OPERATORS", transfers == Transfers::OwnerOrOperator),
        ("NO_TRANSFER", transfers == Transfers::None),
        ("OWNER_HOOKS", has_owner_hooks),
        ("SENDER_HOOK", sender_hook != Hook::None),
        ("SENDER_REQUIRED", sender_hook == Hook::Required),
        ("RECEIVER_HOOK", receiver_hook != Hook::None),
        ("RECEIVER_REQUIRED", receiver_hook == Hook::Required),
        ("CONTRACT_HOOK", transfer_hook),
    ];
    all.into_iter().filter(|&(_, holds)| holds).map(|(symbol, _)| symbol.into()).collect()
}

fn blanks(name: &str, core: &Core, permissions: &Permissions) -> Vec<(&'static str, String)> {
    let operator = match permissions.transfers {
        Transfers::OwnerOrOperator => "Owner_or_operator_transfer",
        Transfers::Owner => "Owner_transfer",
        Transfers::None => "No_transfer",
    };
    let [sender, receiver] = [permissions.sender_hook, permissions.receiver_hook].map(|hook| match hook {
        Hook::None => "Owner_no_hook",
        Hook::Optional => "Optional_owner_hook",
        Hook::Required => "Required_owner_hook",
    });
    let spelt = |constructor: &str| constructor.to_lowercase().replace('_', "-");
    let mut policy = json!({ "operator": spelt(operator), "receiver": spelt(receiver), "sender": spelt(sender) });
    if permissions.transfer_hook {
        policy["custom"] = json!({ "tag": "transfer-hook" });
    }
    let metadata = json!({ "name": name, "interfaces": ["TZIP-012", "TZIP-016"], "permissions": policy }).to_string();
    let kind = match core.kind {
        Kind::Nft => "Nft",
        Kind::Single => "Single",
        Kind::Multi => "Multi",
    };
    let admin = match core.admin {
        Admin::None | Admin::Simple => "Simple_admin",
        Admin::Pausable => "Pausable_admin",
        Admin::Multiple => "Multi_admin",
    };
    let calls = |hook: Hook| if hook == Hook::None { "0n" } else { "1n" };
    let has_no_owner = core.admin == Admin::None && core.can(Action::Mint) && core.minter == Minter::Anyone;
    let blanks = [
        ("$KIND", kind),
        ("$ADMIN", admin),
        ("$OPERATOR", operator),
        ("$RECEIVER", receiver),
        ("$SENDER", sender),
        ("$OWNER", if has_no_owner { "_owner" } else { "owner" }),
        ("$STRANGER", if core.minter == Minter::List { "not_a_minter" } else { "not_an_admin" }),
        ("$BURNER", if core.minter == Minter::Anyone { "alice" } else { "admin" }),
        ("$SENT_CALLS", calls(permissions.sender_hook)),
        ("$RECEIVED_CALLS", calls(permissions.receiver_hook)),
        ("$NAME", name),
        ("$METADATA", &metadata),
    ];
    blanks.into_iter().map(|(blank, text)| (blank, text.into())).collect()
}

fn fill(template: &str, symbols: &[String], blanks: &[(&str, String)], dialect: Dialect) -> Result<String, Diagnostic> {
    let broken =
        |fault: &Diagnostic| Diagnostic::internal(Span::NONE, format!("a template is broken: {}", fault.message));
    let chunks = preprocess::preprocess(FileId(0), template.into(), dialect, symbols, &mut NoIncludes);
    // A directive leaves the end of its line behind.
    let kept = |chunk: &preprocess::Chunk| chunk.as_str().strip_prefix('\n').unwrap_or(chunk.as_str()).to_owned();
    let text: String = chunks.map_err(|fault| broken(&fault))?.iter().map(kept).collect();
    let text = blanks.iter().fold(text, |text, (blank, filling)| text.replace(blank, filling));
    driver::load::format(dialect, FileId(0), &text).map_err(|faults| broken(&faults[0]))
}

struct NoIncludes;

impl preprocess::Includer for NoIncludes {
    fn include(&mut self, path: &str, at: Span) -> Result<(FileId, Arc<str>), Diagnostic> {
        Err(Diagnostic::internal(at, format!("a template includes `{path}`")))
    }

    fn spliced(&mut self, at: Span, _: Arc<str>) -> FileId {
        at.file
    }
}
