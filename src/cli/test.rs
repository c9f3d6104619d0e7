//! `psmdrc test`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::output::{self, Outputs};
use super::patterns::matching;
use super::session::DeckArgs;
use super::{Failure, Terminal, Verdict};
use crate::db::{self, CellId, Layout, Limits};
use crate::deck::{Deck, Example, Span, paths};
use crate::engine::{self, PassError, Settings};
use crate::{report, signoff, threads};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    deck: DeckArgs,
    /// Run only the examples that match
    #[arg(long, value_name = "GLOB")]
    example: Vec<String>,
    /// Fail unless every rule has an example that breaks it
    #[arg(long, conflicts_with = "example")]
    all_rules: bool,
    /// Write the drawn examples to this layout, a cell for each: OASIS if it ends in .oas, else GDSII
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<Verdict, Failure> {
    let deck = &args.deck.load_by(Deck::load_with_examples)?;
    let chosen = chosen(args, deck)?;
    let named = deck.examples.iter().filter_map(|it| Some(it.cells.as_ref()?.0.as_path()));
    let mut outputs = Outputs::beside(deck.sources.paths().chain(named));
    let output = args.output.as_deref().map(|path| outputs.claim(path)).transpose()?;

    let drawn = Vec::from_iter(chosen.iter().copied().filter(|it| it.cells.is_none()));
    if let Some(output) = output.as_ref().filter(|_| drawn.is_empty()) {
        return Err(Failure::in_file(&output.name, "would be empty, as no example is drawn"));
    }
    let drawing = signoff::draw_examples(&drawn).map_err(|it| Failure::new(it.to_string()))?;
    let layouts = read_layouts(deck, &chosen)?;
    let mut cases =
        Vec::from_iter(drawn.iter().enumerate().map(|(cell, &it)| (it, &drawing, cell)));
    for &example in &chosen {
        let Some(cells) = &example.cells else { continue };
        let layout = &layouts[cells.0.as_path()];
        let cells = cells_named(layout, &cells.1).map_err(|why| refusal(deck, cells.span, &why))?;
        cases.extend(cells.into_iter().map(|cell| (example, layout, cell)));
    }

    terminal.progress.stage("testing", cases.len());
    let trials = threads::map(&cases, |&(example, layout, cell)| {
        let (solver, given, surroundings, tiling) = Default::default();
        let settings = Settings { deck, unit: layout.unit, solver, given, surroundings, tiling };
        let trial = signoff::try_example(settings, example, layout, cell);
        terminal.progress.step("examples");
        trial.map_err(|error| {
            let span = if let PassError::Deck { span, .. } = error { span } else { example.span };
            refusal(deck, span, &format!("{}: {error}", example.name))
        })
    });
    let trials = trials.into_iter().collect::<Result<Vec<_>, _>>()?;
    terminal.progress.clear();
    if let Some(output) = output {
        output.write(|out| drawing.write(output.format(), out))?;
    }
    let left_out = deck.examples.len() - chosen.len();
    output::print(|out| {
        report::write_trials(deck, &trials, left_out, args.all_rules, terminal.colour, out)
    })?;
    let lacks_rules = args.all_rules && !report::untested(deck).is_empty();
    Ok(Verdict::failed_if(lacks_rules || trials.iter().any(|trial| !trial.amiss.is_empty())))
}

/// A run of none would look like a pass, so it is refused.
fn chosen<'a>(args: &Args, deck: &'a Deck) -> Result<Vec<&'a Example>, Failure> {
    let path = args.deck.path();
    if deck.rules.is_empty() {
        return Err(Failure::in_file(path, "the deck has no check and no conflict graph"));
    }
    if deck.examples.is_empty() {
        let beside = paths::examples_of(path);
        let why = format!("the deck has no `example`; write some in {}", beside.display());
        return Err(Failure::in_file(path, why));
    }
    let names = Vec::from_iter(deck.examples.iter().map(|it| it.name.as_str()));
    let named = matching("--example", &args.example, "example", &names)?;
    let chosen = deck.examples.iter().zip(named).filter(|it| it.1 || args.example.is_empty());
    Ok(chosen.map(|it| it.0).collect())
}

/// Each once, however many examples take cells from it.
fn read_layouts<'a>(
    deck: &Deck,
    examples: &[&'a Example],
) -> Result<BTreeMap<&'a Path, Layout>, Failure> {
    let wanted =
        engine::wanted_layers(deck, &Vec::from_iter(&deck.rules), deck.outline.map(|it| it.layer));
    let mut layouts = BTreeMap::new();
    for cells in examples.iter().filter_map(|example| example.cells.as_ref()) {
        let path = cells.0.as_path();
        if !layouts.contains_key(path) {
            let layout = db::open(path).map_err(Into::into);
            let layout = layout.and_then(|source| Layout::read(source, &wanted, Limits::default()));
            let unread = |error| refusal(deck, cells.span, &format!("{}: {error}", path.display()));
            layouts.insert(path, layout.map_err(unread)?);
        }
    }
    Ok(layouts)
}

fn cells_named(layout: &Layout, glob: &str) -> Result<Vec<CellId>, String> {
    let names = Vec::from_iter(layout.cells.iter().map(|cell| cell.name.as_str()));
    let mut cells = super::patterns::matches_of(glob, "cell", &names)?;
    cells.sort_by_key(|&cell| names[cell]);
    Ok(cells)
}

fn refusal(deck: &Deck, span: Span, message: &str) -> Failure {
    Failure(report::deck_error(message, &[(span, "asked for here")], None, &deck.sources, true))
}
