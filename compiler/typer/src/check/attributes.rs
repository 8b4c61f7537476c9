//! Warnings of attributes that have no effect, or another effect in LIGO.

use super::Checker;
use ast::Attribute;
use source::{Code, Diagnostic};

impl Checker {
    /// For the attributes of a declaration, a field or a constructor.
    pub(super) fn check_member_attributes(&mut self, attributes: &[Attribute]) {
        self.warn_of_nameless(attributes);
        // LIGO ignores a layout anywhere but right before the type, and the interface must stay the one that it gave.
        if let Some(layout) = ast::attribute(attributes, "layout") {
            let message = "this layout has no effect where it stands";
            let hint =
                "to choose a layout, put it after `=`, and start a variant with `|`; this may change the interface";
            self.report(Diagnostic::warning(Code::IgnoredLayout, layout.span, message).hint(hint));
        }
        for attribute in attributes.iter().filter(|attribute| attribute.changes_meaning() && attribute.value.is_some())
        {
            let message = format!("LIGO ignores `{}` when it has an argument, and ligoc does not", attribute.name);
            self.warn_of_attribute(attribute, message, "remove the argument");
        }
        let mut annotations = attributes.iter().filter(|attribute| attribute.name == "annot");
        if let (Some(first), Some(last)) = (annotations.next(), annotations.next_back())
            && first.value != last.value
        {
            self.warn_of_attribute(last, "LIGO takes the first `annot`, and ligoc this last one", "keep only one");
        }
    }

    /// For the attributes of a record, a variant or a tuple.
    pub(super) fn check_type_attributes(&mut self, attributes: &[Attribute]) {
        self.warn_of_nameless(attributes);
        if let (Some(layout), Some(last)) = (ast::attribute(attributes, "layout"), attributes.last())
            && last.name != "layout"
        {
            let message = "LIGO 0.69 ignores a layout that another attribute follows, and ligoc does not";
            self.warn_of_attribute(layout, message, "put the layout last");
        }
    }

    fn warn_of_nameless(&mut self, attributes: &[Attribute]) {
        for attribute in attributes.iter().filter(|attribute| attribute.name.is_empty()) {
            self.warn_of_attribute(attribute, "this attribute has no name, and so no effect", "put it right after `@`");
        }
    }

    fn warn_of_attribute(&mut self, attribute: &Attribute, message: impl Into<String>, hint: &str) {
        self.report(Diagnostic::warning(Code::DoubtfulAttribute, attribute.span, message).hint(hint));
    }
}
