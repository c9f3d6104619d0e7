use super::response::Response;
use super::taps::Taps;
use crate::geometry::Rect;

const TAPS: usize = 4;

/// The field that a rectangle casts on a point, in constant time, from running sums of the kernels.
pub(crate) struct RectResponse {
    pixel: f64,
    /// Of the kernels, in pixels. There is one more sum than this along each axis.
    side: usize,
    systems: usize,
    /// By row, column and system: the sum of all that lies below and to the left.
    sums: Vec<f64>,
}

impl RectResponse {
    pub fn new(response: &Response) -> Self {
        let (side, systems) = (response.side(), response.kernels.len());
        let row = (side + 1) * systems;
        let mut sums = vec![0.0; (side + 1) * row];
        for (system, kernel) in response.kernels.iter().enumerate() {
            for (i, value) in kernel.iter().enumerate() {
                let at = (i / side + 1) * row + (i % side + 1) * systems + system;
                sums[at] = value + sums[at - systems] + sums[at - row] - sums[at - row - systems];
            }
        }
        Self { pixel: response.pixel, side, systems, sums }
    }

    /// No light reaches further than this along an axis.
    pub fn range(&self) -> f64 {
        self.side as f64 / 2.0 * self.pixel
    }

    pub fn systems(&self) -> usize {
        self.systems
    }

    /// Adds the rectangle's field at the point to `field`, which has a value for each system.
    pub fn add(&self, rect: Rect, point: [f64; 2], field: &mut [f32]) {
        let in_kernel = |axis: usize, edge: i64| {
            ((point[axis] - edge as f64 + self.range()) / self.pixel).clamp(0.0, self.side as f64)
        };
        let (x0, x1) = (in_kernel(0, rect.right), in_kernel(0, rect.left));
        let (y0, y1) = (in_kernel(1, rect.top), in_kernel(1, rect.bottom));
        if x0 == x1 || y0 == y1 {
            return;
        }
        let (columns, rows) = (self.difference(x0, x1), self.difference(y0, y1));
        let (columns, rows) = (columns.as_flattened(), rows.as_flattened());
        for (system, value) in field.iter_mut().enumerate() {
            let sum =
                |x: usize, y: usize| self.sums[(y * (self.side + 1) + x) * self.systems + system];
            let along = |y| columns.iter().map(|&(x, weight)| weight * sum(x, y)).sum::<f64>();
            *value += rows.iter().map(|&(y, weight)| weight * along(y)).sum::<f64>() as f32;
        }
    }

    /// The weights on the sums along one axis that give their rise from `low` to `high`.
    fn difference(&self, low: f64, high: f64) -> [[(usize, f64); TAPS]; 2] {
        [(low, -1.0), (high, 1.0)].map(|(at, sign)| {
            let taps = Taps::<TAPS>::at(at);
            // Past either end the sums stay as they are.
            let index = |i: usize| (taps.first + i as isize).clamp(0, self.side as isize) as usize;
            std::array::from_fn(|i| (index(i), sign * taps.weights[i]))
        })
    }
}
