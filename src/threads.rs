use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Enough to keep threads busy when some items take far longer than others.
const STRETCHES: usize = 512;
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

/// `work` of each index, in parallel and in order. Prefer these helpers to rayon's iterators, each
/// use of which is compiled anew; they copy the results once, which only the hottest loops mind.
pub(crate) fn each<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    in_stretches(count, &|stretch| stretch.map(&work).collect())
}

pub(crate) fn map<'a, I: Sync, T: Send>(
    items: &'a [I],
    work: impl Fn(&'a I) -> T + Sync,
) -> Vec<T> {
    each(items.len(), |index| work(&items[index]))
}

pub(crate) fn flat_each<T: Send, I: IntoIterator<Item = T>>(
    count: usize,
    work: impl Fn(usize) -> I + Sync,
) -> Vec<T> {
    in_stretches(count, &|stretch| stretch.flat_map(&work).collect())
}

pub(crate) fn in_stretches<T: Send>(
    count: usize,
    work: &(dyn Fn(Range<usize>) -> Vec<T> + Sync),
) -> Vec<T> {
    let size = count.div_ceil(STRETCHES).max(1);
    let made: Vec<Mutex<Vec<T>>> = (0..count.div_ceil(size)).map(|_| Mutex::default()).collect();
    for_each(made.len(), &|index| {
        let results = work(index * size..count.min((index + 1) * size));
        *made[index].lock().expect("no holder panics") = results;
    });
    let mut all = Vec::with_capacity(count);
    for stretch in made {
        all.append(&mut stretch.into_inner().expect("no holder panics"));
    }
    all
}

/// Runs `work` on a thread that shares none of it. The caller takes up nothing else meanwhile, so it may hold a lock.
pub(crate) fn alone<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let pool = pool(Some(1)).expect("a thread can be started");
    let outcome = std::thread::scope(|scope| scope.spawn(|| pool.install(work)).join());
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// As [`each`], for items that take much memory: a thread has only one in hand at a time.
pub(crate) fn each_alone<T: Send>(count: usize, work: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    if count == 1 {
        return vec![work(0)];
    }
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count);
    let mut done = flat_each(rayon::current_num_threads().min(count), |_| {
        alone(|| Vec::from_iter(std::iter::from_fn(take).map(|index| (index, work(index)))))
    });
    done.sort_unstable_by_key(|it| it.0);
    done.into_iter().map(|it| it.1).collect()
}

fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}
