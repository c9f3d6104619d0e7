//! Runs a deck's rules on a cell: one file or folder per check and per kind of graph.
//! Depends on `deck`, `layout`, `geometry`, `graph` and `optics`; knows nothing of output formats.

mod artwork;
mod bright_field;
mod checks;
pub(crate) mod colouring;
mod context;
mod cuts;
mod interference;
mod labels;
mod run;
mod settings;
mod two_colour;

pub(crate) use artwork::Artwork;
pub(crate) use context::Context;
pub(crate) use cuts::KnownPlans;
pub(crate) use run::{check_cells, drawn_for, wanted_layers};
pub(crate) use settings::Settings;

use crate::deck::{Rule, RuleKind, Span};
use crate::findings::RuleFindings;
use crate::layout::LayoutError;
use colouring::ConflictGraph;

/// Why a rule could not be run.
#[derive(Debug, thiserror::Error)]
pub(crate) enum PassError {
    #[error(transparent)]
    Layout(#[from] LayoutError),
    /// The deck asks for something that cannot be done on this layout.
    #[error("{message}")]
    Deck { span: Span, message: String },
}

pub(crate) fn run_rule<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
) -> Result<RuleFindings<'a>, PassError> {
    let graph = match &rule.kind {
        RuleKind::Check(check) => return checks::run(context, rule, check),
        RuleKind::TwoColour(graph) => two_colour::graph(context, rule, graph)?,
        RuleKind::BrightField(graph) => bright_field::graph(context, rule, graph)?,
    };
    Ok(graph.solve(context.settings.solver).findings())
}

/// The rule's graph, not yet solved; `None` for a check.
pub(crate) fn conflict_graph<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
) -> Result<Option<ConflictGraph<'a>>, PassError> {
    match &rule.kind {
        RuleKind::Check(_) => Ok(None),
        RuleKind::TwoColour(graph) => two_colour::graph(context, rule, graph).map(Some),
        RuleKind::BrightField(graph) => bright_field::graph(context, rule, graph).map(Some),
    }
}
