//! Records and constructors with no annotation, where several types have their labels in different layouts.
//!
//! The twin names the type that LIGO takes, by rules that runs beside LIGO confirm:
//! - For a record: of the types that are neither generic nor shadowed and whose fields have the right types, the first
//!   by name. Failing that, the same in each module, from the first by name.
//! - For a constructor: the type that was declared last. Failing that, the first one of the last module by name.

use super::chain::event;
use super::types::Type;
use super::{Generator, Text};
use crate::profile::Feature;
use source::Edition;
use std::cmp::Reverse;

/// Types with the same labels. Each label holds an `int`.
#[derive(Clone)]
pub(super) struct Family {
    is_record: bool,
    labels: Vec<String>,
    /// The path of the type that LIGO takes.
    chosen: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Fitting,
    OfNats,
    Generic,
    Shadowed,
}

struct Rival {
    module: Option<String>,
    name: String,
    kind: Kind,
    text: Text,
}

impl Generator {
    pub(super) fn declare_rivals(&mut self) -> Text {
        let weights = [1, self.weight(Feature::RivalRecords, 2), self.weight(Feature::RivalConstructors, 1)];
        let is_record = match self.choices.weighted(&weights) {
            0 => return Text::default(),
            kind => kind == 1,
        };
        let prefixes = if is_record { ["a", "k", "z"] } else { ["A", "K", "Z"] };
        let count = 2 + usize::from(self.choices.one_in(3));
        let labels: Vec<String> = prefixes[..count].iter().map(|prefix| self.fresh(prefix)).collect();
        let mut places = [None, Some(self.fresh("A")), Some(self.fresh("Z"))];
        self.choices.shuffle(&mut places);
        let mut rivals = vec![self.rival(&labels, is_record, Kind::Fitting, &places)];
        rivals.extend(self.several(1, 3, |this| {
            let kinds = [Kind::Fitting, Kind::OfNats, Kind::Generic, Kind::Shadowed];
            let kind = if is_record { kinds[this.choices.weighted(&[4, 1, 1, 1])] } else { Kind::Fitting };
            this.rival(&labels, is_record, kind, &places)
        }));
        self.choices.shuffle(&mut rivals);
        self.rivals.push(Family { is_record, labels, chosen: chosen(&rivals, is_record) });

        let mut parts = vec![];
        for place in &places {
            let here = rivals.iter().filter(|rival| rival.module == *place);
            let texts: Vec<Text> = here.map(|rival| rival.text.clone()).collect();
            match place {
                _ if texts.is_empty() => {}
                None => parts.extend(texts),
                Some(name) => parts.push(self.module(name, None, &Text::lines(&texts))),
            }
        }
        Text::lines(&parts)
    }

    fn rival(&mut self, labels: &[String], is_record: bool, kind: Kind, places: &[Option<String>]) -> Rival {
        let prefix = self.choices.pick(&["b", "n", "y"]);
        let (name, module) = (self.fresh(prefix), self.choices.pick(places));
        // LIGO 0.69 does find a shadowed type inside a module, which no twin could name.
        let is_found = kind == Kind::Shadowed && module.is_some() && self.profile.edition == Edition::V0;
        let kind = if is_found { Kind::Fitting } else { kind };
        let ty = match kind {
            Kind::OfNats => Text::same("nat"),
            Kind::Generic => Text::new("'t", "T"),
            _ => Text::same("int"),
        };
        let mut members: Vec<(String, Text)> = labels.iter().map(|label| (label.clone(), ty.clone())).collect();
        self.choices.shuffle(&mut members);
        let layout = self.choices.pick(&["comb", "comb", "comb", "tree"]);
        let (cameligo, jsligo) = match kind {
            Kind::Generic => ("type 't $0 = $1", "export type $0<T> = $1;"),
            // JsLIGO cannot declare a name twice.
            Kind::Shadowed => ("type $0 = $1\ntype $0 = unit", "export type $0 = unit;"),
            _ => ("type $0 = $1", "export type $0 = $1;"),
        };
        let text = Text::fill(cameligo, jsligo, &[&Text::same(&name), &self.row(is_record, layout, &members)]);
        Rival { module, name, kind, text }
    }

    /// An event or a transfer that shows the layout of a literal.
    pub(super) fn operation_with_rival(&mut self) -> Text {
        let family = self.choices.pick(&self.rivals);
        let pack = |value: &Text| Text::fill("(Bytes.pack $0)", "Bytes.pack($0)", &[value]);
        if family.is_record && self.profile.edition == Edition::V0 && self.choices.one_in(2) {
            return event(&pack(&self.loosely_typed_record(&family)));
        }
        let literal = if family.is_record {
            let first = self.known_int(0);
            self.rival_record(&family, first)
        } else {
            let parts = [Text::same(self.choices.pick(&family.labels)), self.known_int(0)];
            Text::fill("($0 $1)", "$0($1)", &parts.each_ref())
        };
        let annotated = Text::fill("($0 : $1)", "($0 as $1)", &[&literal, &Text::same(&family.chosen)]);
        let value = self.twins(literal, annotated);
        match self.choices.below(3) {
            0 => event(&value),
            1 if family.labels.len() == 2 => self.transfer(if family.is_record { "both" } else { "either" }, &value),
            _ => event(&pack(&value)),
        }
    }

    /// A record whose first field's type may not be known yet when its layout is chosen. It has no twin, so only LIGO
    /// can say that it is wrong.
    fn loosely_typed_record(&mut self, family: &Family) -> Text {
        let known = self.known_int(0);
        let (cameligo, jsligo) = self.choices.pick(&[
            ("(if $0 > 1 then $0 else 9)", "($0 > 1 ? $0 : 9)"),
            ("($0 * 2)", "($0 * 2)"),
            ("(Option.value $0 None)", "Option.value($0, None())"),
            ("it", "it"),
        ]);
        let record = self.rival_record(family, Text::fill(cameligo, jsligo, &[&known]));
        Text::fill("(List.map (fun it -> $0) [$1])", "List.map((it => $0), list([$1]))", &[&record, &known])
    }

    fn rival_record(&mut self, family: &Family, first: Text) -> Text {
        let mut values = vec![first];
        values.extend((1..family.labels.len()).map(|index| self.known_int(100 * index)));
        let field = |(label, value): (&String, &Text)| Text::fill("$0 = $1", "$0: $1", &[&Text::same(label), value]);
        let mut fields: Vec<Text> = family.labels.iter().zip(&values).map(field).collect();
        self.choices.shuffle(&mut fields);
        Text::fill("{ $0 }", "({ $0 })", &[&Text::join("; ", ", ", &fields)])
    }

    /// An `int` that cannot fail, and says its type. The offset keeps fields apart.
    fn known_int(&mut self, offset: usize) -> Text {
        let parts = [self.harmless(&Type::base("int")), Text::same(offset.to_string())];
        Text::fill("($0 + $1 : int)", "(($0 + $1) as int)", &parts.each_ref())
    }
}

/// `rivals` are in the order of their declarations, and one of them fits.
fn chosen(rivals: &[Rival], is_record: bool) -> String {
    let fitting = || rivals.iter().filter(|rival| rival.kind == Kind::Fitting);
    let place = |rival: &&Rival| (rival.module.clone(), rival.name.clone());
    let chosen = if is_record {
        fitting().min_by_key(place)
    } else {
        fitting().rfind(|rival| rival.module.is_none()).or_else(|| fitting().min_by_key(|rival| Reverse(&rival.module)))
    };
    match chosen.expect("one rival fits") {
        Rival { module: Some(module), name, .. } => format!("{module}.{name}"),
        Rival { name, .. } => name.clone(),
    }
}
