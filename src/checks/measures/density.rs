//! `density`: the share of each window that a layer covers.

use crate::checks::hits::{Hit, Hits};
use crate::deck::{Check, Exact, LayerId, Spanned};
use crate::engine::{Context, PassError};
use crate::geometry::{Boolean, Edge, Layer, Placed, Point, Rect};

const MOST_WINDOWS: u64 = 10_000_000;

/// `sizes` are the window and its step. Only what lies on `over`, or else on the outline, counts.
pub(crate) fn find(
    context: &Context,
    check: &Check,
    layer: LayerId,
    sizes: [Exact; 2],
    over: Option<LayerId>,
    outline: Option<LayerId>,
) -> Result<Hits, PassError> {
    let span = check.measure_span;
    let [size, step] = sizes.map(|size| context.settings.whole(Spanned::new(size, span)));
    let (size, step, mut layer) = (size?, step?, context.merged(layer)?);
    let frame = over.or(outline).map(|frame| context.merged(frame)).transpose()?;
    let mut frame = frame.filter(|frame| over.is_some() || !frame.is_empty());
    let extent = match &frame {
        Some(frame) if frame.is_empty() => return Ok(Hits::default()),
        Some(frame) => frame.bounds(),
        None => context.artwork.bounds()?.into_iter().chain(layer.bounds()).reduce(Rect::hull),
    };
    // An empty cell is one empty window, so that it fails a minimum.
    let extent = extent.unwrap_or_default();
    frame.take_if(|frame| frame.len() == 1 && frame.get(0).shape.is_rectangle());
    if let Some(frame) = &frame {
        layer = layer.combine(Boolean::And, frame).merged().into();
    }
    let size = Point::new(size.min(extent.width()), size.min(extent.height()));
    let travels = [extent.width() - size.x, extent.height() - size.y];
    let [columns, rows] = travels.map(|travel| (travel as u64).div_ceil(step as u64) + 1);
    let count = columns.saturating_mul(rows);
    if count > MOST_WINDOWS {
        let message = format!(
            "this makes {count} windows, above the limit of {MOST_WINDOWS}; take a larger step"
        );
        return Err(PassError::Deck { span, message });
    }
    let [columns, rows] = travels.map(|travel| stops(travel, step));
    let measure = |index: usize| {
        let low =
            extent.low() + Point::new(columns[index % columns.len()], rows[index / columns.len()]);
        let window = Rect::spanning(low, low + size);
        let whole =
            frame.as_ref().map_or((2 * window.area()).max(1), |frame| twice_area_in(frame, window));
        let covered = twice_area_in(&layer, window).min(whole);
        let fails =
            whole > 0 && !check.comparison.allows(Exact::new_raw(covered, whole).cmp(&check.limit));
        fails.then(|| Hit::measured(window, covered as f64 / whole as f64))
    };
    Ok(Hits::in_batches(columns.len() * rows.len(), |windows, batch| {
        batch.add(Point::ORIGIN, windows.filter_map(measure));
    }))
}

/// Where a window stops on its way across. It steps from both ends, so that mirroring changes nothing.
fn stops(travel: i64, step: i64) -> Vec<i64> {
    let from_start = (0..=travel).step_by(step as usize);
    let mut stops: Vec<i64> = from_start.flat_map(|stop| [stop, travel - stop]).collect();
    stops.sort_unstable();
    stops.dedup();
    stops
}

fn twice_area_in(layer: &Layer, window: Rect) -> i128 {
    let share = |placed: Placed| {
        if window.covers(placed.bounds()) {
            placed.shape.twice_area()
        } else if placed.shape.is_rectilinear() {
            let mut area = 0;
            placed.each_rect_in(window, |rect| area += rect.between(window).area());
            2 * area
        } else {
            // Green's theorem: each edge adds or takes what lies between it and the window's left.
            let mut area = 0.0;
            let strip = Rect { right: window.right.max(placed.bounds().right), ..window };
            placed.each_edge_in(strip, |_, edge| area += area_left_of(edge, window));
            // Halves are common, and must round one way whatever the error of the sum.
            (2.0 * area + 1e-3).round() as i128
        }
    };
    layer.parts_in(window).map(|part| share(layer.get(part))).sum()
}

/// The part of the window that lies level with the edge and left of it; negative if the edge falls.
fn area_left_of(edge: Edge, window: Rect) -> f64 {
    let Edge { from, to } = edge.moved(-window.low());
    let [start, end] = [from.y, to.y].map(|y| y.clamp(0, window.height()));
    if start == end {
        return 0.0;
    }
    let x_at = |y: i64| {
        from.x as f64 + (to.x - from.x) as f64 * (y - from.y) as f64 / (to.y - from.y) as f64
    };
    let (low, high) = (x_at(start).min(x_at(end)), x_at(start).max(x_at(end)));
    let width = window.width() as f64;
    let (enters, leaves) = (low.clamp(0.0, width), high.clamp(0.0, width));
    let mean_width = match high > low {
        true => {
            let beyond = high.max(width) - low.max(width);
            ((leaves - enters) * (leaves + enters) / 2.0 + beyond * width) / (high - low)
        }
        false => enters,
    };
    mean_width * (end - start) as f64
}
