//! Shapes as the plain rings that mask formats hold: no holes, and a bounded number of corners.

use super::shape::twice_signed_area;
use super::{Point, Rect, Region, Shape};

impl Shape {
    /// Rings of at most `most_corners` whose union is the shape.
    pub fn rings(&self, most_corners: usize) -> Vec<Vec<Point>> {
        let contours = self.contours().count();
        if contours == 1 && self.points().len() <= most_corners {
            return vec![self.points().to_vec()];
        }
        if let Some(rects) = self.rects() {
            return rects.iter().map(|rect| rect.corners().to_vec()).collect();
        }
        if self.points().len() + 2 * contours <= most_corners {
            return self.bridged();
        }
        // Too large: halve it. A slanted edge may be cut between whole units, and is then rounded.
        let (bounds, whole) = (self.bounds(), Region::from(self.clone()));
        let half = if bounds.width() > bounds.height() {
            Rect { right: bounds.centre().x, ..bounds }
        } else {
            Rect { top: bounds.centre().y, ..bounds }
        };
        let half = Region::from_rects([half]);
        [whole.and(&half), whole.not(&half)]
            .iter()
            .flat_map(Region::shapes)
            .flat_map(|shape| shape.rings(most_corners))
            .collect()
    }

    /// The shape, taken apart where it is joined at single points.
    pub fn lobes(&self) -> Vec<Self> {
        let outer: Vec<&[Point]> =
            self.contours().filter(|contour| twice_signed_area(contour) > 0).collect();
        if outer.len() == 1 {
            return vec![self.clone()];
        }
        let whole = Region::from(self.clone());
        let filled = outer.into_iter().flat_map(Self::from_ring);
        filled.flat_map(|lobe| whole.and(&lobe.into()).into_shapes()).collect()
    }

    /// Each further contour is tied to the nearest corner so far, by a bridge that is walked both ways.
    fn bridged(&self) -> Vec<Vec<Point>> {
        if self.contours().all(|contour| twice_signed_area(contour) > 0) {
            return self.contours().map(<[Point]>::to_vec).collect();
        }
        let mut ring: Vec<Point> = Vec::new();
        for contour in self.contours() {
            let start = contour[0];
            match (0..ring.len()).min_by_key(|&i| (ring[i] - start).dot(ring[i] - start)) {
                Some(nearest) => {
                    let detour =
                        [ring[nearest]].into_iter().chain(contour.iter().copied()).chain([start]);
                    ring.splice(nearest..nearest, detour);
                }
                None => ring.extend(contour),
            }
        }
        ring.dedup();
        vec![ring]
    }
}
