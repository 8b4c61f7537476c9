use micheline::identity::Account;
use num_bigint::BigInt;

/// What running code sees of the chain.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Chain")]
pub struct ChainFlags {
    /// The amount sent, such as 1.5 or 10mutez
    #[arg(long, value_name = "TEZ", value_parser = parse_tez)]
    amount: Option<i64>,
    /// The contract's balance, with the amount in it [default: the amount]
    #[arg(long, value_name = "TEZ", value_parser = parse_tez)]
    balance: Option<i64>,
    /// The caller [default: the source]
    #[arg(long, value_name = "ADDRESS")]
    sender: Option<Account>,
    /// The account that signed the operation
    #[arg(long, value_name = "ADDRESS")]
    source: Option<Account>,
    /// The time, such as 2030-01-31T12:00:00Z
    #[arg(long, value_name = "TIME", value_parser = michelson::literal::timestamp)]
    now: Option<BigInt>,
}

impl ChainFlags {
    pub fn context(&self) -> vm::Context {
        let default = vm::Context::default();
        let amount = self.amount.unwrap_or(0);
        vm::Context {
            amount,
            balance: self.balance.unwrap_or(amount),
            sender: self.sender.or(self.source).unwrap_or(default.sender),
            source: self.source.unwrap_or(default.source),
            now: self.now.clone().unwrap_or(default.now),
            ..default
        }
    }
}

/// Gives mutez.
pub fn parse_tez(text: &str) -> Result<i64, &'static str> {
    let (number, decimals) = match text.strip_suffix("mutez") {
        Some(number) => (number, 0),
        None => (text.trim_end_matches("tez").trim_end_matches("tz"), 6),
    };
    let number = number.replace('_', "");
    let (whole, fraction) = number.split_once('.').unwrap_or((&number, ""));
    let digits = format!("{whole}{fraction:0<decimals$}");
    if whole.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err("an amount is a number of tez, such as 1.5, or of mutez, such as 10mutez");
    }
    if fraction.len() > decimals {
        return Err("an amount cannot have a fraction of a mutez");
    }
    digits.parse().map_err(|_| "an amount is at most 9223372036854775807mutez")
}

#[cfg(test)]
mod tests {
    use super::parse_tez;

    #[test]
    fn amounts_are_tez_unless_they_say_mutez() {
        assert_eq!(
            ["1.5", "2tez", "10mutez", "0.000001"].map(parse_tez),
            [Ok(1_500_000), Ok(2_000_000), Ok(10), Ok(1)]
        );
        assert!(["-1", "0.0000001", "1.5mutez", "", "99999999999999"].map(parse_tez).iter().all(Result::is_err));
    }
}
