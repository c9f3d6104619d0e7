//! Waivers, for cells and for abutments.

use serde_json::json;

use crate::library::{SPACE, abutments, cell, edge_and_safe, library};
use crate::support::*;

const GAP: [Rect; 2] = [(0, 0, 100, 100), (200, 0, 300, 100)];

fn waiving(run: Run, entry: &str) -> Run {
    run.file("known.yaml", format!("format: 1\nwaivers:\n  - {{ {entry} }}\n"))
}

fn severities(run: &Run, flags: &[&str]) -> Vec<String> {
    let report = run.report("check", &[&["--waivers", "known.yaml"], flags].concat());
    let warnings = report.0["warnings"].as_array().unwrap().iter();
    report
        .violations()
        .into_iter()
        .chain(warnings)
        .map(|found| found["severity"].as_str().unwrap().into())
        .collect()
}

#[test]
fn a_starting_file_leaves_only_new_errors() {
    let name = "a: \"b\" #\\\n1e3";
    let run = Run::deck(SPACE).cells([Cell::new(name).boxes(METAL, GAP)]);
    assert_eq!(run.run("check", &["--write-waivers", "known.yaml"]).code, 1);
    assert_eq!(severities(&run, &[]), ["note"]);
    run.run("check", &["--waivers", "known.yaml"])
        .says("note[space]")
        .says("no errors")
        .says("1 waived");
    run.run("check", &["--waivers", "known.yaml", "--write-waivers", "known.yaml"])
        .is_refused("is an input");
    let run = run.cells([Cell::new(name).boxes(METAL, GAP).boxes(METAL, [(400, 0, 500, 100)])]);
    assert_eq!(severities(&run, &[]), ["error", "note"]);
}

#[test]
fn a_waiver_matches_its_own_cell_rule_code_and_place() {
    let of = |entry: &str| {
        severities(
            &waiving(Run::deck(SPACE).boxes(METAL, GAP), &format!("{entry}, reason: r")),
            &[],
        )
    };
    assert_eq!(of("cell: TOP, rule: S, place: [0.1, 0, 0.2, 0.1]"), ["note"]);
    assert_eq!(of("cell: TOP, rule: S, within: [0, 0, 1, 1]"), ["note"]);
    for miss in [
        "cell: TOP, rule: S, place: [0.1, 0, 0.201, 0.1]",
        "cell: TOP, rule: S, within: [0, 0, 0.15, 1]",
        "cell: TOP, rule: S, code: width, within: [0, 0, 1, 1]",
        "cell: TOP, rule: T, within: [0, 0, 1, 1]",
        "cell: TIP, rule: S, within: [0, 0, 1, 1]",
    ] {
        assert_eq!(of(miss), ["error", "warning"], "{miss}");
    }
}

#[test]
fn a_waiver_of_a_cell_holds_in_each_placement_and_keeps_its_reason() {
    let turned = Turn { mirrored: true, degrees: 90.0, ..Turn::NONE };
    let top = Cell::top().array("LEAF", (2, 1), (1000, 0)).place_turned("LEAF", (0, 5000), turned);
    let run = Run::deck(SPACE).cells([Cell::new("LEAF").boxes(METAL, GAP), top]);
    let run =
        waiving(run, "cell: LEAF, rule: S, place: [0.1, 0, 0.2, 0.1], reason: proved in silicon");
    assert_eq!(severities(&run, &["--write-waivers", "next.yaml"]), ["note"; 3]);
    assert_eq!(
        String::from_utf8(run.read("next.yaml")).unwrap().matches("proved in silicon").count(),
        3
    );
}

#[test]
fn a_waiver_for_what_did_not_run_is_no_warning() {
    let run = Run::deck(format!("{SPACE}check W: width(metal) >= 9nm"))
        .cells([Cell::top().boxes(METAL, GAP), cell("SAFE", [(0, 0, 50, 50)])]);
    let run = waiving(run, "cell: TOP, rule: S, within: [0, 0, 1, 1], reason: r");
    assert!(
        severities(&run, &["--only", "W"]).is_empty()
            && severities(&run, &["--cell", "SAFE"]).is_empty()
    );
}

#[test]
fn abutments_can_be_waived() {
    let run = edge_and_safe();
    assert_eq!(library(&run, &["--write-waivers", "known.yaml"]).0, 1);
    let (code, report) = library(&run, &["--waivers", "known.yaml"]);
    assert_eq!((code, &abutments(&report)[0]["violations"][0]["severity"]), (0, &json!("note")));
    assert!(severities(&run, &[]).is_empty());
}

#[test]
fn bad_waiver_files_are_refused() {
    let entry = |text: &str| format!("format: 1\nwaivers: [{{ cell: TOP, rule: S, {text} }}]");
    for (text, cause) in [
        ("waivers: []".into(), "must state its version"),
        ("format: 2\nexemptions: []".into(), "has format 2"),
        ("- a".into(), "is no waiver file"),
        (entry("reason: r"), "exactly one of"),
        (entry("place: [0, 0, 1, 1], side: right, reason: r"), "no cell that it is `beside`"),
        (entry("place: [0, 0, 1, 1], beside: TOP, reason: r"), "needs `side` and `mirrored`"),
        (entry("place: [0, 0, 1, 1]"), "reason"),
        (entry("place: [0, 0, 1, 1], reason: ' '"), "needs a reason"),
        (entry("place: [0, 0, 1, 1], reason: ~"), "needs a reason"),
        (entry("place: [0, 0, 1, 1], reason: null"), "needs a reason"),
        (entry("place: [1, 0, 0, 1], reason: r"), "needs a box"),
        (entry("place: [0, 0, .nan, 1], reason: r"), "needs a box"),
        (entry("plaice: [0, 0, 1, 1], reason: r"), "unknown field `plaice`"),
    ] {
        Run::deck(SPACE)
            .boxes(METAL, GAP)
            .file("known.yaml", text)
            .run("check", &["--waivers", "known.yaml"])
            .is_refused(cause);
    }
}

#[test]
fn new_waivers_keep_those_that_the_run_did_not_test() {
    let run = edge_and_safe();
    library(&run, &["--write-waivers", "first.yaml.gz"]);
    run.run("check", &["--waivers", "first.yaml.gz", "--write-waivers", "second.yaml"]);
    assert_eq!(library(&run, &["--waivers", "second.yaml"]).0, 0);
}

#[test]
fn waivers_are_read_in_the_encodings_of_a_deck() {
    let text = "format: 1\nwaivers: [{ cell: TOP, rule: S, within: [0, 0, 9, 9], reason: é }]";
    let utf16 = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [utf16, text.chars().map(|latin| latin as u8).collect::<Vec<u8>>()] {
        let run = Run::deck(SPACE).boxes(METAL, GAP).file("known.yaml", bytes);
        let run = run.file("unzipped.yaml.gz", text);
        for name in ["known.yaml", "unzipped.yaml.gz"] {
            run.run("check", &["--waivers", name]).says("é").says("1 waived");
        }
    }
}

#[test]
fn a_waiver_of_an_abutment_hides_no_other_error() {
    let run = edge_and_safe();
    library(&run, &["--write-waivers", "known.yaml"]);
    // One more error in the same arrangement, and one in another.
    for added in [(900, 0, 960, 100), (40, 300, 100, 700)] {
        let run = Run::deck(SPACE)
            .file("known.yaml", run.read("known.yaml"))
            .cells([cell("EDGE", [(700, 300, 950, 700), added])]);
        let (code, report) = library(&run, &["--waivers", "known.yaml"]);
        let found = abutments(&report).iter().flat_map(|it| it["violations"].as_array().unwrap());
        let waived = found.filter(|it| it["severity"] == "note").map(|it| place(&it["at"]));
        assert_eq!((code, Vec::from_iter(waived)), (1, vec![(950, 300, 1050, 700)]));
    }
}

#[test]
fn a_waiver_of_an_abutment_holds_for_its_mirror_image() {
    let cells = [cell("A", [(700, 300, 950, 700)]), cell("B", [(100, 300, 500, 700)])];
    let run = Run::deck(SPACE).cells(cells);
    library(&run, &["--write-waivers", "known.yaml"]);
    let (code, report) = library(&run, &["--waivers", "known.yaml"]);
    assert_eq!((code, abutments(&report).len(), &report["warnings"]), (0, 3, &json!([])));
}

#[test]
fn a_stored_waiver_of_two_cells_holds_and_is_rewritten_exactly() {
    let stored = "# Errors that psmdrc reports as notes. Places are in micrometres.\nformat: 1\n\
        waivers:\n  - cell: \"EDGE\"\n    rule: \"S\"\n    code: \"space\"\n    \
        beside: \"EDGE\"\n    reason: \"kept apart\"\n";
    let run = edge_and_safe().file("old.yaml", stored);
    assert_eq!(library(&run, &["--waivers", "old.yaml", "--write-waivers", "new.yaml"]).0, 0);
    let new: serde_json::Value = serde_yaml::from_slice(&run.read("new.yaml")).unwrap();
    let exact = json!([{
        "cell": "EDGE", "rule": "S", "code": "space", "beside": "EDGE", "side": "right",
        "mirrored": [false, true], "place": [0.95, 0.3, 1.05, 0.7], "reason": "kept apart",
    }]);
    assert_eq!(new["waivers"], exact);
}

#[test]
fn long_files_are_read_whole() {
    let run = Run::deck(SPACE).boxes(METAL, (0..2501).map(|i| (200 * i, 0, 200 * i + 100, 100)));
    let entries = |reason: &dyn Fn(i32) -> &'static str| -> String {
        let entry = |i: i32| {
            let [left, right] = [100, 200].map(|x| f64::from(200 * i + x) / 1000.0);
            format!("- {{ cell: TOP, rule: S, place: [{left}, 0, {right}, 0.1], {} }}\n", reason(i))
        };
        (0..2500).map(entry).collect()
    };
    let plain = entries(&|_| "reason: r");
    let anchored = entries(&|i| if i == 0 { "reason: &why r" } else { "reason: *why" });
    let wrong = entries(&|i| if i == 2200 { "raisin: r" } else { "reason: r" });
    let check = |text: String| {
        std::fs::write(run.path("known.yaml"), text).unwrap();
        run.run("check", &["--waivers", "known.yaml"])
    };
    check(format!("waivers:\n{plain}format: 1\n")).says("no errors").says("2500 waived");
    check(format!("format: 1\nwaivers:\n{anchored}")).says("no errors").says("2500 waived");
    check(format!("format: 1\nwaivers:\n{wrong}")).is_refused("line 2203");
}
