//! Handing a case that we cannot rule out to an SMT solver, for its arithmetic. It either names tests that cannot all
//! hold, which is a lemma, or gives numbers from which the search for an input starts.

use super::{Case, Query};
use crate::prover::Prover;
use crate::term::{Op, Sort, Term};
use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashMap;
use std::fmt::Write;
use std::time::{Duration, Instant};

const TIME_FOR_A_CASE: Duration = Duration::from_secs(2);

/// A solver outside this program, such as Z3.
pub trait Solver: Sync {
    /// What it prints for an SMT-LIB script, unless it fails or takes longer than `limit`.
    fn run(&self, script: &str, limit: Duration) -> Option<String>;
}

pub enum Answer {
    /// The case is now ruled out.
    Impossible,
    Numbers(Vec<(Term, BigInt)>),
    Unknown,
}

impl Prover<'_> {
    pub fn ask_solver(&mut self, query: &mut Query, case: &Case) -> Answer {
        let is_arithmetic = case.literals.iter().any(|&(test, _)| matches!(self.terms.op(test), Op::AtMostZero(_)));
        let (Some(solver), true) = (self.shared.options.solver, self.method.uses_solver && is_arithmetic) else {
            return Answer::Unknown;
        };
        let (script, assumed) = self.script(query, case);
        let limit = TIME_FOR_A_CASE.min(self.deadline.saturating_duration_since(Instant::now()));
        let output = solver.run(&script, limit).unwrap_or_default();
        // Messages of error hold nothing that is wanted: there are no values after `unsat`, and no core after `sat`.
        let output: String =
            output.lines().filter(|line| !line.starts_with("(error")).flat_map(|line| [line, " "]).collect();
        let mut words = output.split(['(', ')', ' ']).filter(|word| !word.is_empty()).peekable();
        match words.next() {
            Some("unsat") => {
                let core: Option<Vec<Term>> =
                    words.map(|name| assumed.get(name.strip_prefix('a')?.parse::<usize>().ok()?).copied()).collect();
                let core = core.filter(|core| !core.is_empty()).unwrap_or(assumed);
                let lemma: Vec<Term> = core.into_iter().map(|formula| self.terms.not(formula)).collect();
                query.add(self, &lemma);
                Answer::Impossible
            }
            Some("sat") => {
                let mut numbers = vec![];
                while let Some(term) = words.next().and_then(|name| name.strip_prefix('t')?.parse().ok()) {
                    let is_negative = words.next_if_eq(&"-").is_some();
                    let Some(number) = words.next().and_then(|digits| digits.parse::<BigInt>().ok()) else { break };
                    numbers.push((Term(term), if is_negative { -number } else { number }));
                }
                numbers.retain(|(term, _)| case.terms.binary_search(term).is_ok());
                Answer::Numbers(numbers)
            }
            _ => Answer::Unknown,
        }
    }

    /// The script for a case, and the formulas that its assertions `a0`, `a1` and so on stand for.
    ///
    /// All values but numbers and truth values are of one sort, and all their operators are unknown functions.
    fn script(&mut self, query: &Query, case: &Case) -> (String, Vec<Term>) {
        let mut text = String::from(
            "(set-option :produce-models true)\n(set-option :produce-unsat-cores true)\n(set-logic ALL)\n(declare-sort V 0)\n",
        );
        let (mut functions, mut literals, mut unknowns) = (FxHashMap::default(), vec![], vec![]);
        let mut assumed: Vec<Term> =
            case.literals.iter().map(|&(test, truth)| self.terms.signed(test, truth)).collect();
        let mut assertions: Vec<String> = assumed.iter().map(|&formula| self.formula_name(formula)).collect();
        for &term in &case.terms {
            let (name, sort) = (self.name(term), self.sort_name(term));
            let _ = writeln!(text, "(declare-const {name} {sort})");
            if let Some((branch, is_taken)) = query.taken(self, term) {
                assumed.push(is_taken);
                assertions.push(format!("(= {name} {})", self.name(branch)));
            }
            let node = self.terms.node(term).clone();
            let mut args = vec![];
            for &arg in &node.args {
                // A formula that is an argument is given as its truth value, which is then one of the assumptions.
                match query.truth(arg) {
                    Some(truth) if node.op != Op::Ite => {
                        assumed.push(self.terms.signed(arg, truth));
                        let _ = writeln!(text, "(declare-const b{} Bool)", assertions.len());
                        args.push(format!("b{}", assertions.len()));
                        assertions.push(format!("(= b{} {truth})", assertions.len()));
                    }
                    _ => args.push(self.name(arg)),
                }
            }
            let meaning = match &node.op {
                Op::Ite | Op::Var(_) => None,
                Op::Literal(_) => {
                    literals.push(name.clone());
                    None
                }
                Op::Int(value) => Some(numeral(value)),
                Op::Linear(coefficients) => Some(sum(coefficients, &args)),
                Op::AtMostZero(coefficients) => Some(format!("(<= {} 0)", sum(coefficients, &args))),
                Op::Mul => Some(format!("(* {})", args.join(" "))),
                Op::Eq if self.sort_name(node.args[0]) == self.sort_name(node.args[1]) => {
                    Some(format!("(= {})", args.join(" ")))
                }
                _ if args.is_empty() => None,
                _ => {
                    let sorts: Vec<&str> = node.args.iter().map(|&arg| self.sort_name(arg)).collect();
                    let count = functions.len();
                    let index = *functions.entry((node.op.clone(), node.ty.clone(), sorts.clone())).or_insert(count);
                    if index == count {
                        let _ = writeln!(text, "(declare-fun f{index} ({}) {sort})", sorts.join(" "));
                    }
                    Some(format!("(f{index} {})", args.join(" ")))
                }
            };
            let (least, most) = self.terms.range(term);
            let bounds = [(">=", least), ("<=", most)].map(|(test, end)| Some((test, numeral(&end?.into()))));
            for (test, value) in bounds.into_iter().flatten().chain(meaning.map(|meaning| ("=", meaning))) {
                let _ = writeln!(text, "(assert ({test} {name} {value}))");
            }
            if sort == "Int" && node.ty.is_some() {
                unknowns.push(name);
            }
        }
        if literals.len() > 1 {
            let _ = writeln!(text, "(assert (distinct {}))", literals.join(" "));
        }
        for (index, assertion) in assertions.iter().enumerate() {
            let _ = writeln!(text, "(assert (! {assertion} :named a{index}))");
        }
        text += "(check-sat)\n(get-unsat-core)\n";
        if !unknowns.is_empty() {
            let _ = writeln!(text, "(get-value ({}))", unknowns.join(" "));
        }
        (text, assumed)
    }

    fn name(&self, term: Term) -> String {
        format!("t{}", term.0)
    }

    fn formula_name(&self, formula: Term) -> String {
        let (test, truth) = self.terms.unsigned(formula);
        format!("(= {} {truth})", self.name(test))
    }

    fn sort_name(&self, term: Term) -> &'static str {
        match self.terms.sort(term) {
            Sort::Bool => "Bool",
            Sort::Int => "Int",
            _ => "V",
        }
    }
}

fn numeral(value: &BigInt) -> String {
    if value.is_negative() { format!("(- {})", value.magnitude()) } else { value.to_string() }
}

fn sum(coefficients: &[BigInt], args: &[String]) -> String {
    let multiples = coefficients.iter().zip(args).map(|(factor, arg)| format!(" (* {} {arg})", numeral(factor)));
    format!("(+ {}{})", numeral(&coefficients[args.len()]), multiples.collect::<String>())
}
