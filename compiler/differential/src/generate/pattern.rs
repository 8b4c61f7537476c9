//! Patterns, and matches that are exhaustive and have no unused case.

use super::scope::Reach;
use super::types::{Class, Declared, Type};
use super::{Generator, Text};
use source::Dialect;
use std::rc::Rc;

/// Past this many cases, the parts that are left are not split.
const MAX_CASES: usize = 6;

pub(super) const BOTH: &[Dialect] = &[Dialect::CameLigo, Dialect::JsLigo];

#[derive(Clone)]
enum Pattern {
    Any(Type),
    Constructor(String, Option<Box<Pattern>>),
    Nil,
    Cons(Box<[Pattern; 2]>),
    Tuple(Vec<Pattern>),
    Record(Rc<Declared>, Vec<Pattern>),
}

fn has_cases(ty: &Type) -> bool {
    matches!(ty, Type::Variant(_)) || matches!(ty.shape().0, "option" | "list")
}

impl Generator {
    /// A pattern that cannot fail. Its variables come into scope, and in these dialects may hide others.
    pub(super) fn binder(&mut self, ty: &Type, dialects: &[Dialect]) -> Text {
        let pattern = self.nested(|this| this.cases(ty, 2, false).swap_remove(0));
        self.bind_pattern(&pattern, dialects)
    }

    pub(super) fn matching(&mut self, result: &Type, size: usize) -> Text {
        if self.profile.has_old_jsligo() {
            return self.old_matching(result, size);
        }
        let ty = self.nested(|this| match this.choices.weighted(&[3, 1]) {
            0 => this.matched_type(),
            _ => Type::of("tuple", [this.matched_type(), this.matched_type()]),
        });
        let subject = self.expression(&ty, size / 3);
        let cases = self.nested(|this| this.arrangement(&ty));
        let arm = |pattern: &Pattern| {
            self.scoped(|this| {
                let parts =
                    [this.bind_pattern(pattern, BOTH), this.expression(result, (2 * size / cases.len()).min(size / 2))];
                Text::fill("| $0 -> $1", "when($0): $1;", &parts.each_ref())
            })
        };
        let arms = Text::join("\n", "\n", &cases.iter().map(arm).collect::<Vec<Text>>());
        Text::fill("(match $0 with\n$1)", "(match($0) {\n$1 })", &[&subject, &arms])
    }

    /// Before 1.0, JsLIGO has a function for each constructor, and no deeper patterns.
    fn old_matching(&mut self, result: &Type, size: usize) -> Text {
        let ty = self.nested(Generator::matched_type);
        let subject = self.expression(&ty, size / 3);
        let mut cases = self.split(&ty, 0);
        self.choices.shuffle(&mut cases);
        let arm = |pattern: &Pattern| {
            self.scoped(|this| {
                let mut head = this.bind_pattern(pattern, BOTH);
                head.jsligo = match pattern {
                    Pattern::Constructor(..) => head.jsligo.replacen('(', ": (", 1),
                    _ => format!("({}: {})", head.jsligo, ty.text().jsligo),
                };
                let body = this.expression(result, (2 * size / cases.len()).min(size / 2));
                Text::fill("| $0 -> $1", "$0 => $1", &[&head, &body])
            })
        };
        let arms = Text::join("\n", ",\n", &cases.iter().map(arm).collect::<Vec<Text>>());
        let jsligo = if ty.shape().0 == "list" { "(match($0, list([\n$1])))" } else { "(match($0, {\n$1 }))" };
        Text::fill("(match $0 with\n$1)", jsligo, &[&subject, &arms])
    }

    fn matched_type(&mut self) -> Type {
        let mut known: Vec<Type> = self.declared.iter().filter(|ty| has_cases(ty)).cloned().collect();
        known.extend(self.scope.types(has_cases));
        if known.is_empty() || self.choices.below(4) == 0 {
            Type::of(self.choices.pick(&["option", "list"]), [self.some_type(Class::Any)])
        } else {
            self.recent(&known)
        }
    }

    fn arrangement(&mut self, ty: &Type) -> Vec<Pattern> {
        let rest = Pattern::Any(ty.clone());
        if let (("tuple", [left, right]), true) = (ty.shape(), self.choices.one_in(2)) {
            // These overlap, so their order matters.
            let [first, second] = [left, right].map(|part| {
                let cases = self.split(part, 1);
                self.choices.pick(&cases)
            });
            let (left, right) = (Pattern::Any(left.clone()), Pattern::Any(right.clone()));
            return vec![Pattern::Tuple(vec![first, right]), Pattern::Tuple(vec![left, second]), rest];
        }
        let mut cases = match ty.shape() {
            ("tuple", [left, right]) => {
                let rows = self.split(left, 1).into_iter().map(|case| vec![case]).collect();
                self.product(rows, std::slice::from_ref(right), 2, true).into_iter().map(Pattern::Tuple).collect()
            }
            _ => self.split(ty, 2),
        };
        self.choices.shuffle(&mut cases);
        if cases.len() > MAX_CASES || self.choices.one_in(4) {
            cases.truncate(1 + self.choices.below(cases.len().min(MAX_CASES) - 1));
            cases.push(rest);
        }
        cases
    }

    /// Disjoint patterns that cover a type; only one unless it is `refutable`.
    fn cases(&mut self, ty: &Type, depth: usize, refutable: bool) -> Vec<Pattern> {
        if depth == 0 || self.choices.below(2) == 0 {
            return vec![Pattern::Any(ty.clone())];
        }
        match ty {
            Type::Applied("tuple", items) => {
                self.product(vec![vec![]], items, depth - 1, refutable).into_iter().map(Pattern::Tuple).collect()
            }
            // Before 1.0, JsLIGO cannot give a field another name.
            Type::Record(row) if !self.profile.has_old_jsligo() => {
                let fields: Vec<Type> = row.members.iter().map(|(_, ty)| ty.clone()).collect();
                let rows = self.product(vec![vec![]], &fields, depth - 1, refutable);
                rows.into_iter().map(|fields| Pattern::Record(row.clone(), fields)).collect()
            }
            _ if refutable && has_cases(ty) => self.split(ty, depth - 1),
            _ => vec![Pattern::Any(ty.clone())],
        }
    }

    /// At least one case for each constructor.
    fn split(&mut self, ty: &Type, depth: usize) -> Vec<Pattern> {
        let mut under = |name: &str, payload: &Type| -> Vec<Pattern> {
            let wrap = |inner: Pattern| Pattern::Constructor(name.to_owned(), Some(Box::new(inner)));
            self.cases(payload, depth, true).into_iter().map(wrap).collect()
        };
        match (ty, ty.shape()) {
            (Type::Variant(row), _) => row.members.iter().flat_map(|(name, payload)| under(name, payload)).collect(),
            (_, ("option", [item])) => [vec![Pattern::Constructor("None".into(), None)], under("Some", item)].concat(),
            (_, (_, items)) => {
                let rows = self.product(vec![vec![]], &[items[0].clone(), ty.clone()], depth, true);
                let cells = rows.into_iter().map(|row| Pattern::Cons(Box::new([row[0].clone(), row[1].clone()])));
                [Pattern::Nil].into_iter().chain(cells).collect()
            }
        }
    }

    fn product(
        &mut self,
        mut rows: Vec<Vec<Pattern>>,
        parts: &[Type],
        depth: usize,
        refutable: bool,
    ) -> Vec<Vec<Pattern>> {
        for part in parts {
            let refutable = refutable && rows.len() < MAX_CASES;
            let extend = |row: Vec<Pattern>| {
                self.cases(part, depth, refutable).into_iter().map(move |case| [&row[..], &[case]].concat())
            };
            rows = rows.into_iter().flat_map(extend).collect();
        }
        rows
    }

    /// A pattern's text. Its variables come into scope, and none of them hides another.
    fn bind_pattern(&mut self, pattern: &Pattern, dialects: &[Dialect]) -> Text {
        let mut bound = vec![];
        let text = self.print(pattern, dialects, &mut bound);
        self.scope.names.extend(bound);
        text
    }

    fn print(&mut self, pattern: &Pattern, dialects: &[Dialect], bound: &mut Vec<Text>) -> Text {
        match pattern {
            Pattern::Any(ty) => {
                let name = self.shadowing("v", dialects);
                bound.push(name.clone());
                self.scope.bind(&name, ty, Reach::AllClosures);
                name
            }
            Pattern::Constructor(name, None) => Text::new(name, format!("{name}()")),
            Pattern::Constructor(name, Some(inner)) => {
                Text::fill("($0 $1)", "$0($1)", &[&Text::same(name), &self.print(inner, dialects, bound)])
            }
            Pattern::Nil => Text::same("[]"),
            Pattern::Cons(parts) => Text::fill(
                "($0 :: $1)",
                "[$0, ...$1]",
                &[&self.print(&parts[0], dialects, bound), &self.print(&parts[1], dialects, bound)],
            ),
            Pattern::Tuple(items) => {
                Text::tuple(&items.iter().map(|item| self.print(item, dialects, bound)).collect::<Vec<Text>>())
            }
            Pattern::Record(row, fields) => {
                let field = |((name, _), field): (&(String, Type), &Pattern)| {
                    Text::fill("$0 = $1", "$0: $1", &[&Text::same(name), &self.print(field, dialects, bound)])
                };
                let fields: Vec<Text> = row.members.iter().zip(fields).map(field).collect();
                Text::fill("{ $0 }", "{ $0 }", &[&Text::join("; ", ", ", &fields)])
            }
        }
    }
}
