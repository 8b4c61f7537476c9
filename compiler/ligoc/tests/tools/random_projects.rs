//! Random projects, for the faults that no single random contract shows: in the order of a build, and in its settings.

use crate::project::Project;
use fastrand::Rng;
use serde_json::json;

const SEEDS: u64 = 25;

/// It stores a number that no other contract has, and creates its children, which come later in the list.
struct Contract {
    mark: u32,
    children: Vec<usize>,
}

fn source(contract: &Contract, random: &mut Rng) -> String {
    let mut text = String::from("[@entry] let make () (s : int) : operation list * int =\n");
    for child in &contract.children {
        let path = format!("\"../build/c{child}.tz\"");
        let made = if random.bool() {
            format!("[%create_contract_of_file {path}] None 0tez s")
        } else {
            format!(
                "[%Michelson ({{| {{ UNPAIR 3 ; CREATE_CONTRACT\n#include {path}\n; PAIR }} |}} \
                 : key_hash option * tez * int -> operation * address)] (None, 0tez, s)"
            )
        };
        text += &format!("  let made{child}, _ = {made} in\n");
    }
    let operations: Vec<String> = contract.children.iter().map(|child| format!("made{child}")).collect();
    text + &format!("  [{}], s + {}\n", operations.join("; "), contract.mark)
}

fn holds(contracts: &[Contract], outer: usize, inner: usize) -> bool {
    outer == inner || contracts[outer].children.iter().any(|&child| holds(contracts, child, inner))
}

#[test]
fn each_output_holds_the_present_scripts_of_its_children() {
    for seed in 0..SEEDS {
        let (mut random, project) = (Rng::with_seed(seed), Project::new(&[]));
        let count = random.usize(2..=5);
        let mut contracts: Vec<Contract> = (0..count)
            .map(|index| Contract {
                mark: 70_001 + index as u32,
                children: (index + 1..count).filter(|_| random.bool()).collect(),
            })
            .collect();
        let mut listed: Vec<_> = (0..count).map(|index| json!({ "source": format!("src/c{index}.mligo") })).collect();
        random.shuffle(&mut listed);
        project.write("ligo.json", json!({ "contracts": listed }).to_string());
        let mut write = |index: usize, contract: &Contract| {
            project.write(&format!("src/c{index}.mligo"), source(contract, &mut random));
        };
        contracts.iter().enumerate().for_each(|(index, contract)| write(index, contract));

        // The first build is in a clean folder, and the second follows an edit.
        for _ in 0..2 {
            project.ok(&["build"]);
            for (outer, inner) in (0..count).flat_map(|outer| (0..count).map(move |inner| (outer, inner))) {
                let is_there = project.read(&format!("build/c{outer}.tz")).contains(&contracts[inner].mark.to_string());
                assert_eq!(is_there, holds(&contracts, outer, inner), "seed {seed}: c{inner} in c{outer}");
            }
            contracts[count - 1].mark += 100;
            write(count - 1, &contracts[count - 1]);
        }
        let holder = (0..count).find(|&outer| holds(&contracts, outer, count - 1)).unwrap();
        contracts[count - 1].children.push(holder);
        write(count - 1, &contracts[count - 1]);
        project.refuses(&["build"], &["build-cycle"]);
    }
}

/// A word with one letter dropped, doubled or swapped with the next.
fn misspelt(word: &str, random: &mut Rng) -> String {
    let mut letters: Vec<char> = word.chars().collect();
    let place = random.usize(..letters.len() - 1);
    match random.u8(..3) {
        0 => _ = letters.remove(place),
        1 => letters.insert(place, letters[place]),
        _ => letters.swap(place, place + 1),
    }
    letters.into_iter().collect()
}

#[test]
fn a_setting_changes_the_outcome_or_is_refused() {
    const SOURCE: &str = "type store = { z : int; y : int; x : int }
[@entry] let raise (n : int) (s : store) : operation list * store = [], { s with x = n }
let peek () (s : store) : int = s.y";
    for seed in 0..SEEDS {
        let (mut random, project) = (Rng::with_seed(seed), Project::new(&[("a.mligo", SOURCE)]));
        let command = random.choice(["compile-contract", "measure-contract", "size", "doc", "bindings"]).unwrap();
        let outcome = |flags: &[&str]| project.run(&[&[command, "a.mligo"], flags].concat());
        let plain = outcome(&[]);
        assert_eq!(plain.0, 0, "seed {seed}: {}", plain.2);

        let (entrypoint, view) = (misspelt("raise", &mut random), misspelt("pick", &mut random));
        for flags in [["-e", &entrypoint], ["--views", &view], ["--views", "peek"], ["--display-format", "json"]] {
            assert_ne!(outcome(&flags), plain, "seed {seed}: `{command}` ignores {flags:?}");
        }
        let key = misspelt(random.choice(["edition", "defines", "libraries"]).unwrap(), &mut random);
        project.write("ligo.json", json!({ key.clone(): "0.x" }).to_string());
        assert_eq!(outcome(&[]).0, 1, "seed {seed}: `{command}` ignores the key `{key}`");
    }
}
