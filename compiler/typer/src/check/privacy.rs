//! Where `[@private]` hides less in LIGO than it seems to.

use super::Checker;
use crate::{Item, Namespace};
use rustc_hash::FxHashMap;
use source::{Code, Diagnostic, Rule};

impl Checker {
    /// `items` are those of a module, or of a whole file if `is_file`.
    pub(super) fn settle_privacy(&mut self, items: &mut [Item], is_file: bool) {
        if items.iter().all(|item| item.exported) {
            return;
        }
        let hides_nothing = is_file && self.has(Rule::FilesHideNothing);
        let mut public = FxHashMap::default();
        for item in items {
            let (namespace, name) = (item.member.namespace(), item.name);
            if item.exported {
                public.insert((namespace, name), item.span);
                continue;
            }
            item.exported = hides_nothing;
            let Some(earlier) = public.remove(&(namespace, name)) else { continue };
            if hides_nothing {
                let now = format!("other files get this `{name}` although it is private, as in LIGO 0.x");
                self.warn_of_change(item.span, now, "gave them the earlier one; rename one of the two");
            } else if matches!(namespace, Namespace::Value | Namespace::Module) {
                let message =
                    format!("LIGO gives this private `{name}` to other modules, and ligoc gives the earlier one");
                let warning = Diagnostic::warning(Code::PrivateRedeclaration, item.span, message);
                self.report(warning.related(earlier, "the public one").hint("rename one of the two"));
            }
        }
    }
}
