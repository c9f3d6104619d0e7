//! A placed design holds the same two shapes, the same way apart, again and again.

use std::hash::BuildHasher;
use std::sync::Mutex;

use rustc_hash::FxBuildHasher;

use super::Layer;

/// A library's cells hold about this many near pairs, in all their orientations.
const REMEMBERED: usize = 1 << 16;
/// A layer with fewer parts, or fewer for each of its shapes, does not repay the table.
const MANY_PARTS: usize = 1 << 15;
const MANY_COPIES: usize = 4;

/// The two shapes, and how far apart they lie.
type Key = ([u32; 2], [i32; 2]);

/// One thread's, on a cache line of its own.
#[repr(align(128))]
struct Recent<V>(Mutex<Vec<Option<(Key, V)>>>);

impl Layer {
    /// Measures two parts, or recalls the answer for two like them. It must not depend on where they are.
    pub fn remembering<V: Copy + Send>(
        &self,
        measure: impl Fn(u32, u32) -> V + Sync,
    ) -> impl Fn(u32, u32) -> V + Sync {
        let repeats = self.len() >= MANY_PARTS.max(MANY_COPIES * self.shapes().len());
        let threads = if repeats { rayon::current_num_threads() } else { 0 };
        let tables: Vec<Recent<V>> = (0..threads).map(|_| Recent(Mutex::default())).collect();
        move |a, b| {
            if repeats
                && let [first, second] = [a, b].map(|part| self.parts()[part as usize])
                && ![first, second].iter().all(|&it| self.place(it).shape.is_rectangle())
                && let apart = second.at - first.at
                && let (Ok(x), Ok(y)) = (apart.x.try_into(), apart.y.try_into())
                && let Some(table) = tables.get(rayon::current_thread_index().unwrap_or(0))
                && let Ok(mut table) = table.0.try_lock()
            {
                let key = ([first.shape, second.shape], [x, y]);
                table.resize(REMEMBERED, None);
                let slot = &mut table[FxBuildHasher.hash_one(key) as usize % REMEMBERED];
                return match *slot {
                    Some((known, answer)) if known == key => answer,
                    _ => slot.insert((key, measure(a, b))).1,
                };
            }
            measure(a, b)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Part, Point, Shape};

    #[test]
    fn a_recalled_answer_is_the_measured_one() {
        let mut rng = fastrand::Rng::with_seed(1);
        let triangle =
            |size| Shape::from_ring(&[(0, 0), (size, 0), (0, size)].map(|(x, y)| Point::new(x, y)));
        let part =
            |_| Part { shape: rng.u32(..3), at: Point::new(rng.i64(..) % 99, rng.i64(0..3)) };
        let parts = (0..MANY_PARTS).map(part).collect();
        let layer = Layer::new((5..8).flat_map(triangle).collect(), parts);
        let measure = |a: u32, b: u32| {
            let [a, b] = [a, b].map(|part| layer.get(part as usize));
            (a.bounds().width(), b.bounds().moved(-a.at))
        };
        let recall = layer.remembering(measure);
        for _ in 0..4 * REMEMBERED {
            let [a, b] = [(); 2].map(|()| rng.u32(..MANY_PARTS as u32));
            assert_eq!(recall(a, b), measure(a, b));
        }
    }
}
