//! `check --slurm`: the run's jobs as a job array, and a job after it that joins them.
//!
//! Every job is this program with the user's own arguments, and a [`Role`]. Slurm's word on how a job
//! ended is not trusted: only the files that it left count.

mod queue;
mod role;
mod submit;
mod work;

pub(super) use role::Role;
pub(super) use work::{SlurmArgs, Work};
