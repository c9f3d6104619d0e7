//! How the shell is spoken to.

use anstream::AutoStream;
use anstream::stream::RawStream;
use clap::ColorChoice;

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

impl Verdict {
    pub fn failed_if(has_failed: bool) -> Self {
        if has_failed { Self::Failed } else { Self::Passed }
    }
}

pub(super) fn takes_colour(choice: ColorChoice, stream: &impl RawStream) -> bool {
    match choice {
        ColorChoice::Auto => AutoStream::choice(stream) != anstream::ColorChoice::Never,
        ColorChoice::Always => true,
        ColorChoice::Never => false,
    }
}
