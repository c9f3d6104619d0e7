//! The few pieces that stay in memory. Any other is solved again when a report asks for it.

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::piece::Piece;
use crate::threads;

/// The first pieces are kept up to this many parts in all.
const KEPT_PARTS: usize = 1 << 20;

type Slot<'a> = Arc<OnceLock<Arc<Piece<'a>>>>;

/// By place in the tree.
#[derive(Default)]
pub(super) struct Store<'a> {
    offered: Mutex<FxHashMap<usize, Arc<Piece<'a>>>>,
    parts: AtomicUsize,
    /// Of each piece that may be asked for.
    conflicts: Mutex<BTreeMap<usize, usize>>,
    kept: FxHashMap<usize, Arc<Piece<'a>>>,
    recent: Mutex<VecDeque<(usize, Slot<'a>)>>,
}

impl<'a> Store<'a> {
    /// One that was solved on all threads is always kept, as it would be slow to solve on one.
    /// If only the first few conflicts will be `asked` for, only pieces with those are.
    pub fn offer(&self, place: usize, piece: Piece<'a>, is_large: bool, asked: Option<usize>) {
        let own = piece.solved.coloured.solution.broken.len();
        let is_asked = asked.is_none_or(|asked| {
            let mut conflicts = self.conflicts.lock().expect("no holder panics");
            let is_asked =
                own > 0 && conflicts.range(..place).map(|it| it.1).sum::<usize>() < asked;
            conflicts.extend(is_asked.then_some((place, own)));
            is_asked
        });
        if is_asked && self.parts.fetch_add(piece.size, Ordering::Relaxed) < KEPT_PARTS || is_large
        {
            self.offered.lock().expect("no holder panics").insert(place, piece.into());
        }
    }

    /// After the last offer.
    pub fn close(&mut self) {
        self.kept = std::mem::take(self.offered.get_mut().expect("no holder panics"));
    }

    pub fn kept(&self, place: usize) -> Option<&Arc<Piece<'a>>> {
        self.kept.get(&place)
    }

    pub fn with<T>(
        &self,
        place: usize,
        solve: impl FnOnce() -> Piece<'a> + Send,
        read: impl FnOnce(&Piece<'a>) -> T,
    ) -> T {
        if let Some(piece) = self.kept(place) {
            return read(piece);
        }
        let slot = {
            let mut recent = self.recent.lock().expect("no holder panics");
            let known = recent.iter().position(|it| it.0 == place).and_then(|at| recent.remove(at));
            let slot = known.map_or_else(Slot::default, |it| it.1);
            recent.push_front((place, slot.clone()));
            recent.truncate(4 + 2 * rayon::current_num_threads());
            slot
        };
        read(slot.get_or_init(|| threads::alone(solve).into()))
    }
}
