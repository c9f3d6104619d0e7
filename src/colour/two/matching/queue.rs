//! Events by time. Those of one time keep their order, so trees grow breadth first and their paths stay short.

use std::collections::{BTreeMap, VecDeque};

/// In halves of a weight, so that two regions that grow towards each other meet at a whole time.
pub(super) type Time = i64;

pub(super) struct Queue {
    pub now: Time,
    current: VecDeque<u32>,
    later: BTreeMap<Time, Vec<u32>>,
    /// By event, the earliest time at which it is queued. Any other entry is stale.
    due: Vec<Time>,
}

impl Queue {
    pub(super) fn new(events: usize) -> Self {
        let due = vec![Time::MAX; events];
        Self { now: 0, current: VecDeque::new(), later: BTreeMap::new(), due }
    }

    /// Sees that the event comes up after this wait, or sooner.
    pub(super) fn push(&mut self, event: u32, wait: Time) {
        if self.now + wait < self.due[event as usize] {
            self.due[event as usize] = self.now + wait;
            match wait {
                0 => self.current.push_back(event),
                _ => self.later.entry(self.now + wait).or_default().push(event),
            }
        }
    }

    pub(super) fn pop(&mut self) -> Option<u32> {
        loop {
            let Some(event) = self.current.pop_front() else {
                let (time, events) = self.later.pop_first()?;
                self.now = time;
                self.current.extend(events);
                continue;
            };
            if self.due[event as usize] == self.now {
                self.due[event as usize] = Time::MAX;
                return Some(event);
            }
        }
    }
}
