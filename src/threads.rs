use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// The matching library recurses on nested blossoms. Stack that is not used costs nothing.
const STACK_BYTES: usize = 64 << 20;

/// The pool that every check runs in. With no count, it has one thread per core.
pub(crate) fn pool(count: Option<usize>) -> Result<ThreadPool, ThreadPoolBuildError> {
    ThreadPoolBuilder::new().num_threads(count.unwrap_or(0)).stack_size(STACK_BYTES).build()
}
