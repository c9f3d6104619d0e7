//! Long lists in which most items repeat: each thread takes a stretch, and remembers its answers.

use std::hash::Hash;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

const SHORTEST_STRETCH: usize = 1 << 8;
const SHORT_STRETCHES: usize = 1 << 8;
/// Where little repeats, this keeps the memory small.
const MOST_REMEMBERED: usize = 1 << 17;

/// The results in order. The stretches depend on the thread count, so what they add up to must not.
pub(super) fn in_stretches<T: Send>(
    count: usize,
    work: impl Fn(Range<usize>) -> T + Sync + Send,
) -> Vec<T> {
    let length = count.div_ceil(2 * rayon::current_num_threads()).max(SHORTEST_STRETCH);
    let stretch = |index: usize| index * length..count.min((index + 1) * length);
    (0..count.div_ceil(length)).into_par_iter().map(stretch).map(work).collect()
}

/// Like [`in_stretches`] for uneven work: the stretches are short, and one passes its `State` on to another.
/// No result may depend on that state.
pub(super) fn in_short_stretches<State: Send, T: Send>(
    count: usize,
    new: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, Range<usize>) -> T + Sync,
) -> Vec<T> {
    let (length, idle) = (count.div_ceil(SHORT_STRETCHES).max(SHORTEST_STRETCH), Mutex::default());
    let idle =
        || -> MutexGuard<Vec<State>> { idle.lock().expect("pushing and popping do not panic") };
    let stretch = |index: usize| {
        let mut state = idle().pop().unwrap_or_else(&new);
        let result = work(&mut state, index * length..count.min((index + 1) * length));
        idle().push(state);
        result
    };
    (0..count.div_ceil(length)).into_par_iter().with_max_len(1).map(stretch).collect()
}

pub(super) struct Recall<K, V>(FxHashMap<K, V>);

impl<K: Clone + Eq + Hash, V: Clone> Recall<K, V> {
    pub fn new() -> Self {
        Self(FxHashMap::default())
    }

    /// What `make` gives must depend on the key alone.
    pub fn get(&mut self, key: &K, make: impl FnOnce() -> V) -> V {
        if let Some(known) = self.0.get(key) {
            return known.clone();
        }
        if self.0.len() == MOST_REMEMBERED {
            self.0.clear();
        }
        self.0.entry(key.clone()).or_insert(make()).clone()
    }
}
