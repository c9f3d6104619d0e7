//! Arguments, progress and exit codes. One file per subcommand; no algorithms.

mod check;
mod failure;
mod fix;
mod image;
mod library;
mod manual;
mod output;
mod plan;
mod progress;
mod reporting;
mod route;
mod session;

use std::io::{self, IsTerminal};
use std::num::NonZeroU16;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use clap::{Parser, Subcommand, ValueEnum};

use failure::Failure;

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
    color: Colour,
    /// Print how long each pass took, on standard error
    #[arg(long, global = true)]
    timings: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Report what cannot be printed, and write the masks
    Check(check::Args),
    /// Repair the layout, then report what is left
    Fix(fix::Args),
    /// Route labelled pins within an optical budget
    Route(route::Args),
    /// Report which cells are safe alone, and side by side
    Library(library::Args),
    /// Draw the aerial image of a layer or of its masks
    Image(image::Args),
    /// Check the deck alone and print its passes
    Plan(plan::Args),
    /// Print a completion script for a shell
    Completions(manual::CompletionArgs),
    /// Print the manual page, in roff
    Man,
}

#[derive(Clone, Copy, ValueEnum)]
enum Colour {
    Auto,
    Always,
    Never,
}

impl Colour {
    fn is_on(self, stream: &impl IsTerminal) -> bool {
        let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        matches!(self, Self::Always)
            || (matches!(self, Self::Auto) && !refused && stream.is_terminal())
    }
}

/// What every subcommand is given beside its own arguments.
struct Terminal {
    /// Whether standard output takes colour.
    colour: bool,
    progress: progress::Progress,
}

/// How a run that finished came out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Passed,
    Failed,
}

/// The `psmdrc` program.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let terminal = Terminal {
        colour: cli.color.is_on(&io::stdout()),
        progress: progress::Progress::new(cli.timings),
    };
    let pool = crate::threads::pool(cli.threads.map(|count| count.get().into()));
    let outcome = pool
        .map_err(|error| Failure::new(format!("cannot start the threads: {error}")))
        .and_then(|pool| {
            // A fault of psmdrc's own must not pass for a verdict on the layout.
            let run =
                catch_unwind(AssertUnwindSafe(|| pool.install(|| run(&cli.command, &terminal))));
            run.unwrap_or_else(|_| {
                Err(Failure::new("psmdrc has a bug, and this run has no result; please report it"))
            })
        });
    terminal.progress.finish();
    match outcome {
        Ok(Verdict::Passed) => ExitCode::SUCCESS,
        Ok(Verdict::Failed) => ExitCode::from(1),
        Err(failure) => {
            _ = failure.write(cli.color.is_on(&io::stderr()), &mut io::stderr());
            ExitCode::from(2)
        }
    }
}

fn run(command: &Command, terminal: &Terminal) -> Result<Verdict, Failure> {
    match command {
        Command::Check(args) => check::run(args, terminal),
        Command::Fix(args) => fix::run(args, terminal),
        Command::Route(args) => route::run(args, terminal),
        Command::Library(args) => library::run(args, terminal),
        Command::Image(args) => image::run(args, terminal),
        Command::Plan(args) => plan::run(args),
        Command::Completions(args) => manual::completions(args),
        Command::Man => manual::page(),
    }
}
