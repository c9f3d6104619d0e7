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
    fn range(&self) -> f64 {
        self.side as f64 / 2.0 * self.pixel
    }

    pub fn systems(&self) -> usize {
        self.systems
    }

    /// The field of the rectangles at each crossing of these xs and ys, by y, x and system.
    pub fn field(&self, rects: impl Iterator<Item = Rect>, places: [&[f64]; 2]) -> Vec<f64> {
        let (systems, row) = (self.systems, (self.side + 1) * self.systems);
        let mut field = vec![0.0; places[0].len() * places[1].len() * systems];
        // The sums are first brought down to one line, for each place on the axis that has fewer.
        let (few, many) = if places[0].len() < places[1].len() { (0, 1) } else { (1, 0) };
        let (in_sums, in_field) = ([systems, row], [systems, places[0].len() * systems]);
        let (mut line, mut weights) = (vec![0.0; row], [Vec::new(), Vec::new()]);
        for rect in rects {
            for (axis, edges) in
                [[rect.right, rect.left], [rect.top, rect.bottom]].into_iter().enumerate()
            {
                let lit = places[axis].iter().enumerate().filter_map(|(index, &at)| {
                    let in_kernel = |edge: i64| (at - edge as f64 + self.range()) / self.pixel;
                    let [low, high] =
                        edges.map(|edge| in_kernel(edge).clamp(0.0, self.side as f64));
                    (low < high).then(|| (index * in_field[axis], self.difference(low, high)))
                });
                weights[axis].clear();
                weights[axis].extend(lit);
            }
            for (first, across) in weights[few].iter().filter(|_| !weights[many].is_empty()) {
                line.fill(0.0);
                for &(at, weight) in across.as_flattened().iter().filter(|it| it.1 != 0.0) {
                    for system in 0..systems {
                        let sums =
                            self.sums[at * in_sums[few] + system..].iter().step_by(in_sums[many]);
                        let own = &mut line[system * (self.side + 1)..][..=self.side];
                        own.iter_mut().zip(sums).for_each(|(value, sum)| *value += weight * sum);
                    }
                }
                for (second, along) in &weights[many] {
                    for (value, line) in
                        field[first + second..].iter_mut().zip(line.chunks(self.side + 1))
                    {
                        *value += along
                            .as_flattened()
                            .iter()
                            .map(|&(at, weight)| weight * line[at])
                            .sum::<f64>();
                    }
                }
            }
        }
        field
    }

    /// The weights on the sums along one axis that give their rise from `low` to `high`.
    fn difference(&self, low: f64, high: f64) -> [[(usize, f64); TAPS]; 2] {
        [(low, -1.0), (high, 1.0)].map(|(at, sign)| {
            if at == 0.0 || at == self.side as f64 {
                return std::array::from_fn(|i| (at as usize, if i == 0 { sign } else { 0.0 }));
            }
            let taps = Taps::<TAPS>::at(at);
            // Past either end the sums stay as they are.
            let index = |i: usize| (taps.first + i as isize).clamp(0, self.side as isize) as usize;
            std::array::from_fn(|i| (index(i), sign * taps.weights[i]))
        })
    }
}
