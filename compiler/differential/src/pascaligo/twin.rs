//! PascaLIGO text, with the CameLIGO that means the same.

use crate::generate::fill_template;

#[derive(Clone, Default)]
pub struct Twin {
    pub pascaligo: String,
    pub cameligo: String,
}

impl Twin {
    pub fn new(pascaligo: impl Into<String>, cameligo: impl Into<String>) -> Twin {
        Twin { pascaligo: pascaligo.into(), cameligo: cameligo.into() }
    }

    pub fn same(text: impl Into<String>) -> Twin {
        let text = text.into();
        Twin::new(text.clone(), text)
    }

    /// Two templates, in which `$0` to `$9` stand for the parts.
    pub fn fill(pascaligo: &str, cameligo: &str, parts: &[&Twin]) -> Twin {
        Twin::new(
            fill_template(pascaligo, |index| &parts[index].pascaligo),
            fill_template(cameligo, |index| &parts[index].cameligo),
        )
    }

    pub fn join(pascaligo: &str, cameligo: &str, parts: &[Twin]) -> Twin {
        let (left, right): (Vec<&str>, Vec<&str>) =
            parts.iter().map(|part| (part.pascaligo.as_str(), part.cameligo.as_str())).unzip();
        Twin::new(left.join(pascaligo), right.join(cameligo))
    }
}
