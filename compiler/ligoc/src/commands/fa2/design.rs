//! What a token is made of, from flags or from tzGen's file.

use clap::ValueEnum;
use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Kind {
    /// Non-fungible tokens
    Nft,
    /// One fungible token
    Single,
    /// Several fungible tokens
    Multi,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Admin {
    None,
    Simple,
    /// One admin, who can pause the token
    Pausable,
    /// Several admins, each of whom can pause the token
    Multiple,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Action {
    Mint,
    Burn,
    /// End minting and burning for ever
    Freeze,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Minter {
    Anyone,
    Admin,
    /// Those on a list that the admin keeps
    List,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Transfers {
    OwnerOrOperator,
    Owner,
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Hook {
    None,
    /// Called if the owner has one
    Optional,
    /// An owner without one is refused
    Required,
}

/// The choices that tzGen's file makes too.
#[derive(Clone, Debug, clap::Args)]
pub struct Core {
    #[arg(long, default_value = "single")]
    pub kind: Kind,
    #[arg(long, default_value = "simple")]
    pub admin: Admin,
    /// How the supply can change [default: it is fixed]
    #[arg(long, value_name = "ACTIONS", value_delimiter = ',')]
    pub can: Vec<Action>,
    /// Who may do what --can lists
    #[arg(long, default_value = "admin", requires = "can")]
    pub minter: Minter,
}

#[derive(Clone, Debug, clap::Args)]
pub struct Permissions {
    /// Who may transfer
    #[arg(long, value_name = "WHO", default_value = "owner-or-operator")]
    pub transfers: Transfers,
    /// Call `%tokens_sent` of those whose tokens leave
    #[arg(long, value_name = "POLICY", default_value = "none")]
    pub sender_hook: Hook,
    /// Call `%tokens_received` of those who get tokens
    #[arg(long, value_name = "POLICY", default_value = "none")]
    pub receiver_hook: Hook,
    /// Let a second contract approve every move, in place of a policy
    #[arg(long, conflicts_with_all = ["transfers", "sender_hook", "receiver_hook"])]
    pub transfer_hook: bool,
}

const KINDS: &[(&str, Kind)] =
    &[("USE_NFT_TOKEN", Kind::Nft), ("USE_FUNGIBLE_TOKEN", Kind::Single), ("USE_MULTI_FUNGIBLE_TOKEN", Kind::Multi)];
const ADMINS: &[(&str, Admin)] = &[
    ("USE_NO_ADMIN", Admin::None),
    ("USE_SIMPLE_ADMIN", Admin::Simple),
    ("USE_PAUSABLE_SIMPLE_ADMIN", Admin::Pausable),
    ("USE_MULTI_ADMIN", Admin::Multiple),
];
const ACTIONS: &[(&str, Action)] =
    &[("CAN_MINT", Action::Mint), ("CAN_BURN", Action::Burn), ("CAN_FREEZE", Action::Freeze)];
const MINTERS: &[(&str, Minter)] = &[
    ("USE_NULL_MINTER_ADMIN", Minter::Anyone),
    ("USE_ADMIN_AS_MINTER", Minter::Admin),
    ("USE_MULTI_MINTER_ADMIN", Minter::List),
];
const KEYS: [&str; 4] = ["implementation", "admin", "minter", "minterAdmin"];

impl Core {
    /// The error is a cause in plain words.
    pub fn from_tzgen(text: &str) -> Result<Core, String> {
        let json: Value = serde_json::from_str(text).map_err(|cause| format!("it is not JSON: {cause}"))?;
        let fields = json.as_object().ok_or("it must be a JSON object")?;
        if let Some(key) = fields.keys().find(|key| !KEYS.contains(&key.as_str())) {
            return Err(format!("unknown key `{key}`; the keys are `{}`", KEYS.join("`, `")));
        }
        let can: Vec<Action> = match &json["minter"] {
            Value::Null => vec![],
            Value::Array(items) => {
                items.iter().map(|item| choice(item, "each item of `minter`", ACTIONS)).collect::<Result<_, _>>()?
            }
            _ => return Err("`minter` must be a list".into()),
        };
        // Who may mint is never guessed.
        let minter = match &json["minterAdmin"] {
            Value::Null if can.is_empty() => Minter::Admin,
            given => choice(given, "`minterAdmin`", MINTERS)?,
        };
        let (kind, admin) =
            (choice(&json["implementation"], "`implementation`", KINDS)?, choice(&json["admin"], "`admin`", ADMINS)?);
        Ok(Core { kind, admin, can, minter })
    }

    pub fn can(&self, action: Action) -> bool {
        self.can.contains(&action)
    }

    /// `None` if the supply is fixed.
    pub fn minter(&self) -> Option<Minter> {
        (!self.can.is_empty()).then_some(self.minter)
    }

    /// The error is a cause, and what to do about it.
    pub fn check(&self) -> Result<(), (&'static str, &'static str)> {
        if self.can(Action::Freeze) && !self.can(Action::Mint) && !self.can(Action::Burn) {
            return Err((
                "a token that can neither mint nor burn has nothing to freeze",
                "allow minting or burning too",
            ));
        }
        if self.minter() == Some(Minter::Admin) && self.admin == Admin::None {
            return Err((
                "the minter is to be the admin, but there is no admin",
                "choose an admin, or a list of minters",
            ));
        }
        Ok(())
    }
}

fn choice<T: Copy>(given: &Value, subject: &str, table: &[(&str, T)]) -> Result<T, String> {
    table.iter().find(|(name, _)| given == name).map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<&str> = table.iter().map(|&(name, _)| name).collect();
        let found = if given.is_null() { "it is missing".into() } else { format!("it is {given}") };
        format!("{subject} must be one of {}; {found}", names.join(", "))
    })
}
