//! Arguments, progress and exit codes. One file per subcommand; no algorithms.

mod check;
mod decks;
mod failure;
mod fix;
mod fmt;
mod image;
mod layers;
mod library;
mod lsp;
mod manual;
mod output;
mod patterns;
mod plan;
mod progress;
mod reporting;
mod route;
mod session;
mod slurm;
mod terminal;
mod test;
mod verify;

use std::io;
use std::num::NonZeroU16;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::report::printable;
use failure::Failure;
pub use output::abandon_draft;
use terminal::{Terminal, Verdict, takes_colour};

/// Check, colour and repair layouts for phase-shift masks and double patterning.
///
/// Exit codes: 0 no errors, 1 errors in the layout, 2 could not run.
#[derive(Parser)]
#[command(name = "psmdrc", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use; the output is the same for any number [default: one per core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroU16>,
    /// When to colour text; `auto` does so on a terminal unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: clap::ColorChoice,
    /// Print how long each pass took, on standard error
    #[arg(long, global = true)]
    timings: bool,
    /// What `--slurm` tells the jobs that it submits
    #[arg(long, hide = true)]
    role: Option<slurm::Role>,
}

#[derive(Subcommand)]
enum Command {
    /// Report what cannot be printed, and write the masks
    Check(check::Args),
    /// Judge written masks, and the proof that they are the cheapest
    Verify(verify::Args),
    /// Repair the layout, then report what is left
    Fix(fix::Args),
    /// Route a placed design, or labelled pins, within an optical budget
    Route(route::Args),
    /// Report which cells are safe alone, and side by side
    Library(library::Args),
    /// Draw or measure the aerial image of a layer or of its masks
    Image(image::Args),
    /// Check the deck alone and print its passes
    Plan(plan::Args),
    /// Run the deck on its good and bad examples, and list the rules that have none
    Test(test::Args),
    /// Write any layers of the deck to a layout, to see why a rule fired
    Layers(layers::Args),
    /// Space and indent decks
    Fmt(fmt::Args),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp(lsp::Args),
    /// List the shipped decks, or print one
    Decks(decks::Args),
    /// Print a completion script for a shell
    Completions(manual::CompletionArgs),
    /// Print the manual page, in roff
    Man,
}

/// The `psmdrc` program.
pub fn main() -> ExitCode {
    let cli = Cli::try_parse().unwrap_or_else(|error| {
        // The complaint quotes an argument, so it is made again from arguments fit to be shown.
        let shown = std::env::args_os().map(|word| printable(&word.to_string_lossy()));
        Cli::try_parse_from(shown).err().unwrap_or(error).exit()
    });
    let terminal = Terminal {
        colour: cli
            .role
            .as_ref()
            .map_or_else(|| takes_colour(cli.color, &io::stdout()), |it| it.colour),
        progress: progress::Progress::new(cli.timings),
    };
    let pool = crate::threads::pool(cli.threads.map(|count| count.get().into()));
    let pool = pool.map_err(|why| Failure::new(why + "; ask for fewer with --threads"));
    let outcome = pool.and_then(|pool| {
        // A fault of psmdrc's own must not pass for a verdict on the layout.
        let run = catch_unwind(AssertUnwindSafe(|| pool.install(|| run(&cli, &terminal))));
        run.unwrap_or_else(|_| {
            Err(Failure::new("psmdrc has a bug, and this run has no result; please report it"))
        })
    });
    terminal.progress.finish();
    match outcome {
        Ok(verdict) => ExitCode::from(verdict as u8),
        Err(failure) => {
            failure.print(takes_colour(cli.color, &io::stderr()));
            ExitCode::from(2)
        }
    }
}

fn run(cli: &Cli, terminal: &Terminal) -> Result<Verdict, Failure> {
    match &cli.command {
        Command::Check(args) => check::run(args, cli.role.as_ref(), terminal),
        Command::Verify(args) => verify::run(args, terminal),
        Command::Fix(args) => fix::run(args, terminal),
        Command::Route(args) => route::run(args, terminal),
        Command::Library(args) => library::run(args, terminal),
        Command::Image(args) => image::run(args, terminal),
        Command::Plan(args) => plan::run(args),
        Command::Test(args) => test::run(args, terminal),
        Command::Layers(args) => layers::run(args, terminal),
        Command::Fmt(args) => fmt::run(args),
        Command::Lsp(_) => lsp::run(terminal),
        Command::Decks(args) => decks::run(args),
        Command::Completions(args) => manual::completions(args, Cli::command()),
        Command::Man => manual::page(Cli::command()),
    }
}
