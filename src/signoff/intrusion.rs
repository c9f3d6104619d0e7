//! What lets a cell change the graph of a neighbour, however far their shapes keep apart.

use crate::deck::{Colouring, Rule};
use crate::definitions::Border;
use crate::engine::{self, Context, Pass, PassError};
use crate::findings::Hindrance;

pub(super) fn on_neighbours(
    context: &Context,
    rule: &Rule,
    graph: &Colouring,
    border: Border,
) -> Result<Option<Hindrance>, PassError> {
    match through_rails(context, graph, border)? {
        None => stray_input(context, rule, graph, border),
        found => Ok(found),
    }
}

/// The rails of a row are one feature, and a feature's notches and cuts are found on the whole of it.
fn through_rails(
    context: &Context,
    graph: &Colouring,
    border: Border,
) -> Result<Option<Hindrance>, PassError> {
    for feature in context.merged(graph.layer)?.iter() {
        let (rails, at) = (border.rails_under(feature), feature.bounds());
        if rails == [true; 2] {
            return Ok(Some(Hindrance::Strap(at)));
        } else if rails == [false; 2] || graph.cut().is_none() {
            continue;
        } else if !feature.shape.is_rectilinear() {
            return Ok(Some(Hindrance::SlantedRail(at)));
        }
        // For each mask that claims some of the feature, whether it claims the rail.
        let mut claims = Vec::new();
        for &id in graph.anchor_layers() {
            let anchors = context.merged(id)?;
            let on = anchors.iter().filter(|anchor| anchor.overlaps(feature));
            let on_rail = on.map(|anchor| border.rails_under(anchor)[usize::from(rails[1])]);
            claims.extend(on_rail.max());
        }
        if !matches!(claims[..], [] | [true]) {
            return Ok(Some(Hindrance::AnchoredRail(at)));
        }
    }
    Ok(None)
}

/// A drawn layer through which a neighbour could change what the graph sees of this cell.
fn stray_input(
    context: &Context,
    rule: &Rule,
    graph: &Colouring,
    mut border: Border,
) -> Result<Option<Hindrance>, PassError> {
    let (settings, deck) = (context.settings, context.settings.deck);
    let mut inputs = vec![graph.layer];
    inputs.extend(graph.anchor_layers());
    inputs.extend(graph.process.shifters().and_then(|it| it.within).map(|it| *it));
    let cuts = graph.fixes.iter().filter(|fix| fix.kind.is_cut());
    inputs.extend(cuts.flat_map(|fix| [fix.avoid, fix.within]).flatten());
    let is_pointwise = |id| deck.layers[id].op.is_pointwise();
    if !deck.layers.needed_for(inputs.clone()).into_iter().all(is_pointwise) {
        border.rails = [None; 2];
    }
    let further = engine::reach(settings, rule)?.zip(rule.reach(settings)?);
    let further = further.map_or(border.outline.width(), |(all, own)| all.distance - own.distance);
    let is_plain = |id| {
        id == graph.layer && deck.layers.needed_for(inputs[1..].to_vec()).iter().all(|&it| it != id)
    };
    for (id, _) in deck.drawn_under(inputs.clone()).into_iter().filter(|it| !is_plain(it.0)) {
        if let Some(&at) = border.intrusions(&*context.merged(id)?, further / 2 + 1).first() {
            return Ok(Some(Hindrance::Input(id, at)));
        }
    }
    Ok(None)
}
