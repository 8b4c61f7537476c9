//! The output of LIGO's `run test` and `run test-expr`.

use super::listing;
use crate::flags::Output;
use crate::output;
use driver::Errors;
use testing::{Report, Settings, Values, Verdict};

pub fn output(report: Report, settings: &Settings) -> Result<Output, Errors> {
    if report.used_seed {
        output::complain(&listing::seed(settings.seed));
    }
    if let Some(error) = report.error {
        return Err(vec![error]);
    }
    let values = report.tests.iter().filter_map(|test| match &test.verdict {
        Verdict::Passed(value) => Some((test.name, value)),
        _ => None,
    });
    Ok(match settings.values {
        Values::Json => {
            let pairs: Vec<String> = values.map(|(name, value)| format!("[\"{name}\",{value}]")).collect();
            format!("[{}]", pairs.join(",\n ")).into()
        }
        _ if !report.lists_values => Output::default(),
        _ => {
            let lines: String = values.map(|(name, value)| format!("\n- {name} exited with value {value}.")).collect();
            format!("Everything at the top-level was executed.{lines}").into()
        }
    })
}
