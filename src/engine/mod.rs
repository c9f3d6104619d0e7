//! Runs a deck's rules on a cell: one file or folder per check and per kind of graph.
//! Depends on `deck`, `layout`, `geometry`, `graph` and `optics`; knows nothing of output formats.

mod artwork;
mod context;
mod labels;
mod run;
mod settings;

pub(crate) use crate::decompose::KnownPlans;
pub(crate) use artwork::Artwork;
pub(crate) use context::Context;
pub(crate) use run::{check_cells, drawn_for, wanted_layers};
pub(crate) use settings::Settings;

use crate::checks;
use crate::db::LayoutError;
use crate::deck::{Rule, RuleKind, Span};
use crate::decompose::colouring::ConflictGraph;
use crate::decompose::{bright_field, two_colour};
use crate::findings::RuleFindings;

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
