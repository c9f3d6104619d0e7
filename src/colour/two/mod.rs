//! Two colours, exactly: a block as a network of costs, its reductions, and the methods that finish it.

mod block;
mod dual;
mod eliminate;
mod exact;
pub(super) mod matching;
mod network;
mod order;
mod reduce;
mod shrinking;

pub(super) use block::{Block, HEAVIEST, Source};
pub(super) use dual::Dual;
pub(super) use exact::Exact;
pub(super) use network::*;
