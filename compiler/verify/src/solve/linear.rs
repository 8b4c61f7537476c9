//! Linear arithmetic, by Fourier–Motzkin elimination. Products, quotients and all else are variables here.

use super::forms::Reason;
use crate::term::{Linear, Term, Terms};
use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Elimination can square the number of rows. Beyond these, consequences are left out, which only loses conflicts.
const MAX_NEW_ROWS: usize = 100;
const MAX_ROWS: usize = 2_000;

/// The sum is at most zero wherever the reasons hold.
#[derive(PartialEq)]
pub struct Row {
    pub sum: Linear,
    pub reasons: Vec<Reason>,
}

#[derive(Default)]
struct System {
    /// `None` for those that are used up.
    rows: Vec<Option<Row>>,
    /// The place of the row with each left side.
    places: FxHashMap<BTreeMap<Term, BigInt>, usize>,
    /// For each variable, the rows in which it is negative and those in which it is positive.
    uses: BTreeMap<Term, [Vec<usize>; 2]>,
}

/// The reasons of some rows that cannot all hold.
pub fn conflict(terms: &Terms, given: Vec<Row>) -> Option<Vec<Reason>> {
    System::default().eliminate(terms, given).err()
}

impl System {
    fn eliminate(&mut self, terms: &Terms, given: Vec<Row>) -> Result<(), Vec<Reason>> {
        given.into_iter().try_for_each(|row| self.insert(row))?;
        for variable in self.uses.keys().copied().collect::<Vec<_>>() {
            let (least, most) = terms.range(variable);
            for (sign, constant) in [(-1, least.map(BigInt::from)), (1, most.map(|most| -BigInt::from(most)))] {
                if let Some(constant) = constant {
                    let sum = Linear { multiples: [(variable, BigInt::from(sign))].into(), constant };
                    self.insert(Row { sum, reasons: vec![] })?;
                }
            }
        }
        let most_rows = self.rows.len() + MAX_ROWS;
        while let Some((&variable, uses)) = self.uses.iter().min_by_key(|(_, [below, above])| below.len() * above.len())
            && self.rows.len() < most_rows
        {
            let [below, above] =
                uses.clone().map(|places| Vec::from_iter(places.into_iter().filter_map(|at| self.take(at))));
            self.uses.remove(&variable);
            for (a, b) in above.iter().flat_map(|a| below.iter().map(move |b| (a, b))).take(MAX_NEW_ROWS) {
                let mut sum = a.sum.scaled(&-&b.sum.multiples[&variable]);
                sum.add(&b.sum, &a.sum.multiples[&variable]);
                let mut reasons = [&a.reasons[..], &b.reasons].concat();
                reasons.sort_unstable();
                reasons.dedup();
                self.insert(Row { sum, reasons })?;
            }
        }
        Ok(())
    }

    fn take(&mut self, place: usize) -> Option<Row> {
        let row = self.rows[place].take()?;
        for (variable, coefficient) in &row.sum.multiples {
            self.uses.get_mut(variable)?[usize::from(coefficient.is_positive())].retain(|&other| other != place);
        }
        Some(row)
    }

    fn insert(&mut self, row: Row) -> Result<(), Vec<Reason>> {
        let row = Row { sum: row.sum.tightened(), reasons: row.reasons };
        if row.sum.multiples.is_empty() {
            return if row.sum.constant.is_positive() { Err(row.reasons) } else { Ok(()) };
        }
        // Of two rows with one left side, the one with the greater constant says more.
        if let Some(known) = self.places.get(&row.sum.multiples).and_then(|&place| self.rows[place].as_mut()) {
            if known.sum.constant < row.sum.constant {
                *known = row;
            }
            return Ok(());
        }
        for (&variable, coefficient) in &row.sum.multiples {
            self.uses.entry(variable).or_default()[usize::from(coefficient.is_positive())].push(self.rows.len());
        }
        self.places.insert(row.sum.multiples.clone(), self.rows.len());
        self.rows.push(Some(row));
        Ok(())
    }
}
