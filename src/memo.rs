//! Answers that are worked out once, because a layout repeats its cells.

use std::convert::Infallible;
use std::hash::{BuildHasher, Hash};
use std::sync::Mutex;

use rustc_hash::{FxBuildHasher, FxHashMap};

/// Threads seldom wait for the same one.
const SHARDS: usize = 61;

pub(crate) struct Memo<K, V>([Mutex<FxHashMap<K, V>>; SHARDS]);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Mutex::default()))
    }
}

impl<K: Clone + Eq + Hash, V: Clone> Memo<K, V> {
    /// What `make` gives must depend on the key alone. Two threads may both make it; they get the same one.
    pub fn get(&self, key: &K, make: impl FnOnce() -> V) -> V {
        let Ok(value) = self.try_get(key, || Ok::<_, Infallible>(make()));
        value
    }

    pub fn try_get<E>(&self, key: &K, make: impl FnOnce() -> Result<V, E>) -> Result<V, E> {
        let shard = &self.0[FxBuildHasher.hash_one(key) as usize % SHARDS];
        let shard = || shard.lock().expect("no holder panics");
        if let Some(known) = shard().get(key) {
            return Ok(known.clone());
        }
        let (key, made) = (key.clone(), make()?);
        Ok(shard().entry(key).or_insert(made).clone())
    }
}
