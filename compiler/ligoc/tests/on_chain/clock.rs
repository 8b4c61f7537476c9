//! The times of blocks, and chests that would take long to make.

use crate::{folder, ligoc};

/// What test code prints, where `after n` gives the time after each of `n` payments.
fn printed(code: &str, flags: &[&str]) -> Vec<String> {
    let source = format!(
        "let now () : int = Test.get_time () - (0 : timestamp)
         let rec after (count : int) : int list =
           if count = 0 then [] else
           let _gas = Test.transfer_to_contract_exn (Tezos.get_contract (Test.nth_bootstrap_account 0) : unit contract) () 1tez in
           let time = now () in
           time :: after (count - 1)
         {code}"
    );
    let home = folder(&[("a.mligo", &source)]);
    let out = ligoc(&home, &[&["run", "test", "a.mligo"], flags].concat()).passed();
    out.lines().take_while(|line| !line.starts_with("Everything")).map(str::to_owned).collect()
}

/// The numbers are those that LIGO 0.69 prints.
#[test]
fn blocks_last_as_long_as_in_ligo() {
    let code = "let () = Test.log (after 4)
        let () = Test.reset_state 10n ([] : tez list)
        let () = Test.log (after 6)
        let () = Test.reset_state_at (1000 : timestamp) 3n [1000000tez; 4000000tez; 100000tez]
        let () = Test.log (after 3)
        let () = Test.reset_state 3n ([] : tez list)
        let () = Test.bake_until_n_cycle_end 1n
        let () = Test.log (now ())
        let () = Test.reset_state 3n ([] : tez list)
        let _first = after 1
        let () = Test.set_baker_policy (By_round 2)
        let () = Test.log (after 6)
        let () = Test.set_baker_policy (Excluding [Test.nth_bootstrap_account 1])
        let () = Test.log (after 6)";
    let expected = [
        "[15 ; 185 ; 240 ; 255]",
        "[30 ; 53 ; 1133 ; 1337 ; 1799 ; 1886]",
        "[1053 ; 1239 ; 1309]",
        "849",
        "[122 ; 191 ; 260 ; 329 ; 398 ; 467]",
        "[513 ; 536 ; 566 ; 604 ; 642 ; 665]",
    ];
    assert_eq!(printed(code, &["--edition", "0.x"]), expected);
}

/// The numbers are those that LIGO 0.69 prints.
#[test]
fn idle_bakers_drop_out_of_the_lottery() {
    let code = "let () = Test.reset_state 3n ([] : tez list)
        let wait (cycles : nat) : unit = let () = Test.bake_until_n_cycle_end cycles in Test.log (now ())
        let () = List.iter wait [11n; 1n; 1n; 127n]";
    assert_eq!(printed(code, &["--edition", "0.x"]), ["11082", "12166", "12346", "35206"]);
}

#[test]
fn rounds_are_shorter_under_the_last_release_and_the_clock_can_be_fixed() {
    let code = "let () = Test.log (after 4) let () = Test.log (Tezos.get_min_block_time ())";
    assert_eq!(printed(code, &[]), ["[15 ; 185 ; 240 ; 255]", "15n"]);
    assert_eq!(printed(code, &["--edition", "1.9"]), ["[8 ; 96 ; 124 ; 132]", "8n"]);
    assert_eq!(printed(code, &["--fixed-clock"]), ["[15 ; 30 ; 45 ; 60]", "15n"]);
}

#[test]
fn any_number_of_cycles_passes_at_once() {
    let code = "let () = Test.bake_until_n_cycle_end 1000000000n let () = Test.log (now ())";
    assert_eq!(printed(code, &["--fixed-clock"]), ["180000000000"]);
}

#[test]
fn a_chest_of_a_long_time_opens_in_a_contract_and_in_test_code() {
    let code = "let time = 600000000000n
        module Opener = struct
          [@entry] let force (key, chest : chest_key * chest) (_ : bytes option) : operation list * bytes option =
            [], Tezos.open_chest key chest time
        end
        let chest, _key = Test.create_chest 0x2a time
        let key = Test.create_chest_key chest time
        let opener = Test.Originate.contract (contract_of Opener) (None : bytes option) 0tez
        let _gas = Test.Typed_address.transfer_exn opener.taddr (Force (key, chest)) 0tez
        let () = Test.log (Test.Typed_address.get_storage opener.taddr)
        let () = Test.log (Tezos.open_chest key chest time)
        let () = Test.log (Tezos.open_chest key chest (time + 1n))";
    assert_eq!(printed(code, &[]), ["Some (0x2a)", "Some (0x2a)", "None (())"]);
}
