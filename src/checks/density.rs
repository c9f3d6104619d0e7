//! The share of each window that a layer covers.

use super::hits::{Hit, Hits};
use crate::deck::{Check, Exact, LayerId, Spanned};
use crate::engine::{Context, PassError};
use crate::geometry::{Edge, Layer, Placed, Point, Rect};

const MOST_WINDOWS: u64 = 10_000_000;

/// Square windows that step across an extent. The last of each row and column is moved back
/// inside it, and a window larger than the extent is cut down to it.
struct Windows {
    extent: Rect,
    size: i64,
    step: i64,
}

impl Windows {
    fn along(&self, length: i64) -> u64 {
        ((length - self.size).max(0) as u64).div_ceil(self.step as u64) + 1
    }

    fn count(&self) -> u64 {
        self.along(self.extent.width()).saturating_mul(self.along(self.extent.height()))
    }

    fn get(&self, index: usize) -> Rect {
        let (extent, columns) = (self.extent, self.along(self.extent.width()) as usize);
        let size = Point::new(self.size.min(extent.width()), self.size.min(extent.height()));
        let low = Point::new(
            (extent.left + (index % columns) as i64 * self.step).min(extent.right - size.x),
            (extent.bottom + (index / columns) as i64 * self.step).min(extent.top - size.y),
        );
        Rect::spanning(low, low + size)
    }
}

/// `sizes` are the window and its step. With `over`, only the windows that overlap it count.
pub(super) fn find(
    context: &Context,
    check: &Check,
    layer: LayerId,
    sizes: [Exact; 2],
    over: Option<LayerId>,
    outline: Option<LayerId>,
) -> Result<Hits, PassError> {
    let span = check.measure_span;
    let [size, step] = sizes.map(|size| context.settings.whole(Spanned::new(size, span)));
    let layer = context.merged(layer)?;
    let frame = over.or(outline).map(|frame| context.merged(frame)).transpose()?;
    let frame = frame.filter(|frame| over.is_some() || !frame.is_empty());
    let extent = match &frame {
        Some(frame) if frame.is_empty() => return Ok(Hits::default()),
        Some(frame) => frame.bounds(),
        None => layer.bounds(),
    };
    // An empty layer with nothing around it is one empty window, so that it fails a minimum.
    let windows = Windows { extent: extent.unwrap_or_default(), size: size?, step: step? };
    if windows.count() > MOST_WINDOWS {
        let message = format!(
            "this makes {} windows, above the limit of {MOST_WINDOWS}; take a larger step",
            windows.count()
        );
        return Err(PassError::Deck { span, message });
    }
    Ok(measure(&layer, frame.as_deref(), &windows, check))
}

fn measure(layer: &Layer, over: Option<&Layer>, windows: &Windows, check: &Check) -> Hits {
    Hits::in_batches(windows.count() as usize, |indices, batch| {
        let counts = |window: &Rect| over.is_none_or(|over| twice_area_in(over, *window) > 0);
        let hits = indices.map(|index| windows.get(index)).filter(counts).filter_map(|window| {
            let (covered, whole) = (twice_area_in(layer, window), (2 * window.area()).max(1));
            let allowed = check.comparison.allows(Exact::new_raw(covered, whole).cmp(&check.limit));
            (!allowed).then(|| Hit::measured(window, covered as f64 / whole as f64))
        });
        batch.add(Point::ORIGIN, hits);
    })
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
            (2.0 * area).round() as i128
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
