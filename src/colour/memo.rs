//! Answers to hard blocks, kept because a layout repeats its cells and via arrays.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::Edge;
use super::block::Block;
use super::network::{Answer, Network, Variable};
use super::presence::Role;

/// All that an answer depends on, so it does not matter which thread finds it first.
type Key = (Vec<Edge>, Vec<Option<Role>>, Vec<(u32, u32)>, Vec<Variable>);

#[derive(Default)]
pub(super) struct Memo(Mutex<FxHashMap<Key, Answer>>);

impl Memo {
    pub(super) fn answer(
        &self,
        block: &Block,
        network: &Network,
        solve: impl FnOnce() -> Answer,
    ) -> Answer {
        let key = (
            block.edges.clone(),
            block.roles.clone(),
            block.exclusions.clone(),
            network.variables.clone(),
        );
        let answers = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(answer) = answers().get(&key) {
            return answer.clone();
        }
        let answer = solve();
        answers().insert(key, answer.clone());
        answer
    }
}
