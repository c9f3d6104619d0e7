//! One `routing` block of a deck, on one cell.

use num_traits::ToPrimitive;

use super::wording::Wording;
use super::{Budget, Colouring, PinLabel, Problem, RouteError, route};
use crate::db::{CellId, Layout};
use crate::deck::{self, Exact, Routing, Rule, RuleKind, Spanned};
use crate::engine::{Context, PassError, Settings};
use crate::findings::{Net, RuleFindings};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Layer, Rect};

pub(crate) struct RoutedCell<'a> {
    pub nets: Vec<Net>,
    /// The wires and vias to add to the cell.
    pub added: Vec<(GdsLayer, Rect)>,
    /// An error for each net left unrouted.
    pub findings: RuleFindings<'a>,
}

/// The `rules` that colour a routing layer are kept free of new odd cycles.
pub(crate) fn route_cell<'a>(
    settings: Settings<'a>,
    (layout, cell): (&Layout, CellId),
    routing: &'a Routing,
    budget: deck::Budget,
    rules: &[&Rule],
) -> Result<RoutedCell<'a>, PassError> {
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
    let problem = Problem {
        width: in_steps(settings, routing.width, 2, "half of `width`")?,
        pitch: in_steps(settings, routing.pitch, 1, "`pitch`")?,
        outline: &*context.merged(outline.layer)?,
        layers,
        vias: &*context.merged(routing.via.id)?,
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
    let routed = route(&problem, budget).map_err(in_cell)?;

    let mut added = Vec::new();
    for net in &routed.nets {
        let [across, up] = &net.wires;
        for (layer, rects) in
            [(routing.horizontal, across), (routing.vertical, up), (routing.via, &net.vias)]
        {
            added.extend(rects.iter().map(|&rect| (layer.gds, rect)));
        }
    }
    let wording = Wording { settings, routing, routed: &routed };
    Ok(RoutedCell { nets: wording.nets(), added, findings: wording.unrouted() })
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
                let (layer, place) = (layers[level], Rect::spanning(label.at, label.at));
                let is_on_shape =
                    layer.parts_in(place).any(|part| layer.get(part).contains(label.at));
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
        let RuleKind::TwoColour(graph) = &rule.kind else { continue };
        let tips = graph.tips.iter().flat_map(|tips| [tips.to_side, tips.to_tip]);
        let space = tips.fold(graph.same_colour_space, |a, b| if *b > *a { b } else { a });
        let sources = settings.deck.layers.needed_for([graph.colouring.layer]);
        for (level, drawn) in [routing.horizontal, routing.vertical].into_iter().enumerate() {
            if !sources.contains(&drawn.id) {
                continue;
            }
            let mut anchors = Vec::new();
            let markers = graph.colouring.anchors.iter().flat_map(|anchors| anchors.value);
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
