//! The module graph, packages and the pipeline: the library that every tool calls.

pub mod ligo_tree;
pub mod load;

mod allowed;
mod analysis;
mod arguments;
mod comment;
mod compile;
mod declarations;
mod edition;
mod evaluate;
mod excerpt;
mod library;
mod metadata;
mod notation;
mod packed;
mod reference;
mod selection;
mod session;
mod signature;
mod size;
mod smaller;
mod spelling;

pub use analysis::Examined;
pub use arguments::{Argument, Input};
pub use backend::{ErrorTable, Pass, Split, split};
pub use comment::{comment_text, field_comment};
pub use compile::{Compiled, Lowered};
pub use declarations::{Declared, Role};
pub use edition::{ProjectSettings, check_manifest_keys, edition_named, project_edition, project_settings};
pub use evaluate::{DryRun, Evaluated, Run};
pub use notation::{Notation, show_value};
pub use reference::LibraryEntry;
pub use selection::{Selection, Target};
pub use session::{Errors, Options, Session, Unit};
pub use size::{Advice, Function, Part, Sizes};
pub use smaller::{Search, Shrinking, Smaller, optimise_script};
pub use spelling::spelled;
