//! Runs a file of LIGO tests. Test code runs in the IR evaluator; contracts run on a simulated chain, as the very
//! Michelson that would be deployed.
//!
//! The modules are layers, and each imports only from the rows above its own:
//!
//! | Modules | Job |
//! | --- | --- |
//! | `settings`, `fault`, `network` | What goes in, and the chain's accounts. |
//! | `code`, `data`, `random`, `chests` | The values that only tests have. |
//! | `show`, `json`, `outcome`, `display`, `explain`, `trace`, `doubt` | Values, failures and calls, as tests and people read them. |
//! | `compile`, `mutation`, `coverage`, `invariant` | From closures to scripts; their mutants, their coverage, and the search for faults in them. |
//! | `report`, `runner` | What comes out, and the state of a running file. |
//! | `primitives` | The functions of the `Test` library. |
//! | `host`, `run` | The evaluator's view of the runner, and the loop over a file's declarations. |

mod chests;
mod code;
mod compile;
mod coverage;
mod data;
mod display;
mod doubt;
mod explain;
mod fault;
mod host;
mod invariant;
mod json;
mod mutation;
mod network;
mod outcome;
mod primitives;
mod random;
mod report;
mod run;
mod runner;
mod settings;
mod show;
mod trace;

pub use coverage::{Coverage, FileCoverage};
pub use explain::explain_rejection;
pub use mutation::Mutant;
pub use report::{GasUse, Report, Role, Test, Verdict};
pub use run::{run, run_expression};
pub use settings::{Console, Settings, Values};
