//! The typed tree: the user's definitions in the order in which they run, with the type of every variable.

use crate::page::{LIST, Page, RECORD, TUPLE, Writer, infix, literal, one_line, prefix};
use source::{Dialect, Files};
use typer::tree::{Binding, Coercion, ExitId, Expr, ExprKind, Inserted, Pattern, PatternKind, Program, SOME, VarId};
use typer::types::{Builtin, Label, TypeId};

pub fn typed_tree(program: &Program, files: &Files) -> String {
    let mut writer = TypedWriter { page: Page::default(), program, files, labels: vec![] };
    for definition in program.user_definitions() {
        writer.line("");
        writer.binding(definition);
    }
    writer.page.finish()
}

struct TypedWriter<'a> {
    page: Page,
    program: &'a Program,
    files: &'a Files,
    /// In the order in which they are met.
    labels: Vec<ExitId>,
}

impl Writer for TypedWriter<'_> {
    fn page(&mut self) -> &mut Page {
        &mut self.page
    }
}

impl TypedWriter<'_> {
    fn ty(&self, ty: TypeId) -> String {
        self.program.types.show(ty, Dialect::CameLigo)
    }

    fn name(&mut self, id: VarId) -> String {
        let variable = &self.program[id];
        if !variable.in_library {
            return self.page.name(id.index(), &variable.name);
        }
        let module = self.files.get(variable.span.file).and_then(|file| file.path.file_stem());
        format!("{}::{}", module.unwrap_or_default().to_string_lossy(), variable.name)
    }

    fn label(&mut self, exit: ExitId) -> String {
        let number = self.labels.iter().position(|&known| known == exit).unwrap_or_else(|| {
            self.labels.push(exit);
            self.labels.len() - 1
        });
        format!("'{}", number + 1)
    }

    fn constructor(&self, ty: TypeId, tag: usize) -> String {
        let names = match self.program.types.builtin(ty) {
            Some((Builtin::Option, _)) => ["None", "Some"],
            Some((Builtin::List, _)) => ["Nil", "Cons"],
            Some(_) => ["false", "true"],
            None => {
                return match self.program.types.variant(ty).map(|row| row.fields[tag].0) {
                    Some(Label::Name(name)) => name.to_string(),
                    _ => format!("Member{tag}"),
                };
            }
        };
        names[usize::from(tag == SOME)].into()
    }

    /// A record with its names, in the order of its layout, or a tuple.
    fn fields<T>(&mut self, ty: TypeId, parts: &[T], mut part: impl FnMut(&mut Self, &T)) {
        let types = &self.program.types;
        match types.record(ty) {
            Some(row) if !row.is_numbered() => self.list(RECORD, &types.layout(row).leaves, |writer, &(index, _)| {
                writer.write(format!("{} = ", row.fields[index].0));
                part(writer, &parts[index]);
            }),
            _ => self.list(TUPLE, parts, part),
        }
    }

    fn binding(&mut self, binding: &Binding) {
        let is_mutable = binding.pattern.variable().is_some_and(|variable| self.program[variable].may_change());
        self.write(if is_mutable { "let mut " } else { "let " });
        self.pattern(&binding.pattern);
        if let Some(itself) = binding.itself {
            let name = self.name(itself);
            self.write(format!(" rec as {name}"));
        }
        self.write(" = ");
        self.value(&binding.value);
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Wildcard => self.write("_"),
            PatternKind::Variable(variable) => {
                let name = self.name(*variable);
                self.write(format!("({name} : {})", self.ty(pattern.ty)));
            }
            PatternKind::Record(parts) => self.fields(pattern.ty, parts, Self::pattern),
            PatternKind::Case(tag, parts) => {
                self.write(self.constructor(pattern.ty, *tag));
                parts.iter().for_each(|part| self.list([" ", "", ""], [part], Self::pattern));
            }
        }
    }

    /// An expression that has the rest of its line to itself. One with lines of its own starts on the next.
    fn value(&mut self, expr: &Expr) {
        if has_lines(expr) { self.below(|writer| writer.bare(expr)) } else { self.bare(expr) }
    }

    fn operand(&mut self, expr: &Expr) {
        let is_open =
            has_lines(expr) || matches!(expr.kind, ExprKind::Function(..) | ExprKind::Assign(..) | ExprKind::Exit(..));
        self.list(if is_open { ["(", "", ")"] } else { [""; 3] }, [expr], Self::value);
    }

    fn bare(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Literal(value) => self.write(literal(value)),
            ExprKind::Variable(variable, arguments) => {
                let name = self.name(*variable);
                self.write(name);
                if !arguments.is_empty() {
                    self.list(["<", ", ", ">"], arguments, |writer, &ty| writer.write(writer.ty(ty)));
                }
            }
            ExprKind::Record(fields) => self.fields(expr.ty, fields, Self::operand),
            ExprKind::Select(record, label) => self.list(["", "", &format!(".{label}")], [&**record], Self::operand),
            ExprKind::Update(record, changes) => {
                self.list(["{ ", "", " with "], [&**record], Self::operand);
                self.list(["", "; ", " }"], changes, |writer, (path, value)| {
                    writer.list(["", ".", " = "], path, |writer, label| writer.write(label));
                    writer.operand(value);
                });
            }
            ExprKind::Construct(tag, argument) => {
                self.write(self.constructor(expr.ty, *tag));
                self.list(TUPLE, [&**argument], Self::operand);
            }
            ExprKind::List(elements) => self.list(LIST, elements, |writer, element| {
                writer.write(if element.is_spread { "..." } else { "" });
                writer.operand(&element.value);
            }),
            ExprKind::Empty => self.write(format!("(empty : {})", self.ty(expr.ty))),
            ExprKind::Function(parameter, body) => {
                self.list(["fun ", "", " -> "], [&**parameter], Self::pattern);
                source::recurse(|| self.value(body));
            }
            ExprKind::Call(function, arguments) => {
                self.operand(function);
                self.list(TUPLE, arguments, Self::operand);
            }
            ExprKind::Unary(operator, operand) => {
                self.list([&format!("({}", prefix(*operator)), "", ")"], [&**operand], Self::operand)
            }
            ExprKind::Binary(operator, left, right) => {
                self.list(["(", infix(*operator), ")"], [&**left, right], Self::operand)
            }
            ExprKind::Coerce(value, coercion) => {
                let how = if **coercion == Coercion::Truthy {
                    "is not zero or empty".into()
                } else {
                    format!(":> {}", self.ty(expr.ty))
                };
                self.list(["(", "", &format!(" {how})")], [&**value], Self::operand);
            }
            ExprKind::If(condition, yes, no) => {
                self.list(["if ", "", " then "], [&**condition], Self::operand);
                self.value(yes);
                self.line("else ");
                self.value(no);
            }
            ExprKind::Match(subject, arms) => {
                self.list(["match ", "", " with"], [&**subject], Self::operand);
                for (pattern, body) in arms {
                    self.line("| ");
                    self.list(["", "", " -> "], [pattern], Self::pattern);
                    self.value(body);
                }
            }
            ExprKind::Block(bindings, tail) => {
                for binding in bindings {
                    self.binding(binding);
                    self.line("");
                }
                source::recurse(|| self.bare(tail));
            }
            ExprKind::Assign(variable, value) => {
                let name = self.name(*variable);
                self.list([&format!("{name} := "), "", ""], [&**value], Self::value);
            }
            ExprKind::While(condition, body) => {
                self.list(["while ", "", " do "], [&**condition], Self::operand);
                self.value(body);
            }
            ExprKind::Each(pattern, collection, body) => {
                self.list(["for ", "", " in "], [&**pattern], Self::pattern);
                self.list(["", "", " do "], [&**collection], Self::operand);
                self.value(body);
            }
            ExprKind::Labelled(exit, inner) | ExprKind::Exit(exit, inner) => {
                let keyword = if matches!(expr.kind, ExprKind::Exit(..)) { "exit" } else { "block" };
                let label = self.label(*exit);
                self.list([&format!("{keyword} {label} "), "", ""], [&**inner], Self::value);
            }
            ExprKind::Unreachable => self.write("unreachable"),
            ExprKind::External(name, arguments) => {
                self.list([&format!("{name}("), ", ", ")"], arguments, Self::operand)
            }
            ExprKind::Michelson { code, arguments, .. } => {
                self.write(format!("[%michelson {}", self.inserted(code)));
                arguments.iter().for_each(|argument| self.list([" ", "", ""], [argument], Self::operand));
                self.write(format!(" : {}]", self.ty(expr.ty)));
            }
            ExprKind::FileText(file) => self.write(format!("[%text {}]", self.inserted(&Inserted::File(*file)))),
            ExprKind::Originator(code) => self.write(format!("[%originator {}]", self.inserted(code))),
            ExprKind::OriginatorOf(contract) => {
                self.list(["originator_of(", ", ", ")"], &contract.entrypoints, |writer, entry| {
                    writer.write(entry.name)
                });
            }
            ExprKind::ContractOf(contract) => {
                self.list(["contract_of(", ", ", ")"], &contract.entrypoints, |writer, entry| writer.write(entry.name));
            }
            ExprKind::Error => self.write("error"),
        }
    }

    fn inserted(&self, code: &Inserted) -> String {
        match code {
            Inserted::Text(text, _) => format!("{{|{}|}}", one_line(text)),
            Inserted::File(file) => {
                format!("file {:?}", self.files.get(*file).map(|file| file.path.clone()).unwrap_or_default())
            }
        }
    }
}

fn has_lines(expr: &Expr) -> bool {
    use ExprKind::{Block, Each, If, Labelled, Match, While};
    matches!(expr.kind, Block(..) | Each(..) | If(..) | Labelled(..) | Match(..) | While(..))
}
