//! `length`: of each edge.

use crate::checks::hits::{Flaw, Hit, Hits};
use crate::deck::{self, Check, LayerId, Measure, Rule, RuleKind};
use crate::engine::{Context, PassError};
use crate::geometry::{Distance, Edge};

pub(crate) fn find(context: &Context, check: &Check, layer: LayerId) -> Result<Hits, PassError> {
    let limit = context.settings.length(check.limit)?;
    let wrong = |edge: Edge| {
        let length = Distance::of(edge.vector());
        let is_right = check.comparison.allows(length.cmp(&limit.into()));
        (!is_right).then(|| Hit::measured(edge.bounds(), length.approximate()))
    };
    if context.settings.deck.layers[layer].is_edges {
        return Ok(Hits::of(context.edges(layer)?.0.iter().copied().filter_map(wrong)));
    }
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
        let mut hits: Vec<Hit> = shape.edges().filter_map(wrong).collect();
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
