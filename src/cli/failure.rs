use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use anstream::adapter::strip_str;

use crate::report::printable;

/// Why psmdrc could not run, as it is to be shown, colours included.
pub(super) struct Failure(pub String);

impl Failure {
    pub fn new(message: impl AsRef<str>) -> Self {
        Self(format!("error: {}\n", printable(message.as_ref())))
    }

    pub fn in_file(path: &Path, error: impl Display) -> Self {
        Self::new(format!("{}: {error}", path.display()))
    }

    pub fn print(self, colour: bool) {
        let text = if colour { self.0 } else { strip_str(&self.0).to_string() };
        _ = io::stderr().write_all(text.as_bytes());
    }
}
