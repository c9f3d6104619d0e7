use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use super::{Cell, Layer, Rect, Written, library};

/// A folder that holds `deck.rule` and `layout.gds`, in which psmdrc is run.
pub struct Run {
    folder: TempDir,
    drawn: Cell,
}

impl Run {
    pub fn deck(text: impl AsRef<[u8]>) -> Self {
        Self { folder: TempDir::new().unwrap(), drawn: Cell::top() }.file("deck.rule", text)
    }

    pub fn file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn gds(self, bytes: Vec<u8>) -> Self {
        self.file("layout.gds", bytes)
    }

    pub fn cells(self, cells: impl IntoIterator<Item = Cell>) -> Self {
        self.gds(library(cells))
    }

    /// Adds boxes to a layout of one cell, `TOP`.
    pub fn boxes(mut self, layer: Layer, boxes: impl IntoIterator<Item = Rect>) -> Self {
        self.drawn = self.drawn.boxes(layer, boxes);
        let top = self.drawn.clone();
        self.cells([top])
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn written(&self, name: &str) -> Written {
        Written::parse(&self.read(name))
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_psmdrc"));
        command.current_dir(&self.folder).args(arguments);
        command
    }

    pub fn psmdrc(&self, arguments: &[&str]) -> Outcome {
        let output = self.command(arguments).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(!stderr.contains("panicked"), "{stderr}");
        Outcome { code: output.status.code().unwrap(), stdout, stderr }
    }

    /// Runs a subcommand on the deck and the layout.
    pub fn run(&self, subcommand: &str, flags: &[&str]) -> Outcome {
        self.psmdrc(&[&[subcommand, "deck.rule", "layout.gds"], flags].concat())
    }

    /// The JSON report of a subcommand that must be able to run.
    #[track_caller]
    pub fn report(&self, subcommand: &str, flags: &[&str]) -> Report {
        let outcome = self.run(subcommand, &[&["--format", "json"], flags].concat());
        assert!(outcome.code < 2, "{}", outcome.stderr);
        let report = Report(serde_json::from_str(&outcome.stdout).unwrap());
        assert_eq!(
            outcome.code == 1,
            report.violations().iter().any(|found| found["severity"] == "error"),
            "the exit code"
        );
        report
    }

    #[track_caller]
    pub fn check(&self) -> Report {
        self.report("check", &[])
    }

    /// The report of a check, and the masks that it wrote.
    #[track_caller]
    pub fn masks(&self) -> (Report, Written) {
        (self.report("check", &["--masks", "masks.gds"]), self.written("masks.gds"))
    }
}

#[derive(Debug)]
pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    #[track_caller]
    pub fn is_refused(&self, cause: &str) -> &Self {
        assert!(
            self.code == 2 && self.stderr.contains(cause) && self.stdout.is_empty(),
            "wanted a refusal with {cause:?}: {self:#?}"
        );
        self
    }

    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(self.stdout.contains(text), "wanted {text:?} in:\n{}{}", self.stdout, self.stderr);
        self
    }
}

pub struct Report(pub Value);

impl Report {
    /// The first graph of the first cell.
    pub fn graph(&self) -> &Value {
        &self.0["cells"][0]["graphs"][0]
    }

    /// Of all cells.
    pub fn violations(&self) -> Vec<&Value> {
        self.0["cells"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|cell| cell["violations"].as_array().unwrap())
            .collect()
    }

    /// The sorted places of the violations with this code, or of this rule.
    pub fn places(&self, code_or_rule: &str) -> Vec<Rect> {
        let found = self
            .violations()
            .into_iter()
            .filter(|found| found["code"] == code_or_rule || found["rule"] == code_or_rule);
        let mut places: Vec<Rect> = found.map(|found| place(&found["at"])).collect();
        places.sort_unstable();
        places
    }

    /// The cost, proved to be the least.
    #[track_caller]
    pub fn has_cost(&self, cost: u64) -> &Self {
        let graph = self.graph();
        assert!(
            graph["cost"] == cost && graph["lower_bound"] == cost && graph["optimal"] == true,
            "wanted cost {cost}: {graph}"
        );
        self
    }

    #[track_caller]
    pub fn has_graph(&self, features: u64, conflicts: u64) -> &Self {
        let graph = self.graph();
        assert!(
            graph["features"] == features && graph["conflicts"] == conflicts,
            "wanted {features} and {conflicts}: {graph}"
        );
        self
    }
}

/// A place of the report, in nanometres.
pub fn place(at: &Value) -> Rect {
    let side = |index: usize| (at[index].as_f64().unwrap() * 1000.0).round() as i32;
    (side(0), side(1), side(2), side(3))
}
