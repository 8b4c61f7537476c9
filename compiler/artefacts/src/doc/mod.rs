//! Markdown for those who call a contract.

pub(crate) mod effects;
mod example;
mod markdown;
mod types;

use crate::Interface;
use crate::interface::Entrypoint;
use effects::{Effects, effects};
use example::{Examples, injected};
use ir::Ty;
use markdown::{block, code, text};
use source::Dialect;
use typer::index::Index;
use typer::types::TypeId;
use types::Catalogue;

/// `index` is that of the session, which holds the comments on types, fields and modules.
pub fn doc(interface: &Interface<'_>, index: &Index, dialect: Dialect) -> String {
    let examples = Examples { types: &interface.session.program().types, dialect };
    let mut page = Page { interface, catalogue: Catalogue::new(interface, index, dialect), examples, blocks: vec![] };
    let (written, lowered) = (&interface.target.contract, interface.contract());
    page.blocks.push(format!("# {}", text(&interface.name().replace('\n', " "))));
    let is_own = |item: &&typer::Item| matches!(&item.member, typer::Member::Module(module) if std::ptr::eq(&**module, &*interface.target.module));
    let declared =
        interface.target.unit.module.items().iter().find(is_own).and_then(|item| index.declarations.get(&item.span));
    page.comment(interface.comment(declared.and_then(|extent| extent.doc)));
    page.blocks.push("## Storage".into());
    page.comment(page.catalogue.comment(written.storage));
    page.ty("Type", written.storage, lowered.storage);
    page.blocks.push("## Entrypoints".into());
    interface.entrypoints.iter().for_each(|entrypoint| page.entrypoint(entrypoint));
    page.blocks.extend((!written.views.is_empty()).then(|| "## Views".into()));
    written.views.iter().zip(&lowered.views).for_each(|(written, view)| page.view(written, view));
    let definitions = page.catalogue.definitions();
    if !definitions.is_empty() {
        page.blocks.extend(["## Types".into(), block(&page.language(), &definitions)]);
    }
    page.blocks.join("\n\n") + "\n"
}

struct Page<'a> {
    interface: &'a Interface<'a>,
    catalogue: Catalogue<'a>,
    examples: Examples<'a>,
    blocks: Vec<String>,
}

impl Page<'_> {
    fn language(&self) -> String {
        self.examples.dialect.name().to_lowercase()
    }

    fn comment(&mut self, comment: Option<String>) {
        self.blocks.extend(comment.as_deref().map(text));
    }

    fn ty(&mut self, label: &str, written: TypeId, ty: Ty) {
        let shown = self.catalogue.show(written);
        self.blocks.push(format!("**{label}:** {}", code(&shown)));
        self.blocks.push(block("michelson", &self.interface.michelson(ty).to_node().pretty()));
    }

    fn entrypoint(&mut self, entrypoint: &Entrypoint) {
        let interface = self.interface;
        self.blocks.push(format!("### {}", code(&entrypoint.name)));
        let of_case =
            entrypoint.route.last().and_then(|step| self.catalogue.member_comment(step.variant, step.constructor));
        self.comment(interface.comment_of(entrypoint.function).or(of_case));
        self.ty("Argument", entrypoint.source_type, entrypoint.ty);
        // The only entrypoint's argument is the whole parameter, with no constructor of its own.
        let steps = &entrypoint.route
            [usize::from(interface.target.contract.entrypoints.len() == 1).min(entrypoint.route.len())..];
        let is_cameligo = self.examples.dialect == Dialect::CameLigo;
        let around = |inner: String, outer: &str, is_bare: bool| match (is_bare && inner.contains(' '), is_bare) {
            (true, _) => format!("{outer} ({inner})"),
            (_, true) => format!("{outer} {inner}"),
            _ => format!("{outer}({inner})"),
        };
        let source = steps.iter().rfold("x".to_owned(), |inner, step| around(inner, &step.constructor, is_cameligo));
        let data = entrypoint.sides().rfold("x".to_owned(), |inner, side| around(inner, &format!("{side:?}"), true));
        self.blocks.push(match data.as_str() {
            "x" => "**Whole parameter:** the argument itself.".into(),
            _ => {
                format!("**Whole parameter,** for an argument `x`: {}, or in Michelson {}.", code(&source), code(&data))
            }
        });
        if let Some(example) = self.examples.of(entrypoint.source_type) {
            let mut call = steps
                .iter()
                .rfold(example, |inner, step| self.examples.constructor(&step.constructor, inner, |data| data));
            self.blocks.extend(["**Example,** as the whole parameter:".into(), block(&self.language(), &call.source)]);
            if let Some(data) = call.data.take() {
                self.blocks.push(block("michelson", &injected(entrypoint.sides(), data).pretty()));
            }
        }
        let route = entrypoint.route.iter().map(|step| step.index);
        self.effects(effects(&interface.compiled.lowered.program, interface.contract().code, route));
    }

    fn view(&mut self, written: &typer::View, view: &ir::View) {
        self.blocks.push(format!("### {}", code(&view.name)));
        self.comment(self.interface.comment_of(Some(written.function)));
        self.ty("Argument", written.parameter, view.input);
        self.ty("Result", written.result, view.output);
        if let Some(example) = self.examples.of(written.parameter) {
            self.blocks.extend(["**Example,** as the argument:".into(), block(&self.language(), &example.source)]);
            self.blocks.extend(example.data.map(|data| block("michelson", &data.pretty())));
        }
        self.effects(effects(&self.interface.compiled.lowered.program, view.code, std::iter::empty()));
    }

    fn effects(&mut self, Effects { failures, events, is_open }: Effects) {
        let mut list = |label: &str, items: Vec<String>| {
            if !items.is_empty() {
                self.blocks.extend([
                    format!("**{label}:**"),
                    items.iter().map(|item| format!("- {item}")).collect::<Vec<_>>().join("\n"),
                ]);
            }
        };
        list("Fails with", failures.iter().map(|failure| code(failure)).collect());
        let event = |&(tag, ty): &(Option<source::Name>, Ty)| {
            let tag = tag.map_or_else(|| "with no tag".into(), |tag| code(&format!("%{tag}")));
            format!("{tag}, of type {}", code(&self.interface.michelson(ty).to_node().to_string()))
        };
        list("Emits", events.iter().map(event).collect());
        if is_open {
            self.blocks.push("It also runs a function from its storage, its argument or hand-written Michelson, which may fail or emit in other ways.".into());
        }
    }
}
