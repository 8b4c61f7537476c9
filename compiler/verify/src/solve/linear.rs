//! Linear arithmetic, by Fourier–Motzkin elimination. Products, quotients and all else are variables here.

use super::forms::Reason;
use crate::term::{Linear, Term, Terms};
use num_bigint::BigInt;
use num_traits::Signed;
use std::collections::BTreeMap;

/// Elimination can square the number of rows. Beyond these, consequences are left out, which only loses conflicts.
const MAX_NEW_ROWS: usize = 200;
const MAX_ROWS: usize = 3_000;

/// The sum is at most zero wherever the reasons hold.
#[derive(PartialEq)]
pub struct Row {
    pub sum: Linear,
    pub reasons: Vec<Reason>,
}

/// For each left side, its greatest constant, which says the most.
type Rows = BTreeMap<BTreeMap<Term, BigInt>, (BigInt, Vec<Reason>)>;

/// The reasons of some rows that cannot all hold.
pub fn conflict(terms: &Terms, given: Vec<Row>) -> Option<Vec<Reason>> {
    let mut rows = Rows::new();
    let mut variables: Vec<Term> = given.iter().flat_map(|row| row.sum.multiples.keys().copied()).collect();
    variables.sort_unstable();
    variables.dedup();
    let bounds = variables.iter().flat_map(|&variable| {
        let (least, most) = terms.range(variable);
        [(-1, least.map(BigInt::from)), (1, most.map(|most| -BigInt::from(most)))].map(|(sign, constant)| {
            let sum = Linear { multiples: [(variable, BigInt::from(sign))].into(), constant: constant? };
            Some(Row { sum, reasons: vec![] })
        })
    });
    for row in bounds.flatten().chain(given) {
        if let Err(reasons) = insert(&mut rows, row) {
            return Some(reasons);
        }
    }
    let mut budget = MAX_ROWS;
    while let Some(variable) = cheapest(&rows) {
        let (mut above, mut below) = (vec![], vec![]);
        for (multiples, (constant, reasons)) in std::mem::take(&mut rows) {
            match multiples.get(&variable).map(BigInt::is_positive) {
                Some(true) => above.push(Row { sum: Linear { multiples, constant }, reasons }),
                Some(false) => below.push(Row { sum: Linear { multiples, constant }, reasons }),
                None => drop(rows.insert(multiples, (constant, reasons))),
            }
        }
        for (a, b) in above.iter().flat_map(|a| below.iter().map(move |b| (a, b))).take(MAX_NEW_ROWS) {
            budget = budget.checked_sub(1)?;
            let mut sum = a.sum.scaled(&-&b.sum.multiples[&variable]);
            sum.add(&b.sum, &a.sum.multiples[&variable]);
            let mut reasons = [&a.reasons[..], &b.reasons].concat();
            reasons.sort_unstable();
            reasons.dedup();
            if let Err(reasons) = insert(&mut rows, Row { sum, reasons }) {
                return Some(reasons);
            }
        }
    }
    None
}

fn insert(rows: &mut Rows, row: Row) -> Result<(), Vec<Reason>> {
    let Linear { multiples, constant } = row.sum.tightened();
    if multiples.is_empty() {
        return if constant.is_positive() { Err(row.reasons) } else { Ok(()) };
    }
    if rows.get(&multiples).is_none_or(|(known, _)| *known < constant) {
        rows.insert(multiples, (constant, row.reasons));
    }
    Ok(())
}

/// The variable whose elimination makes the fewest rows.
fn cheapest(rows: &Rows) -> Option<Term> {
    let mut counts: BTreeMap<Term, [usize; 2]> = BTreeMap::new();
    for (&variable, coefficient) in rows.keys().flatten() {
        counts.entry(variable).or_default()[usize::from(coefficient.is_positive())] += 1;
    }
    counts.into_iter().min_by_key(|(_, [below, above])| below * above).map(|(variable, _)| variable)
}
