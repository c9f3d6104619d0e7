//! `bright-field`: each critical feature lies between shifters of opposite phases, and shifters
//! that are near each other agree. After Kahng, Vaya and Zelikovsky, "New Graph Bipartizations for
//! Double-Exposure, Bright Field Alternating Phase-Shift Mask Layout". A feature is one node here,
//! whose colour is the phase of its first shifter.

mod critical;
mod narrows;
mod shifters;
mod wording;

use std::sync::Arc;

use rayon::prelude::*;

use super::colouring::{
    Coloured, ConflictGraph, FixCosts, Near, Removable, Spacing, Style, Takeaway, moves,
};
use crate::deck::{BrightField, Rule};
use crate::engine::{Context, PassError};
use crate::findings::{Mask, MaskRole};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Features, Layer, LayerBuilder, Length, Region, Shape};
use critical::{Critical, Lines};
use shifters::{Shifter, Sizes};
use wording::Defects;

pub(crate) fn graph<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
    deck: &'a BrightField,
) -> Result<ConflictGraph<'a>, PassError> {
    let (settings, colouring) = (context.settings, &deck.colouring);
    let (drawn, critical_width) =
        (context.merged(colouring.layer)?, settings.length(deck.critical_width)?);
    let width = settings.on_grid(deck.shifter_width)?;
    let sizes = Sizes {
        width,
        extension: settings.on_grid(deck.shifter_extension)?,
        sliver: (critical_width.ceil().min(width) / 2 - 1).max(0) | 1,
    };
    let within = deck.within.map(|within| context.layer(within.value)).transpose()?;
    let Lines { features, bodies, unshifted } =
        Lines::new(&drawn, critical_width, settings.grid(), within.as_deref());
    let mut shifters: Vec<Shifter> = features
        .par_iter()
        .flat_map_iter(|feature| [0, 1].map(|side| Shifter::beside(feature, side, sizes, &drawn)))
        .collect();

    let owners: Vec<u32> = shifters
        .iter()
        .zip(0..)
        .flat_map(|(shifter, index)| shifter.shapes.iter().map(move |_| index))
        .collect();
    let shapes = shifters.iter_mut().flat_map(|shifter| std::mem::take(&mut shifter.shapes));
    let layer = Arc::new(Layer::from_shapes(shapes));
    let defects = Defects {
        unshifted,
        blocked: shifters.iter().filter_map(|shifter| shifter.blocked).collect(),
        slivers: shifters::slivers(&shifters, &layer, sizes.sliver),
    };
    drop(shifters);
    let spacing = Spacing::with_tips(settings, deck.shifter_space, None)?;
    let mut near = spacing.near_parts(&layer, Length::whole(0));
    near.retain(|near| owners[near.parts[0] as usize] / 2 != owners[near.parts[1] as usize] / 2);

    let (bodies, widths) =
        (Arc::new(bodies), features.iter().map(|feature| feature.width).collect::<Vec<_>>());
    let nodes =
        Features { of_part: owners.iter().map(|owner| owner / 2).collect(), count: features.len() };
    let style = Exposures {
        drawn,
        features,
        trim: deck.trim.map(|trim| trim.value),
        margin: settings.on_grid(deck.trim_margin)?,
    };
    let mut graph = ConflictGraph::new(context, rule, layer, nodes, spacing, Box::new(style));
    graph.inverted = Some(owners.iter().map(|owner| owner % 2 == 1).collect());
    graph.critical = Some(bodies.clone());
    graph.check_guard_band(context, || Ok(bodies.clone()))?;
    graph.other.extend(defects.worded(settings, deck, sizes));
    graph.add_conflicts(
        Near::nearest_between(near, &owners),
        FixCosts::new(context, colouring, "space")?,
    );
    let widen = FixCosts::new(context, colouring, "widen")?;
    moves::offer(context, &mut graph, |node| widen.on(bodies.get(node as usize)))?;
    offer_widening(&mut graph, &widen, &bodies, &widths);
    graph.add_anchors(context)?;
    Ok(graph)
}

fn offer_widening<'a>(
    graph: &mut ConflictGraph<'a>,
    widen: &FixCosts<'a>,
    bodies: &Layer,
    widths: &[f64],
) {
    for ((body, &width), node) in bodies.iter().zip(widths).zip(0..) {
        let Some(fix) = widen.on(body) else { continue };
        let widening = Removable { fix, at: body.bounds(), takeaway: Takeaway::Widen(width) };
        graph.add_removal(vec![node], Vec::new(), widening);
    }
}

/// The phase mask and the trim mask.
struct Exposures {
    drawn: Arc<Layer>,
    features: Vec<Critical>,
    trim: Option<GdsLayer>,
    margin: i64,
}

impl Exposures {
    fn trim_layer(&self, coloured: &Coloured) -> Layer {
        let graph = &coloured.graph;
        let shifters = (0..graph.layer.len() as u32)
            .into_par_iter()
            .filter(|&part| coloured.colour_of(part).is_some());
        let margins = shifters.flat_map_iter(|part| {
            let feature = &self.features[graph.node_of[part as usize] as usize];
            feature
                .flank(usize::from(graph.is_inverted(part)), self.margin, 0)
                .and(&Region::of([graph.part(part)]))
                .into_shapes()
        });
        let mut trim = LayerBuilder::default();
        trim.add_layer(&self.drawn);
        margins.collect::<Vec<Shape>>().into_iter().for_each(|shape| trim.add(shape));
        trim.finish()
    }
}

impl Style for Exposures {
    fn masks(&self, coloured: &Coloured) -> Vec<Mask> {
        let trim = self.trim.map(|number| Mask {
            role: MaskRole::Trim,
            number,
            layer: self.trim_layer(coloured),
        });
        coloured.parts_by_colour().into_iter().chain(trim).collect()
    }

    fn colour_noun(&self) -> &'static str {
        "phase"
    }
}
