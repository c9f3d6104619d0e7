use rayon::prelude::*;

const BATCH: usize = 2048;

/// `word` of each index in turn. A batch is worded in parallel, and only one is held at a time.
pub(super) fn in_batches<T: Send>(
    len: usize,
    word: impl Fn(usize) -> T + Sync,
) -> impl Iterator<Item = T> {
    (0..len).step_by(BATCH).flat_map(move |start| {
        let batch = (start..len.min(start + BATCH)).into_par_iter().with_min_len(64);
        batch.map(&word).collect::<Vec<_>>()
    })
}
