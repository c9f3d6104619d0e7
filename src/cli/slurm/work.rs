//! The folder that the jobs of a run share, and the result that each task leaves there.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::role::Role;
use crate::cli::failure::Failure;
use crate::cli::output::Outputs;
use crate::cli::session::Session;
use crate::cli::terminal::Verdict;
use crate::db::Wanted;
use crate::engine::{self, Results, Settings, Share, Tiling};

#[derive(clap::Args)]
pub(in crate::cli) struct SlurmArgs {
    /// Share the work between this many Slurm jobs; the result is the same
    #[arg(long, value_name = "JOBS", requires = "work", value_parser = clap::value_parser!(u16).range(1..))]
    slurm: Option<u16>,
    /// A folder that all nodes see, for the jobs' results; a second run resumes from it
    #[arg(long, value_name = "DIR", requires = "slurm")]
    work: Option<PathBuf>,
    /// Pass an option to sbatch, such as --sbatch=--mem=8G; may be repeated
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
}

pub(in crate::cli) struct Work<'a> {
    pub tasks: usize,
    pub options: &'a [String],
    /// Of the deck, the layout, the settings and the program. It names the folder, so other work is never met.
    pub fingerprint: String,
    pub folder: PathBuf,
}

impl<'a> Work<'a> {
    /// `None` without `--slurm`.
    pub fn open(
        args: &'a SlurmArgs,
        role: Option<&Role>,
        session: &Session,
        wanted: &Wanted,
    ) -> Result<Option<Self>, Failure> {
        let Some((tasks, parent)) = args.slurm.zip(args.work.as_ref()) else { return Ok(None) };
        if role.is_none() {
            super::queue::find_slurm()?;
        }
        let program = std::env::current_exe().map_err(|error| Failure::new(error.to_string()))?;
        let mut hasher = blake3::Hasher::new();
        hasher
            .update(format!("{tasks} {wanted:?} {}", session.terms(&session.rules()?)).as_bytes());
        for path in [&program, &session.inputs.layout] {
            hasher.update(digest(path).map_err(|error| Failure::in_file(path, error))?.as_bytes());
        }
        let fingerprint = hasher.finalize().to_hex()[..32].to_owned();
        if role.is_some_and(|role| role.fingerprint != fingerprint) {
            return Err(Failure::new(
                "the deck, the layout or psmdrc changed after the jobs were submitted; run again",
            ));
        }
        let folder = parent.join(&fingerprint);
        let made = fs::create_dir_all(&folder).and_then(|()| folder.canonicalize());
        let folder = made.map_err(|error| {
            Failure::in_file(parent, format!("cannot be made a folder: {error}"))
        })?;
        Ok(Some(Self { tasks: tasks.into(), options: &args.sbatch, fingerprint, folder }))
    }

    pub fn file_of(&self, task: usize) -> PathBuf {
        self.folder.join(format!("task-{task}"))
    }

    /// Ties a result to its run and its task, and shows damage.
    fn seal(&self, task: usize, bytes: &[u8]) -> blake3::Hash {
        blake3::Hasher::new()
            .update(format!("{} {task}", self.fingerprint).as_bytes())
            .update(bytes)
            .finalize()
    }

    /// `None` unless the task has left a whole one.
    pub fn result_of(&self, task: usize) -> Option<Results> {
        let bytes = fs::read(self.file_of(task)).ok()?;
        let (seal, bytes) = bytes.split_first_chunk()?;
        (self.seal(task, bytes) == *seal).then(|| postcard::from_bytes(bytes).ok())?
    }

    /// Those of all tasks, for the job that joins them.
    pub fn results_for(&self, role: &Role) -> Result<Results, Failure> {
        let mut all = Results::new();
        for task in (0..self.tasks).filter(|_| !role.is_task) {
            let lost = || Failure::in_file(&self.file_of(task), "is missing or damaged");
            all.append(&mut self.result_of(task).ok_or_else(lost)?);
        }
        Ok(all)
    }

    pub fn run_task(&self, session: &Session, wanted: &Wanted) -> Result<Verdict, Failure> {
        let index = std::env::var("SLURM_ARRAY_TASK_ID").ok().and_then(|it| it.parse().ok());
        let index = index.ok_or_else(|| Failure::new("a task must be part of a job array"))?;
        let (layout, done) = (session.read_layout(wanted)?, Mutex::default());
        let (settings, cells) = (session.settings(&layout), session.cells(&layout)?);
        let share = Share::Task { index, count: self.tasks, done: &done };
        let settings = Settings { tiling: Tiling { share, ..settings.tiling }, ..settings };
        engine::run_rules(settings, &layout, &cells, &session.rules()?, &|_| ())
            .map_err(|error| session.pass_failure(error))?;
        let bytes = postcard::to_stdvec(&*done.lock().expect("no holder panics"))
            .expect("it is plain data");
        Outputs::beside([]).claim(&self.file_of(index))?.write(|out| {
            out.write_all(self.seal(index, &bytes).as_bytes())?;
            out.write_all(&bytes)
        })?;
        Ok(Verdict::Passed)
    }
}

fn digest(path: &Path) -> io::Result<blake3::Hash> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("is no plain file, so Slurm jobs cannot each read it"));
    }
    Ok(blake3::Hasher::new().update_reader(File::open(path)?)?.finalize())
}
