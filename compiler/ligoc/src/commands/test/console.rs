//! Where the output of test code goes.

use crate::output;
use std::io::Write;
use std::path::Path;
use testing::Console;

/// Straight to the standard streams.
pub struct Terminal;

/// Kept, so that files which run at once do not mix their lines.
#[derive(Default)]
pub struct Captured {
    pub text: String,
}

impl Console for Terminal {
    /// A closed pipe is reported when the results are written.
    fn print(&mut self, text: &str) {
        let _ = std::io::stdout().write_all(text.as_bytes());
    }

    fn print_error(&mut self, text: &str) {
        output::complain(text);
    }

    fn save(&mut self, path: &Path, text: &str) -> bool {
        output::replace(path, text.as_bytes()).is_ok()
    }
}

impl Console for Captured {
    fn print(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn print_error(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn save(&mut self, path: &Path, text: &str) -> bool {
        Terminal.save(path, text)
    }
}
