//! The benchmark contracts, each with calls that follow one another. `ALICE` and `BOB` stand for two addresses.

pub const ALICE: &str = "tz1KqTpEZ7Yob7QbPE4Hy4Wo8fHG8LhKxZSx";
pub const BOB: &str = "tz1gjaF81ZRRvdzjobyfVNsAeSC6PScjfQwN";

pub struct Scenario {
    pub file: &'static str,
    pub storage: &'static str,
    /// The sender, the mutez sent and the parameter. An hour passes after each.
    pub calls: &'static [(&'static str, i64, &'static str)],
}

pub const SCENARIOS: &[Scenario] = &[
    Scenario { file: "counter.mligo", storage: "0", calls: &[(ALICE, 0, "Add 5"), (ALICE, 0, "Reset ()")] },
    Scenario {
        file: "token.mligo",
        storage: "initial ALICE",
        calls: &[
            (ALICE, 0, "Create_token { token_id = 0n; token_info = Map.empty }"),
            (ALICE, 0, "Mint [{ holder = ALICE; token = 0n; units = 90n }; { holder = BOB; token = 0n; units = 9n }]"),
            (ALICE, 0, "Update_operators [Add_operator { owner = ALICE; operator = BOB; token_id = 0n }]"),
            (
                BOB,
                0,
                "let tx : destination = { to_ = BOB; token_id = 0n; amount = 3n } in \
                 Transfer [{ from_ = ALICE; txs = [tx; tx; tx; tx; tx; tx; tx; tx; tx; tx] }]",
            ),
            (BOB, 0, "Burn [{ holder = BOB; token = 0n; units = 39n }]"),
            (ALICE, 0, "Propose_admin BOB"),
            (BOB, 0, "Accept_admin ()"),
            (BOB, 0, "Pause true"),
        ],
    },
    Scenario {
        file: "auction.mligo",
        storage: "initial ALICE",
        calls: &[
            (ALICE, 0, "Open_lot { title = \"A clock\"; reserve = 2tez; seconds = 9000n }"),
            (BOB, 2_000_000, "Bid 0n"),
            (BOB, 3_000_000, "Bid 0n"),
            (ALICE, 0, "Settle 0n"),
            (BOB, 0, "Collect ()"),
            (ALICE, 0, "Set_fee 30n"),
        ],
    },
    Scenario {
        file: "exchange.mligo",
        storage: "initial ALICE",
        calls: &[
            (ALICE, 0, "Provide { x = 500_000n; y = 300_000n }"),
            (
                ALICE,
                0,
                "let there : order = { side = Sell_x; units = 700_000n; at_least = 1n } in \
                 let back = { there with side = Sell_y } in \
                 Trade [there; back; there; back; there; back; there; back; there; back]",
            ),
            (ALICE, 0, "Withdraw 50_000n"),
        ],
    },
    Scenario {
        file: "council.jsligo",
        storage: "initial(Set.literal(list([ALICE, BOB])))",
        calls: &[
            (ALICE, 5_000_000, "Fund(unit)"),
            (
                ALICE,
                0,
                "Propose({ payments: list([{ recipient: BOB, sum: 1 as tez }, { recipient: ALICE, sum: 2 as tez }]), \
                 joining: Set.literal(list([BOB])), leaving: Set.empty as set<address> })",
            ),
            (BOB, 0, "Vote([0 as nat, true])"),
            (BOB, 0, "Enact(0 as nat)"),
        ],
    },
];
