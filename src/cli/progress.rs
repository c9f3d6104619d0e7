use std::io::{self, Write};
use std::sync::Mutex;
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// A bar on standard error, if that is a terminal, and the time that each pass takes.
pub(super) struct Progress {
    bar: ProgressBar,
    timings: Option<Mutex<Timings>>,
}

struct Timings {
    latest: Instant,
    passes: Vec<(String, Duration)>,
}

impl Progress {
    pub fn new(timed: bool) -> Self {
        let bar = ProgressBar::no_length();
        if !bar.is_hidden() {
            bar.set_style(
                ProgressStyle::with_template("{spinner} {msg:10} [{bar:30}] {pos}/{len} {elapsed}")
                    .expect("the template is valid")
                    .progress_chars("=> "),
            );
            // The bar's own ticker panics if no thread can start, and a still bar is no harm.
            let bar = bar.clone();
            _ = thread::Builder::new().spawn(move || {
                while !bar.is_finished() {
                    bar.tick();
                    thread::sleep(Duration::from_millis(100));
                }
            });
        }
        Self {
            bar,
            timings: timed
                .then(|| Mutex::new(Timings { latest: Instant::now(), passes: Vec::new() })),
        }
    }

    /// Starts the bar anew, for this many steps.
    pub fn stage(&self, doing: &'static str, steps: usize) {
        self.bar.set_position(0);
        self.bar.set_length(steps as u64);
        self.bar.set_message(doing);
    }

    /// One step is done. The time since the last one counts towards `pass`.
    pub fn step(&self, pass: &str) {
        self.bar.inc(1);
        if let Some(Ok(mut timings)) = self.timings.as_ref().map(Mutex::lock) {
            let took = std::mem::replace(&mut timings.latest, Instant::now()).elapsed();
            match timings.passes.iter_mut().find(|(name, _)| name == pass) {
                Some((_, total)) => *total += took,
                None => timings.passes.push((pass.into(), took)),
            }
        }
    }

    /// A line that stays, on a terminal or in a log.
    pub fn say(&self, line: &str) {
        self.bar.suspend(|| _ = writeln!(io::stderr(), "{line}"));
    }

    /// Takes the bar off the screen, for the report.
    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }

    pub fn finish(&self) {
        self.clear();
        if let Some(Ok(timings)) = self.timings.as_ref().map(Mutex::lock) {
            for (pass, took) in &timings.passes {
                _ = writeln!(io::stderr(), "{:9.3} s  {pass}", took.as_secs_f64());
            }
        }
    }
}
