//! Node.js, as the judge of what JsLIGO's statements and operators mean. One process runs every program.

use differential::{Call, Counts, Outcome, Program, subjects};
use michelson::Value;
use num_bigint::BigInt;
use serde_json::json;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

const CALLS: usize = 8;

pub struct NodeJs {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl NodeJs {
    pub fn start(binary: &Path) -> Result<NodeJs, String> {
        let mut command = Command::new(binary);
        command.args(["-e", include_str!("node.js")]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.spawn().map_err(|cause| format!("cannot run {}: {cause}", binary.display()))?;
        let answers = BufReader::new(process.stdout.take().ok_or("Node.js has no output")?);
        Ok(NodeJs { process, answers })
    }

    /// Checks that each form of a program stores what its function `run` returns in JavaScript.
    pub fn agree(&mut self, program: &Program, seed: u64) -> Result<Counts, String> {
        let mut random = fastrand::Rng::with_seed(seed);
        let calls: Vec<[i32; 2]> = (0..CALLS).map(|_| [random.i32(-2..6), random.i32(-2..6)]).collect();
        let results = self.run(&program.text.jsligo, &calls)?;
        let (subjects, mut counts) = (subjects(program)?, Counts::default());
        for (&[first, second], result) in calls.iter().zip(results) {
            let argument = Value::pair(Value::int(first), Value::int(second));
            let call = Call { view: None, argument, storage: Value::int(0), context: Default::default(), seed };
            if subjects[0].run(&call) == Outcome::TooCostly {
                counts.abandoned += 1;
                continue;
            }
            let expected = Outcome::Returned(Value::pair(Value::list([]), Value::Int(result)));
            for subject in &subjects {
                let (name, found) = (&subject.name, subject.run(&call));
                let is_near_limit = found == Outcome::TooCostly && subjects[0].is_costly(&call);
                if found != expected && !is_near_limit {
                    return Err(format!(
                        "{name} differs from Node.js\nrun({first}, {second})\nNode.js: {expected}\n{name}: {found}"
                    ));
                }
            }
            counts.returned += 1;
        }
        if counts.returned == 0 {
            return Err("no call ends, though each does in Node.js".into());
        }
        Ok(counts)
    }

    fn run(&mut self, source: &str, calls: &[[i32; 2]]) -> Result<Vec<BigInt>, String> {
        let requests = self.process.stdin.as_mut().ok_or("Node.js has no input")?;
        let request = format!("{}\n", json!({ "source": source, "calls": calls }));
        let mut line = String::new();
        let exchange = requests.write_all(request.as_bytes()).and_then(|()| self.answers.read_line(&mut line));
        exchange.map_err(|cause| format!("Node.js has stopped: {cause}"))?;
        let answer: serde_json::Value = serde_json::from_str(&line).unwrap_or_default();
        let numbers = |results: &Vec<serde_json::Value>| -> Option<Vec<BigInt>> {
            results.iter().map(|result| result.as_str()?.parse().ok()).collect()
        };
        answer["results"].as_array().and_then(numbers).ok_or_else(|| format!("Node.js gives no result\n{line}"))
    }
}

impl Drop for NodeJs {
    /// Waiting closes its input, which ends it.
    fn drop(&mut self) {
        let _ = self.process.wait();
    }
}
