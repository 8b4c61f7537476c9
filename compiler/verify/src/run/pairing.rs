//! Pairing a loop of the second script with loops of the first, by induction.
//!
//! The guess is that fields which start equal stay equal. One turn of each loop is run with a shared variable for each
//! class of such fields, and a class is split wherever its next values are not provably equal. If the two loops always
//! go on together, what is left of the guess holds at the head of every turn, and so of the last.

use super::loops::{Head, Kind, Loop, Summary};
use super::{Runner, Slot};
use crate::prover::Attempt;
use crate::refute::{Evaluator, Model};
use crate::term::{FALSE, TRUE, Term, plain};
use micheline::{Node, Prim};
use michelson::{Type, Value};
use source::recurse;
use std::cell::Cell;
use std::rc::Rc;

/// The meanings that are tried for a flag.
const MAX_FLAGS: usize = 9;
const CONCRETE_RUNS: u64 = 4;

/// Places in the changing fields of both loops, those of the first script first.
type Class = Vec<usize>;

/// What holds of two loops' last turns, wherever both loops are reached.
struct Relation {
    other: Rc<Summary>,
    /// Whether the other loop is reached wherever this one is.
    is_sure: bool,
    classes: Vec<Class>,
    /// The fields that keep their first values, though it takes a proof to see it.
    steady: Vec<(usize, Term)>,
    /// The flag of this loop, if the other has none and tests its state instead.
    flag: Option<Term>,
}

/// A loop of the first script and one of the second, on the path that reaches both.
#[derive(Clone, Copy)]
struct Guess<'g> {
    other: &'g Summary,
    each: &'g Loop,
    head: &'g Head,
    path: Term,
    /// The changing fields of both, as they start.
    fields: &'g [Slot],
}

/// An optimiser can move the test at the start of a body to its end, and carry the outcome to the next turn in a flag.
/// This is what that flag says of the turn of the other loop.
#[derive(Clone, Copy)]
enum Flag<'f> {
    Absent,
    /// It does not leave the loop.
    Stays,
    Enters(&'f Node),
}

/// The arms of the outermost conditionals of some code.
fn arms<'f>(code: &'f Node, flags: &mut Vec<Flag<'f>>) {
    match code.as_prim() {
        Some((Prim::If | Prim::IfNone | Prim::IfLeft | Prim::IfCons, both)) => {
            flags.extend(both.iter().map(Flag::Enters))
        }
        Some(_) => {}
        None => code.children().iter().for_each(|item| recurse(|| arms(item, flags))),
    }
}

fn are_alike(a: &Slot, b: &Slot) -> bool {
    a.ty == b.ty || plain::as_written(&a.ty) == plain::as_written(&b.ty)
}

impl Runner<'_, '_> {
    /// The summary of a loop, tied to those of the loops in the first script that it keeps step with.
    pub(super) fn paired_summary(&mut self, mut each: Loop, mut head: Head) -> Attempt<Summary> {
        let mut relations = self.relations(&each, &head)?;
        if let Some(last) = head.poured.clone() {
            let summary = Summary { each, head, last, endless: FALSE, is_paired: Cell::new(false) };
            relations.iter().for_each(|relation| self.state_relation(&summary, relation));
            return Ok(summary);
        }
        // A `LOOP` that starts with `True` may still be one that tests first, whose first test was constant.
        if self.earlier.is_some() && each.kind == Kind::BodyFirst && each.is_on_flag && relations.is_empty() {
            let mut flagged = each.clone();
            flagged.kind = Kind::TestFirst;
            let flagged_head = self.head(&flagged, head.start.clone().with(TRUE, Type::BOOL))?;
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
        for relation in relations.iter().filter(|relation| relation.is_sure) {
            endless.get_or_insert(relation.other.endless);
            for (index, value) in last.iter_mut().enumerate() {
                *value = value.or(relation.counterpart(index));
            }
        }
        let last = last.into_iter().zip(&fields).map(|(known, field)| match known {
            Some(known) => self.prover.inherit(known, &fields),
            None => self.made_from(&field.ty, &fields),
        });
        let last = last.collect();
        let endless = endless.unwrap_or_else(|| self.terms().fresh(&Type::BOOL));
        let summary = Summary { each, head, last, endless, is_paired: Cell::new(false) };
        relations.iter().for_each(|relation| self.state_relation(&summary, relation));
        Ok(summary)
    }

    fn state_relation(&mut self, summary: &Summary, relation: &Relation) {
        let (other, terms) = (&relation.other, self.terms());
        let last = [&other.last[..], &summary.last].concat();
        let mut equal = relation.flag.map_or(TRUE, |flag| terms.eq(flag, last[last.len() - 1]));
        let alike = relation.classes.iter().flat_map(|class| class[1..].iter().map(|&member| (member, last[class[0]])));
        for (member, value) in alike.chain(relation.steady.iter().copied()) {
            let same = terms.eq(last[member], value);
            equal = terms.and(equal, same);
        }
        let (end_together, if_ended) = (terms.eq(other.endless, summary.endless), terms.or(other.endless, equal));
        let (both, holds) =
            (terms.and(other.head.start.path, summary.head.start.path), terms.and(end_together, if_ended));
        let fact = terms.implies(both, holds);
        self.add_fact_on_last_turn(summary, fact);
        self.add_fact_on_last_turn(other, fact);
    }

    fn relations(&mut self, each: &Loop, head: &Head) -> Attempt<Vec<Relation>> {
        let Some(earlier) = self.earlier.clone() else { return Ok(vec![]) };
        let starts = |this: &Self, head: &Head| -> Vec<Term> {
            this.changing(&head.start.stack, &head.changes).iter().map(|field| field.term).collect()
        };
        let ours = starts(self, head);
        let mut others: Vec<_> = earlier.loops.iter().map(|other| (other, starts(self, &other.head))).collect();
        others.retain(|(other, _)| head.poured.is_none() || other.head.poured.is_none());
        others.sort_by_cached_key(|(other, theirs)| {
            let unlike = ours.iter().filter(|start| !theirs.contains(start)).count();
            (other.head.start.path != head.start.path, unlike, other.is_paired.get())
        });
        let (mut relations, mut twin) = (vec![], None);
        for (other, theirs) in others {
            // Once there is a loop that stands in for this one, only its repeats are left to find.
            if twin.as_ref().is_some_and(|twin| *twin != theirs) && !self.prover.method.uses_solver {
                continue;
            }
            let Some(relation) = self.relate(other, each, head)? else { continue };
            if relation.is_sure && (0..ours.len()).all(|index| relation.counterpart(index).is_some()) {
                other.is_paired.set(true);
                twin = Some(theirs);
            }
            relations.push(relation);
        }
        // The likest loop comes first, since its terms are the ones that are shared.

        relations.sort_by_key(|relation| {
            let is_elsewhere = relation.other.head.start.path != head.start.path;
            ((0..ours.len()).filter(|&index| relation.counterpart(index).is_none()).count(), is_elsewhere)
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
        // Each field that is not dead has its like, and few are dead.
        let alike = |field: &Slot| fields[..split].iter().any(|other| are_alike(other, field));
        if 2 * fields[split..members].iter().filter(|field| alike(field)).count() < members - split
            || self.prover.refutes(path)?
        {
            return Ok(None);
        }
        let classes = self.refined(vec![(0..members).collect()], &fields, path)?;
        let guess = Guess { other, each, head, path, fields: &fields };
        let mut flags = vec![if has_flag { Flag::Stays } else { Flag::Absent }];
        if has_flag && other.each.kind == Kind::BodyFirst {
            arms(&other.each.body, &mut flags);
        }
        for flag in flags.into_iter().take(MAX_FLAGS) {
            if let Some((classes, steady)) = self.induct(&guess, classes.clone(), flag)? {
                let steady = steady.into_iter().map(|member| (member, fields[member].term)).collect();
                let flag = self.flag_at(flag, other, &other.last, path)?;
                let elsewhere = self.terms().and_not(head.start.path, other.head.start.path);
                let is_sure = self.prover.refutes(elsewhere)?;
                return Ok(Some(Relation { other: other.clone(), is_sure, classes, steady, flag }));
            }
        }
        Ok(None)
    }

    /// What is left of the classes once every turn is shown to keep them, if the loops then go on together, and the
    /// fields that are shown never to change.
    fn induct(
        &mut self,
        guess: &Guess<'_>,
        mut classes: Vec<Class>,
        flag: Flag<'_>,
    ) -> Attempt<Option<(Vec<Class>, Class)>> {
        let Guess { other, each, head, path, fields } = *guess;
        let split = other.last.len();
        let is_shared = |class: &Class| class[0] < split && class[class.len() - 1] >= split;
        let is_of_use = |classes: &[Class]| split == 0 || classes.iter().any(is_shared);
        if !is_of_use(&classes) || !self.flag_holds(flag, other, fields, path)? {
            return Ok(None);
        }
        let mut moves = vec![false; fields.len()];
        while is_of_use(&classes) {
            // A field with no like may be one that the other compiler has found to be constant.
            let is_steady = |class: &Class| !is_shared(class) && class.iter().all(|&member| !moves[member]);
            let steady: Class = classes.iter().filter(|class| is_steady(class)).flatten().copied().collect();
            let mut values = vec![TRUE; fields.len()];
            for &member in &steady {
                values[member] = fields[member].term;
            }
            for class in classes.iter().filter(|class| !is_steady(class)) {
                // The members are equal, so all are natural if one is.
                let types = || class.iter().map(|&member| &fields[member].ty);
                let narrowest = types().find(|&ty| *ty == Type::MUTEZ).or_else(|| types().find(|&ty| *ty == Type::NAT));
                let variable = self.made_from(narrowest.unwrap_or(&fields[class[0]].ty), &[]);
                class.iter().for_each(|&member| values[member] = variable);
            }
            if let Some(flag) = self.flag_at(flag, other, &values[..split], path)? {
                values[fields.len() - 1] = flag;
            }
            let states =
                [self.state_at(&other.head, &values[..split], path), self.state_at(head, &values[split..], path)];
            let [their_state, our_state] = states;
            let mut first = self.aside();
            let theirs = first.turn(&other.each, their_state)?.going_on;
            let inner = first.made;
            let ours = self.aside().after(inner).turn(each, our_state)?.going_on;

            let paths = [&theirs, &ours].map(|state| state.as_ref().map_or(FALSE, |state| state.path));
            if !self.equal_on(TRUE, paths[0], paths[1])? {
                return Ok(None);
            }
            let (Some(theirs), Some(ours)) = (theirs, ours) else { return Ok(Some((classes, steady))) };
            let mut next = self.changing(&theirs.stack, &other.head.changes);
            next.extend(self.changing(&ours.stack, &head.changes));
            let (going_on, count) = (self.terms().and(theirs.path, ours.path), classes.len());
            classes = self.refined(classes, &next, going_on)?;
            for &member in &steady {
                moves[member] = !self.equal_on(going_on, fields[member].term, next[member].term)?;
            }
            if classes.len() == count && steady.iter().all(|&member| !moves[member]) {
                return Ok(self.flag_holds(flag, other, &next, going_on)?.then_some((classes, steady)));
            }
        }
        Ok(None)
    }

    /// What a flag is when the loop that has none is in this state.
    fn flag_at(&mut self, flag: Flag<'_>, summary: &Summary, values: &[Term], path: Term) -> Attempt<Option<Term>> {
        let watched = match flag {
            Flag::Absent => return Ok(None),
            Flag::Stays => None,
            Flag::Enters(arm) => Some((std::ptr::from_ref(arm), FALSE)),
        };
        let state = self.state_at(&summary.head, values, path);
        let mut runner = Runner { watched, ..self.aside() };
        let leaves = runner.turn(&summary.each, state)?.leaving.map_or(FALSE, |state| state.path);
        let entered = runner.watched.map(|(_, entered)| entered);
        Ok(Some(entered.unwrap_or_else(|| self.terms().not(leaves))))
    }

    /// Whether the last of the fields of both loops is the flag of the first loop's.
    fn flag_holds(&mut self, flag: Flag<'_>, other: &Summary, fields: &[Slot], path: Term) -> Attempt<bool> {
        let values: Vec<Term> = fields.iter().map(|field| field.term).collect();
        match self.flag_at(flag, other, &values[..other.last.len()], path)? {
            Some(expected) => self.equal_on(path, expected, values[values.len() - 1]),
            None => Ok(true),
        }
    }

    fn equal_on(&mut self, path: Term, a: Term, b: Term) -> Attempt<bool> {
        let same = self.terms().eq(a, b);
        let differs = self.terms().and_not(path, same);
        Ok(same != FALSE && self.prover.refutes(differs)?)
    }

    /// The values of some terms on a random input that takes `path`, if one of a few does.
    fn concrete_run(&self, path: Term, watched: &[Term]) -> Option<Vec<Value>> {
        (0..CONCRETE_RUNS).find_map(|seed| {
            let model = Model { seed, bits: 16, ..Model::default() };
            let mut values = Evaluator::new(&self.prover.terms, &model);
            let is_possible =
                values.holds(path) && self.prover.facts.values().flatten().all(|&fact| values.holds(fact));
            is_possible.then(|| watched.iter().map(|&term| values.value(term)).collect())
        })
    }

    /// Splits the classes so that the values in each are provably equal on `path`.
    fn refined(&mut self, classes: Vec<Class>, values: &[Slot], path: Term) -> Attempt<Vec<Class>> {
        let types: Vec<_> = values.iter().map(|value| plain::as_written(&value.ty)).collect();
        // A concrete run, or else one case of the path, tells most values apart at once. A thorough attempt trusts no
        // such guess.
        let watched: Vec<Term> = values.iter().map(|value| value.term).collect();
        let is_guessed = !self.prover.method.uses_solver && classes.iter().any(|class| class.len() > 2);
        let run = if is_guessed { self.concrete_run(path, &watched) } else { None };
        let forms = if is_guessed && run.is_none() { self.prover.forms_in_a_case(path, &watched)? } else { None };
        let may_be_equal = |a: usize, b: usize| {
            let is_simple = values[a].ty.is_comparable();
            let forms_agree = forms.as_ref().is_none_or(|forms| forms[a] == forms[b]);
            !is_simple || (forms_agree && run.as_ref().is_none_or(|run| run[a] == run[b]))
        };
        let mut refined = vec![];
        for class in classes {
            let mut parts: Vec<Class> = vec![];
            for member in class {
                let is_alike = |part: &Class| types[part[0]] == types[member];
                let is_same = |part: &Class| part.iter().any(|&other| values[other].term == values[member].term);
                let mut home = parts.iter().position(|part| is_alike(part) && is_same(part));
                for (index, part) in parts.iter().enumerate().filter(|(_, part)| is_alike(part)) {
                    if home.is_none()
                        && may_be_equal(part[0], member)
                        && self.equal_on(path, values[part[0]].term, values[member].term)?
                    {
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
        if let Some(&(_, first)) = self.steady.iter().find(|(steady, _)| *steady == member) {
            return Some(first);
        }
        match self.classes.iter().find(|class| class.contains(&member)) {
            Some(class) => self.other.last.get(class[0]).copied(),
            None => self.flag,
        }
    }
}
