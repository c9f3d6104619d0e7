//! Submits what is left to do, waits, and prints what the joining job reported.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::queue::Queue;
use super::role::Role;
use super::work::Work;
use crate::cli::failure::Failure;
use crate::cli::output::{self, Outputs};
use crate::cli::terminal::{Terminal, Verdict};

/// A job that is lost this often is taken to need more time or memory than it gets.
const ATTEMPTS: usize = 3;
/// The pause between two looks at the queue grows with the wait, within these bounds.
const PAUSES: [Duration; 2] = [Duration::from_millis(200), Duration::from_secs(30)];
/// So many looks in a row may fail, as while the controller restarts.
const FAILED_LOOKS: usize = 10;

/// The files in which a job's output and exit code are noted.
struct Log(PathBuf);

impl Log {
    fn code(&self) -> Option<u8> {
        fs::read_to_string(self.0.with_extension("code")).ok()?.trim().parse().ok()
    }

    fn errors(&self) -> String {
        fs::read_to_string(self.0.with_extension("err")).unwrap_or_default()
    }

    /// What psmdrc refused once, it would refuse again.
    fn refusal(&self) -> Result<(), Failure> {
        if self.code() == Some(2) { Err(Failure(self.errors())) } else { Ok(()) }
    }
}

impl Work<'_> {
    pub fn submit(&self, outputs: &Outputs, terminal: &Terminal) -> Result<Verdict, Failure> {
        if let Some(stream) = outputs.stream() {
            return Err(Failure::in_file(
                stream,
                "is no plain file, so a Slurm job cannot write it",
            ));
        }
        let unusable = |error: io::Error| Failure::in_file(&self.folder, error);
        let mut why = String::new();
        for attempt in 0..ATTEMPTS {
            let logs = tempfile::Builder::new()
                .prefix("psmdrc-")
                .tempdir_in(&self.folder)
                .map_err(unusable)?;
            let name = logs.path().file_name().unwrap_or_default().display().to_string();
            let queue = Queue::new(name, self.options).map_err(unusable)?;
            let left = self.left();
            let again = if attempt > 0 { format!("{why}; ") } else { String::new() };
            terminal.progress.say(&format!(
                "{again}submitting {} of {} tasks, and the job that joins them",
                left.len(),
                self.tasks
            ));
            self.attempt(&queue, &left, logs.path(), terminal)?;

            let join = Log(logs.path().join("join"));
            if let Some(code @ (0 | 1)) = join.code() {
                terminal.progress.clear();
                let mut report = File::open(join.0.with_extension("out")).map_err(unusable)?;
                output::print(|out| io::copy(&mut report, out).map(drop))?;
                _ = io::stderr().write_all(join.errors().as_bytes());
                return Ok(if code == 0 { Verdict::Passed } else { Verdict::Failed });
            }
            why = match self.left().first() {
                Some(task) => format!("task {task} was lost or killed"),
                None => join.refusal().map(|()| "the joining job was lost or killed".into())?,
            };
        }
        Err(Failure::new(format!(
            "{why}, in the last of {ATTEMPTS} attempts; see that all nodes share the inputs and {}, or ask for more with \
             --sbatch=--mem=… or --sbatch=--time=…; a second run resumes",
            self.folder.display()
        )))
    }

    /// The tasks without a whole result.
    fn left(&self) -> Vec<usize> {
        (0..self.tasks).filter(|&task| self.result_of(task).is_none()).collect()
    }

    fn command(&self, is_task: bool, terminal: &Terminal) -> Result<Vec<OsString>, Failure> {
        let role = Role { is_task, colour: terminal.colour, fingerprint: self.fingerprint.clone() };
        let program = std::env::current_exe().map_err(|error| Failure::new(error.to_string()))?;
        let own = [program.into(), format!("--role={role}").into()];
        Ok(own.into_iter().chain(std::env::args_os().skip(1)).collect())
    }

    /// Returns once the join has ended, or a task is known to be lost.
    fn attempt(
        &self,
        queue: &Queue,
        tasks: &[usize],
        logs: &Path,
        terminal: &Terminal,
    ) -> Result<(), Failure> {
        let (mut array, mut after) = (None, Vec::new());
        if !tasks.is_empty() {
            let runs = tasks
                .chunk_by(|a, b| a + 1 == *b)
                .map(|it| format!("{}-{}", it[0], it[it.len() - 1]));
            let option = format!("--array={}", Vec::from_iter(runs).join(","));
            let id = queue.submit(&[option], &logs.join("task"), &self.command(true, terminal)?)?;
            // After any end, since the join goes by the files. It then never waits in vain.
            after.push(format!("--dependency=afterany:{id}"));
            array = Some(id);
        }
        queue.submit(&after, &logs.join("join"), &self.command(false, terminal)?)?;

        let (progress, start) = (&terminal.progress, Instant::now());
        progress.stage("tasks", tasks.len());
        let (mut running, mut failed_looks) = (tasks.to_vec(), 0);
        loop {
            let active = queue.active();
            let log = |task: &usize| Log(logs.join(format!("task{task}")));
            for ended in running.extract_if(.., |task| log(task).code().is_some()) {
                log(&ended).refusal()?;
                progress.step("tasks");
            }
            match active {
                Ok(jobs) if jobs.is_empty() => return Ok(()),
                Ok(jobs) if array.take_if(|id| !jobs.contains(id)).is_some() => {
                    if !self.left().is_empty() {
                        return Ok(());
                    }
                    progress.stage("joining", 1);
                    progress.say("all tasks are done; joining them");
                }
                Ok(_) => failed_looks = 0,
                Err(failure) if failed_looks == FAILED_LOOKS => return Err(failure),
                Err(_) => failed_looks += 1,
            }
            sleep((start.elapsed() / 20).clamp(PAUSES[0], PAUSES[1]));
        }
    }
}
