//! Shapes as the plain rings that mask formats hold: no holes, and a bounded number of corners.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Point, Shape};

impl Shape {
    /// Rings of at most `most_corners`, none crossing itself, whose union is exactly the shape.
    pub fn rings(&self, most_corners: usize) -> Vec<Vec<Point>> {
        if self.contours().count() == 1 && self.points().len() <= most_corners {
            return vec![self.points().to_vec()];
        }
        if let Some(rects) = self.rects() {
            return rects.iter().map(|rect| rect.corners().to_vec()).collect();
        }
        // Cuts run from corner to corner, since a slanted edge may have no other whole point.
        let triangles = self.triangles();
        let sides = |&[a, b, c]: &[Point; 3]| [((c, a), b), ((b, c), a), ((a, b), c)];
        let mut apexes: FxHashMap<_, _> = triangles.iter().flat_map(sides).collect();
        let mut rings = Vec::new();
        for [a, b, _] in triangles {
            // A ring swells over one triangle after another, unless it would touch itself.
            let (mut ring, mut open) = (Vec::new(), vec![(a, b), (b, a)]);
            let mut corners = FxHashSet::from_iter([a, b]);
            while let Some((from, to)) = open.pop() {
                match apexes.get(&(to, from)) {
                    Some(&apex) if corners.len() < most_corners && corners.insert(apex) => {
                        sides(&[to, from, apex]).iter().for_each(|side| _ = apexes.remove(&side.0));
                        open.extend([(apex, to), (from, apex)]);
                    }
                    _ => ring.push(from),
                }
            }
            rings.extend((ring.len() > 2).then_some(ring));
        }
        rings
    }
}
