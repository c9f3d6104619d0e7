use super::response::Response;
use super::taps::Taps;
use crate::geometry::Rect;

const TAPS: usize = 4;
/// Past either end the sums stay as they are, for as far as a tap reaches.
const PADDING: usize = TAPS / 2;

/// The field that a rectangle casts on a point, in constant time, from running sums of the kernels.
pub(crate) struct RectResponse {
    pixel: f64,
    /// Of the kernels, in pixels.
    side: usize,
    /// By system, the sums of all that lies below and to the left: column by column, and row by row.
    sums: Vec<[Vec<f64>; 2]>,
}

impl RectResponse {
    pub fn new(response: &Response) -> Self {
        let (side, len) = (response.side(), response.side() + 1 + 2 * PADDING);
        let sums = response.kernels.iter().map(|kernel| {
            let mut rows = vec![0.0; len * len];
            for (x, y) in (PADDING + 1..len).flat_map(|y| (PADDING + 1..len).map(move |x| (x, y))) {
                let (at, [x, y]) = (y * len + x, [x - PADDING - 1, y - PADDING - 1]);
                let value = if x.max(y) < side { kernel[y * side + x] } else { 0.0 };
                rows[at] = value + rows[at - 1] + rows[at - len] - rows[at - len - 1];
            }
            [(0..len * len).map(|at| rows[at % len * len + at / len]).collect(), rows]
        });
        Self { pixel: response.pixel, side, sums: sums.collect() }
    }

    pub fn systems(&self) -> usize {
        self.sums.len()
    }

    /// The field of the rectangles at each crossing of these xs and ys, by y, x and system.
    pub fn field(&self, rects: impl Iterator<Item = Rect>, places: [&[f64]; 2]) -> Vec<f64> {
        let (systems, len) = (self.systems(), self.side + 1 + 2 * PADDING);
        let (mut field, strides) = (
            vec![0.0; places[0].len() * places[1].len() * systems],
            [systems, places[0].len() * systems],
        );
        // The sums are first brought down to one line, for each place on the axis that has fewer.
        let (few, many) = if places[0].len() < places[1].len() { (0, 1) } else { (1, 0) };
        let (mut line, mut lit) = (vec![0.0; len], Vec::with_capacity(places[many].len()));
        for rect in rects {
            let edges = [[rect.right, rect.left], [rect.top, rect.bottom]];
            let mut is_ready = false;
            for (index, &at) in places[few].iter().enumerate() {
                let Some(across) = self.ends(at, edges[few]) else { continue };
                if !std::mem::replace(&mut is_ready, true) {
                    lit.clear();
                    for (index, &at) in places[many].iter().enumerate() {
                        lit.extend(
                            self.ends(at, edges[many])
                                .map(|ends| (index * strides[many], ends.map(Taps::<TAPS>::at))),
                        );
                    }
                }
                for (system, sums) in self.sums.iter().enumerate() {
                    line.fill(0.0);
                    for (end, sign) in across.into_iter().zip([-1.0, 1.0]) {
                        let Taps { first, weights } = Taps::<TAPS>::at(end);
                        for (sums, weight) in
                            sums[few][first * len..].chunks_exact(len).zip(weights)
                        {
                            line.iter_mut()
                                .zip(sums)
                                .for_each(|(value, sum)| *value += sign * weight * sum);
                        }
                    }
                    let sum = |taps: &Taps<TAPS>| {
                        let near = &line[taps.first..][..TAPS];
                        (0..TAPS).map(|tap| taps.weights[tap] * near[tap]).sum::<f64>()
                    };
                    for (offset, [low, high]) in &lit {
                        field[index * strides[few] + offset + system] += sum(high) - sum(low);
                    }
                }
            }
        }
        field
    }

    /// Where in the sums a rectangle's two edges lie, as seen from a place. `None` if it is out of range.
    fn ends(&self, at: f64, [far, near]: [i64; 2]) -> Option<[f64; 2]> {
        let side = self.side as f64;
        let end = |edge: i64| {
            ((at - edge as f64) / self.pixel + side / 2.0).clamp(0.0, side) + PADDING as f64
        };
        Some([end(far), end(near)]).filter(|[low, high]| low < high)
    }
}
