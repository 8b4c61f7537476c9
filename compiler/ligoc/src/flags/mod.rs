//! The flags that several commands share.

mod chain;
mod common;
mod contract;
mod fitting;
mod format;
mod inherited;
mod level;
mod protocol;
mod reporting;

pub use chain::{ChainFlags, parse_tez};
pub use common::{Common, CurrentSyntax, Output, Syntax, parse_edition};
pub use contract::ContractFlags;
pub use fitting::FittingFlags;
pub use format::FormatFlags;
pub use level::{Level, LevelFlags};
pub use reporting::Reporting;
