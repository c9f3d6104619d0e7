//! The look-up table: the light that rectangles cast on a rectangle, from running sums of the response.

use crate::geometry::Rect;
use crate::optics::{RectResponse, Response};

const MAX_PANELS: f64 = 32.0;

pub(super) struct Table {
    response: RectResponse,
    pub amplitudes: bool,
    /// The longest side that three samples can follow.
    panel: f64,
    pixel: f64,
    /// No light reaches further, here or in direct imaging.
    pub range: i64,
}

impl Table {
    pub fn new(response: &Response) -> Self {
        Self {
            response: RectResponse::new(response),
            amplitudes: response.amplitudes,
            panel: 0.4 / response.cutoff,
            pixel: response.pixel,
            range: ((response.reach + 2) as f64 * response.pixel).ceil() as i64,
        }
    }

    /// The sources must not overlap.
    pub fn cost_to(&self, receiver: Rect, sources: impl IntoIterator<Item = Rect>) -> f32 {
        let mut sources = sources.into_iter().peekable();
        if sources.peek().is_none() {
            return 0.0;
        }
        let (xs, widths) = self.samples(receiver.left, receiver.width());
        let (ys, heights) = self.samples(receiver.bottom, receiver.height());
        let field = self.response.field(sources, [&xs, &ys]);
        let intensity = |values: &[f64]| match self.amplitudes {
            true => values.iter().map(|amplitude| amplitude * amplitude).sum(),
            false => values[0],
        };
        let areas =
            heights.iter().flat_map(|height| widths.iter().map(move |width| width * height));
        let samples = field.chunks_exact(self.response.systems()).zip(areas);
        samples.map(|(values, area)| intensity(values) * area).sum::<f64>().max(0.0) as f32
    }

    /// Places along a side, and the length that each stands for.
    fn samples(&self, low: i64, length: i64) -> (Vec<f64>, Vec<f64>) {
        let panels = (length as f64 / self.panel).ceil().clamp(1.0, MAX_PANELS);
        let side = length as f64 / panels;
        let rule = three_point_rule(side / self.pixel);
        let panel =
            move |i| rule.map(|(at, w)| (low as f64 + (f64::from(i) + at) * side, w * side));
        (0..panels as u32).flat_map(panel).unzip()
    }
}

/// Places and weights on [0, 1] that give the mean over a row of pixels, exactly for polynomials
/// up to the fifth degree. With many pixels this is Gauss's rule.
fn three_point_rule(pixels: f64) -> [(f64, f64); 3] {
    let pixel_squared = pixels.max(2.0).powi(-2);
    let offset_squared = (3.0 - 7.0 * pixel_squared) / 20.0;
    let (offset, outer) = (offset_squared.sqrt(), (1.0 - pixel_squared) / 24.0 / offset_squared);
    [(0.5 - offset, outer), (0.5, 1.0 - 2.0 * outer), (0.5 + offset, outer)]
}
