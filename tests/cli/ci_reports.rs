//! SARIF and JUnit. `tests/acceptance/ci_reports.py` holds them to their schemas.

use serde_json::{Value, json};

use crate::library::edge_and_safe;
use crate::support::*;

const RULES: &str = "layer idle = 9/0
check W: width(1/0) >= 100nm \"<b> {0} [x](y)\"
check A: area(1/0, severity = warning) >= 1um2
check I: width(idle) >= 1nm
check X: width(1/0) >= 1nm";
const WAIVER: &str =
    "format: 1\nwaivers:\n- { cell: A&B, rule: W, within: [0, 0, 0.1, 1], reason: known }";
const FLAGS: [&str; 5] = ["--skip", "X", "--waivers", "waivers", "--format"];

fn two_wires() -> Run {
    let cell = Cell::new("A&B").boxes(METAL, [(0, 0, 50, 400), (1000, 0, 1060, 400)]);
    Run::deck("include \"my rules/é.rule\"")
        .file("my rules/é.rule", RULES)
        .file("waivers", WAIVER)
        .cells([cell])
}

fn sarif(outcome: &Outcome) -> Value {
    serde_json::from_str::<Value>(&outcome.stdout).expect(&outcome.stderr)["runs"][0].take()
}

#[test]
fn sarif_gives_each_violation_its_deck_line_cell_and_place() {
    let outcome = two_wires().run("check", &[&FLAGS[..], &["sarif"]].concat());
    let run = sarif(&outcome);
    let results = run["results"].as_array().unwrap();
    let kinds = results
        .iter()
        .map(|it| json!([it["ruleId"], it["level"], it["suppressions"][0]["justification"]]));
    assert_eq!(
        (outcome.code, Value::from_iter(kinds)),
        (
            1,
            json!([
                ["W", "error", null],
                ["W", "note", "known"],
                ["A", "warning", null],
                ["A", "warning", null],
                ["empty-layer", "warning", null]
            ])
        )
    );
    let place = &results[0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "my%20rules/%C3%A9.rule");
    assert_eq!(place["region"]["startLine"], 2);
    assert_eq!(
        results[0]["properties"],
        json!({ "cell": "A&B", "code": "width", "at": [1.0, 0.0, 1.06, 0.4] })
    );
    assert_ne!(results[2]["partialFingerprints"], results[3]["partialFingerprints"]);
    outcome.says("<b> {{0}} [x] (y)").says("not run: X");
}

#[test]
fn junit_fails_a_case_for_errors_alone() {
    let outcome = two_wires().run("check", &[&FLAGS[..], &["junit"]].concat());
    assert_eq!((outcome.code, outcome.stdout.matches("<failure").count()), (1, 1));
    outcome
        .says(r#"<testsuite name="A&amp;B" tests="3" failures="1" errors="0" skipped="0">"#)
        .says(r#"name="W"><failure type="width" message="1 error: "#)
        .says("&lt;b&gt;")
        .says("; waived: known")
        .says(r#"name="A"><system-out>warning[area]"#)
        .says(r#"name="X"><skipped"#)
        .says("warning[empty-layer]");
}

#[test]
fn junit_lists_a_thousand_and_counts_the_rest_and_sarif_lists_all() {
    let wire = Cell::new("WIRE").boxes(METAL, [(0, 0, 50, 400)]);
    let run = Run::deck("check W: width(1/0) >= 65nm")
        .cells([wire, Cell::top().array("WIRE", (50, 50), (500, 500))]);
    let listed = |flags: &[&str]| {
        run.run("check", flags).says("2500 errors").stdout.matches("error[width]").count()
    };
    assert_eq!(
        [listed(&["--format", "junit"]), listed(&["--format", "junit", "--show", "9999"])],
        [1000, 2500]
    );
    run.run("check", &["--format", "junit"]).says("and 1500 more");
    assert_eq!(
        sarif(&run.run("check", &["--format", "sarif"]))["results"].as_array().unwrap().len(),
        2500
    );
}

#[test]
fn a_failing_abutment_is_in_every_report() {
    let report = |format| edge_and_safe().run("library", &["--format", format]);
    assert_eq!(
        sarif(&report("sarif"))["results"][0]["properties"]["cell"],
        "EDGE with EDGE (mirrored) on its right"
    );
    report("junit").says(r#"<testsuite name="abutments" tests="1" failures="1""#);
    report("text")
        .says("rule  errors  abutments  asks\nS          0          1  space(metal) >= 180nm\n");
}

#[test]
fn sarif_names_an_included_file_without_dots() {
    for (include, wanted) in
        [("../.././my rules/é.rule", "my%20rules/%C3%A9.rule"), ("./near.rule", "a/b/near.rule")]
    {
        let run = two_wires()
            .file("a/b/near.rule", RULES)
            .file("a/b/top.rule", format!("include \"{include}\""));
        let report =
            sarif(&run.psmdrc(&["check", "a/b/top.rule", "layout.gds", "--format", "sarif"]));
        let place = &report["results"][0]["locations"][0]["physicalLocation"];
        assert_eq!(place["artifactLocation"]["uri"], wanted);
    }
}
