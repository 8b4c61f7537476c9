use super::statement::{End, assignment, braced, is_statement};
use super::types::{self, ty};
use crate::build::{self, bare, is_place, is_unit, plain_name};
use crate::writer::Writer;
use ast::{
    Element, Expr, ExprKind, Ident, InsertionKind, Literal, Operator, Pattern, PatternKind, Selector, UnaryOperator,
};

/// How tightly something binds. The operators lie between `STATEMENT` and `UNARY`.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Level(u8);

impl Level {
    pub const ANY: Level = Level(0);
    /// Where a `{` would start a block.
    pub const STATEMENT: Level = Level(1);
    const OPERAND: Level = Level(2);
    const UNARY: Level = Level(8);
    const ATOM: Level = Level(9);
}

/// The operators on bits get parentheses everywhere, since LIGO's versions rank them differently.
pub fn operator(operator: Operator) -> (&'static str, Level) {
    let (sign, level) = match operator {
        Operator::BitAnd => ("&", 1),
        Operator::BitOr => ("|", 1),
        Operator::Xor => ("^", 1),
        Operator::ShiftLeft => ("<<", 1),
        Operator::ShiftRight => (">>", 1),
        Operator::Or => ("||", 2),
        Operator::And => ("&&", 3),
        Operator::Equal => ("==", 4),
        Operator::NotEqual => ("!=", 4),
        Operator::Less => ("<", 4),
        Operator::LessOrEqual => ("<=", 4),
        Operator::Greater => (">", 4),
        Operator::GreaterOrEqual => (">=", 4),
        Operator::Add | Operator::AddOrConcat | Operator::Concat => ("+", 5),
        Operator::Subtract => ("-", 5),
        Operator::Multiply => ("*", 6),
        Operator::Divide => ("/", 6),
        Operator::Modulo => ("%", 6),
    };
    (sign, Level(level))
}

fn level(expr: &Expr) -> Level {
    match &expr.kind {
        ExprKind::Record(_) | ExprKind::Update(..) | ExprKind::Annotated(..) | ExprKind::Function(_) => Level::ANY,
        ExprKind::Insertion(insertion) if insertion.annotation.is_some() => Level::ANY,
        ExprKind::Match(..) | ExprKind::If(..) => Level::STATEMENT,
        _ if is_statement(expr) => Level::STATEMENT,
        ExprKind::Binary(own, ..) => operator(*own).1,
        ExprKind::Literal(Literal::Int(number)) if *number < 0.into() => Level::UNARY,
        ExprKind::Unary(..) | ExprKind::Step { .. } => Level::UNARY,
        _ => Level::ATOM,
    }
}

pub fn expr(out: &mut Writer<'_>, expr: &Expr, wanted: Level) {
    out.put(if level(expr) < wanted { "(" } else { "" });
    source::recurse(|| unwrapped(out, expr));
    out.put(if level(expr) < wanted { ")" } else { "" });
}

fn item(out: &mut Writer<'_>, item: &Expr, wanted: Level) {
    if !is_statement(item) {
        out.before(item.span);
    }
    expr(out, item, wanted);
}

fn items(out: &mut Writer<'_>, open: &str, items: &[Expr], close: &str) {
    out.put(open);
    out.separated(items, ", ", |out, one| item(out, one, Level::ANY));
    out.put(close);
}

fn unwrapped(out: &mut Writer<'_>, whole: &Expr) {
    match &whole.kind {
        ExprKind::Literal(literal) => out.literal(literal),
        ExprKind::Variable(path) => out.path(path),
        ExprKind::Constructor(path, argument) => {
            out.path(path);
            let argument = argument.as_deref().filter(|argument| !is_unit(argument) || path.last.name == "Some");
            items(out, "(", argument.map_or(&[], std::slice::from_ref), ")");
        }
        ExprKind::Tuple(parts) | ExprKind::Array(parts) => items(out, "[", parts, "]"),
        ExprKind::List(elements) => {
            out.put("list([");
            out.separated(elements, ", ", |out, element| {
                let (Element::Item(one) | Element::Spread(one)) = element;
                out.put(if matches!(element, Element::Spread(_)) { "..." } else { "" });
                item(out, one, Level::ANY);
            });
            out.put("])");
        }
        ExprKind::Record(fields) => {
            out.put("{ ");
            out.separated(fields, ", ", |out, (name, value)| field(out, *name, value));
            out.within(whole.span, false);
            out.put(" }");
        }
        ExprKind::Update(record, changes) => update(out, record, changes),
        ExprKind::Select(record, part) => {
            expr(out, record, Level::ATOM);
            selectors(out, &[*part]);
        }
        ExprKind::Function(own) => function(out, own, &own.type_parameters),
        ExprKind::Call(call) => {
            expr(out, &call.function, Level::ATOM);
            items(
                out,
                "(",
                if matches!(&call.arguments[..], [only] if is_unit(only)) { &[] } else { &call.arguments },
                ")",
            );
        }
        ExprKind::Unary(operator, operand) => {
            out.put(match operator {
                UnaryOperator::Negate => "-",
                UnaryOperator::Not => "~",
                UnaryOperator::LogicalNot => "!",
            });
            expr(out, operand, Level::ATOM);
        }
        ExprKind::Binary(own, left, right) => {
            let (sign, Level(level)) = operator(*own);
            let is_on_bits = level == 1;
            expr(out, left, if is_on_bits { Level::UNARY } else { Level(level + u8::from(level == 4)) });
            out.put(&format!(" {sign} "));
            item(out, right, if is_on_bits { Level::UNARY } else { Level(level + 1) });
        }
        ExprKind::Annotated(inner, annotation) => {
            expr(out, inner, if matches!(inner.kind, ExprKind::Record(_)) { Level::ANY } else { Level::ATOM });
            out.put(" as ");
            ty(out, annotation);
        }
        ExprKind::If(test, yes, Some(no)) if !is_statement(whole) => {
            expr(out, test, Level::OPERAND);
            out.put(" ? ");
            item(out, yes, Level::OPERAND);
            out.put(" : ");
            item(out, no, Level::OPERAND);
        }
        ExprKind::Match(subject, arms) => matching(out, subject, arms, End::Return),
        ExprKind::If(..) | ExprKind::Block(..) | ExprKind::Body(_) | ExprKind::Assign(_) | ExprKind::Loop(_) => {
            out.put("do ");
            braced(out, whole, End::Return);
        }
        ExprKind::Step { place, operator, prefix } => {
            let sign = if *operator == Operator::Add { "++" } else { "--" };
            out.put(if *prefix { sign } else { "" });
            out.name(place.variable);
            selectors(out, &place.selectors);
            out.put(if *prefix { "" } else { sign });
        }
        ExprKind::Insertion(own) => insertion(out, own, whole),
        ExprKind::ContractOf(path) => {
            out.put("contract_of(");
            out.path(path);
            out.put(")");
        }
        ExprKind::Error => out.refuse(whole.span, "this", "transpile to CameLIGO"),
    }
}

pub fn function(out: &mut Writer<'_>, function: &ast::Function, generics: &[Ident]) {
    types::parameters(out, generics);
    out.put("(");
    let takes_nothing =
        matches!(&function.parameters[..], [only] if matches!(only.kind, PatternKind::Literal(Literal::Unit)));
    let parameters = if takes_nothing { &[] } else { &function.parameters[..] };
    out.separated(parameters, ", ", |out, parameter| {
        out.before(parameter.span);
        let (name, annotation) = bare(parameter);
        pattern(out, name);
        if let Some(annotation) = annotation {
            out.put(": ");
            ty(out, annotation);
        } else if matches!(name.kind, PatternKind::Literal(Literal::Unit)) {
            out.put(": unit");
        }
    });
    out.put(")");
    if let Some(result) = &function.result {
        let is_loose = matches!(result.kind, ast::TypeKind::Function(..) | ast::TypeKind::Variant(_));
        out.put(if is_loose { ": (" } else { ": " });
        ty(out, result);
        out.put(if is_loose { ")" } else { "" });
    }
    out.put(" => ");
    match &function.body {
        body if is_statement(body) => braced(out, body, End::Return),
        body => item(out, body, Level::STATEMENT),
    }
}

pub fn matching(out: &mut Writer<'_>, subject: &Expr, arms: &[ast::Arm], end: End) {
    items(out, "match (", std::slice::from_ref(subject), ") {");
    for arm in arms {
        out.line(arm.pattern.span);
        out.put("when (");
        pattern(out, &arm.pattern);
        out.put("): ");
        match &arm.body.kind {
            ExprKind::Assign(own) => assignment(out, own),
            ExprKind::Match(subject, arms) => source::recurse(|| matching(out, subject, arms, end)),
            _ if is_statement(&arm.body) => {
                out.put("do ");
                braced(out, &arm.body, end);
            }
            _ => item(out, &arm.body, Level::STATEMENT),
        }
        out.put(";");
    }
    out.new_line();
    out.put("}");
}

pub fn selectors(out: &mut Writer<'_>, selectors: &[Selector]) {
    for selector in selectors {
        match selector {
            Selector::Field(name) => {
                out.put(".");
                out.name(*name);
            }
            Selector::Index(index, _) => out.put(&format!("[{index}]")),
        }
    }
}

fn field(out: &mut Writer<'_>, name: Ident, value: &Expr) {
    out.before(name.span);
    out.name(name);
    if plain_name(value).is_none_or(|own| own.name != name.name) {
        out.put(": ");
        item(out, value, Level::ANY);
    }
}

/// A spread takes only fields, so a path becomes spreads inside one another, or else assignments to a copy.
fn update(out: &mut Writer<'_>, record: &Expr, changes: &[(Vec<Selector>, Expr)]) {
    let name_at = |path: &[Selector]| if let Selector::Field(name) = path[0] { Some(name) } else { None };
    let names: Option<Vec<Ident>> = changes.iter().map(|(path, _)| name_at(path)).collect();
    let can_spread = is_place(record) || changes.iter().all(|(path, _)| path.len() == 1);
    let (Some(names), true) = (names, can_spread) else {
        out.put("do {\nlet updated_ = ");
        expr(out, record, Level::ANY);
        for (path, value) in changes {
            out.put(";\nupdated_");
            selectors(out, path);
            out.put(" = ");
            expr(out, value, Level::ANY);
        }
        return out.put(";\nreturn updated_;\n}");
    };
    out.put("{ ...");
    expr(out, record, Level::ATOM);
    for (index, (&name, (path, value))) in names.iter().zip(changes).enumerate() {
        if path.len() == 1 {
            out.put(", ");
            field(out, name, value);
        } else if names[..index].iter().all(|earlier| earlier.name != name.name) {
            let own = names.iter().zip(changes).filter(|(other, (path, _))| other.name == name.name && path.len() > 1);
            let inner = own.map(|(_, (path, value))| (path[1..].to_vec(), value.clone())).collect();
            let kind = ExprKind::Update(Box::new(build::selected(record.clone(), &path[..1])), inner);
            out.put(", ");
            field(out, name, &Expr { kind, span: source::Span::NONE });
        }
    }
    out.put(" }");
}

fn insertion(out: &mut Writer<'_>, insertion: &ast::Insertion, whole: &Expr) {
    out.put(match insertion.kind {
        InsertionKind::Michelson if matches!(insertion.code, ast::Inserted::File(_)) => "michelson_of_file ",
        InsertionKind::Michelson => "Michelson ",
        InsertionKind::AppliedMichelson => "michelson ",
        InsertionKind::OfFile => "of_file ",
        InsertionKind::CreateContract => "create_contract_of_file ",
        InsertionKind::External => {
            return out.refuse(whole.span, "a primitive of LIGO's compiler", "call the library instead");
        }
    });
    out.code(&insertion.code, whole.span);
    if !insertion.arguments.is_empty() {
        items(out, "(", &insertion.arguments, ")");
    }
    if let Some(annotation) = &insertion.annotation {
        out.put(" as ");
        ty(out, annotation);
    }
}

/// JsLIGO has no annotations inside a pattern.
pub fn pattern(out: &mut Writer<'_>, whole: &Pattern) {
    source::recurse(|| match &whole.kind {
        PatternKind::Wildcard | PatternKind::Literal(Literal::Unit) => out.put("_"),
        PatternKind::Variable(name) => out.name(*name),
        PatternKind::Literal(literal) => out.literal(literal),
        PatternKind::Constructor(path, argument) => {
            out.path(path);
            out.put("(");
            argument.iter().for_each(|argument| pattern(out, argument));
            out.put(")");
        }
        PatternKind::Tuple(parts) | PatternKind::Array(parts) | PatternKind::List(parts, _) => {
            out.put("[");
            out.separated(parts, ", ", pattern);
            if let PatternKind::List(_, Some(rest)) = &whole.kind {
                out.put(", ...");
                pattern(out, rest);
            }
            out.put("]");
        }
        PatternKind::Record(fields) => {
            out.put("{ ");
            out.separated(fields, ", ", |out, (name, own)| {
                out.name(*name);
                if build::bound_name(own).is_none_or(|variable| variable.name != name.name) {
                    out.put(": ");
                    pattern(out, own);
                }
            });
            out.put(" }");
        }
        PatternKind::Annotated(inner, _) => pattern(out, inner),
    });
}
