//! Compares the gas of two scripts that do the same: `cargo run --example gas -- FIRST.json SECOND.json`.
//!
//! Random inputs seldom get past a real contract's checks, so the prover is asked for one on which each entrypoint
//! returns. A line has the entrypoint, the milligas of running it in each script, and then of loading each.
#![allow(clippy::disallowed_methods)]

use micheline::{Node, Prim};
use michelson::{Checker, Offline, Value, gas};
use std::error::Error;
use std::time::Duration;
use verify::{Difference, Kind, Verdict};

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    let [first, second] = &paths[..] else { return Err("name two scripts in JSON".into()) };
    let scripts = [read(first)?, read(second)?];
    let check = |script: &Node| Checker::new(&Offline).legacy().script(script).map_err(|fault| fault.to_string());
    let contracts = [check(&scripts[0])?, check(&scripts[1])?];
    let loading = [0, 1].map(|side| gas::DECODE_BYTE * scripts[side].size() as u64 + contracts[side].gas);

    // These two differ just where the first returns.
    let (mut quiet, mut failing) = (scripts[1].clone(), scripts[1].clone());
    fail_with_unit(&mut quiet);
    for section in failing.children_mut() {
        if let Some((Prim::KCode | Prim::KView, _)) = section.as_prim()
            && let Some(code) = section.children_mut().last_mut()
        {
            *code = unit_failure();
        }
    }
    let options = verify::Options { timeout: Duration::from_secs(10), ..verify::Options::default() };
    for finding in verify::verify(&quiet, &failing, options).map_err(|fault| fault.to_string())?.findings {
        let running = match (finding.kind, &finding.verdict) {
            (Kind::Entrypoint, Verdict::Differs(Difference::Input(example))) => contracts.each_ref().map(|contract| {
                let input = Value::pair(example.parameters[0].clone(), example.storage.clone());
                example.setting.milligas(&contract.code, input)
            }),
            (Kind::Entrypoint, _) => [None, None],
            _ => continue,
        };
        match running {
            [Some(first), Some(second)] => println!("{} {first} {second} {} {}", finding.name, loading[0], loading[1]),
            _ => println!("{}: no input was found on which both return", finding.name),
        }
    }
    Ok(())
}

fn read(path: &str) -> Result<Node, Box<dyn Error>> {
    let text = std::fs::read_to_string(path)?;
    let node = micheline::from_json(&text, source::FileId::NONE).map_err(|fault| fault.message)?;
    Ok(michelson::expand_macros(node).map_err(|fault| fault.to_string())?)
}

fn unit_failure() -> Node {
    Node::seq([Node::leaf(Prim::Unit), Node::leaf(Prim::Failwith)])
}

fn fail_with_unit(node: &mut Node) {
    match node.as_prim() {
        Some((Prim::Failwith, _)) => *node = unit_failure(),
        _ => source::recurse(|| node.children_mut().iter_mut().for_each(fail_with_unit)),
    }
}
