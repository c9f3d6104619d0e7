use crate::threads;

pub(super) const BATCH: usize = 2048;

/// `word` of each index in turn. A batch is worded in parallel, and only one is held at a time.
pub(super) fn in_batches<T: Send>(
    len: usize,
    word: impl Fn(usize) -> T + Sync,
) -> impl Iterator<Item = T> {
    in_batches_of(BATCH, len, word)
}

pub(super) fn in_batches_of<T: Send>(
    size: usize,
    len: usize,
    word: impl Fn(usize) -> T + Sync,
) -> impl Iterator<Item = T> {
    (0..len)
        .step_by(size)
        .flat_map(move |start| threads::each(size.min(len - start), |index| word(start + index)))
}
