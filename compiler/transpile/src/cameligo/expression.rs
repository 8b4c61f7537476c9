use super::types::{self, ty};
use crate::build::{is_unit, plain_name};
use crate::writer::Writer;
use ast::{Element, Expr, ExprKind, InsertionKind, Literal, LoopHeader, Operator, Pattern, PatternKind};
use ast::{Selector, Statement, StatementKind, UnaryOperator};

/// How tightly something binds. The operators lie between `STATEMENT` and `APPLICATION`.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Level(u8);

impl Level {
    /// It takes in all that follows it, as `let` and `match` do.
    pub const OPEN: Level = Level(0);
    /// A `;` or a `|` may follow it.
    const STATEMENT: Level = Level(1);
    /// An `else` may follow it too.
    const BRANCH: Level = Level(2);
    const OPERAND: Level = Level(3);
    const CONS: Level = Level(7);
    const APPLICATION: Level = Level(11);
    const ATOM: Level = Level(12);
}

/// An operator's sign and level, and whether it groups to the right.
fn operator(operator: Operator) -> (&'static str, Level, bool) {
    let (sign, level) = match operator {
        Operator::Or => ("||", 3),
        Operator::And => ("&&", 4),
        Operator::Equal => ("=", 5),
        Operator::NotEqual => ("<>", 5),
        Operator::Less => ("<", 5),
        Operator::LessOrEqual => ("<=", 5),
        Operator::Greater => (">", 5),
        Operator::GreaterOrEqual => (">=", 5),
        Operator::Concat => ("^", 6),
        Operator::Add | Operator::AddOrConcat => ("+", 8),
        Operator::Subtract => ("-", 8),
        Operator::Multiply => ("*", 9),
        Operator::Divide => ("/", 9),
        Operator::Modulo => ("mod", 9),
        Operator::BitAnd => ("land", 9),
        Operator::BitOr => ("lor", 9),
        Operator::Xor => ("lxor", 9),
        Operator::ShiftLeft => ("lsl", 10),
        Operator::ShiftRight => ("lsr", 10),
    };
    (sign, Level(level), matches!(level, 6 | 10))
}

fn has_instructions(statements: &[Statement]) -> bool {
    statements.iter().any(|statement| !matches!(statement.kind, StatementKind::Declaration(_)))
}

fn level(expr: &Expr) -> Level {
    match &expr.kind {
        ExprKind::Block(statements, _) if has_instructions(statements) => Level::ATOM,
        ExprKind::Block(..) | ExprKind::Match(..) | ExprKind::Function(_) => Level::OPEN,
        ExprKind::If(..) => Level::STATEMENT,
        ExprKind::Assign(_) | ExprKind::Loop(_) => Level::BRANCH,
        ExprKind::Binary(own, ..) => operator(*own).1,
        ExprKind::List(elements) if elements.iter().any(|element| matches!(element, Element::Spread(_))) => Level::CONS,
        ExprKind::Literal(Literal::Int(number)) if *number < 0.into() => Level::APPLICATION,
        ExprKind::Call(_) | ExprKind::Unary(..) | ExprKind::Constructor(_, Some(_)) | ExprKind::ContractOf(_) => {
            Level::APPLICATION
        }
        _ => Level::ATOM,
    }
}

pub fn expr(out: &mut Writer<'_>, expr: &Expr, wanted: Level) {
    let (open, close) = match expr.kind {
        _ if level(expr) >= wanted => ("", ""),
        ExprKind::Block(..) | ExprKind::Match(..) | ExprKind::If(..) if wanted <= Level::BRANCH => ("begin\n", "\nend"),
        _ => ("(", ")"),
    };
    out.put(open);
    source::recurse(|| unwrapped(out, expr, wanted == Level::OPEN || !open.is_empty()));
    out.put(close);
}

fn item(out: &mut Writer<'_>, item: &Expr, wanted: Level) {
    if !matches!(item.kind, ExprKind::Block(..)) {
        out.before(item.span);
    }
    expr(out, item, wanted);
}

/// `is_open` tells whether the expression may take in what follows it.
fn unwrapped(out: &mut Writer<'_>, whole: &Expr, is_open: bool) {
    let last = if is_open { Level::OPEN } else { Level::STATEMENT };
    match &whole.kind {
        ExprKind::Literal(literal) => out.literal(literal),
        ExprKind::Variable(path) => out.path(path),
        ExprKind::Constructor(path, argument) => {
            out.path(path);
            argument.iter().for_each(|argument| self::argument(out, argument));
        }
        ExprKind::Tuple(items) | ExprKind::Array(items) => {
            out.put("(");
            out.separated(items, ", ", |out, one| item(out, one, Level::OPERAND));
            out.put(")");
        }
        ExprKind::List(elements) => list(out, elements, whole),
        ExprKind::Record(fields) => {
            out.put("{ ");
            out.separated(fields, "; ", |out, (name, value)| field(out, &[Selector::Field(*name)], value));
            out.within(whole.span, false);
            out.put(" }");
        }
        ExprKind::Update(record, changes) => {
            out.put("{ ");
            projectable(out, record);
            out.put(" with ");
            out.separated(changes, "; ", |out, (path, value)| field(out, path, value));
            out.put(" }");
        }
        ExprKind::Select(record, part) => {
            projectable(out, record);
            out.put(".");
            selector(out, part);
        }
        ExprKind::Function(function) => {
            out.put("fun");
            types::parameters(out, &function.type_parameters);
            function.parameters.iter().for_each(|one| parameter(out, one));
            if let Some(result) = &function.result {
                out.put(" : ");
                types::product(out, result);
            }
            out.put(" -> ");
            item(out, &function.body, Level::OPEN);
        }
        ExprKind::Call(call) => {
            expr(out, &call.function, Level::ATOM);
            call.arguments.iter().for_each(|one| argument(out, one));
        }
        ExprKind::Unary(operator, operand) => {
            out.put(if *operator == UnaryOperator::Negate { "-" } else { "not " });
            expr(out, operand, Level::ATOM);
        }
        ExprKind::Binary(own, left, right) => {
            let (sign, Level(level), groups_right) = operator(*own);
            expr(out, left, Level(level + u8::from(groups_right || level == 5)));
            out.put(&format!(" {sign} "));
            item(out, right, Level(level + u8::from(!groups_right)));
        }
        ExprKind::Annotated(inner, annotation) => match &inner.kind {
            ExprKind::Insertion(own) if own.annotation.is_none() => insertion(out, own, Some(annotation), inner),
            _ => {
                out.put("(");
                expr(out, inner, Level::OPERAND);
                out.put(" : ");
                ty(out, annotation);
                out.put(")");
            }
        },
        ExprKind::If(test, yes, no) => {
            out.put("if ");
            expr(out, test, Level::OPERAND);
            out.put(" then ");
            item(out, yes, Level::BRANCH);
            if let Some(no) = no {
                out.put(" else ");
                item(out, no, if matches!(no.kind, ExprKind::Block(..)) { Level::STATEMENT } else { last });
            }
        }
        ExprKind::Match(subject, arms) => {
            out.put("match ");
            expr(out, subject, Level::OPERAND);
            out.put(" with");
            for (index, arm) in arms.iter().enumerate() {
                out.line(arm.pattern.span);
                out.put("| ");
                pattern(out, &arm.pattern, false);
                out.put(" -> ");
                item(
                    out,
                    &arm.body,
                    if index + 1 == arms.len() || !ends_in_match(&arm.body) { Level::OPEN } else { Level::BRANCH },
                );
            }
        }
        ExprKind::Block(statements, value) => {
            let is_enclosed = has_instructions(statements);
            out.put(if is_enclosed { "begin" } else { "" });
            block(out, statements, value);
            if is_enclosed {
                out.within(whole.span, false);
                out.new_line();
                out.put("end");
            }
        }
        ExprKind::Assign(assignment) => {
            out.name(assignment.place.variable);
            out.put(" := ");
            expr(out, &assignment.value, Level::OPERAND);
        }
        ExprKind::Loop(own) => repetition(out, own, whole),
        ExprKind::Insertion(own) => insertion(out, own, own.annotation.as_ref(), whole),
        ExprKind::ContractOf(path) => {
            out.put("contract_of ");
            out.path(path);
        }
        ExprKind::Body(_) | ExprKind::Step { .. } | ExprKind::Error => {
            out.refuse(whole.span, "this", "transpile to JsLIGO")
        }
    }
}

fn ends_in_match(mut expr: &Expr) -> bool {
    loop {
        expr = match &expr.kind {
            ExprKind::Match(..) => return true,
            ExprKind::Block(statements, value) if !has_instructions(statements) => value,
            ExprKind::If(_, _, Some(no)) => no,
            ExprKind::Function(function) => &function.body,
            _ => return false,
        };
    }
}

/// Statements and their value, with nothing around them.
fn block(out: &mut Writer<'_>, statements: &[Statement], value: &Expr) {
    let ends_in_instruction = statements.last().is_some_and(|last| !matches!(last.kind, StatementKind::Declaration(_)));
    let has_value = !(ends_in_instruction && is_unit(value));
    for (index, statement) in statements.iter().enumerate() {
        out.line(statement.span);
        match &statement.kind {
            StatementKind::Declaration(declaration) => {
                super::declaration(out, declaration);
                out.put(" in");
            }
            StatementKind::Unit(one) | StatementKind::Discard(one) if index + 1 == statements.len() && !has_value => {
                expr(out, one, Level::OPEN);
            }
            StatementKind::Unit(one) | StatementKind::Discard(one) => {
                expr(out, one, Level::STATEMENT);
                out.put(";");
            }
            _ => out.refuse(statement.span, "this statement", "transpile to JsLIGO"),
        }
    }
    match &value.kind {
        _ if !has_value => {}
        ExprKind::Block(more, value) if has_instructions(statements) => source::recurse(|| block(out, more, value)),
        _ => {
            out.line(value.span);
            expr(out, value, Level::OPEN);
        }
    }
}

fn repetition(out: &mut Writer<'_>, repetition: &ast::Loop, whole: &Expr) {
    match &repetition.header {
        LoopHeader::While { condition: Some(test), .. } => {
            out.put("while ");
            expr(out, test, Level::OPERAND);
        }
        LoopHeader::While { .. } | LoopHeader::DoWhile(_) => {
            out.refuse(whole.span, "this loop", "write it with `while (test)`")
        }
        LoopHeader::Range { variable, from, to, downward } => {
            out.put("for ");
            out.name(*variable);
            out.put(" = ");
            expr(out, from, Level::OPERAND);
            out.put(if *downward { " downto " } else { " upto " });
            expr(out, to, Level::OPERAND);
        }
        LoopHeader::Each { pattern: own, collection, .. } => {
            out.put("for ");
            pattern(out, own, true);
            out.put(" in ");
            expr(out, collection, Level::OPERAND);
        }
    }
    out.put(" do");
    match &repetition.body[..] {
        [Statement { kind: StatementKind::Unit(Expr { kind: ExprKind::Block(statements, value), .. }), .. }] => {
            block(out, statements, value)
        }
        statements => block(out, statements, &crate::build::unit(whole.span)),
    }
    out.within(whole.span, false);
    out.new_line();
    out.put("done");
}

fn list(out: &mut Writer<'_>, elements: &[Element], whole: &Expr) {
    let has_rest = matches!(elements.last(), Some(Element::Spread(_)));
    if elements.iter().rev().skip(1).any(|element| matches!(element, Element::Spread(_))) {
        out.refuse(whole.span, "a spread that is not last", "join the lists with `List.fold_right`");
    }
    out.put(if has_rest { "" } else { "[" });
    out.separated(
        elements,
        if has_rest { " :: " } else { "; " },
        |out, (Element::Item(one) | Element::Spread(one))| {
            item(out, one, if has_rest { Level(Level::CONS.0 + 1) } else { Level::OPERAND });
        },
    );
    out.put(if has_rest { "" } else { "]" });
}

fn argument(out: &mut Writer<'_>, argument: &Expr) {
    out.put(" ");
    item(out, argument, Level::ATOM);
}

fn projectable(out: &mut Writer<'_>, record: &Expr) {
    let is_plain = matches!(
        record.kind,
        ExprKind::Variable(_) | ExprKind::Select(..) | ExprKind::Annotated(..) | ExprKind::Tuple(_)
    );
    out.put(if is_plain { "" } else { "(" });
    expr(out, record, Level::OPEN);
    out.put(if is_plain { "" } else { ")" });
}

fn selector(out: &mut Writer<'_>, selector: &Selector) {
    match selector {
        Selector::Field(name) => out.name(*name),
        Selector::Index(index, _) => out.put(&index.to_string()),
    }
}

fn field(out: &mut Writer<'_>, path: &[Selector], value: &Expr) {
    let (Selector::Field(ast::Ident { span, .. }) | Selector::Index(_, span)) = path[0];
    out.before(span);
    out.separated(path, ".", selector);
    if !matches!((path, plain_name(value)), ([Selector::Field(own)], Some(name)) if own.name == name.name) {
        out.put(" = ");
        item(out, value, if matches!(value.kind, ExprKind::If(..)) { Level::STATEMENT } else { Level::OPERAND });
    }
}

fn insertion(out: &mut Writer<'_>, insertion: &ast::Insertion, annotation: Option<&ast::Type>, whole: &Expr) {
    let is_file = matches!(insertion.code, ast::Inserted::File(_));
    let (language, inner) = match insertion.kind {
        InsertionKind::Michelson if is_file => ("michelson_of_file", false),
        InsertionKind::Michelson => ("Michelson", true),
        InsertionKind::AppliedMichelson => ("michelson", true),
        InsertionKind::OfFile => ("of_file", false),
        InsertionKind::CreateContract => ("create_contract_of_file", false),
        InsertionKind::External => {
            return out.refuse(whole.span, "a primitive of LIGO's compiler", "call the library instead");
        }
    };
    out.put(&if inner { format!("[%{language} (") } else { format!("([%{language} ") });
    out.code(&insertion.code, whole.span);
    insertion.arguments.iter().for_each(|one| argument(out, one));
    out.put(if inner { "" } else { "]" });
    if let Some(annotation) = annotation {
        out.put(" : ");
        ty(out, annotation);
    }
    out.put(if inner { ")]" } else { ")" });
}

pub fn parameter(out: &mut Writer<'_>, parameter: &Pattern) {
    out.put(" ");
    out.before(parameter.span);
    pattern(out, parameter, true);
}

/// `is_argument` is set where a constructor's argument or a `::` needs parentheses.
pub fn pattern(out: &mut Writer<'_>, whole: &Pattern, is_argument: bool) {
    let is_loose = matches!(whole.kind, PatternKind::Constructor(_, Some(_)) | PatternKind::List(_, Some(_)));
    out.put(if is_loose && is_argument { "(" } else { "" });
    source::recurse(|| match &whole.kind {
        PatternKind::Wildcard => out.put("_"),
        PatternKind::Variable(name) => out.name(*name),
        PatternKind::Literal(literal) => out.literal(literal),
        PatternKind::Constructor(path, argument) => {
            out.path(path);
            argument.iter().for_each(|argument| parameter(out, argument));
        }
        PatternKind::Tuple(items) | PatternKind::Array(items) => enclosed(out, "(", items, ", ", ")"),
        PatternKind::List(items, None) => enclosed(out, "[", items, "; ", "]"),
        PatternKind::List(items, Some(rest)) => {
            out.separated(items.iter().chain([&**rest]), " :: ", |out, one| pattern(out, one, true));
        }
        PatternKind::Record(fields) => {
            out.put("{ ");
            out.separated(fields, "; ", |out, (name, own)| {
                out.name(*name);
                if !matches!(own.kind, PatternKind::Variable(variable) if variable.name == name.name) {
                    out.put(" = ");
                    pattern(out, own, false);
                }
            });
            out.put(" }");
        }
        PatternKind::Annotated(inner, annotation) => {
            match &inner.kind {
                PatternKind::Tuple(items) => enclosed(out, "(", items, ", ", " : "),
                _ => enclosed(out, "(", std::slice::from_ref(inner), "", " : "),
            }
            ty(out, annotation);
            out.put(")");
        }
    });
    out.put(if is_loose && is_argument { ")" } else { "" });
}

fn enclosed(out: &mut Writer<'_>, open: &str, items: &[Pattern], separator: &str, close: &str) {
    out.put(open);
    out.separated(items, separator, |out, one| pattern(out, one, false));
    out.put(close);
}
