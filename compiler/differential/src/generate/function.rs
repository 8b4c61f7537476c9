//! Functions: anonymous, local, recursive and polymorphic ones, entrypoints and views.

use super::contract::Exposed;
use super::module::Member;
use super::pattern::BOTH;
use super::scope::{Production, Reach};
use super::types::{Bindings, Class, Type};
use super::{Generator, Text};
use source::Dialect;
use std::rc::Rc;

pub(super) struct Signature {
    pub name: Text,
    parameters: Vec<(String, Type)>,
    result: Type,
    is_tupled: bool,
}

impl Signature {
    /// The parameters and the result's type, up to the body.
    fn head(&self) -> Text {
        let parameter = |(name, ty): &(String, Type)| Text::fill("$0 : $1", "$0: $1", &[&Text::same(name), &ty.text()]);
        let parameters: Vec<Text> = self.parameters.iter().map(parameter).collect();
        let brackets = if self.is_tupled && parameters.len() > 1 { ("(($0))", "), (") } else { ("($0)", ") (") };
        let parameters = Text::fill(brackets.0, "($0)", &[&Text::join(brackets.1, ", ", &parameters)]);
        Text::fill("$0 : $1", "$0: $1", &[&parameters, &self.result.text()])
    }

    /// The function's type.
    pub fn ty(&self) -> Text {
        let parameter = |(name, ty): &(String, Type)| Text::fill("$1", "$0: $1", &[&Text::same(name), &ty.text()]);
        let parameters: Vec<Text> = self.parameters.iter().map(parameter).collect();
        let parameters = Text::join(if self.is_tupled { " * " } else { " -> " }, ", ", &parameters);
        Text::fill("$0 -> $1", "($0) => $1", &[&parameters, &self.result.text()])
    }

    /// The way to call it. With `fuel`, that is the first argument, and any operand in it is the last.
    fn call(&self, fuel: Option<Text>, reach: Reach) -> Production {
        let generalise =
            |ty: &Type| ty.rewrite(&mut |part| (*part == Type::Rigid).then_some(Type::Variable(0, Class::Capturable)));
        let is_generic = self.parameters[0].0 == "given";
        let mut operands: Vec<Type> =
            self.parameters[usize::from(fuel.is_some())..].iter().map(|(_, ty)| ty.clone()).collect();
        let slots = (0..operands.len()).map(|index| Text::same(format!("${index}")));
        let arguments: Vec<Text> = fuel.clone().into_iter().chain(slots).collect();
        operands.extend(fuel.filter(|fuel| fuel.cameligo.contains('$')).map(|_| Type::base("int")));
        let (brackets, separator) = if self.is_tupled { ("($0 ($1))", ", ") } else { ("($0 $1)", " ") };
        Production {
            weight: 40,
            result: if is_generic { generalise(&self.result) } else { self.result.clone() },
            operands: if is_generic { operands.iter().map(generalise).collect() } else { operands },
            template: Text::fill(brackets, "$0($1)", &[&self.name, &Text::join(separator, ", ", &arguments)]),
            reach,
            calls_operands: false,
        }
    }
}

impl Generator {
    /// What a closure that is only ever called may capture. LIGO cannot close over a big map at all.
    pub(super) fn known_reach(&self) -> Reach {
        if self.profile.is_portable() { Reach::AllClosures } else { Reach::KnownClosures }
    }

    pub(super) fn lambda(&mut self, from: &Type, to: &Type, size: usize, reach: Reach) -> Text {
        self.lambda_of(from, to, reach, |this| this.expression(to, size))
    }

    pub(super) fn lambda_of(
        &mut self,
        from: &Type,
        to: &Type,
        reach: Reach,
        body: impl FnOnce(&mut Generator) -> Text,
    ) -> Text {
        self.inside(reach, |this| {
            let pattern = this.binder(from, BOTH);
            let body = body(this);
            Text::fill(
                "(fun ($0 : $1) : $2 -> $3)",
                this.jsligo("(($0: $1): $2 => $3)", "(($0: $1) => ($3 as $2))"),
                &[&pattern, &from.text(), &to.text(), &body],
            )
        })
    }

    /// Declares a function, and brings it into scope.
    pub(super) fn function(&mut self, size: usize, is_top_level: bool) -> Member {
        let kind = self.choices.weighted(&[5, 2, if is_top_level { 2 } else { 0 }]);
        let (is_recursive, is_generic) = (kind == 1, kind == 2);
        let reach = if is_top_level || self.choices.below(2) == 0 { Reach::AllClosures } else { self.known_reach() };
        let mut signature = self.scoped(|this| {
            let mut parameters = vec![];
            if is_recursive {
                parameters.push((this.fresh("fuel"), Type::base("int")));
            } else if is_generic {
                parameters.push(("given".to_owned(), Type::Rigid));
                for ty in
                    [Type::of("list", [Type::Rigid]), Type::of("function", [Type::Rigid, Type::Rigid]), Type::Rigid]
                {
                    this.scope.value(&Text::default(), &ty, reach);
                }
            }
            // A curried function is a closure over its first arguments, as far as LIGO is concerned.
            let class = if this.profile.is_portable() { Class::Capturable } else { Class::Any };
            parameters.extend(this.several(1, 3, |this| (this.fresh("p"), this.some_type(class))));
            let result = if this.choices.one_in(2) { this.choices.pick(&parameters).1 } else { this.some_type(class) };
            let result = this.writable_result(result);
            // LIGO 0.69 loses the type of a recursive or generic function in the parts of a tuple.
            let is_tupled = this.choices.below(2) == 1 && !(this.profile.is_portable() && (is_recursive || is_generic));
            Signature { name: Text::same(this.fresh("f")), parameters, result, is_tupled }
        });
        let body = self.inside(reach, |this| {
            this.bind_parameters(&signature);
            if is_recursive {
                this.recursive_body(&signature, size)
            } else {
                this.function_body(&signature.result, size)
            }
        });
        if !is_recursive {
            signature.name = self.shadowing("f", &[Dialect::CameLigo]);
        }
        self.scope.names.push(signature.name.clone());
        let reach = if is_top_level { self.top_level_reach() } else { reach };
        let slot = signature.parameters.len() - 1;
        let fuel = Text::new(format!("(int (${slot} mod 4))"), format!("int(${slot} % 4)"));
        self.scope.productions.push(Rc::new(signature.call(is_recursive.then_some(fuel), reach)));
        let mark =
            match self.choices.weighted(&[6, usize::from(!is_recursive), usize::from(!self.profile.is_portable())]) {
                0 => Text::default(),
                1 => self.attribute("inline"),
                _ => self.attribute("no_inline"),
            };
        let keyword = Text::new(
            if is_recursive { "let rec" } else { "let" },
            if is_top_level { "export const" } else { "const" },
        );
        let generics = if is_generic { Text::new("(type t) ", "<T>") } else { Text::default() };
        let parts = [mark, keyword, signature.name.clone(), generics, signature.head(), body];
        let text = Text::fill("$0$1 $2 $3$4 =\n$5", "$0$1 $2 = $3$4 =>\n$5;", &parts.each_ref());
        Member { ty: (!is_generic).then(|| signature.ty()), name: signature.name, text }
    }

    /// This type, unless LIGO 0.69 could not parse it between the parameters and the arrow of a JsLIGO function.
    pub(super) fn writable_result(&self, result: Type) -> Type {
        let text = result.text().jsligo;
        let is_unwritable = self.profile.has_old_jsligo() && (text.contains("=>") || text.ends_with(">>"));
        if is_unwritable { Type::base("int") } else { result }
    }

    /// A function of an entrypoint's shape, for entrypoints to call.
    pub(super) fn handler(&mut self, storage: &Type, outcome: &Type, size: usize) -> Text {
        let (signature, text) = self.on_storage(storage, outcome, &Text::default(), size);
        self.scope.productions.push(Rc::new(signature.call(None, Reach::AllClosures)));
        text
    }

    /// An entrypoint or a view. In JsLIGO it starts with the statements of `prelude`.
    pub(super) fn exposed(
        &mut self,
        attribute: &'static str,
        storage: &Type,
        result: &Type,
        prelude: &Text,
        size: usize,
    ) -> Exposed {
        let (signature, text) = self.on_storage(storage, result, prelude, size);
        Exposed { attribute, signature, text: Text::fill("$0$1", "$0$1", &[&self.attribute(attribute), &text]) }
    }

    fn on_storage(&mut self, storage: &Type, result: &Type, prelude: &Text, size: usize) -> (Signature, Text) {
        let argument = Type::of("tuple", self.several(2, 3, |this| this.some_type(Class::Data)));
        // A bare variant's constructors would be entrypoints, and might be named twice.
        let first = argument.shape().1[0].clone();
        let argument = if self.choices.below(3) == 0 && !matches!(first, Type::Variant(_)) { first } else { argument };
        let parameters = vec![(self.fresh("p"), argument), (self.fresh("s"), storage.clone())];
        let signature =
            Signature { name: Text::same(self.fresh("f")), parameters, result: result.clone(), is_tupled: false };
        let mut body = self.scoped(|this| {
            this.bind_parameters(&signature);
            this.function_body(result, size)
        });
        if !prelude.jsligo.is_empty() {
            let statements = match body.jsligo.strip_prefix('{') {
                Some(rest) => rest.to_owned(),
                None => format!("return {}; }}", body.jsligo),
            };
            body.jsligo = format!("{{ {}\n{statements}", prelude.jsligo);
        }
        let text =
            Text::fill("let $0 $1 =\n$2", "export const $0 = $1 =>\n$2;", &[&signature.name, &signature.head(), &body]);
        (signature, text)
    }

    fn bind_parameters(&mut self, signature: &Signature) {
        for (name, ty) in &signature.parameters {
            self.scope.bind(&Text::same(name), ty, Reach::AllClosures);
            // `fuel` and `given` must stay within reach.
            if name.starts_with(['p', 's']) {
                self.scope.names.push(Text::same(name));
            }
        }
    }

    fn function_body(&mut self, result: &Type, size: usize) -> Text {
        if self.choices.one_in(3) { self.nested(|this| this.body(result, size)) } else { self.expression(result, size) }
    }

    /// Stops when its fuel is spent. At least half of them call themselves only in tail position.
    fn recursive_body(&mut self, signature: &Signature, size: usize) -> Text {
        let (fuel, result) = (Text::same(&signature.parameters[0].0), &signature.result);
        let again = signature.call(Some(Text::fill("($0 - 1)", "$0 - 1", &[&fuel])), Reach::KnownClosures);
        if *result == Type::base("int") && self.choices.below(2) == 0 {
            // Its way out needs no statement and its step little more than the count, so the loop may lose its branch.
            let call = self.nested(|this| this.apply(&again, Bindings::default(), result, 0));
            let last = if self.choices.below(2) == 0 { fuel.clone() } else { self.expression(result, 0) };
            let parts = [fuel, self.condition(size / 2), last, call];
            return Text::fill("if $0 <= 0 || $1 then $2 else $3", "$0 <= 0 || $1 ? $2 : $3", &parts.each_ref());
        }
        let base = self.expression(result, size / 4);
        let step = if self.choices.below(2) == 0 {
            let call = self.nested(|this| this.apply(&again, Bindings::default(), result, size / 2));
            let parts = [self.condition(size / 4), self.expression(result, size / 4), call];
            Text::fill("if $0 then $1 else $2", "$0 ? $1 : $2", &parts.each_ref())
        } else {
            self.scope.productions.push(Rc::new(again));
            self.expression(result, size)
        };
        Text::fill("if $0 <= 0 then $1 else $2", "$0 <= 0 ? $1 : $2", &[&fuel, &base, &step])
    }

    /// Makes the body of a closure that may capture whatever has at least this reach.
    pub(super) fn inside<T>(&mut self, reach: Reach, make: impl FnOnce(&mut Generator) -> T) -> T {
        let inner = self.scope.seen_from(reach);
        let outer = std::mem::replace(&mut self.scope, inner);
        let made = make(self);
        self.scope = outer;
        made
    }
}
