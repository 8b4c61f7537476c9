//! Pairing a loop of the second script with loops of the first, by induction.
//!
//! The guess is that fields which start equal stay equal. One turn of each loop is run with a shared variable for each
//! class of such fields, and a class is split wherever its next values are not provably equal. If the two loops always
//! go on together, what is left of the guess holds at the head of every turn, and so of the last.

use super::loops::{Head, Kind, Loop, Summary};
use super::{Runner, Slot};
use crate::prover::Attempt;
use crate::term::{FALSE, TRUE, Term, plain};
use std::rc::Rc;

/// Places in the changing fields of both loops, those of the first script first.
type Class = Vec<usize>;

/// What holds of two loops' last turns, wherever both loops are reached.
struct Relation {
    other: Rc<Summary>,
    classes: Vec<Class>,
    /// The flag of this loop, if the other has none and tests its state instead.
    flag: Option<Term>,
}

impl Runner<'_, '_> {
    /// The summary of a loop, tied to those of the loops in the first script that it keeps step with.
    pub(super) fn paired_summary(&mut self, mut each: Loop, mut head: Head) -> Attempt<Summary> {
        let mut relations = self.relations(&each, &head)?;
        // A `LOOP` that starts with `True` may still be one that tests first, whose first test was constant.
        if self.earlier.is_some() && each.kind == Kind::BodyFirst && each.is_on_flag && relations.is_empty() {
            let mut flagged = each.clone();
            flagged.kind = Kind::TestFirst;
            let flagged_head = self.head(&flagged, head.start.clone().with(TRUE, michelson::Type::BOOL))?;
            relations = self.relations(&flagged, &flagged_head)?;
            if !relations.is_empty() {
                (each, head) = (flagged, flagged_head);
            }
        }
        if self.earlier.is_some() && relations.is_empty() {
            self.prover.notes.unpaired.get_or_insert(each.body.span);
        }

        // Where the other loop is sure to be reached, its very terms are used, and the two runs stay one.
        let fields = self.changing(&head.start.stack, &head.changes);
        let mut last = vec![None; fields.len()];
        let mut endless = matches!(each.kind, Kind::Iter | Kind::Map).then_some(FALSE);
        for relation in &relations {
            let elsewhere = self.terms().and_not(head.start.path, relation.other.head.start.path);
            if self.prover.refutes(elsewhere)? {
                endless.get_or_insert(relation.other.endless);
                for (index, value) in last.iter_mut().enumerate() {
                    *value = value.or(relation.counterpart(index));
                }
            }
        }
        let last = last.into_iter().zip(&fields).map(|(known, field)| match known {
            Some(known) => self.prover.inherit(known, &fields),
            None => self.made_from(&field.ty, &fields),
        });
        let last = last.collect();
        let endless = endless.unwrap_or_else(|| self.terms().fresh(&michelson::Type::BOOL));
        let summary = Summary { each, head, last, endless };
        relations.iter().for_each(|relation| self.state_relation(&summary, relation));
        Ok(summary)
    }

    fn state_relation(&mut self, summary: &Summary, relation: &Relation) {
        let (other, terms) = (&relation.other, self.terms());
        let last = [&other.last[..], &summary.last].concat();
        let mut equal = relation.flag.map_or(TRUE, |flag| terms.eq(flag, last[last.len() - 1]));
        for class in &relation.classes {
            for &member in &class[1..] {
                let same = terms.eq(last[class[0]], last[member]);
                equal = terms.and(equal, same);
            }
        }
        let (end_together, if_ended) = (terms.eq(other.endless, summary.endless), terms.or(other.endless, equal));
        let (both, holds) =
            (terms.and(other.head.start.path, summary.head.start.path), terms.and(end_together, if_ended));
        let fact = terms.implies(both, holds);
        self.add_fact_on_last_turn(summary, fact);
        self.add_fact_on_last_turn(other, fact);
    }

    fn relations(&mut self, each: &Loop, head: &Head) -> Attempt<Vec<Relation>> {
        let mut relations = vec![];
        for other in self.earlier.clone().iter().flat_map(|earlier| &earlier.loops) {
            relations.extend(self.relate(other, each, head)?);
        }
        // The likest loop comes first, since its terms are the ones that are shared.
        let count = head.changes.iter().filter(|&&changes| changes).count();
        relations.sort_by_key(|relation| {
            let is_elsewhere = relation.other.head.start.path != head.start.path;
            ((0..count).filter(|&index| relation.counterpart(index).is_none()).count(), is_elsewhere)
        });
        Ok(relations)
    }

    fn relate(&mut self, other: &Rc<Summary>, each: &Loop, head: &Head) -> Attempt<Option<Relation>> {
        let path = self.terms().and(other.head.start.path, head.start.path);
        let mut fields = self.changing(&other.head.start.stack, &other.head.changes);
        let split = fields.len();
        fields.extend(self.changing(&head.start.stack, &head.changes));
        let has_flag = each.kind == Kind::TestFirst && other.each.kind != Kind::TestFirst;
        let members = fields.len() - usize::from(has_flag);
        if self.prover.refutes(path)? {
            return Ok(None);
        }
        let mut classes = self.refined(vec![(0..members).collect()], &fields, path)?;
        if has_flag && !self.flag_holds(other, &fields, path)? {
            return Ok(None);
        }
        loop {
            let is_shared = |class: &Class| class[0] < split && class[class.len() - 1] >= split;
            if split > 0 && !classes.iter().any(is_shared) {
                return Ok(None);
            }
            let mut values = vec![TRUE; fields.len()];
            for class in &classes {
                let variable = self.made_from(&fields[class[0]].ty, &[]);
                class.iter().for_each(|&member| values[member] = variable);
            }
            let (mut first, state) = (self.aside(), &values[..split]);
            let state = first.state_at(&other.head, state, path);
            let theirs = first.turn(&other.each, state)?;
            let inner = first.made;
            if has_flag {
                values[members] = self.terms().not(theirs.leaving.map_or(FALSE, |state| state.path));
            }
            let state = self.state_at(head, &values[split..], path);
            let ours = self.aside().after(inner).turn(each, state)?;

            let paths =
                [&theirs.going_on, &ours.going_on].map(|state| state.as_ref().map_or(FALSE, |state| state.path));
            let together = self.terms().eq(paths[0], paths[1]);
            let apart = self.terms().not(together);
            if !self.prover.refutes(apart)? {
                return Ok(None);
            }
            let (Some(theirs), Some(ours)) = (theirs.going_on, ours.going_on) else { break };
            let mut next = self.changing(&theirs.stack, &other.head.changes);
            next.extend(self.changing(&ours.stack, &head.changes));
            let going_on = self.terms().and(theirs.path, ours.path);
            let count = classes.len();
            classes = self.refined(classes, &next, going_on)?;
            if has_flag && !self.flag_holds(other, &next, going_on)? {
                return Ok(None);
            } else if classes.len() == count {
                break;
            }
        }
        let flag = if has_flag { Some(self.stays(other, &other.last, path)?) } else { None };
        Ok(Some(Relation { other: other.clone(), classes, flag }))
    }

    /// The formula that says that a turn of the loop from this state does not leave it.
    fn stays(&mut self, summary: &Summary, values: &[Term], path: Term) -> Attempt<Term> {
        let state = self.state_at(&summary.head, values, path);
        let leaving = self.aside().turn(&summary.each, state)?.leaving;
        Ok(self.terms().not(leaving.map_or(FALSE, |state| state.path)))
    }

    /// Whether the last of the fields of both loops tells if the first loop stays.
    fn flag_holds(&mut self, other: &Summary, fields: &[Slot], path: Term) -> Attempt<bool> {
        let values: Vec<Term> = fields.iter().map(|field| field.term).collect();
        let stays = self.stays(other, &values[..other.last.len()], path)?;
        self.equal_on(path, stays, values[values.len() - 1])
    }

    fn equal_on(&mut self, path: Term, a: Term, b: Term) -> Attempt<bool> {
        let same = self.terms().eq(a, b);
        let differs = self.terms().and_not(path, same);
        Ok(same != FALSE && self.prover.refutes(differs)?)
    }

    /// Splits the classes so that the values in each are provably equal on `path`.
    fn refined(&mut self, classes: Vec<Class>, values: &[Slot], path: Term) -> Attempt<Vec<Class>> {
        let types: Vec<_> = values.iter().map(|value| plain::as_written(&value.ty)).collect();
        let mut refined = vec![];
        for class in classes {
            let mut parts: Vec<Class> = vec![];
            for member in class {
                let is_alike = |part: &Class| types[part[0]] == types[member];
                let is_same = |part: &Class| part.iter().any(|&other| values[other].term == values[member].term);
                let mut home = parts.iter().position(|part| is_alike(part) && is_same(part));
                for (index, part) in parts.iter().enumerate().filter(|(_, part)| is_alike(part)) {
                    if home.is_none() && self.equal_on(path, values[part[0]].term, values[member].term)? {
                        home = Some(index);
                    }
                }
                match home {
                    Some(index) => parts[index].push(member),
                    None => parts.push(vec![member]),
                }
            }
            refined.extend(parts);
        }
        Ok(refined)
    }
}

impl Relation {
    /// What a changing field of this loop is in its last turn, in the terms of the other.
    fn counterpart(&self, field: usize) -> Option<Term> {
        let member = self.other.last.len() + field;
        match self.classes.iter().find(|class| class.contains(&member)) {
            Some(class) => self.other.last.get(class[0]).copied(),
            None => self.flag,
        }
    }
}
