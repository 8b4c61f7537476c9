//! Compiles a match to a decision tree, after Maranget, "Compiling pattern matching to good decision trees" (2008).
//!
//! No value is tested twice. An arm that several leaves reach is written once: they exit to it with its variables.

use crate::Lowering;
use ir::{Arm, Binding, ExprId, ExprKind, Label, Pattern as Target, Prim, Ty, TypeKind, Var};
use source::{Code, Diagnostic, Span};
use std::collections::BTreeMap;
use typer::tree::{CONS, Expr, NONE, Pattern, PatternKind, SOME, VarId};

const MAX_TREE_NODES: usize = 200_000;

#[derive(Clone)]
struct Row<'p> {
    /// The tests still to pass, each on the variable that holds that part of the subject.
    tests: Vec<(Var, &'p Pattern)>,
    bound: Vec<(VarId, Var)>,
    arm: usize,
}

enum Tree {
    Leaf { arm: usize, bound: Vec<(VarId, Var)> },
    Unpack { record: Var, fields: Vec<Var>, rest: Box<Tree> },
    Switch { subject: Var, cases: Vec<Case>, default: Option<Box<Tree>> },
    Impossible,
}

struct Case {
    tag: usize,
    parts: Vec<Var>,
    rest: Tree,
}

/// What is known while a tree is built and written out.
struct Matcher<'p> {
    arms: &'p [(Pattern, Expr)],
    leaves: Vec<usize>,
    nodes: usize,
    /// For an arm with several leaves: the block that they exit, with a tuple of its variables.
    joins: Vec<Option<(Label, Ty)>>,
    /// The block that an arm leaves when it is done, if some arm is shared.
    end: Option<Label>,
    /// The parts that each value on the way to the current leaf was taken into, with its tag if it has one.
    opened: Vec<(Var, Option<usize>, Vec<Var>)>,
    ty: Ty,
    span: Span,
}

impl<'p> Row<'p> {
    fn add(&mut self, var: Var, pattern: &'p Pattern) {
        match pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Variable(id) => self.bound.push((id, var)),
            _ => self.tests.push((var, pattern)),
        }
    }

    fn take(&mut self, var: Var) -> Option<&'p Pattern> {
        let position = self.tests.iter().rposition(|test| test.0 == var)?;
        Some(self.tests.remove(position).1)
    }

    /// The tests are kept last to first, so that the leftmost comes next.
    fn add_parts(&mut self, vars: &[Var], pattern: &'p Pattern) {
        if let PatternKind::Record(parts) | PatternKind::Case(_, parts) = &pattern.kind {
            vars.iter().zip(parts).rev().for_each(|(&var, part)| self.add(var, part));
        }
    }
}

impl<'p> Lowering<'p> {
    pub(crate) fn match_expr(&mut self, subject: &'p Expr, arms: &'p [(Pattern, Expr)], ty: Ty, span: Span) -> ExprId {
        let (subject, mut bindings) = (self.expr(subject), Vec::new());
        let root = match self.program[subject].kind {
            ExprKind::Var(var) if !self.program[var].mutable => var,
            _ => self.store(subject, &mut bindings),
        };
        let row = |(arm, (pattern, _)): (usize, &'p (Pattern, Expr))| {
            let mut row = Row { tests: vec![], bound: vec![], arm };
            row.add(root, pattern);
            row
        };
        let mut matcher = Matcher {
            arms,
            leaves: vec![0; arms.len()],
            nodes: 0,
            joins: vec![None; arms.len()],
            end: None,
            opened: vec![],
            ty,
            span,
        };
        let tree = self.decide(arms.iter().enumerate().map(row).collect(), &mut matcher);
        if matcher.nodes > MAX_TREE_NODES {
            let fault =
                Diagnostic::error(Code::PatternTooLarge, span, "this match has too many combinations to compile");
            return self.fail(fault.hint("split it into nested matches"), ty);
        }
        let body = self.with_shared_arms(&tree, &mut matcher);
        self.let_in(bindings, body)
    }

    fn decide(&mut self, mut rows: Vec<Row<'p>>, matcher: &mut Matcher<'p>) -> Tree {
        matcher.nodes += 1;
        if matcher.nodes > MAX_TREE_NODES {
            return Tree::Impossible;
        }
        let Some(first) = rows.first_mut() else { return Tree::Impossible };
        let Some(&(var, pattern)) = first.tests.last() else {
            matcher.leaves[first.arm] += 1;
            return Tree::Leaf { arm: first.arm, bound: std::mem::take(&mut first.bound) };
        };
        source::recurse(|| match pattern.kind {
            PatternKind::Record(_) => self.decide_record(var, rows, matcher),
            _ => self.decide_cases(var, rows, matcher),
        })
    }

    fn decide_record(&mut self, record: Var, mut rows: Vec<Row<'p>>, matcher: &mut Matcher<'p>) -> Tree {
        let ty = self.program[record].ty;
        let fields: Vec<Var> =
            self.field_types(ty).into_iter().map(|ty| self.program.var(None, ty, matcher.span)).collect();
        let by_label: Vec<Var> =
            (0..fields.len()).map(|index| fields[self.types.position(ty, index) as usize]).collect();
        for row in &mut rows {
            if let Some(pattern) = row.take(record) {
                row.add_parts(&by_label, pattern);
            }
        }
        Tree::Unpack { record, fields, rest: Box::new(self.decide(rows, matcher)) }
    }

    fn decide_cases(&mut self, subject: Var, rows: Vec<Row<'p>>, matcher: &mut Matcher<'p>) -> Tree {
        let ty = self.program[subject].ty;
        let tag_of = |pattern: &Pattern| if let PatternKind::Case(tag, _) = pattern.kind { Some(tag) } else { None };
        let variant_cases = self.program.types.row(ty).map(|row| row.fields.len());
        let rows: Vec<(Option<&'p Pattern>, Row<'p>)> =
            rows.into_iter().map(|mut row| (row.take(subject), row)).collect();
        let mut tags: Vec<usize> = rows.iter().filter_map(|(pattern, _)| tag_of((*pattern)?)).collect();
        // A value with a ticket is used up by the match, so every case must keep its parts.
        if variant_cases.is_none() || !self.is_duplicable(ty) {
            tags.extend(0..variant_cases.unwrap_or(2));
        }
        let mut cases: BTreeMap<usize, (Vec<Var>, Vec<Row<'p>>)> = BTreeMap::new();
        for tag in tags {
            cases.entry(tag).or_insert_with(|| (self.case_parts(ty, tag, matcher.span), vec![]));
        }
        let mut others = Vec::new();
        for (pattern, mut row) in rows {
            match pattern.and_then(|pattern| Some((pattern, cases.get_mut(&tag_of(pattern)?)?))) {
                Some((pattern, (parts, rows))) => {
                    row.add_parts(parts, pattern);
                    rows.push(row);
                }
                None => {
                    cases.values_mut().for_each(|(_, rows)| rows.push(row.clone()));
                    others.push(row);
                }
            }
        }
        let default = (cases.len() < variant_cases.unwrap_or(2)).then(|| Box::new(self.decide(others, matcher)));
        let cases = cases
            .into_iter()
            .map(|(tag, (parts, rows))| Case { tag, parts, rest: self.decide(rows, matcher) })
            .collect();
        Tree::Switch { subject, cases, default }
    }

    fn is_duplicable(&self, ty: Ty) -> bool {
        self.program.types.michelson(ty).is_none_or(|ty| ty.is_dupable())
    }

    fn case_parts(&mut self, ty: Ty, tag: usize, span: Span) -> Vec<Var> {
        let types = match self.program.types[ty] {
            TypeKind::Option(item) if tag == SOME => vec![item],
            TypeKind::List(item) if tag == CONS => vec![item, ty],
            TypeKind::Variant(_) => vec![self.field_type(ty, self.types.position(ty, tag))],
            _ => vec![],
        };
        types.into_iter().map(|ty| self.program.var(None, ty, span)).collect()
    }

    fn with_shared_arms(&mut self, tree: &Tree, matcher: &mut Matcher<'p>) -> ExprId {
        let shared: Vec<usize> = (0..matcher.arms.len()).filter(|&arm| matcher.leaves[arm] > 1).collect();
        if shared.is_empty() {
            return self.write_tree(tree, matcher.ty, matcher);
        }
        let (end, span) = (self.program.label(), matcher.span);
        let mut joins = Vec::new();
        for &arm in &shared {
            let types: Vec<Ty> =
                matcher.arms[arm].0.variables().into_iter().map(|id| self.ty(self.typed[id].ty)).collect();
            let join = (self.program.label(), self.program.types.tuple(&types));
            matcher.joins[arm] = Some(join);
            joins.push(join);
        }
        matcher.end = Some(end);
        let mut inner = self.write_tree(tree, joins[0].1, matcher);
        for (index, (&arm, &(label, tuple))) in shared.iter().zip(&joins).enumerate() {
            let (pattern, body) = &matcher.arms[arm];
            let value = self.program.add(ExprKind::Block(label, inner), tuple, span);
            let vars = pattern
                .variables()
                .into_iter()
                .zip(self.field_types(tuple))
                .map(|(id, ty)| self.declare(id, ty))
                .collect();
            let mut body = self.expr(body);
            if let Some(&(_, next)) = joins.get(index + 1) {
                body = self.program.add(ExprKind::Exit(end, body), next, span);
            }
            inner = self.let_in(vec![Binding { pattern: Target::Fields(vars), value }], body);
        }
        self.program.add(ExprKind::Block(end, inner), matcher.ty, span)
    }

    fn write_tree(&mut self, tree: &Tree, ty: Ty, matcher: &mut Matcher<'p>) -> ExprId {
        let span = matcher.span;
        source::recurse(|| match tree {
            Tree::Impossible => self.unreachable(ty, span),
            Tree::Leaf { arm, bound } => self.write_leaf(*arm, bound, ty, matcher),
            Tree::Unpack { record, fields, rest } => {
                let rest = self.write_opened((*record, None, fields.clone()), rest, ty, matcher);
                let value = self.program.read(*record, span);
                self.let_in(vec![Binding { pattern: Target::Fields(fields.clone()), value }], rest)
            }
            Tree::Switch { subject, cases, default } => {
                let bodies: Vec<ExprId> = cases
                    .iter()
                    .map(|case| {
                        self.write_opened((*subject, Some(case.tag), case.parts.clone()), &case.rest, ty, matcher)
                    })
                    .collect();
                let (subject_type, value) = (self.program[*subject].ty, self.program.read(*subject, span));
                let kind = match self.program.types[subject_type] {
                    TypeKind::Option(_) => ExprKind::MatchOption {
                        option: value,
                        none: bodies[0],
                        payload: cases[1].parts[0],
                        some: bodies[1],
                    },
                    TypeKind::List(_) => ExprKind::MatchList {
                        list: value,
                        nil: bodies[0],
                        head: cases[1].parts[0],
                        tail: cases[1].parts[1],
                        cons: bodies[1],
                    },
                    TypeKind::Variant(_) => {
                        let arm = |(case, body): (&Case, ExprId)| Arm {
                            index: self.types.position(subject_type, case.tag),
                            payload: case.parts[0],
                            body,
                        };
                        let arms = cases.iter().zip(bodies).map(arm).collect();
                        ExprKind::Match {
                            variant: value,
                            arms,
                            default: default.as_ref().map(|rest| self.write_tree(rest, ty, matcher)),
                        }
                    }
                    _ => ExprKind::If { condition: value, then: bodies[1], otherwise: bodies[0] },
                };
                self.program.add(kind, ty, span)
            }
        })
    }

    fn write_opened(
        &mut self,
        opened: (Var, Option<usize>, Vec<Var>),
        rest: &Tree,
        ty: Ty,
        matcher: &mut Matcher<'p>,
    ) -> ExprId {
        matcher.opened.push(opened);
        let written = self.write_tree(rest, ty, matcher);
        matcher.opened.pop();
        written
    }

    fn write_leaf(&mut self, arm: usize, bound: &[(VarId, Var)], ty: Ty, matcher: &Matcher<'p>) -> ExprId {
        let ((pattern, body), span) = (&matcher.arms[arm], matcher.span);
        if let Some((label, tuple)) = matcher.joins[arm] {
            let holder = |id: VarId| bound.iter().find(|binding| binding.0 == id).map(|binding| binding.1);
            let values =
                pattern.variables().into_iter().filter_map(holder).map(|var| self.whole(var, matcher)).collect();
            let values = self.program.add(ExprKind::Record(values), tuple, span);
            return self.program.add(ExprKind::Exit(label, values), ty, span);
        }
        let bind = |&(id, var): &(VarId, Var)| Binding {
            value: self.whole(var, matcher),
            pattern: Target::Var(self.declare(id, self.program[var].ty)),
        };
        let bindings = bound.iter().map(bind).collect();
        let mut body = self.expr(body);
        if let Some(end) = matcher.end {
            body = self.program.add(ExprKind::Exit(end, body), ty, span);
        }
        self.let_in(bindings, body)
    }

    /// A part of the subject. One that holds a ticket and has been taken apart is put together again.
    fn whole(&mut self, var: Var, matcher: &Matcher<'p>) -> ExprId {
        let (ty, span) = (self.program[var].ty, matcher.span);
        let opened = matcher.opened.iter().find(|opened| opened.0 == var);
        let (Some((_, tag, parts)), false) = (opened, opened.is_some() && self.is_duplicable(ty)) else {
            return self.program.read(var, span);
        };
        let parts: Vec<ExprId> = parts.iter().map(|&part| source::recurse(|| self.whole(part, matcher))).collect();
        match (*tag, &self.program.types[ty]) {
            (None, _) => self.program.add(ExprKind::Record(parts), ty, span),
            (Some(tag), TypeKind::Option(_)) => {
                self.prim(if tag == NONE { Prim::None } else { Prim::Some }, parts, ty, span)
            }
            (Some(tag), TypeKind::List(_)) => {
                self.prim(if tag == CONS { Prim::Cons } else { Prim::Nil }, parts, ty, span)
            }
            (Some(tag), _) => self.program.add(
                ExprKind::Construct { index: self.types.position(ty, tag), payload: parts[0] },
                ty,
                span,
            ),
        }
    }
}
