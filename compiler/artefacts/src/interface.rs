//! A contract as its callers see it.

use driver::{Compiled, Errors, Session, Target};
use ir::{Side, Ty, TypeKind};
use michelson::Type;
use source::{Name, Span};
use typer::tree::VarId;
use typer::types::{Label, TypeId};

pub struct Interface<'a> {
    pub(crate) session: &'a Session,
    pub(crate) target: &'a Target,
    pub(crate) compiled: Compiled,
    /// In order of declaration, each before those inside it.
    pub(crate) entrypoints: Vec<Entrypoint>,
}

/// A name under which the contract can be called: a function's, or that of a constructor in a function's argument.
#[derive(Clone)]
pub(crate) struct Entrypoint {
    pub name: Name,
    pub source_type: TypeId,
    pub ty: Ty,
    /// The constructors around the argument in the whole parameter, outermost first.
    pub route: Vec<Step>,
    /// The function whose own argument this is.
    pub function: Option<VarId>,
}

#[derive(Clone)]
pub(crate) struct Step {
    pub constructor: Name,
    pub variant: TypeId,
    /// The constructor's place in the layout.
    pub index: usize,
    pub sides: Vec<Side>,
}

impl<'a> Interface<'a> {
    /// Compiles the contract, so that nothing is said of one that the protocol would refuse.
    pub fn new(session: &'a Session, target: &'a Target) -> Result<Interface<'a>, Errors> {
        let mut interface = Interface { session, target, compiled: session.compile(target)?, entrypoints: vec![] };
        let (contract, ty) = (&target.contract, interface.contract().parameter);
        let whole =
            Entrypoint { name: "default".into(), source_type: contract.parameter, ty, route: vec![], function: None };
        let mut cases = interface.cases(&whole);
        let position = |case: &(bool, Entrypoint)| {
            contract.entrypoints.iter().position(|entry| entry.constructor == case.1.route[0].constructor)
        };
        cases.sort_by_key(position);
        for (case, entry) in cases.iter_mut().zip(&contract.entrypoints) {
            case.1.function = Some(entry.function);
        }
        let whole = if let [(_, only)] = &cases[..] { only.clone() } else { whole };
        let mut found = Vec::new();
        if !interface.collect(cases, &mut found) {
            found.insert(0, whole);
        }
        interface.entrypoints = found;
        Ok(interface)
    }

    /// Gives whether every case can be called by a name.
    fn collect(&self, cases: Vec<(bool, Entrypoint)>, found: &mut Vec<Entrypoint>) -> bool {
        let mut is_covered = !cases.is_empty();
        for (is_named, case) in cases {
            let inner = self.cases(&case);
            found.extend(is_named.then_some(case));
            is_covered &= source::recurse(|| self.collect(inner, found)) || is_named;
        }
        is_covered
    }

    /// The cases of a variant, each with whether Michelson has a name for it.
    fn cases(&self, outer: &Entrypoint) -> Vec<(bool, Entrypoint)> {
        let types = &self.session.program().types;
        let (TypeKind::Variant(row), Some(written)) = (&self.types()[outer.ty], types.variant(outer.source_type))
        else {
            return vec![];
        };
        let layout = types.layout(written);
        let case = |(index, field): (usize, &ir::Field)| {
            let (Label::Name(constructor), source_type) = written.fields[layout.leaves[index].0] else { return None };
            let step = Step {
                constructor,
                variant: outer.source_type,
                index,
                sides: row.layout.path(row.fields.len(), index),
            };
            let name = if row.fields.len() > 1 { field.annotation } else { None };
            let route = [&outer.route[..], &[step]].concat();
            let case =
                Entrypoint { name: name.unwrap_or(outer.name), source_type, ty: field.ty, route, function: None };
            Some((name.is_some(), case))
        };
        row.fields.iter().enumerate().filter_map(case).collect()
    }

    pub(crate) fn contract(&self) -> &ir::Contract {
        &self.compiled.lowered.contract
    }

    pub(crate) fn types(&self) -> &ir::Types {
        &self.compiled.lowered.program.types
    }

    /// Only test code has types that Michelson lacks, and a contract with one does not compile.
    pub(crate) fn michelson(&self, ty: Ty) -> Type {
        self.types().annotated(ty).unwrap_or(Type::NEVER)
    }

    pub(crate) fn comment(&self, span: Option<Span>) -> Option<String> {
        Some(driver::comment_text(self.session.files().text(span?))).filter(|text| !text.is_empty())
    }

    pub(crate) fn comment_of(&self, function: Option<VarId>) -> Option<String> {
        self.comment(self.session.program()[function?].doc)
    }

    /// The name of the contract's module, or else of its file.
    pub(crate) fn name(&self) -> String {
        let Target { unit, module, .. } = self.target;
        let named =
            unit.contracts().into_iter().find(|(path, found)| !path.is_empty() && std::ptr::eq(&**found, &**module));
        named.map(|(path, _)| path).unwrap_or_else(|| {
            let file = self.session.files().get(self.session.loader.modules[unit.id].file);
            file.and_then(|file| file.path.file_stem()).unwrap_or_default().to_string_lossy().into_owned()
        })
    }
}

impl Entrypoint {
    /// The `Left`s and `Right`s around the argument, outermost first.
    pub fn sides(&self) -> impl DoubleEndedIterator<Item = Side> + '_ {
        self.route.iter().flat_map(|step| step.sides.iter().copied())
    }
}
