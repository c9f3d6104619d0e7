//! Long lists that threads make and read in parts. Joining such a list would copy it on one thread.

use rayon::prelude::*;

/// Fewer items are not worth sharing between threads.
const AT_ONCE: usize = 1 << 10;

/// Every item's run and its place in that, where run `r` holds the items from `start(r)` up to `start(r + 1)`.
pub(crate) fn places_in_runs(
    runs: usize,
    start: impl Fn(usize) -> usize + Clone + Send + Sync,
) -> impl IndexedParallelIterator<Item = (usize, usize)> + Clone {
    let items = (0..start(runs)).into_par_iter().with_min_len(AT_ONCE);
    let place = move |(run, held): &mut (usize, std::ops::Range<usize>), item: usize| {
        if !held.contains(&item) {
            // Items come in order, so strides that double find the next run at once, and any run soon.
            let mut stride = 1;
            *run = if item < held.start { 0 } else { *run };
            while start(*run + 1) <= item {
                stride =
                    if *run + stride < runs && start(*run + stride) <= item { stride } else { 1 };
                (*run, stride) = (*run + stride, 2 * stride);
            }
            *held = start(*run)..start(*run + 1);
        }
        (*run, item - held.start)
    };
    items.map_init(|| (0, 0..0), place)
}

/// One list, in order.
pub(crate) struct Batches<T>(pub Vec<Vec<T>>);

impl<T> Batches<T> {
    pub fn len(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> + Clone {
        self.0.iter().flatten()
    }

    pub fn into_vec(mut self) -> Vec<T> {
        if self.0.len() == 1 {
            return self.0.swap_remove(0);
        }
        let mut all = Vec::with_capacity(self.len());
        self.0.into_iter().for_each(|batch| all.extend(batch));
        all
    }
}

impl<T: Send + Sync> Batches<T> {
    pub fn par_iter(&self) -> impl IndexedParallelIterator<Item = &T> + Clone {
        let ends = self.0.iter().scan(0, |end, batch| {
            *end += batch.len();
            Some(*end)
        });
        let starts: std::sync::Arc<[usize]> = [0].into_iter().chain(ends).collect();
        let places = places_in_runs(self.0.len(), move |batch| starts[batch]);
        places.map(|(batch, index)| &self.0[batch][index])
    }

    /// Takes out the items that are chosen. It does not branch, so the choice may be at random.
    pub fn extract(&mut self, is_chosen: impl Fn(&T) -> bool + Sync) -> Self
    where
        T: Copy,
    {
        let extract = |batch: &mut Vec<T>| {
            let (mut chosen, mut count) = (batch.clone(), 0);
            for index in 0..batch.len() {
                let item = batch[index];
                (chosen[count], batch[index - count]) = (item, item);
                count += usize::from(is_chosen(&item));
            }
            batch.truncate(batch.len() - count);
            chosen[..count].to_vec()
        };
        Self(self.0.par_iter_mut().map(extract).collect())
    }

    pub fn retain(&mut self, keep: impl Fn(&T) -> bool + Sync) {
        self.0.par_iter_mut().for_each(|batch| batch.retain(&keep));
    }
}

#[test]
fn any_stretch_of_batches_reads_as_the_joined_list() {
    let mut random = fastrand::Rng::with_seed(1);
    for count in (0..40).chain([3000]) {
        let batch = |_| (0..random.usize(..4).pow(2)).map(|_| random.u32(..)).collect();
        let batches = Batches((0..count).map(batch).collect());
        let skipped = random.usize(..=batches.len());
        assert_eq!(
            batches.par_iter().skip(skipped).collect::<Vec<_>>(),
            batches.iter().skip(skipped).collect::<Vec<_>>()
        );
    }
}
