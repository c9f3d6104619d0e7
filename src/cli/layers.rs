//! `psmdrc layers`.

use std::path::PathBuf;

use super::output;
use super::session::{Inputs, Session};
use super::{Failure, Terminal, Verdict};
use crate::deck::{Deck, Rule};
use crate::{engine, export, report};

#[derive(clap::Args)]
#[command(mut_arg("only", |only| only.help("Write the violations of these rules, and every layer that they are computed from")))]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Write this layer: a name of the deck, or any expression [default: all that the rules read]
    #[arg(long, value_name = "LAYER")]
    layer: Vec<String>,
    /// Write the layers to this layout, flat: OASIS if it ends in .oas, else GDSII
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Write the layers' names to this KLayout layer properties file
    #[arg(long, value_name = "FILE.lyp")]
    names: Option<PathBuf>,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<Verdict, Failure> {
    let inputs = &args.inputs;
    let (deck, mut layers) =
        inputs.deck.load_by(|path, set| Deck::load_with_layers(path, set, &args.layer))?;
    let session =
        Session { inputs, terminal, deck, given: None, share: engine::Share::All, asked: None };
    let (deck, names_rules) = (&session.deck, !inputs.only.is_empty());
    let rules = if names_rules || layers.is_empty() { session.rules()? } else { Vec::new() };
    layers.extend(deck.layers.needed_for(rules.iter().copied().flat_map(Rule::layers)));
    let mut outputs = session.outputs();
    let file = outputs.claim(&args.output)?;
    let names = args.names.as_deref().map(|path| outputs.claim(path)).transpose()?;

    // Labels and masks may come from layers that are no operands.
    let wanted = engine::wanted_layers(deck, &Vec::from_iter(&deck.rules), deck.layers.ids());
    let layout = session.read_layout(&wanted)?;
    let (cells, run) = (session.cells(&layout)?, if names_rules { &rules[..] } else { &[] });
    terminal.progress.stage("deriving", 1);
    let (written, legend) =
        export::layers(session.settings(&layout), &layout, &cells, &layers, run)
            .map_err(|error| session.pass_failure(error))?;
    terminal.progress.step("deriving");
    file.write(|out| written.write(file.format(), out))?;
    if let Some(names) = names {
        names.write(|out| report::write_layer_names(deck, &legend, out))?;
    }
    terminal.progress.clear();
    output::print(|out| report::write_legend(deck, &legend, out))?;
    Ok(Verdict::Passed)
}
