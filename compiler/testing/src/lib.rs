//! Runs a file of LIGO tests. Test code runs in the IR evaluator; contracts run on a simulated chain, as the very
//! Michelson that would be deployed.
//!
//! The modules are layers, and each imports only from the rows above its own:
//!
//! | Modules | Job |
//! | --- | --- |
//! | `settings`, `report`, `fault`, `network` | What goes in and comes out, and the chain's accounts. |
//! | `code`, `data`, `random`, `chests` | The values that only tests have. |
//! | `show`, `json`, `outcome`, `explain` | Values and failures, as tests and people read them. |
//! | `compile`, `mutation` | From closures to scripts, and their mutants. |
//! | `runner` | The state of a running file. |
//! | `primitives` | The functions of the `Test` library. |
//! | `host`, `run` | The evaluator's view of the runner, and the loop over a file's declarations. |

mod chests;
mod code;
mod compile;
mod data;
mod explain;
mod fault;
mod host;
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

pub use explain::explain_rejection;
pub use report::{GasUse, Report, Role, Test, Verdict};
pub use run::{run, run_expression};
pub use settings::{Console, Settings, Values};
