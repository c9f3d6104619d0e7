use rayon::{ThreadPool, ThreadPoolBuilder};

/// Nothing recurses deeper than a deck's nesting, but a thread that waits takes up other work on
/// top of its own. All of it counts towards a cap on memory, used or not.
const STACK_BYTES: usize = 4 << 20;

/// The pool that every check runs in. With no count, it has one thread per core.
pub(crate) fn pool(count: Option<usize>) -> Result<ThreadPool, String> {
    let pool = ThreadPoolBuilder::new().num_threads(count.unwrap_or(0)).stack_size(STACK_BYTES);
    pool.build().map_err(|error| {
        format!("cannot start the threads, for lack of memory or of processes: {error}")
    })
}
