//! Any layers of a deck, and the violations of its rules, as a flat layout to look at.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::db::{CellId, Layout};
use crate::deck::{Deck, LayerId, Rule};
use crate::engine::{Context, PassError, Settings};
use crate::findings::{Content, Exported, Severity, Violations};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Layer, Shape};
use crate::threads;

/// Processes rarely number their own layers so high.
const FIRST_NUMBER: u16 = 1000;

/// One flat cell for each of `cells`, and what each layer of it holds.
pub(crate) fn layers<'a>(
    settings: Settings<'a>,
    layout: &'a Layout,
    cells: &[CellId],
    layers: &[LayerId],
    rules: &[&'a Rule],
) -> Result<(Layout, Vec<Exported<'a>>), PassError> {
    let mut legend = legend(settings.deck, layers, rules);
    cells.iter().try_for_each(|&cell| layout.admit(cell))?;
    let by_cell = threads::map(cells, |&cell| {
        let context = Context::of_cell(settings, layout, cell);
        legend.iter().map(|it| shapes(&context, it.content)).collect::<Result<Vec<_>, _>>()
    });
    let by_cell = by_cell.into_iter().collect::<Result<Vec<_>, _>>()?;
    let written = Layout::new(layout.unit).edited(|editor| {
        for (&cell, layers) in cells.iter().zip(&by_cell) {
            let id = editor.add_cell(&layout.cells[cell]);
            for (entry, layer) in legend.iter_mut().zip(layers) {
                editor.draw(id, entry.number, layer, &[]);
                entry.shapes += layer.len();
            }
        }
    })?;
    Ok((written, legend))
}

/// A drawn layer keeps its number. The others take numbers that the deck does not use.
fn legend<'a>(deck: &Deck, layers: &[LayerId], rules: &[&'a Rule]) -> Vec<Exported<'a>> {
    let used = BTreeSet::from_iter(deck.drawn_under(deck.layers.ids()).iter().map(|it| it.1.layer));
    let on_datatype =
        |datatype| (FIRST_NUMBER..=i16::MAX as u16).map(move |layer| GdsLayer { layer, datatype });
    let mut free = (0..).flat_map(on_datatype).filter(|it| !used.contains(&it.layer));
    let mut seen = BTreeSet::new();
    let layers = layers.iter().filter(|&&id| seen.insert(id)).map(|&id| Content::Layer(id));
    let entry = |content| {
        let own = match content {
            Content::Layer(id) => deck.layers[id].op.drawn().and_then(|it| it.single()),
            Content::Violations(_) => None,
        };
        Some(Exported { content, number: own.or_else(|| free.next())?, shapes: 0 })
    };
    layers.chain(rules.iter().map(|&rule| Content::Violations(rule))).map_while(entry).collect()
}

fn shapes<'a>(context: &Context<'a, '_>, content: Content<'a>) -> Result<Arc<Layer>, PassError> {
    Ok(match content {
        // A sliver on the side where the polygon lay.
        Content::Layer(id) if context.settings.deck.layers[id].is_edges => {
            context.edges(id)?.bands([1, 0, 0]).into()
        }
        Content::Layer(id) => context.merged(id)?,
        Content::Violations(rule) => {
            let groups = context.run(rule)?.groups;
            let places = groups
                .iter()
                .filter(|it| it.severity != Severity::Note)
                .flat_map(Violations::places);
            let boxes = places.filter_map(|at| Shape::rectangle(at.grown((at.area() == 0).into())));
            Layer::from_shapes(boxes).into()
        }
    })
}
