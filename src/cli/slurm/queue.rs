//! Slurm's commands.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use crate::cli::failure::Failure;

/// Users' words reach a job as arguments, never as part of this. It notes the exit code last.
const SCRIPT: &str = r#"#!/bin/sh
log=$1$SLURM_ARRAY_TASK_ID
cd "$2" || exit
shift 2
"$@" >"$log.out" 2>"$log.err"
code=$?
echo $code >"$log.code"
exit $code
"#;

pub(super) fn find_slurm() -> Result<(), Failure> {
    ["sbatch", "squeue", "scancel"]
        .into_iter()
        .try_for_each(|it| run(Command::new(it).arg("--version"), "").map(drop))
}

/// Without the variables by which a user has `squeue` and `scancel` pass over some jobs.
fn unfiltered(program: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        if ["SQUEUE_", "SCANCEL_"]
            .iter()
            .any(|it| name.as_encoded_bytes().starts_with(it.as_bytes()))
        {
            command.env_remove(name);
        }
    }
    command
}

fn run(command: &mut Command, input: &str) -> Result<String, Failure> {
    let name = command.get_program().display().to_string();
    let started =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let output = started.and_then(|mut child| {
        // A command that refuses its options does not read this, and says why itself.
        _ = child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
        child.wait_with_output()
    });
    let output = output.map_err(|error| {
        Failure::new(format!("--slurm needs Slurm, but {name} cannot be run: {error}"))
    })?;
    let [said, complaint] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    if output.status.success() {
        return Ok(said.into());
    }
    Err(Failure::new(format!("{name} failed: {}", Vec::from_iter(complaint.lines()).join("; "))))
}

/// The jobs of one run, which share a name. They are cancelled when this is dropped, or the process dies.
pub(super) struct Queue<'a> {
    name: String,
    options: &'a [String],
    /// Waits for its input to close, which no way of ending this process can prevent.
    watcher: Child,
}

impl<'a> Queue<'a> {
    pub fn new(name: String, options: &'a [String]) -> io::Result<Self> {
        let script =
            r#"trap '' INT HUP TERM QUIT; read -r _; exec scancel --quiet --me --name="$1""#;
        let mut watcher = unfiltered("sh");
        watcher.args(["-c", script, "sh", &name]).stdin(Stdio::piped()).stdout(Stdio::null());
        Ok(Self { watcher: watcher.spawn()?, name, options })
    }

    /// The job writes to files that begin with `log`. Returns its id.
    pub fn submit(
        &self,
        own: &[String],
        log: &Path,
        command: &[OsString],
    ) -> Result<String, Failure> {
        let folder = std::env::current_dir().map_err(|error| Failure::new(error.to_string()))?;
        let mut sbatch = Command::new("sbatch");
        // The joining job would inherit this from an array that psmdrc itself runs in.
        sbatch.env_remove("SLURM_ARRAY_TASK_ID");
        sbatch.arg("--output=/dev/null").args(self.options).args(own);
        sbatch
            .args(["--parsable", "--job-name", &self.name, "/dev/stdin"])
            .arg(log)
            .arg(folder)
            .args(command);
        let answer = run(&mut sbatch, SCRIPT)?;
        let id = answer.trim().split(';').next().filter(|id| id.parse::<u64>().is_ok());
        id.map(String::from).ok_or_else(|| Failure::new(format!("sbatch gave no job id: {answer}")))
    }

    /// The ids of the jobs that wait or run. The tasks of an array have its id.
    pub fn active(&self) -> Result<Vec<String>, Failure> {
        let arguments = ["--noheader", "--all", "--me", "--format=%F", "--name", &self.name];
        let listed = run(unfiltered("squeue").args(arguments), "")?;
        Ok(listed.split_whitespace().map(String::from).collect())
    }
}

impl Drop for Queue<'_> {
    fn drop(&mut self) {
        _ = self.watcher.wait();
    }
}
