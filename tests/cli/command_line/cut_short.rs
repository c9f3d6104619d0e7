//! Runs that a signal or a cap ends.

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::support::*;

/// `side` squared errors, and an old output that is to be replaced.
fn errors(side: u16) -> Run {
    let leaf = Cell::new("LEAF").boxes(METAL, [(0, 0, 50, 400)]);
    let top = Cell::top().array("LEAF", (side, side), (1000, 1000));
    Run::deck("check W: width(1/0) >= 100nm").cells([leaf, top]).file("marks", "old")
}

fn after(setup: &str, run: &Run, threads: u32) -> Command {
    // In tiles, the largest array would need next to no memory.
    let check = format!(
        "check deck.rule layout.gds --markers marks --tile-shapes 1000000000 --threads {threads}"
    );
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{setup}; exec \"$0\" {check}"), env!("CARGO_BIN_EXE_psmdrc")]);
    shell.current_dir(run.path("")).stdout(Stdio::null());
    shell
}

fn has_draft(run: &Run) -> bool {
    run.path("").read_dir().unwrap().count() > 3
}

/// Sends the signal while the markers are being written.
fn signalled(setup: &str, run: &Run, signal: i32) -> std::process::ExitStatus {
    let mut child = after(setup, run, 1).spawn().unwrap();
    while !has_draft(run) {
        assert!(child.try_wait().unwrap().is_none(), "the run ended before its draft was seen");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
    child.wait().unwrap()
}

#[test]
fn a_signal_leaves_the_old_output_and_no_draft() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        let run = errors(150);
        let status = signalled("true", &run, signal);
        // A test that runs in the background inherits ignored signals, and hands them on.
        let ignored = || Command::new("sh").args(["-c", &format!("kill -{signal} $$")]).status();
        assert!(!has_draft(&run));
        if !ignored().unwrap().success() {
            assert_eq!((status.signal(), run.read("marks")), (Some(signal), b"old".to_vec()));
        }
    }
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let run = errors(100);
    assert_eq!(signalled("trap '' HUP", &run, libc::SIGHUP).code(), Some(1));
    assert!(run.read("marks").ends_with(b"</report-database>\n"));
}

#[test]
fn a_write_that_fails_halfway_leaves_the_old_output_and_no_draft() {
    // A cap on file size stands in for a full disk.
    let run = errors(10);
    let output = after("ulimit -f 2", &run, 1).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("marks: cannot be written"));
    assert_eq!((output.status.code(), run.read("marks")), (Some(2), b"old".to_vec()));
    assert!(!has_draft(&run));
}

#[cfg(target_os = "linux")]
#[test]
fn under_a_cap_on_memory_a_run_finishes_or_says_why_not() {
    let outcome = |run: &Run, flag: char, mebibytes: u32, threads: u32| {
        let cap = format!("ulimit -{flag} {}", mebibytes << 10);
        let output = after(&cap, run, threads).output().unwrap();
        let (code, why) = (output.status.code(), String::from_utf8_lossy(&output.stderr));
        assert!(code == Some(1) || code == Some(2) && why.contains("memory"), "{cap}: {output:?}");
        assert!(!has_draft(run));
        code.unwrap()
    };
    let small = errors(10);
    for flag in ['v', 'd'] {
        for (mebibytes, threads) in (80..300).step_by(30).zip([1, 3, 16].into_iter().cycle()) {
            outcome(&small, flag, mebibytes, threads);
        }
        assert_eq!(outcome(&small, flag, 1000, 32), 1);
        assert_eq!(outcome(&small, flag, 200, 500), 2);
        assert_eq!(outcome(&errors(10_000), flag, 200, 2), 2);
    }
}
