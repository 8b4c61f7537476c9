use crate::{Block, Type, code_size, code_to_node};
use micheline::{Node, Prim};
use source::{Name, Span};
use std::hash::{Hash, Hasher};

/// A whole contract. Its types are its interface, so equality minds their annotations.
#[derive(Clone, Debug)]
pub struct Script {
    pub parameter: Type,
    pub storage: Type,
    pub code: Block,
    pub views: Vec<View>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct View {
    pub name: Name,
    pub argument: Type,
    pub result: Type,
    pub code: Block,
    pub span: Span,
}

impl Script {
    pub fn to_node(&self) -> Node {
        let section = |prim, body: Node| Node::prim(prim, [body.at(self.span)]).at(self.span);
        let mut sections = vec![
            section(Prim::KParameter, self.parameter.to_annotated_node()),
            section(Prim::KStorage, self.storage.to_node()),
            section(Prim::KCode, code_to_node(&self.code)),
        ];
        sections.extend(self.views.iter().map(|view| {
            let name = Node::string(view.name.as_str());
            let parts = [name, view.argument.to_node(), view.result.to_node(), code_to_node(&view.code)];
            Node::prim(Prim::KView, parts).at(view.span)
        }));
        Node::seq(sections).at(self.span)
    }

    /// The binary size of [`Script::to_node`].
    pub fn size(&self) -> usize {
        let view =
            |view: &View| 20 + view.name.len() + view.argument.size() + view.result.size() + code_size(&view.code);
        let views: usize = self.views.iter().map(view).sum();
        16 + self.parameter.annotated_size() + self.storage.size() + code_size(&self.code) + views
    }
}

impl PartialEq for Script {
    fn eq(&self, other: &Script) -> bool {
        self.parameter.identical(&other.parameter)
            && self.storage.identical(&other.storage)
            && (&self.code, &self.views) == (&other.code, &other.views)
    }
}

impl Eq for Script {}

impl Hash for Script {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.parameter, &self.storage, &self.code).hash(state);
    }
}

impl PartialEq for View {
    fn eq(&self, other: &View) -> bool {
        self.argument.identical(&other.argument)
            && self.result.identical(&other.result)
            && (self.name, &self.code) == (other.name, &other.code)
    }
}
