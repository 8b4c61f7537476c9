//! PascaLIGO's ways to change a variable or a part of one: `:=`, `patch` and `remove`.

use super::declaration::without_parens;
use super::{Lower, after, local, variable};
use crate::tree::{Collection, Expr, ExprKind};
use ast::{ExprKind as Core, Ident, Place};
use source::{Code, Span};

/// Makes the new value of a place from the expression that reads it.
type Change<'c, 't> = &'c mut dyn FnMut(&mut Lower<'t>, ast::Expr) -> ast::Expr;

impl<'t> Lower<'t> {
    pub(super) fn assignment(&mut self, place: Expr<'_>, value: Expr<'_>, span: Span) -> Core {
        match without_parens(place).kind {
            ExprKind::Lookup(map, key) => self.change(map, span, &mut |this, map| {
                let arguments = vec![this.expr(key), this.expr(value), map];
                this.library_call("map_add", arguments, span)
            }),
            _ => self.change(place, span, &mut |this, _| this.expr(value)),
        }
    }

    pub(super) fn patch(&mut self, place: Expr<'_>, changes: Expr<'_>, span: Span) -> Core {
        self.change(place, span, &mut |this, old| match changes.kind {
            ExprKind::Record(fields) => ast::Expr { kind: this.update(old, fields), span },
            ExprKind::Collection(kind, items) => items.iter().fold(old, |collection, item| {
                let (name, mut arguments) = match (kind, item.kind) {
                    (Collection::Map | Collection::BigMap, ExprKind::Tuple(entry)) => ("map_add", this.exprs(entry)),
                    _ => ("set_add", vec![this.expr(item)]),
                };
                arguments.push(collection);
                this.library_call(name, arguments, span)
            }),
            _ => {
                let hint = "write `record [ … ]`, `map [ … ]` or `set [ … ]` after `with`";
                this.cx.error(Code::SyntaxError, this.tokens.span(changes.range), "this cannot be a patch", hint);
                old
            }
        })
    }

    pub(super) fn removal(&mut self, item: Expr<'_>, from: Collection, place: Expr<'_>, span: Span) -> Core {
        self.change(place, span, &mut |this, collection| {
            let arguments = vec![this.expr(item), collection];
            this.library_call(if from == Collection::Set { "set_remove" } else { "map_remove" }, arguments, span)
        })
    }

    fn change(&mut self, place: Expr<'_>, span: Span, change: Change<'_, 't>) -> Core {
        if let ExprKind::Lookup(map, key) = without_parens(place).kind {
            return self.nested(span, |this| this.change_entry(map, key, span, change)).unwrap_or(Core::Error);
        }
        let Some(target) = self.place(place) else {
            let hint = "name a variable, a field of one such as `s.owner`, or an entry such as `s.ledger[key]`";
            self.cx.error(Code::SyntaxError, self.tokens.span(place.range), "this cannot be assigned to", hint);
            return Core::Error;
        };
        self.note_assignment(target.variable);
        let old = self.expr(place);
        let overwritten = target.selectors.is_empty().then_some(target.variable.name);
        let outer = std::mem::replace(&mut self.scope.overwritten, overwritten);
        let value = change(self, old);
        self.scope.overwritten = outer;
        Core::Assign(Box::new(ast::Assignment { place: target, operator: None, value }))
    }

    /// Changes what a map holds at a key, as `m[key][inner] := e` does. As in LIGO, nothing happens if it holds nothing.
    fn change_entry(&mut self, map: Expr<'_>, key: Expr<'_>, span: Span, change: Change<'_, 't>) -> Core {
        let depth = self.tokens[key.range.start].span.start - span.start;
        let [key_name, entry] =
            ["key", "entry"].map(|role| Ident { name: self.new_name(&format!("{role}_{depth}")), span });
        self.change(map, span, &mut |this, map| {
            let named_key = local(key_name, this.expr(key), false);
            let changed = change(this, variable(entry));
            let added = this.library_call("map_add", vec![variable(key_name), changed, map.clone()], span);
            let found = this.library_call("map_get", vec![variable(key_name), map.clone()], span);
            after(vec![named_key], by_option(found, entry, added, map))
        })
    }

    fn place(&mut self, expr: Expr<'_>) -> Option<Place> {
        let (mut expr, mut selectors) = (without_parens(expr), Vec::new());
        while let ExprKind::Project(record, field) = expr.kind {
            selectors.push(self.selector(field));
            expr = without_parens(record);
        }
        selectors.reverse();
        let is_name = matches!(expr.kind, ExprKind::Variable(path) if path.end == path.start + 1);
        is_name.then(|| Place { variable: self.ident(expr.range.start), selectors })
    }

    /// `map[key]`. In `map[key][inner]` the result is `None` if either key is absent.
    pub(super) fn lookup(&mut self, map: Expr<'_>, key: Expr<'_>, span: Span) -> Core {
        let (is_nested, map, key) = (matches!(map.kind, ExprKind::Lookup(..)), self.expr(map), self.expr(key));
        if !is_nested {
            return self.library_call("map_get", vec![key, map], span).into_kind();
        }
        let inner = Ident { name: self.new_name("inner_map"), span };
        let found = self.library_call("map_get", vec![key, variable(inner)], span);
        let none = ast::Expr { kind: Core::Constructor(Ident { name: "None".into(), span }.into(), None), span };
        by_option(map, inner, found, none).into_kind()
    }
}

/// `match option with Some name -> present | None -> absent`.
fn by_option(option: ast::Expr, name: Ident, present: ast::Expr, absent: ast::Expr) -> ast::Expr {
    let span = name.span;
    let pattern = |kind: ast::PatternKind| ast::Pattern { kind, span };
    let arm = |constructor: &str, argument: Option<ast::Pattern>, body: ast::Expr| {
        let path = Ident { name: constructor.into(), span }.into();
        ast::Arm { pattern: pattern(ast::PatternKind::Constructor(path, argument.map(Box::new))), body }
    };
    let arms = vec![arm("Some", Some(pattern(ast::PatternKind::Variable(name))), present), arm("None", None, absent)];
    ast::Expr { kind: Core::Match(Box::new(option), arms), span }
}
