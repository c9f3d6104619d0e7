//! `psmdrc lsp`.

use super::{Failure, Terminal, Verdict};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Changes nothing; some editors always pass it
    #[arg(long)]
    stdio: bool,
}

/// The protocol asks for exit code 1 if the editor leaves without a shutdown.
pub(super) fn run(terminal: &Terminal) -> Result<Verdict, Failure> {
    terminal.progress.clear();
    let was_shut_down = crate::lsp::serve()
        .map_err(|error| Failure::new(format!("the editor broke the protocol: {error}")))?;
    Ok(Verdict::failed_if(!was_shut_down))
}
