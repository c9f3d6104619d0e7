//! Which jobs of a run this process does. Every process of a run plans the same jobs, so a job's
//! name is all that they need to agree on.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::sync::Mutex;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::PassError;
use crate::threads;

/// By the name of a list of jobs, and the job's place in it.
pub(crate) type Results = BTreeMap<(String, usize), Vec<u8>>;

#[derive(Clone, Copy, Default)]
pub(crate) enum Share<'a> {
    #[default]
    All,
    /// Every `count`th job and nothing else, for another process to join.
    Task { index: usize, count: usize, done: &'a Mutex<Results> },
    /// All that is no job, with what the tasks have done.
    Join(&'a Results),
}

impl Share<'_> {
    pub fn is_task(self) -> bool {
        matches!(self, Self::Task { .. })
    }

    /// The result of each job, or `None` in a task. `turn` spreads short lists over the tasks.
    /// The jobs are named by their `plan` too, so that results of another plan can never be taken for theirs.
    pub fn jobs<T: Serialize + DeserializeOwned + Send>(
        self,
        (name, turn): (&str, usize),
        plan: &dyn Debug,
        count: usize,
        work: &(dyn Fn(usize) -> Result<T, PassError> + Sync),
    ) -> Result<Option<Vec<T>>, PassError> {
        let name = &*blake3::hash(format!("{name} {plan:?}").as_bytes()).to_hex();
        let own = Vec::from_iter((0..count).filter(|job| self.does(turn + job)));
        let done =
            threads::each_alone(own.len(), &|nth| self.deliver(name, own[nth], work(own[nth])?));
        let done: Option<Vec<T>> =
            done.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().collect();
        Ok(match self {
            Self::All => done,
            Self::Task { .. } => None,
            Self::Join(results) => Some(threads::each(count, |job| stored(results, name, job))),
        })
    }

    /// The same for one job, which runs on this thread.
    pub fn job<T: Serialize + DeserializeOwned>(
        self,
        (name, turn): (&str, usize),
        work: impl FnOnce() -> Result<T, PassError>,
    ) -> Result<Option<T>, PassError> {
        match self {
            Self::Join(results) => Ok(Some(stored(results, name, 0))),
            _ if self.does(turn) => self.deliver(name, 0, work()?),
            _ => Ok(None),
        }
    }

    fn does(self, turn: usize) -> bool {
        match self {
            Self::All => true,
            Self::Task { index, count, .. } => turn % count == index,
            Self::Join(_) => false,
        }
    }

    /// A task keeps the result for the join.
    fn deliver<T: Serialize>(
        self,
        name: &str,
        job: usize,
        result: T,
    ) -> Result<Option<T>, PassError> {
        let Self::Task { done, .. } = self else { return Ok(Some(result)) };
        let bytes = postcard::to_stdvec(&result).expect("a result is plain data");
        done.lock().expect("no holder panics").insert((name.to_owned(), job), bytes);
        Ok(None)
    }
}

fn stored<T: DeserializeOwned>(results: &Results, name: &str, job: usize) -> T {
    postcard::from_bytes(&results[&(name.to_owned(), job)]).expect("this program wrote it")
}
