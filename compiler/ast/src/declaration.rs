use crate::{Attribute, Expr, Ident, Path, Pattern, PatternKind, Type};
use source::{Dialect, Name, Span};

/// A source file with all that it `#include`s.
#[derive(Clone, Debug, PartialEq)]
pub struct File {
    /// Only for printing types and values in messages.
    pub dialect: Dialect,
    pub declarations: Vec<Declaration>,
    /// The source files that it imports, indexed by [`ModuleKind::Import`].
    pub imports: Vec<FileReference>,
    /// The files that it inserts, indexed by [`crate::Inserted::File`].
    pub insertions: Vec<FileReference>,
    /// One for each capitalised name in it.
    pub mentions: Vec<Mention>,
}

impl File {
    pub fn empty(dialect: Dialect) -> File {
        File { dialect, declarations: vec![], imports: vec![], insertions: vec![], mentions: vec![] }
    }
}

/// What a name asks of a module, if it stands for one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mention {
    pub module: Name,
    /// The value or type at the end of the path that it starts; `None` if it is used in any other way.
    pub member: Option<Name>,
}

/// A path as written. It is relative to the file that its span is in.
#[derive(Clone, Debug, PartialEq)]
pub struct FileReference {
    pub path: String,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub attributes: Vec<Attribute>,
    /// Seen from outside its module: by default in CameLIGO, with `export` in JsLIGO. Entrypoints and views always are.
    pub exported: bool,
    /// The comment just before it, delimiters included.
    pub doc: Option<Span>,
    pub span: Span,
}

impl Declaration {
    /// `let name = value`.
    pub fn value(name: Ident, value: Expr) -> Declaration {
        let span = value.span;
        let pattern = Pattern { kind: PatternKind::Variable(name), span };
        let recursion = Recursion::None;
        let binding = Binding { pattern, type_parameters: vec![], annotation: None, value, recursion, mutable: false };
        Declaration {
            kind: DeclarationKind::Value(Box::new(binding)),
            attributes: vec![],
            exported: true,
            doc: None,
            span,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum DeclarationKind {
    Value(Box<Binding>),
    /// A `[@layout]` written before `type` stays on the declaration, where it has no effect, as in LIGO.
    Type(Box<TypeDefinition>),
    /// `module M : S = …`, `namespace`, `import M = …`, `#import`.
    Module {
        name: Ident,
        constraint: Option<Constraint>,
        body: Module,
    },
    Signature {
        name: Ident,
        body: Signature,
    },
    Include(Module),
    /// `import {a, b} from "file"`: values, types or modules of those names.
    ImportNames {
        names: Vec<Ident>,
        from: Module,
    },
}

/// `let pattern = value`. A function's parameters and result type are in its [`crate::Function`].
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    pub pattern: Pattern,
    /// `(type a b)` or `<A, B>`, whether written on the binding or on the function that is its whole value.
    pub type_parameters: Vec<Ident>,
    /// The type of the whole value.
    pub annotation: Option<Type>,
    pub value: Expr,
    pub recursion: Recursion,
    /// `let mut`, or JsLIGO's `let` inside a function.
    pub mutable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    None,
    /// `let rec`.
    Declared,
    /// A JsLIGO function bound to a name, which may call itself.
    Allowed,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeDefinition {
    pub name: Ident,
    /// CameLIGO's keep their quote (`'a`) and are referred to by [`crate::TypeKind::Variable`].
    pub parameters: Vec<Ident>,
    pub body: Type,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Module {
    pub kind: ModuleKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ModuleKind {
    Structure(Vec<Declaration>),
    Path(Path),
    /// An index into [`File::imports`].
    Import(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    pub signatures: Vec<Signature>,
    /// CameLIGO's `:` hides what the signature leaves out; JsLIGO's `implements` does not.
    pub hides: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub kind: SignatureKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SignatureKind {
    Items(Vec<SignatureItem>),
    Path(Path),
}

#[derive(Clone, Debug, PartialEq)]
pub enum SignatureItem {
    Value {
        name: Ident,
        ty: Type,
        attributes: Vec<Attribute>,
        optional: bool,
    },
    /// Abstract without a body.
    Type {
        name: Ident,
        parameters: Vec<Ident>,
        body: Option<Type>,
    },
    /// `include S`, or `extends S`.
    Include(Signature),
}
