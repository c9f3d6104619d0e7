use super::patch::{Patch, Place};

/// A block of square pixels, stored row by row from the lower left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Raster {
    pub origin: Place,
    pub pixel: f64,
    pub width: usize,
    pub height: usize,
}

impl Raster {
    pub fn far_corner(&self) -> Place {
        let [x, y] = self.origin;
        [x + self.width as f64 * self.pixel, y + self.height as f64 * self.pixel]
    }

    pub fn centre(&self) -> Place {
        [0, 1].map(|axis| self.origin[axis].midpoint(self.far_corner()[axis]))
    }

    /// The exact share of each pixel that the patches cover.
    pub fn coverage<'a>(&self, patches: impl IntoIterator<Item = &'a Patch>) -> Vec<f32> {
        let mut steps = vec![0.0; self.width * self.height];
        let in_pixels = |place: Place| [0, 1].map(|i| (place[i] - self.origin[i]) / self.pixel);
        for (a, b) in patches.into_iter().flat_map(Patch::edges) {
            self.add_edge(&mut steps, in_pixels(a), in_pixels(b));
        }
        for row in steps.chunks_exact_mut(self.width) {
            for x in 1..row.len() {
                row[x] += row[x - 1];
            }
        }
        steps
    }

    /// An edge that runs down covers all that is to its right, and one that runs up uncovers it.
    /// Each pixel records the change from its left neighbour.
    fn add_edge(&self, steps: &mut [f32], a: Place, b: Place) {
        if a[1] == b[1] {
            return;
        }
        let (sign, low, high) = if a[1] > b[1] { (1.0, b, a) } else { (-1.0, a, b) };
        let slope = (high[0] - low[0]) / (high[1] - low[1]);
        for y in low[1] as usize..(high[1].ceil() as usize).min(self.height) {
            let span = [low[1].max(y as f64), high[1].min(y as f64 + 1.0)];
            let [x0, x1] = span.map(|y| low[0] + (y - low[1]) * slope);
            let (left, right) = (x0.min(x1), x0.max(x1));
            let mut before = 0.0;
            for x in left as usize..(right.ceil() as usize + 1).min(self.width) {
                let covered = sign * (span[1] - span[0]) * share_right_of(left, right, x as f64);
                steps[y * self.width + x] += (covered - before) as f32;
                before = covered;
            }
        }
    }
}

/// How much of the column from `x` lies right of an edge that slants from `left` to `right`.
fn share_right_of(left: f64, right: f64, x: f64) -> f64 {
    if right - left < 1e-6 {
        return (x + 1.0 - left).clamp(0.0, 1.0);
    }
    let integral = |u: f64| if u < 1.0 { u.max(0.0).powi(2) / 2.0 } else { u - 0.5 };
    (integral(x + 1.0 - left) - integral(x + 1.0 - right)) / (right - left)
}
