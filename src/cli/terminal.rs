//! How the shell is spoken to.

use std::io::IsTerminal;

use clap::ValueEnum;

use super::progress::Progress;

/// What every subcommand is given beside its own arguments.
pub(super) struct Terminal {
    /// Whether standard output takes colour.
    pub colour: bool,
    pub progress: Progress,
}

/// How a run that finished came out. It is the exit code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Passed = 0,
    Failed = 1,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Colour {
    Auto,
    Always,
    Never,
}

impl Colour {
    pub fn is_on(self, stream: &impl IsTerminal) -> bool {
        let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        matches!(self, Self::Always)
            || (matches!(self, Self::Auto) && !refused && stream.is_terminal())
    }
}
