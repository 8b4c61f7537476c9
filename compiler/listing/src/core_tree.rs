//! The core tree: what a front end has made of a file.

use crate::page::{LIST, Page, RECORD, TUPLE, Writer, infix, literal, one_line, prefix};
use ast::{
    Attribute, Declaration, DeclarationKind, Element, Expr, ExprKind, Ident, Inserted, LoopHeader, ModuleKind, Path,
    Pattern, PatternKind, Recursion, Selector, SignatureItem, SignatureKind, Statement, StatementKind, Type, TypeKind,
};

pub fn core_tree(file: &ast::File) -> String {
    let mut writer = CoreWriter { page: Page::default(), file };
    writer.declarations(&file.declarations);
    writer.page.finish()
}

struct CoreWriter<'a> {
    page: Page,
    file: &'a ast::File,
}

impl Writer for CoreWriter<'_> {
    fn page(&mut self) -> &mut Page {
        &mut self.page
    }
}

fn path(path: &Path) -> String {
    path.modules.iter().chain([&path.last]).map(|name| name.name.as_str()).collect::<Vec<_>>().join(".")
}

fn selectors(selectors: &[Selector]) -> String {
    let spelled = |selector: &Selector| match selector {
        Selector::Field(name) => format!(".{}", name.name),
        Selector::Index(index, _) => format!(".{index}"),
    };
    selectors.iter().map(spelled).collect()
}

fn type_parameters(names: &[Ident]) -> String {
    let names: Vec<&str> = names.iter().map(|name| name.name.as_str()).collect();
    if names.is_empty() { String::new() } else { format!("<{}>", names.join(", ")) }
}

impl CoreWriter<'_> {
    fn declarations(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            self.line(if declaration.exported { "export " } else { "" });
            self.declaration(declaration);
        }
    }

    fn attributes(&mut self, attributes: &[Attribute]) {
        for Attribute { name, value, .. } in attributes {
            self.write(value.as_ref().map_or_else(|| format!("[@{name}] "), |value| format!("[@{name} {value}] ")));
        }
    }

    fn declaration(&mut self, declaration: &Declaration) {
        self.attributes(&declaration.attributes);
        match &declaration.kind {
            DeclarationKind::Value(binding) => {
                self.write(match binding.recursion {
                    _ if binding.mutable => "let mut ",
                    Recursion::None => "let ",
                    Recursion::Declared => "let rec ",
                    Recursion::Allowed => "let rec? ",
                });
                self.pattern(&binding.pattern);
                self.write(type_parameters(&binding.type_parameters));
                self.annotation(binding.annotation.as_ref());
                self.write(" = ");
                self.value(&binding.value);
            }
            DeclarationKind::Type(definition) => {
                self.write(format!("type {}{} = ", definition.name.name, type_parameters(&definition.parameters)));
                self.ty(&definition.body);
            }
            DeclarationKind::Module { name, constraint, body } => {
                self.write(format!("module {}", name.name));
                if let Some(constraint) = constraint {
                    let opening = if constraint.hides { " : " } else { " implements " };
                    self.list([opening, ", ", ""], &constraint.signatures, Self::signature);
                }
                self.write(" = ");
                self.module(body);
            }
            DeclarationKind::Signature { name, body } => {
                self.write(format!("module type {} = ", name.name));
                self.signature(body);
            }
            DeclarationKind::Include(module) => {
                self.write("include ");
                self.module(module);
            }
            DeclarationKind::ImportNames { names, from } => {
                self.list(["import ", ", ", " from "], names, |writer, name| writer.write(name.name));
                self.module(from);
            }
        }
    }

    fn module(&mut self, module: &ast::Module) {
        match &module.kind {
            ModuleKind::Path(name) => self.write(path(name)),
            ModuleKind::Import(index) => self.write(format!("file {:?}", self.file.imports[*index].path)),
            ModuleKind::Structure(declarations) => {
                self.write("struct");
                self.indented(|writer| writer.declarations(declarations));
                self.line("end");
            }
        }
    }

    fn signature(&mut self, signature: &ast::Signature) {
        match &signature.kind {
            SignatureKind::Path(name) => self.write(path(name)),
            SignatureKind::Items(items) => {
                self.write("sig");
                items.iter().for_each(|item| self.below(|writer| writer.signature_item(item)));
                self.line("end");
            }
        }
    }

    fn signature_item(&mut self, item: &SignatureItem) {
        match item {
            SignatureItem::Value { name, ty, attributes, optional } => {
                self.attributes(attributes);
                self.write(format!("val {}{}", name.name, if *optional { "?" } else { "" }));
                self.annotation(Some(ty));
            }
            SignatureItem::Type { name, parameters, body } => {
                self.write(format!("type {}{}", name.name, type_parameters(parameters)));
                body.iter().for_each(|body| self.list([" = ", "", ""], [body], Self::ty));
            }
            SignatureItem::Include(signature) => self.list(["include ", "", ""], [signature], Self::signature),
        }
    }

    fn annotation(&mut self, ty: Option<&Type>) {
        ty.into_iter().for_each(|ty| self.list([" : ", "", ""], [ty], Self::ty));
    }

    fn ty(&mut self, ty: &Type) {
        match &ty.kind {
            TypeKind::Named(name, arguments) if arguments.is_empty() => self.write(path(name)),
            TypeKind::Named(name, arguments) => {
                self.list([&format!("{}<", path(name)), ", ", ">"], arguments, Self::ty)
            }
            TypeKind::Variable(name) => self.write(name.name),
            TypeKind::Function(from, to) => self.list(["(", " -> ", ")"], from.iter().chain([&**to]), Self::ty),
            TypeKind::Tuple(parts, attributes) | TypeKind::Union(parts, attributes) => {
                self.attributes(attributes);
                self.list(
                    ["(", if matches!(ty.kind, TypeKind::Tuple(..)) { " * " } else { " | " }, ")"],
                    parts,
                    Self::ty,
                );
            }
            TypeKind::Record(row) | TypeKind::Variant(row) => {
                self.attributes(&row.attributes);
                let marks = if matches!(ty.kind, TypeKind::Record(_)) { RECORD } else { ["[ ", " | ", " ]"] };
                self.list(marks, &row.fields, |writer, field| {
                    writer.attributes(&field.attributes);
                    writer.write(field.name.name);
                    writer.annotation(field.ty.as_ref());
                });
            }
            TypeKind::Literal(value) => self.write(literal(value)),
            TypeKind::Forall(names, body) => self.list([&type_parameters(names), "", ""], [&**body], Self::ty),
            TypeKind::ParameterOf(module) => self.write(format!("parameter_of {}", path(module))),
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Wildcard => self.write("_"),
            PatternKind::Variable(name) => self.write(name.name),
            PatternKind::Literal(value) => self.write(literal(value)),
            PatternKind::Constructor(name, None) => self.write(path(name)),
            PatternKind::Constructor(name, Some(argument)) => {
                self.list([&format!("{}(", path(name)), "", ")"], [&**argument], Self::pattern)
            }
            PatternKind::Tuple(parts) => self.list(TUPLE, parts, Self::pattern),
            PatternKind::List(items, None) => self.list(LIST, items, Self::pattern),
            PatternKind::List(items, Some(rest)) => {
                self.list(["(", " :: ", ")"], items.iter().chain([&**rest]), Self::pattern)
            }
            PatternKind::Array(items) => self.list(["array(", ", ", ")"], items, Self::pattern),
            PatternKind::Record(fields) => self.list(RECORD, fields, |writer, (name, field)| {
                writer.write(format!("{} = ", name.name));
                writer.pattern(field);
            }),
            PatternKind::Annotated(inner, ty) => {
                self.list(["(", "", ""], [&**inner], Self::pattern);
                self.annotation(Some(ty));
                self.write(")");
            }
        }
    }

    /// An expression that has the rest of its line to itself. One with lines of its own starts on the next.
    fn value(&mut self, expr: &Expr) {
        use ExprKind::{Block, Body, If, Loop, Match};
        if matches!(expr.kind, Block(..) | Body(_) | If(..) | Loop(_) | Match(..)) {
            self.below(|writer| writer.bare(expr));
        } else {
            self.bare(expr);
        }
    }

    fn operand(&mut self, expr: &Expr) {
        use ExprKind::{Assign, Block, Body, Function, If, Loop, Match};
        let is_open = matches!(expr.kind, Assign(_) | Block(..) | Body(_) | Function(_) | If(..) | Loop(_) | Match(..));
        self.list(if is_open { ["(", "", ")"] } else { [""; 3] }, [expr], Self::value);
    }

    fn bare(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Literal(value) => self.write(literal(value)),
            ExprKind::Variable(name) | ExprKind::Constructor(name, None) => self.write(path(name)),
            ExprKind::Constructor(name, Some(argument)) => {
                self.list([&format!("{}(", path(name)), "", ")"], [&**argument], Self::operand)
            }
            ExprKind::Tuple(parts) => self.list(TUPLE, parts, Self::operand),
            ExprKind::Array(items) => self.list(["array(", ", ", ")"], items, Self::operand),
            ExprKind::List(elements) => self.list(LIST, elements, |writer, element| match element {
                Element::Item(item) => writer.operand(item),
                Element::Spread(list) => writer.list(["...", "", ""], [list], Self::operand),
            }),
            ExprKind::Record(fields) => self.list(RECORD, fields, |writer, (name, value)| {
                writer.write(format!("{} = ", name.name));
                writer.operand(value);
            }),
            ExprKind::Update(record, changes) => {
                self.list(["{ ", "", " with "], [&**record], Self::operand);
                self.list(["", "; ", " }"], changes, |writer, (path, value)| {
                    writer.write(format!("{} = ", &selectors(path)[1..]));
                    writer.operand(value);
                });
            }
            ExprKind::Select(record, selector) => {
                self.list(["", "", &selectors(&[*selector])], [&**record], Self::operand)
            }
            ExprKind::Function(function) => {
                self.list(
                    [&format!("fun{} ", type_parameters(&function.type_parameters)), " ", ""],
                    &function.parameters,
                    Self::pattern,
                );
                self.annotation(function.result.as_ref());
                self.write(" -> ");
                self.value(&function.body);
            }
            ExprKind::Call(call) => {
                self.operand(&call.function);
                self.list(TUPLE, &call.arguments, Self::operand);
            }
            ExprKind::Unary(operator, operand) => {
                self.list([&format!("({}", prefix(*operator)), "", ")"], [&**operand], Self::operand)
            }
            ExprKind::Binary(operator, left, right) => {
                self.list(["(", infix(*operator), ")"], [&**left, right], Self::operand)
            }
            ExprKind::Annotated(inner, ty) => {
                self.list(["(", "", ""], [&**inner], Self::operand);
                self.annotation(Some(ty));
                self.write(")");
            }
            ExprKind::If(condition, yes, no) => {
                self.list(["if ", "", " then "], [&**condition], Self::operand);
                self.value(yes);
                if let Some(no) = no {
                    self.line("else ");
                    self.value(no);
                }
            }
            ExprKind::Match(subject, arms) => {
                self.list(["match ", "", " with"], [&**subject], Self::operand);
                for arm in arms {
                    self.line("| ");
                    self.list(["", "", " -> "], [&arm.pattern], Self::pattern);
                    self.value(&arm.body);
                }
            }
            ExprKind::Block(statements, tail) => {
                for statement in statements {
                    self.statement(statement);
                    self.line("");
                }
                source::recurse(|| self.bare(tail));
            }
            ExprKind::Body(statements) => self.block("body", statements),
            ExprKind::Assign(assignment) => {
                let operator = assignment.operator.map_or(":", |operator| infix(operator).trim());
                self.write(format!(
                    "{}{} {operator}= ",
                    assignment.place.variable.name,
                    selectors(&assignment.place.selectors)
                ));
                self.value(&assignment.value);
            }
            ExprKind::Step { place, operator, prefix } => {
                let (place, sign) = (
                    format!("{}{}", place.variable.name, selectors(&place.selectors)),
                    infix(*operator).trim().repeat(2),
                );
                self.write(if *prefix { sign + &place } else { place + &sign });
            }
            ExprKind::Loop(repeated) => {
                self.loop_header(&repeated.header);
                self.block(" do", &repeated.body);
            }
            ExprKind::Insertion(insertion) => {
                self.write(format!("[%{:?} ", insertion.kind));
                match &insertion.code {
                    Inserted::Text(text, _) => self.write(format!("{{|{}|}}", one_line(text))),
                    Inserted::File(index) => self.write(format!("file {:?}", self.file.insertions[*index].path)),
                }
                insertion.arguments.iter().for_each(|argument| self.list([" ", "", ""], [argument], Self::operand));
                self.annotation(insertion.annotation.as_ref());
                self.write("]");
            }
            ExprKind::ContractOf(module) => self.write(format!("contract_of {}", path(module))),
            ExprKind::Error => self.write("error"),
        }
    }

    fn loop_header(&mut self, header: &LoopHeader) {
        match header {
            LoopHeader::While { condition, steps } => {
                self.list(["while ", "", if condition.is_none() { "true" } else { "" }], condition, Self::operand);
                steps.iter().for_each(|step| self.list([" step ", "", ""], [step], Self::operand));
            }
            LoopHeader::DoWhile(condition) => self.list(["once, then while ", "", ""], [condition], Self::operand),
            LoopHeader::Range { variable, from, to, downward } => {
                let direction = if *downward { " downto " } else { " upto " };
                self.list([&format!("for {} = ", variable.name), direction, ""], [from, to], Self::operand);
            }
            LoopHeader::Each { pattern, mutable, collection } => {
                self.list([if *mutable { "for mut " } else { "for " }, "", " in "], [pattern], Self::pattern);
                self.operand(collection);
            }
        }
    }

    fn block(&mut self, opening: &str, statements: &[Statement]) {
        self.write(opening);
        statements.iter().for_each(|statement| self.below(|writer| writer.statement(statement)));
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Declaration(declaration) => self.declaration(declaration),
            StatementKind::Unit(expr) | StatementKind::Discard(expr) => self.bare(expr),
            StatementKind::Scope(statements) => self.block("scope", statements),
            StatementKind::If(condition, yes, no) => {
                self.list(["if ", "", ""], [condition], Self::operand);
                self.block(" then", yes);
                if !no.is_empty() {
                    self.line("");
                    self.block("else", no);
                }
            }
            StatementKind::Switch(subject, cases) => {
                self.list(["switch ", "", ""], [subject], Self::operand);
                for case in cases {
                    self.line(if case.value.is_some() { "case " } else { "default" });
                    case.value.iter().for_each(|value| self.operand(value));
                    self.block(":", &case.body);
                }
            }
            StatementKind::Return(value) => self.list(["return ", "", ""], value, Self::value),
            StatementKind::Break => self.write("break"),
            StatementKind::Continue => self.write("continue"),
        }
    }
}
