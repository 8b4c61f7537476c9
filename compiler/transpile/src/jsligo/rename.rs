//! JsLIGO declares a name once in a block, and a function sees its own name. Where the source relies on shadowing, one
//! of the two variables gets a new name.

use crate::build::bound_name;
use crate::walk::{self, Visit};
use ast::{Declaration, DeclarationKind, Expr, ExprKind, Ident, LoopHeader, ModuleKind, Pattern, PatternKind};
use ast::{Recursion, Statement, StatementKind};
use rustc_hash::{FxHashMap, FxHashSet};
use source::Name;

pub fn avoid_redeclaration(declarations: &mut [Declaration]) {
    let mut words = Words::default();
    declarations.iter_mut().for_each(|declaration| words.declaration(declaration));
    Renamer { words: words.0, blocks: vec![], renames_next: None, uses: vec![] }.module(declarations);
}

#[derive(Default)]
struct Words(FxHashSet<Name>);

impl Visit for Words {
    fn pattern(&mut self, pattern: &mut Pattern) {
        self.0.extend(bound_name(pattern).map(|name| name.name));
        walk::pattern_parts(self, pattern);
    }
}

struct Renamer {
    /// The names of all the source's variables.
    words: FxHashSet<Name>,
    /// For each JsLIGO block around this point, what its variables are now called.
    blocks: Vec<FxHashMap<Name, Name>>,
    /// Whether the next pattern's variables get new names, if that does not go by what they clash with.
    renames_next: Option<bool>,
    /// Each use of a variable so far, with the number of blocks down to the one that declares it.
    uses: Vec<(Name, usize)>,
}

impl Renamer {
    fn in_block(&mut self, visit: impl FnOnce(&mut Self)) {
        self.blocks.push(FxHashMap::default());
        source::recurse(|| visit(self));
        self.blocks.pop();
    }

    /// Others may name a module's values, so the last of a name keeps it.
    fn module(&mut self, declarations: &mut [Declaration]) {
        let name_of = |declaration: &Declaration| match &declaration.kind {
            DeclarationKind::Value(binding) => bound_name(&binding.pattern).map(|name| name.name),
            _ => None,
        };
        let last: FxHashMap<Name, usize> =
            declarations.iter().enumerate().filter_map(|(index, one)| Some((name_of(one)?, index))).collect();
        self.in_block(|this| {
            for (index, declaration) in declarations.iter_mut().enumerate() {
                let is_shadowed = name_of(declaration).is_some_and(|name| last[&name] != index);
                this.declare(declaration, Some(is_shadowed));
            }
        });
    }

    /// `is_shadowed` is given for a declaration of a module.
    fn declare(&mut self, declaration: &mut Declaration, is_shadowed: Option<bool>) {
        let binding = match &mut declaration.kind {
            DeclarationKind::Value(binding) => binding,
            DeclarationKind::Module { body: ast::Module { kind: ModuleKind::Structure(inside), .. }, .. } => {
                return self.module(inside);
            }
            _ => return,
        };
        let own = bound_name(&binding.pattern).map(|name| name.name);
        let is_recursive = binding.recursion != Recursion::None;
        let earlier_uses = self.uses.len();
        if !is_recursive {
            self.expr(&mut binding.value);
        }
        let hides_what_it_calls = matches!(binding.value.kind, ExprKind::Function(_))
            && self.uses[earlier_uses..].iter().any(|&(name, depth)| Some(name) == own && depth <= self.blocks.len());
        self.renames_next = if hides_what_it_calls { Some(true) } else { own.and(is_shadowed) };
        self.pattern(&mut binding.pattern);
        self.renames_next = None;
        if is_recursive {
            self.expr(&mut binding.value);
        }
    }

    fn is_free(&self, name: Name) -> bool {
        !self.words.contains(&name) && !self.blocks.iter().any(|block| block.contains_key(&name))
    }

    /// `stem` if that is free, or else with a number.
    fn new_name(&self, stem: &str) -> Name {
        let (mut name, mut count) = (Name::new(stem), 1);
        while !self.is_free(name) {
            count += 1;
            name = Name::new(&format!("{stem}_{count}"));
        }
        name
    }

    fn use_name(&mut self, name: &mut Ident) {
        let declaring = self.blocks.iter().rposition(|block| block.contains_key(&name.name));
        name.name = declaring.map_or(name.name, |index| self.blocks[index][&name.name]);
        self.uses.push((name.name, declaring.map_or(0, |index| index + 1)));
    }

    /// Patterns, and a body that shares their block.
    fn with_patterns(&mut self, patterns: &mut [Pattern], body: &mut Expr) {
        self.name_originals(patterns, body);
        self.in_block(|this| {
            patterns.iter_mut().for_each(|pattern| this.pattern(pattern));
            this.in_same_block(body);
        });
    }

    /// Where a body starts with `let mut s = s`, the copy keeps the name, since it is the one that is used.
    fn name_originals(&mut self, patterns: &mut [Pattern], body: &mut Expr) {
        let ExprKind::Block(statements, _) = &mut body.kind else { return };
        for statement in statements {
            let StatementKind::Declaration(declaration) = &mut statement.kind else { return };
            let DeclarationKind::Value(binding) = &mut declaration.kind else { return };
            let (Some(copy), ExprKind::Variable(original)) = (bound_name(&binding.pattern), &mut binding.value.kind)
            else {
                return;
            };
            if copy.span != original.last.span {
                return;
            }
            let mut change =
                Respell { at: copy, name: self.new_name(&format!("initial_{}", copy.name)), is_found: false };
            patterns.iter_mut().for_each(|pattern| change.pattern(pattern));
            if change.is_found {
                original.last.name = change.name;
            }
        }
    }

    fn in_same_block(&mut self, body: &mut Expr) {
        let (statements, value) = match &mut body.kind {
            ExprKind::Block(statements, value) => (statements, Some(value)),
            ExprKind::Body(statements) => (statements, None),
            _ => return self.expr(body),
        };
        statements.iter_mut().for_each(|statement| walk::statement_parts(self, statement));
        value.into_iter().for_each(|value| source::recurse(|| self.in_same_block(value)));
    }
}

/// Renames the variable that a pattern declares at one place.
struct Respell {
    at: Ident,
    name: Name,
    is_found: bool,
}

impl Visit for Respell {
    fn pattern(&mut self, pattern: &mut Pattern) {
        match &mut pattern.kind {
            PatternKind::Variable(name) if *name == self.at => (name.name, self.is_found) = (self.name, true),
            _ => walk::pattern_parts(self, pattern),
        }
    }
}

impl Visit for Renamer {
    fn declaration(&mut self, declaration: &mut Declaration) {
        self.declare(declaration, None);
    }

    fn statements(&mut self, statements: &mut Vec<Statement>) {
        self.in_block(|this| statements.iter_mut().for_each(|statement| walk::statement_parts(this, statement)));
    }

    fn expr(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Variable(path) if path.modules.is_empty() => self.use_name(&mut path.last),
            ExprKind::Block(..) => self.in_block(|this| this.in_same_block(expr)),
            ExprKind::Function(function) => self.with_patterns(&mut function.parameters, &mut function.body),
            ExprKind::Match(subject, arms) => {
                self.expr(subject);
                arms.iter_mut()
                    .for_each(|arm| self.with_patterns(std::slice::from_mut(&mut arm.pattern), &mut arm.body));
            }
            ExprKind::Loop(repetition) => self.in_block(|this| {
                walk::header_parts(this, &mut repetition.header);
                if let LoopHeader::Range { variable, .. } = &repetition.header {
                    this.blocks.last_mut().into_iter().for_each(|block| _ = block.insert(variable.name, variable.name));
                }
                for statement in &mut repetition.body {
                    match &mut statement.kind {
                        StatementKind::Unit(body) => this.in_same_block(body),
                        _ => walk::statement_parts(this, statement),
                    }
                }
            }),
            ExprKind::Assign(assignment) => {
                self.use_name(&mut assignment.place.variable);
                self.expr(&mut assignment.value);
            }
            ExprKind::Step { place, .. } => self.use_name(&mut place.variable),
            _ => walk::expr_parts(self, expr),
        }
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        let PatternKind::Variable(variable) = &mut pattern.kind else { return walk::pattern_parts(self, pattern) };
        let written = variable.name;
        let is_taken = self.blocks.last().is_some_and(|block| block.contains_key(&written));
        if self.renames_next.unwrap_or(is_taken) {
            variable.name = self.new_name(&written);
        }
        if let Some(block) = self.blocks.last_mut() {
            // The block also holds the new name, so that it is not given twice.
            block.extend([(written, variable.name), (variable.name, variable.name)]);
        }
    }
}
