use crate::geometry::{Placed, Point};

pub(super) type Place = [f64; 2];

/// A polygon, or a part cut from one, as closed contours with the interior on their left.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub(super) owner: u32,
    pub(super) contours: Vec<Vec<Place>>,
    pub(super) low: Place,
    pub(super) high: Place,
}

impl Patch {
    /// Patches with one `owner` count as one feature. They must not overlap.
    pub fn new(owner: u32, contours: impl IntoIterator<Item: IntoIterator<Item = Point>>) -> Self {
        let place = |point: Point| [point.x as f64, point.y as f64];
        Self::of(owner, contours.into_iter().map(|c| c.into_iter().map(place).collect()).collect())
    }

    pub fn of_shape(owner: u32, placed: Placed) -> Self {
        Self::new(owner, placed.shape.contours().map(|c| c.iter().map(|&point| point + placed.at)))
    }

    fn of(owner: u32, contours: Vec<Vec<Place>>) -> Self {
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for place in contours.iter().flatten() {
            low = [low[0].min(place[0]), low[1].min(place[1])];
            high = [high[0].max(place[0]), high[1].max(place[1])];
        }
        Self { owner, contours, low, high }
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = (Place, Place)> {
        self.contours.iter().flat_map(|contour| ring(contour))
    }

    pub(super) fn area(&self) -> f64 {
        self.edges().map(|(a, b)| ((a[0] + b[0]) / 2.0 - self.low[0]) * (b[1] - a[1])).sum()
    }

    pub(super) fn perimeter(&self) -> f64 {
        self.edges().map(|(a, b)| (b[0] - a[0]).hypot(b[1] - a[1])).sum()
    }

    /// The part on one side of a line (Sutherland and Hodgman). Edges that run to and fro along
    /// the line are left in: they enclose no area.
    pub(super) fn side(&self, axis: usize, at: f64, above: bool) -> Self {
        let kept = |place: Place| if above { place[axis] > at } else { place[axis] < at };
        let clip = |contour: &Vec<Place>| {
            let mut clipped = Vec::new();
            for (a, b) in ring(contour) {
                if kept(a) {
                    clipped.push(a);
                }
                if kept(a) != kept(b) {
                    let along = (at - a[axis]) / (b[axis] - a[axis]);
                    let mut crossing = [at; 2];
                    crossing[1 - axis] = a[1 - axis] + along * (b[1 - axis] - a[1 - axis]);
                    clipped.push(crossing);
                }
            }
            (clipped.len() > 2).then_some(clipped)
        };
        Self::of(self.owner, self.contours.iter().filter_map(clip).collect())
    }

    pub(super) fn clipped(&self, low: Place, high: Place) -> Self {
        let column = self.side(0, low[0], true).side(0, high[0], false);
        column.side(1, low[1], true).side(1, high[1], false)
    }
}

fn ring(contour: &[Place]) -> impl Iterator<Item = (Place, Place)> {
    contour.iter().copied().zip(contour.iter().copied().cycle().skip(1))
}
