//! Which parts of a layer are near each other. Most shapes are a few rectangles, and it is quicker to
//! pair those up than to pair the parts' boxes, which overlap far more often, and then look inside.

use super::bands::Item;
use super::near_pairs::pairs_of;
use super::{Batches, Features, Groups, Layer, Point};

/// Where more than one part in so many is no few rectangles, all are paired by their boxes.
const PARTS_PER_OTHER: usize = 4;

impl Layer {
    /// What is kept of the parts `a < b` that come within `reach` along both axes. Either `by_part` sees
    /// such a pair once, or `by_rect` sees it for each two of their rectangles that come so near, with
    /// the gap between those along each axis, which is negative where they overlap.
    pub fn contacts<T: Send>(
        &self,
        reach: i64,
        by_rect: impl Fn([u32; 2], Point) -> Option<T> + Sync,
        by_part: &(dyn Fn(u32, u32) -> Option<T> + Sync),
    ) -> Batches<T> {
        let Some((items, others)) = self.rect_items(reach) else {
            return self.near_pairs_by_tile(reach, by_part);
        };
        let mut found = pairs_of(items, |a, b| {
            let gap = |axis: usize| {
                let (low, high) = (a.low[axis].max(b.low[axis]), a.high[axis].min(b.high[axis]));
                i64::from(low) - i64::from(high) + reach
            };
            by_rect([a.id.min(b.id), a.id.max(b.id)], Point::new(gap(0), gap(1)))
        });
        if !others.is_empty() {
            let parts = others.iter().map(|&part| self.parts()[part as usize]).collect();
            found.0.push(self.with_parts(parts).near_pairs_with(self, reach, |a, b| {
                let a = others[a as usize];
                (a < b || others.binary_search(&b).is_err()).then(|| by_part(a.min(b), a.max(b)))?
            }));
        }
        found
    }

    /// With the parts that have none, ascending. `None` if those are many.
    fn rect_items(&self, reach: i64) -> Option<(Vec<Item>, Vec<u32>)> {
        let covers = self.shapes().iter().zip(0..).flat_map(|(shape, index)| {
            shape.cover().unwrap_or_default().iter().map(move |&rect| (index, rect))
        });
        let covers = Groups::new(self.shapes().len(), covers);
        let count = self.parts().iter().map(|part| covers[part.shape as usize].len()).sum();
        let (mut items, mut others, mut fits) = (Vec::with_capacity(count), Vec::new(), true);
        let mut narrow = |n: i64| {
            fits &= i32::try_from(n).is_ok();
            n as i32
        };
        for (part, id) in self.parts().iter().zip(0..) {
            let cover = &covers[part.shape as usize];
            if cover.is_empty() {
                others.push(id);
            }
            items.extend(cover.iter().map(|rect| rect.moved(part.at)).map(|rect| Item {
                low: [narrow(rect.left), narrow(rect.bottom)],
                high: [narrow(rect.right + reach), narrow(rect.top + reach)],
                id,
            }));
        }
        (fits && PARTS_PER_OTHER * others.len() <= self.len()).then_some((items, others))
    }

    pub fn features(&self) -> Features {
        if self.is_merged() {
            return Features::new(self.len(), []);
        }
        let touch =
            |a: u32, b: u32| self.get(a as usize).touches(self.get(b as usize)).then_some((a, b));
        let touching = self.contacts(0, |parts, _| Some(parts.into()), &touch);
        Features::new(self.len(), touching.iter().copied())
    }
}
