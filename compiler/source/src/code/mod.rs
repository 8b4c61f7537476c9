//! The codes of errors and warnings.

/// Defines [`Code`] from topics that list each code's explanation, variant and name.
macro_rules! codes {
    ($($topic:literal { $($(#[doc = $line:literal])+ $variant:ident $name:literal,)+ })+) => {
        /// A kind of fault. Its name, such as `unknown-value`, stays the same from one release to the next.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code {
            $($($(#[doc = $line])+ $variant,)+)+
        }

        impl Code {
            /// The headings of the manual's page, each with its codes.
            pub const TOPICS: &[(&str, &[Code])] = &[$(($topic, &[$(Code::$variant,)+]),)+];

            pub fn name(self) -> &'static str {
                match self {
                    $($(Code::$variant => $name,)+)+
                }
            }

            pub(super) fn doc_comment(self) -> &'static str {
                match self {
                    $($(Code::$variant => concat!($($line, "\n",)+),)+)+
                }
            }
        }
    };
}

mod list;

pub use list::Code;

impl Code {
    pub fn all() -> impl Iterator<Item = Code> {
        Code::TOPICS.iter().flat_map(|(_, codes)| codes.iter().copied())
    }

    pub fn named(name: &str) -> Option<Code> {
        Code::all().find(|code| code.name() == name)
    }

    /// What `ligoc explain` prints, as Markdown.
    pub fn explanation(self) -> String {
        let lines = self.doc_comment().lines().map(|line| line.strip_prefix(' ').unwrap_or(line));
        lines.collect::<Vec<_>>().join("\n")
    }

    /// Whether the fault is a name that nothing in scope declares.
    pub fn is_unknown_name(self) -> bool {
        matches!(
            self,
            Code::UnknownValue
                | Code::UnknownType
                | Code::UnknownConstructor
                | Code::UnknownField
                | Code::UnknownModule
                | Code::UnknownSignature
        )
    }
}

impl std::fmt::Display for Code {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.name().fmt(out)
    }
}

/// Programs that call `Session` read a diagnostic's code as a string.
impl std::ops::Deref for Code {
    type Target = str;

    fn deref(&self) -> &str {
        self.name()
    }
}

impl PartialEq<&str> for Code {
    fn eq(&self, name: &&str) -> bool {
        self.name() == *name
    }
}
