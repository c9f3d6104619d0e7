//! Long lists in which most items repeat: each thread remembers its answers.

use std::hash::Hash;
use std::sync::{Mutex, MutexGuard};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Where little repeats, this keeps the memory small.
const MOST_REMEMBERED: usize = 1 << 17;

/// The results in order. A thread takes one item at a time, and passes its `State` on to the next.
/// No result may depend on that state.
pub(super) fn each_with_state<Item: Sync, State: Send, T: Send>(
    items: &[Item],
    new: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, &Item) -> T + Sync,
) -> Vec<T> {
    let idle = Mutex::default();
    let idle =
        || -> MutexGuard<Vec<State>> { idle.lock().expect("pushing and popping do not panic") };
    let result = |item| {
        let mut state = idle().pop().unwrap_or_else(&new);
        let result = work(&mut state, item);
        idle().push(state);
        result
    };
    items.par_iter().with_max_len(1).map(result).collect()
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
