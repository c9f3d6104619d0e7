//! The one place that ties each kind of rule to its pass.

use std::cmp::Ordering;

use crate::checks;
use crate::deck::{Check, Comparison, Deck, Distance, Exact, Measure, PairFilter, Rule, RuleKind};
use crate::decompose;
use crate::engine::{Context, Pass, PassError, Reach, Settings, Spread};
use crate::findings::RuleFindings;
use crate::gds_layer::LayerSelector;

impl Pass for Rule {
    fn run<'a>(&'a self, context: &Context<'a, '_>) -> Result<RuleFindings<'a>, PassError> {
        match &self.kind {
            RuleKind::Check(check) => checks::run(context, self, check),
            RuleKind::Graph(graph) => decompose::run(context, self, graph),
        }
    }

    fn reach(&self, settings: Settings) -> Result<Option<Reach>, PassError> {
        match &self.kind {
            RuleKind::Check(check) => check_reach(settings, check),
            RuleKind::Graph(graph) => decompose::reach(settings, graph).map(Some),
        }
    }

    fn also_reads(&self, deck: &Deck) -> Vec<LayerSelector> {
        decompose::guarding_layers(deck, self)
    }

    fn forbids_its_layer(&self) -> bool {
        matches!(&self.kind, RuleKind::Check(check) if forbids(check))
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
