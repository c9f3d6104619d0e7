use crate::threads;

const BATCH: usize = 2048;

/// `word` of each index in turn. A batch is worded in parallel, and only one is held at a time.
pub(super) fn in_batches<T: Send>(
    len: usize,
    word: impl Fn(usize) -> T + Sync,
) -> impl Iterator<Item = T> {
    (0..len)
        .step_by(BATCH)
        .flat_map(move |start| threads::each(BATCH.min(len - start), |index| word(start + index)))
}
