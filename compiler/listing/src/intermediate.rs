//! The IR of a contract. Fields and constructors are in the order of their layouts, and temporaries are `t#1`, `t#2`, ….

use crate::page::{LIST, Page, RECORD, TUPLE, Writer, one_line};
use ir::{Contract, ExprId, ExprKind, Inlining, Label, Literal, Pattern, Program, Script, Ty, Var};

pub fn contract_ir(program: &Program, contract: &Contract) -> String {
    let mut writer = IrWriter { page: Page::default(), program, labels: vec![] };
    writer.contract(contract);
    writer.page.finish()
}

struct IrWriter<'a> {
    page: Page,
    program: &'a Program,
    /// In the order in which they are met.
    labels: Vec<Label>,
}

impl Writer for IrWriter<'_> {
    fn page(&mut self) -> &mut Page {
        &mut self.page
    }
}

/// Longer types are cut short, except in a contract's interface.
const MAX_TYPE_NODES: usize = 12;

impl IrWriter<'_> {
    fn contract(&mut self, contract: &Contract) {
        self.line(format!("parameter {}", self.interface(contract.parameter)));
        self.line(format!("storage {}", self.interface(contract.storage)));
        self.line("code ");
        self.value(contract.code);
        for view in &contract.views {
            self.line(format!(
                "view {} : {} -> {} ",
                view.name,
                self.interface(view.input),
                self.interface(view.output)
            ));
            self.value(view.code);
        }
    }

    fn interface(&self, ty: Ty) -> String {
        self.program.types.annotated(ty).map_or("test-only".into(), |ty| one_line(&ty.to_node().to_string()))
    }

    fn ty(&self, ty: Ty) -> String {
        match self.program.types.michelson(ty) {
            None => "test-only".into(),
            Some(ty) if ty.nodes() > MAX_TYPE_NODES => format!("{} …", ty.prim()),
            Some(ty) => ty.to_node().to_string(),
        }
    }

    fn name(&mut self, var: Var) -> String {
        self.page.name(var.index(), self.program[var].name.map_or("t", |name| name.as_str()))
    }

    fn declared(&mut self, var: Var) -> String {
        format!("({} : {})", self.name(var), self.ty(self.program[var].ty))
    }

    fn label(&mut self, label: Label) -> String {
        let number = self.labels.iter().position(|&known| known == label).unwrap_or_else(|| {
            self.labels.push(label);
            self.labels.len() - 1
        });
        format!("'{}", number + 1)
    }

    /// The name of a field or a constructor, or else its position.
    fn member(&self, ty: Ty, index: u32) -> String {
        let name = self.program.types.row(ty).and_then(|row| row.fields.get(index as usize)?.name);
        name.map_or_else(|| index.to_string(), |name| name.to_string())
    }

    fn has_lines(&self, id: ExprId) -> bool {
        use ExprKind::{Block, ForEach, If, Let, Map, Match, MatchList, MatchOption, While};
        matches!(
            self.program[id].kind,
            Let(..)
                | If { .. }
                | Match { .. }
                | MatchOption { .. }
                | MatchList { .. }
                | While { .. }
                | ForEach { .. }
                | Map { .. }
                | Block(..)
        )
    }

    /// An expression that has the rest of its line to itself. One with lines of its own starts on the next.
    fn value(&mut self, id: ExprId) {
        if self.has_lines(id) { self.below(|writer| writer.bare(id)) } else { source::recurse(|| self.bare(id)) }
    }

    fn operand(&mut self, id: ExprId) {
        let is_open = self.has_lines(id)
            || matches!(self.program[id].kind, ExprKind::Lambda { .. } | ExprKind::Assign(..) | ExprKind::Exit(..));
        self.list(if is_open { ["(", "", ")"] } else { [""; 3] }, [id], Self::value);
    }

    fn call(&mut self, name: impl std::fmt::Display, operands: &[ExprId]) {
        self.write(name);
        self.list(TUPLE, operands.iter().copied(), Self::operand);
    }

    fn arm(&mut self, constructor: &str, bound: &[Var], body: ExprId) {
        let bound: String = bound.iter().map(|&var| format!(" {}", self.declared(var))).collect();
        self.line(format!("| {constructor}{bound} -> "));
        self.value(body);
    }

    fn bare(&mut self, id: ExprId) {
        let ir::Expr { kind, ty, .. } = &self.program[id];
        match kind {
            ExprKind::Var(var) => {
                let name = self.name(*var);
                self.write(name);
            }
            ExprKind::Literal(literal) => self.write(self.literal(literal, *ty)),
            ExprKind::Elements(items) => self.list(LIST, items.iter().copied(), Self::operand),
            ExprKind::Entries(entries) => {
                self.list(["map [", "; ", "]"], entries, |writer, &(key, value)| {
                    writer.list(["", " -> ", ""], [key, value], Self::operand)
                });
            }
            ExprKind::GlobalConstant(hash) => self.write(format!("constant {hash}")),
            ExprKind::Let(bindings, body) => {
                for binding in bindings {
                    self.binder(&binding.pattern);
                    self.value(binding.value);
                    self.line("");
                }
                source::recurse(|| self.bare(*body));
            }
            ExprKind::Lambda { itself, param, body } => {
                let itself = itself.map(|itself| format!("rec {} ", self.name(itself))).unwrap_or_default();
                let param = self.declared(*param);
                self.list([&format!("fun {itself}{param} -> "), "", ""], [*body], Self::value);
            }
            ExprKind::Apply { function, argument } => {
                self.operand(*function);
                self.call("", &[*argument]);
            }
            ExprKind::Record(fields) if self.member(*ty, 0) == "0" => self.call("", fields),
            ExprKind::Record(fields) => self.list(RECORD, (0..).zip(fields), |writer, (index, &field)| {
                writer.write(format!("{} = ", writer.member(*ty, index)));
                writer.operand(field);
            }),
            ExprKind::Field { record, index } => {
                self.list(
                    ["", "", &format!(".{}", self.member(self.program[*record].ty, *index))],
                    [*record],
                    Self::operand,
                );
            }
            ExprKind::Update { record, index, value } => {
                self.list(
                    ["{ ", &format!(" with {} = ", self.member(*ty, *index)), " }"],
                    [*record, *value],
                    Self::operand,
                );
            }
            ExprKind::Construct { index, payload } => self.call(self.member(*ty, *index), &[*payload]),
            ExprKind::If { condition, then, otherwise } => {
                self.list(["if ", "", " then "], [*condition], Self::operand);
                self.value(*then);
                self.line("else ");
                self.value(*otherwise);
            }
            ExprKind::Match { variant, arms, default } => {
                self.list(["match ", "", " with"], [*variant], Self::operand);
                arms.iter().for_each(|arm| {
                    self.arm(&self.member(self.program[*variant].ty, arm.index), &[arm.payload], arm.body)
                });
                default.iter().for_each(|&default| self.arm("_", &[], default));
            }
            ExprKind::MatchOption { option, none, payload, some } => {
                self.list(["match ", "", " with"], [*option], Self::operand);
                self.arm("None", &[], *none);
                self.arm("Some", &[*payload], *some);
            }
            ExprKind::MatchList { list, nil, head, tail, cons } => {
                self.list(["match ", "", " with"], [*list], Self::operand);
                self.arm("Nil", &[], *nil);
                self.arm("Cons", &[*head, *tail], *cons);
            }
            ExprKind::Assign(var, value) => {
                let name = self.name(*var);
                self.list([&format!("{name} := "), "", ""], [*value], Self::value);
            }
            ExprKind::While { condition, body } => {
                self.list(["while ", "", " do "], [*condition], Self::operand);
                self.value(*body);
            }
            ExprKind::ForEach { item, collection, body } | ExprKind::Map { item, collection, body } => {
                let (keyword, item) =
                    (if matches!(kind, ExprKind::Map { .. }) { "map" } else { "for" }, self.declared(*item));
                self.list([&format!("{keyword} {item} in "), "", " do "], [*collection], Self::operand);
                self.value(*body);
            }
            ExprKind::Block(label, inner) | ExprKind::Exit(label, inner) => {
                let (keyword, label) =
                    (if matches!(kind, ExprKind::Exit(..)) { "exit" } else { "block" }, self.label(*label));
                self.list([&format!("{keyword} {label} "), "", ""], [*inner], Self::value);
            }
            ExprKind::Prim { prim, name: None, args } => self.call(prim.name(), args),
            ExprKind::Prim { prim, name: Some(name), args } => self.call(format!("{} %{name} ", prim.name()), args),
            ExprKind::Michelson { code, args } => self.call(format!("michelson {code} "), args),
            ExprKind::MichelsonLambda(code) => self.write(format!("michelson {code}")),
            ExprKind::CreateContract { script, args } => {
                self.call("CREATE_CONTRACT", args);
                self.indented(|writer| match script {
                    Script::Source(contract) => writer.contract(contract),
                    Script::Ready(script) => writer.line(script),
                });
            }
            ExprKind::Host { name, args, .. } => self.call(name, args),
            ExprKind::Coerce(value) => self.call("coerce", &[*value]),
        }
    }

    fn binder(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Ignore => self.write("let _"),
            Pattern::Var(var) => {
                let mark = match self.program[*var].inlining {
                    _ if self.program[*var].mutable => "mut ",
                    Inlining::Always => "inline ",
                    Inlining::Never => "no_inline ",
                    Inlining::ByCost => "",
                };
                let declared = self.declared(*var);
                self.write(format!("let {mark}{declared}"));
            }
            Pattern::Fields(vars) => self.list(["let ", ", ", ""], vars, |writer, &var| {
                let declared = writer.declared(var);
                writer.write(declared);
            }),
        }
        self.write(" = ");
    }

    fn literal(&self, literal: &Literal, ty: Ty) -> String {
        match literal {
            Literal::Unit => "()".into(),
            Literal::Bool(value) => value.to_string(),
            Literal::Int(value) if ty == Ty::INT => value.to_string(),
            Literal::Int(value) if ty == Ty::NAT => format!("{value}n"),
            Literal::Int(value) => format!("({value} : {})", self.ty(ty)),
            Literal::String(text) if ty == Ty::STRING => format!("{text:?}"),
            Literal::String(text) => format!("({text:?} : {})", self.ty(ty)),
            Literal::Bytes(bytes) => format!("0x{}", hex::encode(bytes)),
            Literal::Data(data) => format!("({data} : {})", self.ty(ty)),
        }
    }
}
