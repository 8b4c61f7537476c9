//! Hints for what people bring from OCaml and TypeScript, and for the first slips in a contract.

use super::Checker;
use crate::Namespace;
use crate::tree::{Expr, ExprKind};
use crate::types::{Builtin, Label, TypeId};
use source::{Code, Diagnostic, Dialect, Name, Span};

impl Checker {
    /// For a name that other languages have.
    pub(super) fn hint_for_name(&self, namespace: Namespace, name: &str) -> Option<&'static str> {
        Some(match (namespace, name) {
            (Namespace::Type, "number" | "bigint" | "float") => "the types of numbers are `int`, `nat` and `tez`",
            (Namespace::Type, "void" | "undefined") => "the type with one value is `unit`",
            (Namespace::Type, "any" | "unknown") => "every value has one type; a function can be generic",
            (Namespace::Type, "array") => "a sequence is a `list`",
            (Namespace::Value, "null" | "undefined") => self.in_dialect("no value is `None`", "no value is `None()`"),
            (Namespace::Value, "return") => "a function's result is its last expression; there is no `return`",
            (Namespace::Value, "console" | "print_string") => "a contract cannot print; a test can, with `Test.log`",
            (Namespace::Value, "raise" | "revert") => "a call is ended with `failwith`",
            (Namespace::Value, "require") => "a condition is enforced with `Assert.assert`",
            (Namespace::Value, "ref") => "a mutable variable is declared with `let mut`",
            (Namespace::Value, "this") => "the storage is an entrypoint's last parameter",
            _ => return None,
        })
    }

    /// For a method or an index on a value that is no record.
    pub(super) fn hint_for_selection(&self, ty: TypeId, label: Label) -> Option<String> {
        let (module, size, lookup) = match self.types().builtin(ty)?.0 {
            Builtin::List => ("List", "length", "head"),
            Builtin::Set => ("Set", "size", "mem"),
            Builtin::Map => ("Map", "size", "find_opt"),
            Builtin::BigMap => ("Big_map", "mem", "find_opt"),
            Builtin::String => ("String", "length", "sub"),
            Builtin::Bytes => ("Bytes", "length", "sub"),
            Builtin::Option => return Some("match on the option to handle `None`".into()),
            _ => return None,
        };
        let example =
            if matches!(label, Label::Name(name) if name == "length" || name == "size") { size } else { lookup };
        Some(format!("it has no methods and no indices: use the functions of `{module}`, such as `{module}.{example}`"))
    }

    /// For a value of the wrong shape.
    pub(super) fn hint_for_shape(&self, actual: TypeId, expected: TypeId) -> Option<&'static str> {
        let types = self.types();
        let is_operations =
            |ty: TypeId| types.argument_of(ty, Builtin::List).is_some_and(|item| types.is(item, Builtin::Operation));
        let is_result =
            |ty: TypeId| types.tuple(ty).is_some_and(|row| row.fields.len() == 2 && is_operations(row.fields[0].1));
        let is_cameligo = matches!(self.file.dialect, Dialect::CameLigo);
        if is_result(expected) && types.tuple(actual).is_none() && self.file.dialect.is_retired() {
            Some("an entrypoint gives its operations too: `(operations, storage)`")
        } else if is_result(expected) && types.tuple(actual).is_none() {
            Some(self.in_dialect(
                "an entrypoint gives its operations too: `[], storage`",
                "an entrypoint gives its operations too: `[[], storage]`",
            ))
        } else if is_cameligo && types.tuple(actual).is_some() && types.builtin(expected).is_some() {
            Some("a comma makes a tuple; list items are separated by `;`, and arguments by spaces")
        } else if types.function(expected).is_some_and(|(from, _)| types.is(from, Builtin::Unit)) {
            Some("to call a function of `unit`, write `()` after it")
        } else if types.builtin(actual).is_some_and(|(builtin, _)| self.is_capitalised(builtin, expected)) {
            Some("the names of types are in lower case; with a capital, this one is read as a constructor")
        } else {
            None
        }
    }

    /// Adds to the mismatch at `span`, if there is one among the diagnostics after the first `reported`.
    pub(super) fn hint_mismatch_at(&mut self, reported: usize, span: Span, hint: impl FnOnce(&Self) -> String) -> bool {
        let is_it = |fault: &Diagnostic| fault.code == Code::TypeMismatch && fault.span == span;
        let Some(index) = self.diagnostics[reported..].iter().position(is_it) else { return false };
        let hint = hint(self);
        self.diagnostics[reported + index].hints.push(hint);
        true
    }

    /// A wrong argument of a library function is often one in the wrong place.
    pub(super) fn hint_at_order(&mut self, reported: usize, function: &Expr, argument: Span, count: usize) {
        if let Some(hint) = self.hint_for_assertion(function)
            && self.file.dialect == Dialect::CameLigo
            && self.diagnostics[reported..].iter().any(|fault| fault.message.ends_with("`bool * string`"))
        {
            self.hint_mismatch_at(reported, argument, |_| hint.into());
        } else if let ExprKind::Variable(id, _) = function.kind
            && count > 1
            && self.program[id].in_library
        {
            self.hint_mismatch_at(reported, argument, |checker| {
                format!("`{}` has the type `{}`", checker.program[id].name, checker.show(checker.program[id].ty))
            });
        }
    }

    /// For `assert` with a message, as Solidity's `require` and TypeScript's `assert` take one.
    pub(super) fn hint_for_assertion(&self, function: &Expr) -> Option<&'static str> {
        let ExprKind::Variable(id, _) = function.kind else { return None };
        (self.program[id].in_library && self.program[id].name == "assert").then(|| {
            self.in_dialect(
                "to fail with a message, call `Assert.Error.assert condition \"MESSAGE\"`",
                "to fail with a message, call `Assert.Error.assert(condition, \"MESSAGE\")`",
            )
        })
    }

    /// Adds a hint to each diagnostic with this code after the first `reported`.
    pub(super) fn hint_at_each(&mut self, reported: usize, code: Code, hint: &str) {
        let faults = self.diagnostics[reported..].iter_mut().filter(|fault| fault.code == code);
        faults.for_each(|fault| fault.hints.push(hint.into()));
    }

    /// A CameLIGO `match` at the end of a case takes all the cases after it, so the outer one lacks them.
    pub(super) fn hint_at_nested_match(&mut self, reported: usize, arms: &[ast::Arm]) {
        let is_nested = arms.last().is_some_and(|arm| matches!(arm.body.kind, ast::ExprKind::Match(..)));
        if is_nested && self.file.dialect == Dialect::CameLigo {
            let hint = "a `match` inside a case takes all the cases that follow it, unless it is in brackets";
            self.hint_at_each(reported, Code::MissingCase, hint);
        }
    }

    /// Adds to the errors, after the first `reported`, of a function that names itself without `rec`.
    pub(super) fn hint_at_recursion(&mut self, reported: usize, name: Name) {
        for fault in &mut self.diagnostics[reported..] {
            if fault.code == Code::UnknownValue && fault.message.ends_with(&format!("`{name}`")) {
                fault.hints = vec!["a function that calls itself is declared with `let rec`".into()];
            }
        }
    }

    fn is_capitalised(&self, builtin: Builtin, ty: TypeId) -> bool {
        let constructors = self.types().variant(ty).map(|row| &row.fields[..]);
        matches!(constructors, Some([(Label::Name(name), _)]) if name.eq_ignore_ascii_case(builtin.name()))
    }
}
