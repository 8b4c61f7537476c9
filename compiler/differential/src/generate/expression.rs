//! Expressions of a wanted type. Each is an atom or stands in brackets, so that it fits anywhere.

use super::scope::{Production, Reach};
use super::types::{Bindings, Class, Type};
use super::{Generator, Text};
use source::Dialect;
use std::rc::Rc;

impl Generator {
    pub(super) fn expression(&mut self, ty: &Type, size: usize) -> Text {
        self.nested(|this| {
            let is_compound = matches!(ty, Type::Record(_) | Type::Variant(_)) || !ty.shape().1.is_empty();
            let from = |least: usize, weight: usize| if size >= least { weight } else { 0 };
            let weights = [
                if size < 2 { 1 } else { 12 / size },
                from(2, if ty.shape().0 == "tuple" { 20 } else { 1 + 4 * usize::from(is_compound) }),
                from(2, if is_compound && ty.shape().1.len() != 1 { 8 } else { 18 }),
                from(2, if matches!(ty, Type::Record(_)) { 20 } else { 0 }),
                from(4, 4),
                from(4, 4),
                from(4, 4),
                from(8, 2),
                from(8, 3),
                from(6, 1) + from(12, 2),
                from(8, 2),
            ];
            let (form, size) = (this.choices.weighted(&weights), size.saturating_sub(1));
            let text = match (form, ty) {
                (0, _) => return this.leaf(ty),
                (1, _) => this.construction(ty, size),
                (3, Type::Record(row)) => this.update(ty, row, size),
                (4, _) => this.conditional(ty, size),
                (5, _) => this.matching(ty, size),
                (6, _) => this.scoped(|this| {
                    let declaration = this.declaration(size / 2);
                    let body = this.expression(ty, size - size / 3);
                    this.in_scope_of(&declaration, &body)
                }),
                (7, _) => this.scoped(|this| {
                    let function = this.nested(|this| this.function(size / 2, false));
                    let body = this.expression(ty, size - size / 3);
                    this.in_scope_of(&function.text, &body)
                }),
                (8, _) => {
                    let body = this.body(ty, size);
                    this.block_expression(&body)
                }
                (9, _) => this.copies(ty, size),
                (10, _) => this.after_checks(ty, size),
                _ => this.application(ty, size),
            };
            // Repeats give the optimiser something to share.
            if text.cameligo.len() < 300 && this.choices.one_in(4) {
                this.scope.value(&text, ty, Reach::NoClosure);
            }
            text
        })
    }

    pub(super) fn leaf(&mut self, ty: &Type) -> Text {
        let known = self.scope.values(|known| known.result == *ty);
        if known.is_empty() || self.choices.below(6) == 0 {
            self.construction(ty, 0)
        } else {
            self.recent(&known).template.clone()
        }
    }

    /// A variable or a literal. Unlike a leaf, it is never a repeat of something that may fail.
    pub(super) fn harmless(&mut self, ty: &Type) -> Text {
        self.inside(Reach::KnownClosures, |this| this.nested(|this| this.leaf(ty)))
    }

    pub(super) fn condition(&mut self, size: usize) -> Text {
        self.expression(&Type::base("bool"), size.max(3))
    }

    fn conditional(&mut self, ty: &Type, size: usize) -> Text {
        let parts = [self.condition(size / 4), self.expression(ty, size / 2), self.expression(ty, size / 2)];
        Text::fill("(if $0 then $1 else $2)", "($0 ? $1 : $2)", &parts.each_ref())
    }

    /// A built-in operation, or a call of a function in scope.
    fn application(&mut self, ty: &Type, size: usize) -> Text {
        let fitting = |production: &Rc<Production>| {
            let mut bindings = Bindings::default();
            (production.weight > 0 && production.result.matches(ty, &mut bindings))
                .then(|| (production.clone(), bindings))
        };
        let mut options: Vec<_> = self.built_in.iter().chain(&self.scope.productions).filter_map(fitting).collect();
        let weights: Vec<usize> = options.iter().map(|(production, _)| production.weight).collect();
        let (production, bindings) = options.swap_remove(self.choices.weighted(&weights));
        self.apply(&production, bindings, ty, size)
    }

    pub(super) fn apply(&mut self, production: &Production, mut bindings: Bindings, ty: &Type, size: usize) -> Text {
        // A collection in scope is a better operand than a new one.
        for operand in production.operands.iter().filter(|operand| !operand.shape().1.is_empty()) {
            let known = self.scope.types(|known| operand.matches(known, &mut bindings.clone()));
            if !known.is_empty() && self.choices.below(5) > 0 {
                operand.matches(&self.recent(&known), &mut bindings);
            }
        }
        let mut parts: [Text; 10] = Default::default();
        let may_all_fail = production.operands.len() > 1 && self.choices.one_in(40);
        for (index, operand) in production.operands.iter().enumerate() {
            let operand = operand.rewrite(&mut |part| match *part {
                Type::Variable(index, class) => {
                    Some(bindings[index].get_or_insert_with(|| self.some_type(class)).clone())
                }
                _ => None,
            });
            let size = size / production.operands.len();
            let is_callee = production.calls_operands && production.operands[index].shape().0 == "function";
            parts[index] = match operand.shape() {
                ("function", [from, to]) if is_callee && self.choices.below(4) > 0 => {
                    let reach = self.known_reach();
                    self.nested(|this| this.lambda(from, to, size.max(3), reach))
                }
                _ if may_all_fail && operand.class() <= Class::Data => self.nested(|this| this.opened(&operand, size)),
                _ => self.expression(&operand, size),
            };
            // LIGO 0.69 gives ill-typed Michelson if it inlines a function that ignores its argument into a `MAP`.
            if is_callee && self.profile.is_portable() && production.template.cameligo.contains(".map ") {
                parts[index] = Text::fill("(Option.value $0 None)", "Option.value($0, None())", &[&parts[index]]);
            }
        }
        for (part, bound) in parts[7..].iter_mut().zip([bindings[0].as_ref(), bindings[1].as_ref(), Some(ty)]) {
            *part = bound.map(Type::text).unwrap_or_default();
        }
        Text::fill(&production.template.cameligo, &production.template.jsligo, &parts.each_ref())
    }

    /// A constant with its pattern, which it brings into scope.
    pub(super) fn declaration(&mut self, size: usize) -> Text {
        let ty = self.some_type(Class::Any);
        let value = self.expression(&ty, size);
        let pattern = self.binder(&ty, &[Dialect::CameLigo]);
        Text::fill("let $0 = $1", "const $0 = $1;", &[&pattern, &value])
    }

    pub(super) fn in_scope_of(&self, declaration: &Text, body: &Text) -> Text {
        self.block_expression(&Text::fill("$0 in\n$1", "{ $0\nreturn $1; }", &[declaration, body]))
    }

    /// Before `do`, the arm of a `match` was the only block in an expression that could name a mutable variable.
    pub(super) fn block_expression(&self, block: &Text) -> Text {
        Text::fill("($0)", self.jsligo("(do $0)", "(match(Block(), { Block: () => $0 }))"), &[block])
    }
}
