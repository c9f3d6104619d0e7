//! One `routing` block of a deck, on one cell.

use num_traits::ToPrimitive;

use super::problem::{Budget, Colouring, PinLabel, Problem, RouteError};
use super::run::route;
use crate::db::{CellId, Layout, Nets, part_at};
use crate::deck::{self, Deck, Exact, LayerId, Routing, Rule, Spanned};
use crate::engine::{Context, PassError, Settings};
use crate::findings::Net;
use crate::gds_layer::GdsLayer;
use crate::geometry::{Boolean, Layer, LayerBuilder, Rect, Shape};

pub(crate) struct RoutedCell {
    pub nets: Vec<Net>,
    /// The wires and vias to add to the cell.
    pub added: Vec<(GdsLayer, Rect)>,
}

/// Each cut with the two layers that it joins: the routing's own, and the deck's.
fn stacks(deck: &Deck, routing: &Routing) -> impl Iterator<Item = [LayerId; 3]> + Clone {
    let own = [routing.horizontal.id, routing.via.id, routing.vertical.id];
    deck.connects.iter().map(|connect| [connect.lower, connect.cut, connect.upper]).chain([own])
}

/// The `rules` that colour a routing layer are kept free of new odd cycles.
pub(crate) fn route_cell(
    settings: Settings,
    (layout, cell): (&Layout, CellId),
    routing: &Routing,
    budget: deck::Budget,
    rules: &[&Rule],
) -> Result<RoutedCell, PassError> {
    let refuse = |message: String| PassError::Deck { span: routing.span, message };
    let outline = settings
        .deck
        .outline
        .ok_or_else(|| refuse("routing needs the deck to name an `outline`".into()))?;
    layout.admit(cell)?;
    let context = Context::of_cell(settings, layout, cell);
    let (horizontal, vertical) =
        (context.merged(routing.horizontal.id)?, context.merged(routing.vertical.id)?);
    let layers = [&*horizontal, &*vertical];
    let drawn = Nets::extract(stacks(settings.deck, routing), [], |id| context.merged(id))?;
    let outline = context.merged(outline.layer)?;
    let keep_out = |layer: deck::DrawnLayer| keep_out(&context, routing, layer.id, &outline);
    let problem = Problem {
        width: in_steps(settings, routing.width, 2, "half of `width`")?,
        pitch: in_steps(settings, routing.pitch, 1, "`pitch`")?,
        outline: &outline,
        layers,
        drawn_nets: [drawn.on(routing.horizontal.id), drawn.on(routing.vertical.id)],
        keep_outs: [
            keep_out(routing.horizontal)?,
            keep_out(routing.vertical)?,
            keep_out(routing.via)?,
        ],
        labels: labels(layout, cell, routing, layers)?,
        colourings: colourings(&context, routing, rules, layers)?,
        response: &settings.response(&routing.optics)?,
    };
    let real = |exact: Exact| exact.to_f64().unwrap_or(f64::NAN);
    let budget = match budget {
        deck::Budget::None => Budget::None,
        deck::Budget::Area(area) => Budget::Area(real(area) / settings.square_unit()),
        deck::Budget::Fraction(fraction) => Budget::Fraction(real(fraction)),
    };
    let in_cell =
        |error: RouteError| refuse(format!("cannot route {}: {error}", layout.cells[cell].name));
    let mut nets = route(&problem, budget).map_err(in_cell)?;

    let mut added = Vec::new();
    for net in &mut nets {
        net.routing =
            settings.deck.routings.iter().take_while(|it| it.name != routing.name).count();
        let [across, up] = &net.wires;
        for (layer, rects) in
            [(routing.horizontal, across), (routing.vertical, up), (routing.via, &net.vias)]
        {
            added.extend(rects.iter().map(|&rect| (layer.gds, rect)));
        }
    }
    Ok(RoutedCell { nets, added })
}

/// Where a new shape on one of the three routing layers would make a contact or a device that the
/// router does not mean to. A new via keeps clear of the old ones too.
fn keep_out(
    context: &Context,
    routing: &Routing,
    id: LayerId,
    outline: &Layer,
) -> Result<Layer, PassError> {
    let (deck, mut all) = (context.settings.deck, LayerBuilder::default());
    let is_made_of = |layer: LayerId, id: LayerId| deck.layers.needed_for([layer]).contains(&id);
    let is_wire =
        |layer| is_made_of(layer, routing.horizontal.id) || is_made_of(layer, routing.vertical.id);
    for [lower, cut, upper] in stacks(deck, routing) {
        for conductor in [lower, upper] {
            if is_made_of(conductor, id) {
                all.add_layer(&*context.layer(cut)?);
            } else if is_made_of(cut, id) {
                all.add_layer(&*context.layer(if is_wire(conductor) { cut } else { conductor })?);
            }
        }
    }
    let flooded =
        context.with_layer(id, Layer::from_shapes(outline.bounds().and_then(Shape::rectangle)));
    for &device in deck.devices.iter().filter(|&&device| is_made_of(device, id)) {
        all.add_layer(&*flooded.layer(device)?);
    }
    // What a wire covers already is part of a pin or an obstacle.
    let all = all.finish();
    Ok(if is_wire(id) { all.combine(Boolean::Not, &*context.layer(id)?) } else { all.merged() })
}

/// A length that has to be a multiple of this many steps of the grid, for wires to lie on it.
fn in_steps(
    settings: Settings,
    length: Spanned<Exact>,
    steps: i64,
    what: &str,
) -> Result<i64, PassError> {
    let (units, grid) = (settings.whole(length)?, settings.grid());
    Some(units).filter(|units| units % (steps * grid) == 0).ok_or_else(|| PassError::Deck {
        span: length.span,
        message: format!(
            "{what} must be a multiple of the {} grid",
            settings.unit.length_text(grid as f64)
        ),
    })
}

fn labels(
    layout: &Layout,
    cell: CellId,
    routing: &Routing,
    layers: [&Layer; 2],
) -> Result<Vec<PinLabel>, PassError> {
    let drawn = [routing.horizontal.gds, routing.vertical.gds];
    let mut numbers = drawn.map(|gds| gds.layer).to_vec();
    numbers.dedup();
    let mut labels = Vec::new();
    for number in numbers {
        for label in layout.flat_labels(cell, number)? {
            // Where both layers have one number, the shape decides, and then the datatype.
            let suits = |&level: &usize| {
                let is_on_shape = part_at(layers[level], label.at).is_some();
                (drawn[level].layer == number, is_on_shape, drawn[level] == label.layer)
            };
            let level = usize::from(suits(&1) > suits(&0));
            labels.push(PinLabel { text: label.text, level, at: label.at });
        }
    }
    Ok(labels)
}

/// A rule on a layer made from a routing layer is held on all of it, and with its largest space.
fn colourings(
    context: &Context,
    routing: &Routing,
    rules: &[&Rule],
    layers: [&Layer; 2],
) -> Result<Vec<Colouring>, PassError> {
    let (settings, mut colourings) = (context.settings, Vec::new());
    for rule in rules {
        let Some(graph) = rule.colouring() else { continue };
        let Some(spaces) = graph.process.spaces() else { continue };
        let tips = spaces.tips.iter().flat_map(|tips| [tips.to_side, tips.to_tip]);
        let space = tips.fold(spaces.same_colour_space, |a, b| if *b > *a { b } else { a });
        let sources = settings.deck.layers.needed_for([graph.layer]);
        for (level, drawn) in [routing.horizontal, routing.vertical].into_iter().enumerate() {
            if !sources.contains(&drawn.id) {
                continue;
            }
            let mut anchors = Vec::new();
            let markers = graph.anchor_layers().iter().copied();
            for (marker, second) in markers.zip([false, true]) {
                let under =
                    layers[level].neighbours_in(&*context.layer(marker)?, 0, |a, b| a.overlaps(b));
                let parts = (0..under.len()).filter(|&part| !under[part].is_empty());
                anchors.extend(parts.map(|part| (part, second)));
            }
            colourings.push(Colouring { level, space: settings.length(space)?, anchors });
        }
    }
    Ok(colourings)
}
