//! Deciding whether a formula can hold. A SAT solver picks a *case*, a truth value for each test. If the case
//! contradicts what the tests mean, a true formula that rules it out is added, and the solver picks again.
//!
//! Such lemmas come from [`forms`] (congruence), [`linear`] (arithmetic), [`axioms`] and [`smt`]. Only a formula with
//! no case left is refuted; a case that survives may still be impossible.

mod axioms;
mod forms;
mod linear;
pub mod smt;

use crate::prover::{Attempt, Prover, Stop};
use crate::term::{FALSE, Op, Sort, TRUE, Term};
use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use rustc_hash::{FxHashMap, FxHashSet};
use source::recurse;
use std::time::Instant;

/// Formulas of which at least one holds.
type Clause = Vec<Term>;

pub struct Query {
    /// The goal, and other terms that each case is to cover.
    roots: Vec<Term>,
    sat: BasicSolver,
    /// Every term that has been met, with its literal if it is a formula.
    encoded: FxHashMap<Term, Option<Lit>>,
    /// For a term that is compared with constants: a literal that holds if it equals any of those met so far.
    equals_some: FxHashMap<Term, Lit>,
    /// Those terms, each with each of its constants.
    compared: FxHashSet<(Term, Term)>,
    model: Vec<lbool>,
}

/// The part of a SAT model that makes the goal true.
#[derive(Default)]
pub struct Case {
    /// The tests, oldest first, with their truth values.
    pub literals: Vec<(Term, bool)>,
    /// All the terms that they need, oldest first.
    pub terms: Vec<Term>,
    /// The formulas that hold and say that two terms are equal.
    equations: Vec<(Term, Term, Term)>,
}

impl Query {
    pub fn new(prover: &Prover<'_>, goal: Term) -> Query {
        let (mut sat, deadline) = (BasicSolver::default(), prover.deadline);
        sat.cb_mut().set_stop(move || Instant::now() > deadline);
        let (encoded, equals_some, compared) = Default::default();
        let mut query = Query { roots: vec![goal], sat, encoded, equals_some, compared, model: vec![] };
        query.add(prover, &[TRUE]);
        query.add(prover, &[goal]);
        query
    }

    /// Adds a clause, and the facts about the terms that come with it.
    pub fn add(&mut self, prover: &Prover<'_>, clause: &[Term]) {
        let mut facts = vec![];
        let mut literals = clause.iter().filter_map(|&term| self.encode(prover, term, &mut facts)).collect();
        self.sat.add_clause_reuse(&mut literals);
        while let Some(fact) = facts.pop() {
            let mut literals = self.encode(prover, fact, &mut facts).into_iter().collect();
            self.sat.add_clause_reuse(&mut literals);
        }
    }

    fn encode(&mut self, prover: &Prover<'_>, term: Term, facts: &mut Vec<Term>) -> Option<Lit> {
        if let Some(&known) = self.encoded.get(&term) {
            return known;
        }
        let node = prover.terms.node(term);
        let args: Vec<Lit> = recurse(|| node.args.iter().filter_map(|&arg| self.encode(prover, arg, facts)).collect());
        let literal = match (&node.op, &args[..]) {
            (Op::Bool(false), _) => self.encode(prover, TRUE, facts).map(|truth| !truth),
            (Op::Not, &[inner]) => Some(!inner),
            (Op::And, &[a, b]) => {
                let both = Lit::new(self.sat.new_var_default(), true);
                for mut clause in [vec![!both, a], vec![!both, b], vec![both, !a, !b]] {
                    self.sat.add_clause_reuse(&mut clause);
                }
                Some(both)
            }
            _ => (prover.terms.sort(term) == Sort::Bool).then(|| Lit::new(self.sat.new_var_default(), true)),
        };
        self.encoded.insert(term, literal);
        if let Some(((subject, constant), equals)) = prover.terms.compared_with_constant(term).zip(literal)
            && self.compared.insert((subject, constant))
        {
            self.exclude_other_constants(subject, equals);
        }
        facts.extend(prover.facts.get(&term).into_iter().flatten());
        literal
    }

    /// A term equals at most one constant. Lemmas would say so too, but only with one for each two constants.
    fn exclude_other_constants(&mut self, subject: Term, equals: Lit) {
        let Some(&earlier) = self.equals_some.get(&subject) else {
            self.equals_some.insert(subject, equals);
            return;
        };
        let any = Lit::new(self.sat.new_var_default(), true);
        for mut clause in [vec![!earlier, !equals], vec![!earlier, any], vec![!equals, any]] {
            self.sat.add_clause_reuse(&mut clause);
        }
        self.equals_some.insert(subject, any);
    }

    /// The value of a formula in the last model, if it was there.
    pub fn truth(&self, term: Term) -> Option<bool> {
        let literal = (*self.encoded.get(&term)?)?;
        let value = *self.model.get(literal.var().idx() as usize)?;
        (value != lbool::UNDEF).then(|| (value == lbool::TRUE) == literal.sign())
    }

    /// The branch that a choice takes in the last model, and the formula that says so.
    fn taken(&self, prover: &mut Prover<'_>, choice: Term) -> Option<(Term, Term)> {
        let terms = &mut prover.terms;
        let condition = (*terms.op(choice) == Op::Ite).then(|| terms.arg(choice, 0))?;
        let truth = self.truth(condition)?;
        Some((terms.arg(choice, if truth { 1 } else { 2 }), terms.signed(condition, truth)))
    }

    fn case(&self, prover: &Prover<'_>) -> Case {
        let (mut case, mut seen, mut pending) = (Case::default(), FxHashSet::default(), self.roots.clone());
        while let Some(term) = pending.pop() {
            if term <= TRUE || !self.encoded.contains_key(&term) || !seen.insert(term) {
                continue;
            }
            let (node, truth) = (prover.terms.node(term), self.truth(term));
            match (&node.op, truth, &node.args[..]) {
                (Op::And, Some(false), &[a, b]) => {
                    let is_false = |arg: Term| self.truth(arg) == Some(false);
                    pending.push(if is_false(a) && !(is_false(b) && seen.contains(&b)) { a } else { b });
                }
                (Op::Ite, _, &[condition, a, b]) => {
                    pending.extend([condition, if self.truth(condition) == Some(true) { a } else { b }]);
                }
                _ => pending.extend(&node.args),
            }
            match (&node.op, truth) {
                (Op::And | Op::Not, _) => {}
                _ => {
                    case.literals.extend(truth.map(|truth| (term, truth)));
                    case.terms.push(term);
                }
            }
            let sides = if node.op == Op::Eq { Some((node.args[0], node.args[1])) } else { None };
            if let Some((a, b)) = sides.or(prover.terms.equations.get(&term).copied())
                && truth == Some(true)
            {
                case.equations.push((term, a, b));
            }
            pending.extend(prover.facts.get(&term).into_iter().flatten());
        }
        case.literals.sort_unstable();
        case.terms.sort_unstable();
        case.equations.sort_unstable();
        case
    }
}

impl Prover<'_> {
    /// A case of the query that no lemma of ours rules out.
    pub fn next_case(&mut self, query: &mut Query) -> Attempt<Option<Case>> {
        loop {
            self.check_limits()?;
            match query.sat.solve_limited(&[]) {
                answer if answer == lbool::FALSE => return Ok(None),
                answer if answer == lbool::TRUE => query.model = query.sat.get_model().to_vec(),
                _ => return Err(Stop::Time),
            }
            let case = query.case(self);
            let mut forms = forms::Forms::new(self, query, &case);
            let mut lemmas = forms.contradictions();
            if lemmas.is_empty() {
                lemmas.extend(forms.impossible_numbers());
            }
            if lemmas.is_empty() {
                let alike = forms.alike_applications();
                lemmas = self.axioms(&case, &alike)?.into_iter().map(|axiom| vec![axiom]).collect();
            }
            if lemmas.is_empty() {
                return Ok(Some(case));
            }
            lemmas.iter().for_each(|lemma| query.add(self, lemma));
        }
    }

    /// The forms of some terms in one case of `path`, if it has one.
    pub fn forms_in_a_case(&mut self, path: Term, terms: &[Term]) -> Attempt<Option<Vec<Term>>> {
        let mut query = Query::new(self, path);
        query.roots.extend(terms);
        query.add(self, &[&[TRUE], terms].concat());
        let Some(case) = self.next_case(&mut query)? else { return Ok(None) };
        let mut forms = forms::Forms::new(self, &query, &case);
        Ok(Some(terms.iter().map(|&term| forms.of_argument(term)).collect()))
    }

    /// Whether the formula is shown never to hold.
    pub fn refutes(&mut self, goal: Term) -> Attempt<bool> {
        if goal <= TRUE {
            return Ok(goal == FALSE);
        } else if let Some(&known) = self.proved.get(&goal) {
            return Ok(known);
        }
        let mut query = Query::new(self, goal);
        let is_refuted = loop {
            let Some(case) = self.next_case(&mut query)? else { break true };
            if !matches!(self.ask_solver(&mut query, &case), smt::Answer::Impossible) {
                break false;
            }
        };
        self.proved.insert(goal, is_refuted);
        Ok(is_refuted)
    }
}
