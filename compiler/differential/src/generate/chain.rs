//! What leaves a call: operations, created contracts, and functions that are stored or packed.

use super::contract::outcome_of;
use super::habit::{constant, guard};
use super::scope::Reach;
use super::types::{Class, Type};
use super::{Generator, Text};
use crate::inputs::NEIGHBOUR;
use crate::profile::Feature;
use source::Edition;

/// What can be read from the chain, and differs between calls.
const CHAIN_VALUES: [(&str, &str); 5] =
    [("address", "sender"), ("nat", "level"), ("tez", "amount"), ("timestamp", "now"), ("tez", "balance")];

impl Generator {
    /// Events show values that would seldom reach the storage.
    pub(super) fn operation(&mut self, size: usize) -> Text {
        let weights = [
            6,
            6,
            3,
            usize::from(!self.is_in_child),
            if self.rivals.is_empty() { 0 } else { 6 },
            self.weight(Feature::PackedMichelson, 1),
            self.weight(Feature::Directives, 1),
            usize::from(!self.aliases.is_empty()),
            if self.has_chain_constants() { 4 } else { 1 },
            1,
        ];
        let size = size.max(2);
        let payload = match self.choices.weighted(&weights) {
            0 => return Text::new("(Tezos.set_delegate (None : key_hash option))", "Tezos.set_delegate(None())"),
            1 => {
                let ty = self.some_type(Class::Data);
                self.expression(&ty, size)
            }
            2 => {
                let argument = self.expression(&Type::base("int"), size);
                return self.transfer("add", &argument);
            }
            3 => return self.origination(size),
            4 => return self.operation_with_rival(),
            5 => self.packed_michelson(),
            6 => self.michelson_with_directives(size),
            7 => self.aliased_amount(),
            8 => {
                let (from, to) = (self.some_type(Class::Data), self.some_type(Class::Data));
                self.escaping_function(&from, &to, size)
            }
            _ => {
                let ty = self.some_type(Class::Data);
                self.packed_function_call(&ty, size)
            }
        };
        event(&payload)
    }

    /// A call of the neighbour. Only the argument says what type the entrypoint has.
    pub(super) fn transfer(&mut self, entrypoint: &str, argument: &Text) -> Text {
        let amount = self.leaf(&Type::base("tez"));
        Text::fill(
            "(Tezos.transaction $0 $1 (Tezos.get_entrypoint \"%$2\" (\"$3\" : address)))",
            "Tezos.transaction($0, $1, Tezos.get_entrypoint(\"%$2\", (\"$3\" as address)))",
            &[argument, &amount, &Text::same(entrypoint), &Text::same(NEIGHBOUR)],
        )
    }

    fn origination(&mut self, size: usize) -> Text {
        let (parameter, storage) = (self.some_child_type(), self.some_child_type());
        let outcome = outcome_of(&storage);
        let names = [Text::same(self.fresh("p")), Text::same(self.fresh("s"))];
        self.is_in_child = true;
        let body = self.inside(Reach::OtherContracts, |this| {
            this.scope.bind(&names[0], &parameter, Reach::AllClosures);
            this.scope.bind(&names[1], &storage, Reach::AllClosures);
            this.expression(&outcome, size.max(6))
        });
        self.is_in_child = false;
        let main = Text::fill(
            "(fun ($0 : $2) ($1 : $3) : $4 -> $5)",
            "(($0: $2, $1: $3): $4 => $5)",
            &[&names[0], &names[1], &parameter.text(), &storage.text(), &outcome.text(), &body],
        );
        let (balance, initial) = (self.leaf(&Type::base("tez")), self.expression(&storage, size / 2));
        origination_of(&main, &balance, &initial)
    }

    /// Not a bare variant, whose constructors would be entrypoints.
    fn some_child_type(&mut self) -> Type {
        match self.some_type(Class::Data) {
            variant @ Type::Variant(_) => Type::of("option", [variant]),
            other => other,
        }
    }

    /// Whether there is `Tezos.sender` and its like, which LIGO 0.69 has dropped.
    fn has_chain_constants(&self) -> bool {
        self.profile.has(Feature::ChainValues) && self.profile.edition == Edition::V0 && !self.profile.is_portable()
    }

    /// A value of the chain's, and its type. Under 0.x one source may read it as a constant of the library.
    pub(super) fn chain_value(&mut self) -> (Type, Text) {
        let (ty, name) = self.choices.pick(&CHAIN_VALUES);
        let name = Text::same(name);
        let mut read = Text::fill("(Tezos.get_$0 ())", "Tezos.get_$0()", &[&name]);
        if self.has_chain_constants() && self.choices.below(3) > 0 {
            read = self.twins(Text::fill("Tezos.$0", "Tezos.$0", &[&name]), read);
        }
        (Type::base(ty), read)
    }

    /// A function that may be stored. Some fail unless the chain is as it was when they were made.
    pub(super) fn escaping_function(&mut self, from: &Type, to: &Type, size: usize) -> Text {
        if !self.choices.one_in(2) {
            return self.lambda(from, to, size, Reach::AllClosures);
        }
        let ((ty, read), name) = (self.chain_value(), Text::same(self.fresh("x")));
        let check = guard(&Text::fill("$0 <> $1", "$0 != $1", &[&name, &read]), &name);
        let function = self.lambda_of(from, to, Reach::AllClosures, |this| {
            let result = this.expression(to, size);
            this.in_scope_of(&check, &result)
        });
        let declaration = self.read_into(&name, &ty, &read);
        self.in_scope_of(&declaration, &function)
    }

    /// Declares a constant, with its type or without.
    pub(super) fn read_into(&mut self, name: &Text, ty: &Type, read: &Text) -> Text {
        if self.choices.one_in(2) {
            return constant(name, ty, read);
        }
        Text::fill("let $0 = $1", "const $0 = $1;", &[name, read])
    }

    /// Its bytes depend on the compiler, but not what it does once it is unpacked.
    fn packed_function_call(&mut self, result: &Type, size: usize) -> Text {
        let argument = self.some_type(Class::Data);
        let ty = Type::of("function", [argument.clone(), result.clone()]);
        let option = Type::of("option", [ty.clone()]);
        let parts = [self.expression(&ty, size), option.text()];
        let unpacked = Text::fill(
            "(Bytes.unpack (Bytes.pack $0) : $1)",
            "(Bytes.unpack(Bytes.pack($0)) as $1)",
            &parts.each_ref(),
        );
        let parts = [self.taken_from(&unpacked, &ty), self.leaf(&argument)];
        Text::fill("($0 $1)", "$0($1)", &parts.each_ref())
    }
}

pub(super) fn event(payload: &Text) -> Text {
    Text::fill("(Tezos.emit \"%note\" $0)", "Tezos.emit(\"%note\", $0)", &[payload])
}

/// The operation alone: the new address depends on the order of evaluation, which no failure shows.
pub(super) fn origination_of(main: &Text, balance: &Text, storage: &Text) -> Text {
    Text::fill(
        "(let (it, _) = Tezos.create_contract $0 (None : key_hash option) $1 $2 in it)",
        "((Tezos.create_contract($0, (None() as option<key_hash>), $1, $2))[0])",
        &[main, balance, storage],
    )
}
