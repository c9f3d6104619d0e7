//! The one place that ties each kind of rule to its pass.

use std::cmp::Ordering;

use crate::checks;
use crate::deck::{
    Check, Comparison, Deck, Distance, Exact, FixKind, Measure, PairFilter, Rule, RuleKind,
};
use crate::decompose::colouring::{ConflictGraph, moves};
use crate::decompose::{bright_field, two_colour};
use crate::engine::{Context, Pass, PassError, Reach, Settings, Spread};
use crate::findings::RuleFindings;
use crate::gds_layer::LayerSelector;

impl Pass for Rule {
    fn run<'a>(&'a self, context: &Context<'a, '_>) -> Result<RuleFindings<'a>, PassError> {
        let graph = match &self.kind {
            RuleKind::Check(check) => return checks::run(context, self, check),
            RuleKind::TwoColour(graph) => two_colour::graph(context, self, graph)?,
            RuleKind::BrightField(graph) => bright_field::graph(context, self, graph)?,
        };
        Ok(graph.solve(context.settings.solver).findings())
    }

    fn reach(&self, settings: Settings) -> Result<Option<Reach>, PassError> {
        match &self.kind {
            RuleKind::Check(check) => check_reach(settings, check),
            _ => graph_reach(settings, self).map(Some),
        }
    }

    fn also_reads(&self, deck: &Deck) -> Vec<LayerSelector> {
        moves::guarding_layers(deck, self)
    }

    fn forbids_its_layer(&self) -> bool {
        matches!(&self.kind, RuleKind::Check(check) if forbids(check))
    }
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

fn forbids(check: &Check) -> bool {
    matches!(check.measure, Measure::Count(_))
        && *check.limit == Exact::ZERO
        && !check.comparison.allows(Ordering::Greater)
}

fn check_reach(settings: Settings, check: &Check) -> Result<Option<Reach>, PassError> {
    let (distance, spread) = match &check.measure {
        Measure::Distance(kind, filter) => {
            let is_plain = *filter == PairFilter::default()
                && check.comparison == Comparison::AtLeast
                && matches!(kind, Distance::Space(_) | Distance::Separation(..));
            let spread = if is_plain { Spread::Nowhere } else { Spread::Features };
            (2 * settings.length(check.limit)?.ceil(), spread)
        }
        Measure::Interference { optics, .. } => {
            let lobe = crate::deck::Spanned::new(*optics.wavelength / *optics.na, optics.span);
            (2 * settings.length(optics.range.unwrap_or(lobe))?.ceil(), Spread::Features)
        }
        Measure::Density { .. } => return Ok(None),
        Measure::Count(_) if !forbids(check) => return Ok(None),
        _ => (0, Spread::Features),
    };
    Ok(Some(Reach { distance, spread }))
}

fn graph_reach(settings: Settings, rule: &Rule) -> Result<Reach, PassError> {
    let ceil = |length| Ok::<_, PassError>(settings.length(length)?.ceil());
    let colouring = rule.colouring().expect("a graph");
    let mut reach = match &rule.kind {
        RuleKind::TwoColour(graph) => {
            let mut distance = ceil(graph.same_colour_space)?.max(ceil(graph.min_space)?);
            if let Some(tips) = graph.tips {
                distance =
                    distance.max(ceil(tips.to_side)?).max(ceil(tips.to_tip)?) + ceil(tips.length)?;
            }
            let only_spaces = colouring.fixes.iter().all(|fix| {
                matches!(fix.kind, FixKind::Space { .. }) && fix.within.or(fix.avoid).is_none()
            });
            let is_plain = only_spaces && colouring.anchors.is_none();
            Reach { distance, spread: if is_plain { Spread::Cycles } else { Spread::Chains } }
        }
        RuleKind::BrightField(graph) => {
            let shifter = settings.on_grid(graph.shifter_width)?
                + settings.on_grid(graph.shifter_extension)?;
            Reach { distance: 2 * shifter + ceil(graph.shifter_space)?, spread: Spread::Chains }
        }
        RuleKind::Check(_) => unreachable!(),
    };
    if colouring.fixes.iter().any(|fix| matches!(fix.kind, FixKind::LayerMove { .. })) {
        reach.distance *= 16;
    }
    Ok(reach)
}
