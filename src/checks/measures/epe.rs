//! `epe`: how far from each drawn edge the printed one lies.

use crate::checks::hits::{Flaw, Hit, Hits};
use crate::deck::{Exact, LayerId, LayerOp, Unit};
use crate::engine::{Context, PassError};
use crate::geometry::{Edge, Layer, Point, Rect};
use crate::threads;

/// To wavelength / na.
const SITES_PER_DETAIL: f64 = 8.0;

pub(crate) fn find(
    context: &Context,
    layer: LayerId,
    prints: [LayerId; 2],
    corner: Option<Exact>,
    limit: Exact,
) -> Result<Hits, PassError> {
    let (settings, deck) = (context.settings, context.settings.deck);
    let LayerOp::Printed(printing) = &deck.layers[prints[0]].op else {
        unreachable!("the deck takes nothing else")
    };
    let detail = settings.optics(&deck.optics[printing.optics]).cutoff().recip();
    let corner = corner.map_or(detail / 2.0, |it| settings.in_units(it, Unit::Length));
    let limit = settings.in_units(limit, Unit::Length);
    let (edges, prints) =
        (context.edges(layer)?, [context.merged(prints[0])?, context.merged(prints[1])?]);
    let reach = detail.max(2.0 * limit);
    let judge = |index: usize| {
        let edge = edges.0[index];
        let span = (edge.length() - 2.0 * corner).max(0.0);
        let steps = (span * SITES_PER_DETAIL / detail).ceil();
        let sites = (0..=steps as usize)
            .map(|nth| (edge.length() - span) / 2.0 + span * nth as f64 / steps.max(1.0));
        let mut errors = sites
            .flat_map(|along| prints.iter().map(move |print| error_at(edge, along, print, reach)));
        // Only the print's size is limited, so the first site that is far from it ends the edge.
        let flaw =
            match errors.try_fold(0.0, |worst, it: f64| it.is_finite().then(|| it.max(worst))) {
                Some(worst) if worst <= limit => return None,
                Some(worst) => Flaw::Measured(worst),
                None => Flaw::NothingNear,
            };
        Some(Hit { at: edge.bounds(), flaw })
    };
    Ok(Hits::of(threads::flat_each(edges.0.len(), judge)))
}

/// Straight out from a point of the edge if that prints, and else straight in. Infinite beyond the reach.
fn error_at(edge: Edge, along: f64, print: &Layer, reach: f64) -> f64 {
    let (dx, dy) = edge.vector().direction();
    // From the point: along the edge, and outwards.
    let in_frame = |point: Point| {
        let [x, y] = [point.x - edge.from.x, point.y - edge.from.y].map(|it| it as f64);
        (x * dx + y * dy - along, x * dy - y * dx)
    };
    let end = |out: f64| {
        edge.from + Point::new((along * dx + out * dy) as i64, (along * dy - out * dx) as i64)
    };
    let window = Rect::spanning(end(-reach), end(reach)).grown(1);
    // Outwards and inwards: the distance to the nearest printed edge, and whether it faces as this one does.
    let mut nearest = [(f64::INFINITY, false); 2];
    for part in print.parts_in(window) {
        print.get(part).each_edge_in(window, |_, printed| {
            let ((x0, y0), (x1, y1)) = (in_frame(printed.from), in_frame(printed.to));
            if (x0 <= 0.0) != (x1 <= 0.0) {
                let out = y0 - x0 * (y1 - y0) / (x1 - x0);
                let known = &mut nearest[usize::from(out < 0.0)];
                if out.abs() < known.0.min(reach) {
                    *known = (out.abs(), x0 < x1);
                }
            }
        });
    }
    nearest.iter().filter(|it| it.1).map(|it| it.0).fold(f64::INFINITY, f64::min)
}
