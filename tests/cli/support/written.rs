use gds21::{GdsElement, GdsLibrary};

use super::{Layer, Point, Rect};

/// A GDSII file that psmdrc wrote. Its cells are taken together, and references are not followed.
pub struct Written(pub GdsLibrary);

impl Written {
    pub fn parse(bytes: &[u8]) -> Self {
        Self(GdsLibrary::from_bytes(bytes).unwrap())
    }

    /// Each without its closing point.
    pub fn polygons(&self, layer: Layer) -> Vec<Vec<Point>> {
        let on_layer = |element: &GdsElement| match element {
            GdsElement::GdsBoundary(found)
                if (found.layer as u16, found.datatype as u16) == layer =>
            {
                Some(
                    found.xy[..found.xy.len() - 1].iter().map(|point| (point.x, point.y)).collect(),
                )
            }
            _ => None,
        };
        self.0.structs.iter().flat_map(|cell| &cell.elems).filter_map(on_layer).collect()
    }

    /// The polygons' bounds, sorted.
    pub fn boxes(&self, layer: Layer) -> Vec<Rect> {
        let hull = |(l, b, r, t): Rect, &(x, y): &Point| (l.min(x), b.min(y), r.max(x), t.max(y));
        let bounds = |polygon: Vec<Point>| {
            polygon.iter().fold((i32::MAX, i32::MAX, i32::MIN, i32::MIN), hull)
        };
        let mut boxes: Vec<Rect> = self.polygons(layer).into_iter().map(bounds).collect();
        boxes.sort_unstable();
        boxes
    }

    /// Whether the layer covers the middle of the unit square above and right of the point.
    pub fn covers(&self, layer: Layer, (x, y): Point) -> bool {
        let (x, y) = (f64::from(x) + 0.5, f64::from(y) + 0.5);
        let passes_right = |(a, b): &(&Point, &Point)| {
            let [ax, ay, bx, by] = [a.0, a.1, b.0, b.1].map(f64::from);
            (ay > y) != (by > y) && x < ax + (y - ay) * (bx - ax) / (by - ay)
        };
        self.polygons(layer).iter().any(|ring| {
            ring.iter().zip(ring.iter().cycle().skip(1)).filter(passes_right).count() % 2 == 1
        })
    }
}
