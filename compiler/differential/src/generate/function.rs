//! Functions: anonymous, local, recursive and polymorphic ones, entrypoints and views.

use super::scope::{Production, Reach};
use super::types::{Bindings, Class, Type};
use super::{Code, Generator};
use std::rc::Rc;

struct Signature {
    name: String,
    parameters: Vec<(String, Type)>,
    result: Type,
    is_tupled: bool,
}

impl Signature {
    /// The parameters and the result's type, up to the body.
    fn head(&self) -> Code {
        let parameter = |(name, ty): &(String, Type)| Code::fill("$0 : $1", "$0: $1", &[&Code::same(name), &ty.code()]);
        let parameters: Vec<Code> = self.parameters.iter().map(parameter).collect();
        let brackets = if self.is_tupled && parameters.len() > 1 { ("(($0))", "), (") } else { ("($0)", ") (") };
        let parameters = Code::fill(brackets.0, "($0)", &[&Code::join(brackets.1, ", ", &parameters)]);
        Code::fill("$0 : $1", "$0: $1", &[&parameters, &self.result.code()])
    }

    /// The way to call it. With `fuel`, that is the first argument, and any operand in it is the last.
    fn call(&self, fuel: Option<Code>, reach: Reach) -> Production {
        let generalise =
            |ty: &Type| ty.rewrite(&mut |part| (*part == Type::Rigid).then_some(Type::Variable(0, Class::Capturable)));
        let is_generic = self.parameters[0].0 == "given";
        let mut operands: Vec<Type> =
            self.parameters[usize::from(fuel.is_some())..].iter().map(|(_, ty)| ty.clone()).collect();
        let slots = (0..operands.len()).map(|index| Code::same(format!("${index}")));
        let arguments: Vec<Code> = fuel.clone().into_iter().chain(slots).collect();
        operands.extend(fuel.filter(|fuel| fuel.cameligo.contains('$')).map(|_| Type::base("int")));
        let (brackets, separator) = if self.is_tupled { ("($0 ($1))", ", ") } else { ("($0 $1)", " ") };
        Production {
            weight: 40,
            result: if is_generic { generalise(&self.result) } else { self.result.clone() },
            operands: if is_generic { operands.iter().map(generalise).collect() } else { operands },
            template: Code::fill(
                brackets,
                "$0($1)",
                &[&Code::same(&self.name), &Code::join(separator, ", ", &arguments)],
            ),
            reach,
            calls_operands: false,
        }
    }
}

impl Generator {
    /// What a closure that is only ever called may capture. LIGO cannot close over a big map at all.
    pub(super) fn known_reach(&self) -> Reach {
        if self.portable { Reach::AllClosures } else { Reach::KnownClosures }
    }

    pub(super) fn lambda(&mut self, from: &Type, to: &Type, size: usize, reach: Reach) -> Code {
        self.inside(reach, |this| {
            let pattern = this.binder(from);
            let body = this.expression(to, size);
            Code::fill(
                "(fun ($0 : $1) : $2 -> $3)",
                "(($0: $1): $2 => $3)",
                &[&pattern, &from.code(), &to.code(), &body],
            )
        })
    }

    /// Declares a function, and brings it into scope.
    pub(super) fn function(&mut self, size: usize, is_top_level: bool) -> Code {
        let kind = self.choices.weighted(&[5, 2, if is_top_level { 2 } else { 0 }]);
        let (is_recursive, is_generic) = (kind == 1, kind == 2);
        let reach = if is_top_level || self.choices.below(2) == 0 { Reach::AllClosures } else { self.known_reach() };
        let signature = self.scoped(|this| {
            let mut parameters = vec![];
            if is_recursive {
                parameters.push((this.fresh("fuel"), Type::base("int")));
            } else if is_generic {
                parameters.push(("given".to_owned(), Type::Rigid));
                for ty in
                    [Type::of("list", [Type::Rigid]), Type::of("function", [Type::Rigid, Type::Rigid]), Type::Rigid]
                {
                    this.scope.value(&Code::default(), &ty, reach);
                }
            }
            // A curried function is a closure over its first arguments, as far as LIGO is concerned.
            let class = if this.portable { Class::Capturable } else { Class::Any };
            parameters.extend(this.several(1, 3, |this| (this.fresh("p"), this.some_type(class))));
            let result = if this.choices.one_in(2) { this.choices.pick(&parameters).1 } else { this.some_type(class) };
            // LIGO 0.69 does not see the type of a recursive function in the parts of a tuple.
            let is_tupled = this.choices.below(2) == 1 && !(this.portable && is_recursive);
            Signature { name: this.fresh("f"), parameters, result, is_tupled }
        });
        let body = self.inside(reach, |this| {
            this.bind_parameters(&signature);
            if is_recursive {
                this.recursive_body(&signature, size)
            } else {
                this.function_body(&signature.result, size)
            }
        });
        let slot = signature.parameters.len() - 1;
        let fuel = Code::new(format!("(int (${slot} mod 4))"), format!("int(${slot} % 4)"));
        self.scope.productions.push(Rc::new(signature.call(is_recursive.then_some(fuel), reach)));
        let mark = match self.choices.weighted(&[6, usize::from(!is_recursive), usize::from(!self.portable)]) {
            0 => Code::default(),
            1 => Code::new("[@inline] ", "@inline "),
            _ => Code::new("[@no_inline] ", "@no_inline "),
        };
        let keyword = Code::new(if is_recursive { "let rec" } else { "let" }, "const");
        let generics = if is_generic { Code::new("(type t) ", "<T>") } else { Code::default() };
        let parts = [mark, keyword, Code::same(&signature.name), generics, signature.head(), body];
        Code::fill("$0$1 $2 $3$4 =\n$5", "$0$1 $2 = $3$4 =>\n$5;", &parts.each_ref())
    }

    /// A function of an entrypoint's shape, for entrypoints to call.
    pub(super) fn handler(&mut self, storage: &Type, outcome: &Type, size: usize) -> Code {
        let (signature, code) = self.on_storage(storage, outcome, size);
        self.scope.productions.push(Rc::new(signature.call(None, Reach::AllClosures)));
        code
    }

    /// An entrypoint or a view.
    pub(super) fn exposed(&mut self, mark: &str, storage: &Type, result: &Type, size: usize) -> Code {
        Code::fill("[@$0]\n$1", "@$0\n$1", &[&Code::same(mark), &self.on_storage(storage, result, size).1])
    }

    fn on_storage(&mut self, storage: &Type, result: &Type, size: usize) -> (Signature, Code) {
        let argument = Type::of("tuple", self.several(2, 3, |this| this.some_type(Class::Data)));
        // A bare variant's constructors would be entrypoints, and might be named twice.
        let first = argument.shape().1[0].clone();
        let argument = if self.choices.below(3) == 0 && !matches!(first, Type::Variant(_)) { first } else { argument };
        let parameters = vec![(self.fresh("p"), argument), (self.fresh("s"), storage.clone())];
        let signature = Signature { name: self.fresh("f"), parameters, result: result.clone(), is_tupled: false };
        let body = self.scoped(|this| {
            this.bind_parameters(&signature);
            this.function_body(result, size)
        });
        let code = Code::fill(
            "let $0 $1 =\n$2",
            "const $0 = $1 =>\n$2;",
            &[&Code::same(&signature.name), &signature.head(), &body],
        );
        (signature, code)
    }

    fn bind_parameters(&mut self, signature: &Signature) {
        signature.parameters.iter().for_each(|(name, ty)| self.scope.bind(&Code::same(name), ty, Reach::AllClosures));
    }

    fn function_body(&mut self, result: &Type, size: usize) -> Code {
        if self.choices.one_in(3) { self.nested(|this| this.body(result, size)) } else { self.expression(result, size) }
    }

    /// Stops when its fuel is spent. Half of them call themselves only in tail position.
    fn recursive_body(&mut self, signature: &Signature, size: usize) -> Code {
        let (fuel, result) = (Code::same(&signature.parameters[0].0), &signature.result);
        let base = self.expression(result, size / 4);
        let again = signature.call(Some(Code::fill("($0 - 1)", "$0 - 1", &[&fuel])), Reach::KnownClosures);
        let step = if self.choices.below(2) == 0 {
            let call = self.nested(|this| this.apply(&again, Bindings::default(), result, size / 2));
            let parts = [self.condition(size / 4), self.expression(result, size / 4), call];
            Code::fill("if $0 then $1 else $2", "$0 ? $1 : $2", &parts.each_ref())
        } else {
            self.scope.productions.push(Rc::new(again));
            self.expression(result, size)
        };
        Code::fill("if $0 <= 0 then $1 else $2", "$0 <= 0 ? $1 : $2", &[&fuel, &base, &step])
    }

    fn inside<T>(&mut self, reach: Reach, make: impl FnOnce(&mut Generator) -> T) -> T {
        let inner = self.scope.seen_from(reach);
        let outer = std::mem::replace(&mut self.scope, inner);
        let made = make(self);
        self.scope = outer;
        made
    }
}
