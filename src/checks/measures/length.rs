//! `length`: of each edge.

use crate::checks::hits::{Flaw, Hit, Hits};
use crate::deck::{self, Check, LayerId, Measure, Rule, RuleKind};
use crate::engine::{Context, PassError};
use crate::geometry::Distance;

pub(crate) fn find(context: &Context, check: &Check, layer: LayerId) -> Result<Hits, PassError> {
    let limit = context.settings.length(check.limit)?;
    // With an equal greatest width, a greatest length fixes the size of a cut. A plus of five such
    // squares has both, so it is told by its corners.
    let fixes_width = |rule: &Rule| {
        matches!(&rule.kind, RuleKind::Check(other)
            if matches!(other.measure, Measure::Distance(deck::Distance::Width(of), _) if of == layer)
                && other.comparison.has_maximum()
                && *other.limit == *check.limit)
    };
    let is_cut =
        check.comparison.has_maximum() && context.settings.deck.rules.iter().any(fixes_width);
    Ok(Hits::per_shape(&*context.merged(layer)?, |shape| {
        let edges = shape.edges().map(|edge| (edge, Distance::of(edge.vector())));
        let wrong = edges.filter(|(_, length)| !check.comparison.allows(length.cmp(&limit.into())));
        let mut hits: Vec<Hit> = wrong
            .map(|(edge, length)| Hit::measured(edge.bounds(), length.approximate()))
            .collect();
        let (at, is_convex) = (shape.bounds(), |corner| shape.is_convex_at(corner));
        let length = at.width().max(at.height());
        if is_cut
            && hits.is_empty()
            && length > limit.floor()
            && !(0..shape.points().len()).all(is_convex)
        {
            hits.push(Hit { at, flaw: Flaw::Oversized(length as f64) });
        }
        hits
    }))
}
