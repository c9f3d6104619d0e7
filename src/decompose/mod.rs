//! Features to a conflict graph, and a colouring to masks. Knows nothing of output formats.
//!
//! Each process is a folder that implements `process::Process`, and is named only here. They share
//! `colouring` (the graph), `features` (conflicts between features), `cuts` and `moves`.

mod bright_field;
pub(crate) mod colouring;
mod cuts;
mod dark_field;
mod decomposed;
mod features;
mod moves;
mod multi_patterning;
mod process;
mod proof;
mod recount;
mod tiled;
mod violations;

use std::sync::Arc;

use bright_field::BrightField;
use colouring::ConflictGraph;
use dark_field::DarkField;
use decomposed::Decomposed;
pub(crate) use moves::{guarding_layers, via_landings};
use multi_patterning::MultiPatterning;
use process::Process;
pub(crate) use tiled::run_in_tiles;

use crate::deck::{Colouring, ProcessSettings, Rule};
use crate::engine::{Context, PassError, Reach, Settings};
use crate::findings::RuleFindings;

type Unsolved<'a> = Result<(Box<dyn Process<'a> + 'a>, ConflictGraph<'a>), PassError>;

fn unsolved<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
    colouring: &'a Colouring,
) -> Unsolved<'a> {
    fn of<'a, P: Process<'a> + 'a>(
        context: &Context<'a, '_>,
        mut graph: ConflictGraph<'a>,
        deck: &'a P::Settings,
    ) -> Unsolved<'a> {
        Ok((Box::new(P::build(context, &mut graph, deck)?), graph))
    }
    let graph = ConflictGraph::new(context, rule, colouring)?;
    match &colouring.process {
        ProcessSettings::DarkField(deck) => of::<DarkField>(context, graph, deck),
        ProcessSettings::MultiPatterning(deck) => of::<MultiPatterning>(context, graph, deck),
        ProcessSettings::BrightField(deck) => of::<BrightField>(context, graph, deck),
    }
}

pub(crate) fn reach(settings: Settings, colouring: &Colouring) -> Result<Reach, PassError> {
    let reach = match &colouring.process {
        ProcessSettings::DarkField(deck) => DarkField::reach(settings, colouring, deck),
        ProcessSettings::MultiPatterning(deck) => MultiPatterning::reach(settings, colouring, deck),
        ProcessSettings::BrightField(deck) => BrightField::reach(settings, colouring, deck),
    }?;
    Ok(Reach { distance: reach.distance + moves::reach(settings, colouring)?, ..reach })
}

pub(crate) fn run<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
    colouring: &'a Colouring,
) -> Result<RuleFindings<'a>, PassError> {
    let (mut process, graph) = unsolved(context, rule, colouring)?;
    let masks = context.given_masks(colouring)?;
    let earlier = if masks.is_empty() { Vec::new() } else { graph.earlier_colours(&masks) };
    let mut coloured = graph.solve(&earlier);
    process.finish(&mut coloured);
    Ok(violations::findings(Arc::new(Decomposed { process, coloured })))
}

/// The rule's graph, not yet solved; `None` for a check.
pub(crate) fn conflict_graph<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
) -> Result<Option<ConflictGraph<'a>>, PassError> {
    rule.colouring().map(|colouring| Ok(unsolved(context, rule, colouring)?.1)).transpose()
}
