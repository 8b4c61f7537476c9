//! Top-level declarations, and the modules that hold some of them.

use super::scope::{Production, Reach, Scope};
use super::text::rewrite_words;
use super::types::{Class, Type};
use super::{Generator, Text};
use crate::profile::Feature;
use source::Dialect::{self, CameLigo, JsLigo};
use std::rc::Rc;

/// A constant or a function.
pub(super) struct Member {
    pub name: Text,
    /// `None` for one that no signature here can list.
    pub ty: Option<Text>,
    pub text: Text,
}

impl Generator {
    pub(super) fn top_level(&mut self, size: usize) -> Text {
        match self.choices.weighted(&[16, 4, self.weight(Feature::TopLevelEffects, 1)]) {
            0 => self.member(size).text,
            1 => self.declare_module(size),
            _ => self.unused_check(),
        }
    }

    /// What may name a top-level declaration. LIGO lets a created contract name none.
    pub(super) fn top_level_reach(&self) -> Reach {
        if self.is_pure && !self.profile.is_portable() { Reach::OtherContracts } else { Reach::AllClosures }
    }

    fn member(&mut self, size: usize) -> Member {
        if self.choices.one_in(3) { self.top_level_constant() } else { self.function(size, true) }
    }

    fn top_level_constant(&mut self) -> Member {
        let (ty, value) =
            self.scoped(|this| match this.choices.weighted(&[2, 2, this.weight(Feature::TopLevelEffects, 1)]) {
                0 => {
                    let ty = this.new_type(Class::Data, 2);
                    let value = this.construction(&ty, 0);
                    (ty, value)
                }
                1 => {
                    let int = Type::base("int");
                    let value = this.leaf(&int);
                    (
                        int,
                        Text::fill(
                            "(fun (it : int) : int -> it + it) $0",
                            "((it: int): int => it + it)($0)",
                            &[&value],
                        ),
                    )
                }
                _ => {
                    this.is_pure = false;
                    let (ty, read) = this.chain_value();
                    let value = if this.choices.one_in(2) { this.expression(&ty, 6) } else { read };
                    (ty, value)
                }
            });
        let name = self.shadowing("c", &[CameLigo]);
        self.scope.bind(&name, &ty, self.top_level_reach());
        self.scope.names.push(name.clone());
        let text = Text::fill("let $0 : $1 = $2", "export const $0: $1 = $2;", &[&name, &ty.text(), &value]);
        Member { name, ty: Some(ty.text()), text }
    }

    /// A check that is bound to names which nothing uses.
    fn unused_check(&mut self) -> Text {
        self.is_pure = false;
        let parts = [Text::same(self.fresh("_u")), self.check_of_level()];
        let (cameligo, jsligo) = self.choices.pick(&[
            ("let $0 = $1", "const $0 = $1;"),
            ("let _ = $1", "const $0 = $1;"),
            ("let ($0, $0b) = ($1, 0)", "const [$0, $0b] = [$1, 0];"),
        ]);
        Text::fill(cameligo, jsligo, &parts.each_ref())
    }

    /// A module whose members come into scope by their paths. It may have a signature, and another module may stand for
    /// it or include it.
    fn declare_module(&mut self, size: usize) -> Text {
        let (outer, mut name) = (self.scope.clone(), self.fresh("M"));
        let mut members = self.several(1, 3, |this| this.member(size / 2));
        let body = texts(&members);
        let signature = self.choices.one_in(3).then(|| self.signature(&mut members));
        let mut parts = vec![self.module(&name, signature.as_deref(), &body)];
        if self.choices.one_in(4) {
            let names = [Text::same(self.fresh("M")), Text::same(&name)];
            parts.push(Text::fill("module $0 = $1", "import $0 = $1;", &names.each_ref()));
            name = names[0].cameligo.clone();
        }
        self.qualify(&outer, JsLigo, &members, &name);
        if !self.profile.is_portable() && self.choices.one_in(3) {
            // JsLIGO has no `include`, and goes on naming the first module.
            let added = self.several(0, 2, |this| this.member(size / 2));
            let body =
                Text::fill("include $0\n$1", "$1\nexport type none = unit;", &[&Text::same(&name), &texts(&added)]);
            name = self.fresh("M");
            parts.push(self.module(&name, None, &body));
            self.qualify(&outer, JsLigo, &added, &name);
            members.extend(added);
        }
        self.qualify(&outer, CameLigo, &members, &name);
        let inner = std::mem::replace(&mut self.scope, outer.clone());
        self.scope.productions.extend(inner.productions.into_iter().filter(|known| !outer.has(known)));
        Text::lines(&parts)
    }

    /// Lists some of a module's members, in any order. The others go out of scope, and out of `members`.
    fn signature(&mut self, members: &mut Vec<Member>) -> Vec<Text> {
        let mut items = vec![Text::new("type size", "type size;")];
        let mut later: Vec<String> = vec![];
        for index in (0..members.len()).rev() {
            let name = members[index].name.clone();
            let is_shadowed = later.contains(&name.cameligo);
            later.push(name.cameligo.clone());
            match &members[index].ty {
                Some(ty) if !is_shadowed && !self.choices.one_in(4) => {
                    items.push(Text::fill("val $0 : $1", "const $0: $1;", &[&name, ty]));
                }
                _ => {
                    self.scope.productions.retain(|known| !known.template.mentions(JsLigo, &name.jsligo));
                    members.remove(index);
                }
            }
        }
        self.choices.shuffle(&mut items);
        items
    }

    /// Puts a module's name before its members, wherever what has come into scope since `outer` names them.
    fn qualify(&mut self, outer: &Scope, dialect: Dialect, members: &[Member], module: &str) {
        let is_member = |word: &str| members.iter().any(|member| member.name.of(dialect) == word);
        for known in self.scope.productions.iter_mut().filter(|known| !outer.has(known)) {
            let mut template = known.template.clone();
            *template.of_mut(dialect) =
                rewrite_words(template.of(dialect), |word| is_member(word).then(|| format!("{module}.{word}")));
            *known = Rc::new(Production { template, ..Production::clone(known) });
        }
    }

    pub(super) fn module(&self, name: &str, signature: Option<&[Text]>, body: &Text) -> Text {
        let name = Text::same(name);
        let Some(items) = signature else {
            return Text::fill("module $0 = struct\n$1\nend", "namespace $0 {\n$1\n};", &[&name, body]);
        };
        Text::fill(
            "module type S$0 = sig\n$2\nend\nmodule $0 : S$0 = struct\ntype size = nat\n$1\nend",
            "interface S$0 {\n$2\n};\nnamespace $0 implements S$0 {\nexport type size = nat;\n$1\n};",
            &[&name, body, &Text::join("\n", "\n", items)],
        )
    }
}

fn texts(members: &[Member]) -> Text {
    Text::lines(&members.iter().map(|member| member.text.clone()).collect::<Vec<Text>>())
}
