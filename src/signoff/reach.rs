//! How much of two abutting cells a check has to see.

use crate::deck::{Comparison, Distance, LayerOp, Measure, PairFilter, Rule, RuleKind};
use crate::engine::{PassError, Settings};

/// Shapes of one cell that are further than `distance` from all of the other's cannot change what
/// the check finds there.
pub(super) struct Reach {
    pub distance: i64,
    /// Leaving out those far shapes hides no new error, so a pair that passes without them passes.
    pub near_shapes_suffice: bool,
}

impl Reach {
    /// `None` where nothing is known, and the rule must see both cells whole.
    pub fn of(settings: Settings, rule: &Rule) -> Result<Option<Self>, PassError> {
        let RuleKind::Check(check) = &rule.kind else { return Ok(None) };
        let (distance, is_local) = match check.measure {
            Measure::Distance(Distance::Width(_), _) => (0, true),
            Measure::Distance(kind, filter) if check.comparison == Comparison::AtLeast => {
                // An edge's length or a feature's width can change far from where it was joined.
                let is_local =
                    filter == PairFilter::default() && !matches!(kind, Distance::Extension { .. });
                // In the square metric, a slanted gap reaches further than the limit.
                let slack = if filter.metric == PairFilter::default().metric { 1 } else { 2 };
                (slack * settings.length(check.limit)?.ceil(), is_local)
            }
            Measure::Area(_)
            | Measure::Length(_)
            | Measure::Angle(_)
            | Measure::OffAngle { .. }
            | Measure::OffGrid { .. } => (0, true),
            _ => return Ok(None),
        };
        let layers = &settings.deck.layers;
        let steps: Vec<LayerOp> =
            layers.needed_for(rule.layers()).into_iter().map(|id| layers[id].op).collect();
        if steps.iter().any(|step| matches!(step, LayerOp::Grow(..))) {
            return Ok(None);
        }
        Ok(Some(Self {
            distance,
            near_shapes_suffice: is_local
                && steps.iter().all(|step| matches!(step, LayerOp::Drawn(_))),
        }))
    }
}
