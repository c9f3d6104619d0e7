//! What the text, JSON and YAML reports say.

use crate::support::*;

fn labelled_triangle() -> Run {
    let cell = Cell::new("NAND")
        .boxes(METAL, TRIANGLE)
        .label(METAL, (50, 50), "A")
        .label((1, 5), (200, 50), "ZN")
        .label((2, 0), (100, 200), "other");
    Run::deck(two_masks("fix space { cost = 10 }")).cells([cell])
}

#[test]
fn a_diagnostic_names_cell_deck_line_cycle_and_fix() {
    let outcome = labelled_triangle().run("check", &[]);
    assert_eq!(outcome.code, 1);
    outcome
        .says("error[odd-cycle]: NAND: 3 metal features cannot be shared between two masks")
        .says("deck.rule:8:5")
        .says("B = 90nm")
        .says("(cost 10)")
        .says("optimal")
        .says("failed: 1 error in 1 of 1 cell (NAND)");
    let cycle = outcome.stdout.lines().find(|line| line.contains("cycle:")).unwrap();
    assert!(cycle.contains("A ─70nm─ ZN") || cycle.contains("ZN ─70nm─ A"), "{cycle}");
    assert!(cycle.contains("(0.135, 0.225)") && !cycle.contains("other"), "{cycle}");
}

#[test]
fn yaml_holds_what_json_holds() {
    let run = labelled_triangle();
    let yaml: serde_json::Value =
        serde_yaml::from_str(&run.run("check", &["--format", "yaml"]).stdout).unwrap();
    assert_eq!(yaml, run.check().0);
    assert_eq!(
        (&yaml["format"], &yaml["cells"][0]["graphs"][0]["kind"]),
        (&1.into(), &"double-patterning".into())
    );
}

#[test]
fn text_shows_the_first_few_and_json_all() {
    let triangles =
        (0..7).flat_map(|i| TRIANGLE.map(|(l, b, r, t)| (l + 1000 * i, b, r + 1000 * i, t)));
    let run = Run::deck(two_masks("fix space")).boxes(METAL, triangles);
    let shown =
        |flags: &[&str]| run.run("check", flags).stdout.matches("error[odd-cycle]: ").count();
    assert_eq!((shown(&[]), shown(&["--show", "100"]), run.check().violations().len()), (3, 7, 7));
    run.run("check", &[]).says("4 more");
}

#[test]
fn an_empty_layer_is_a_warning_and_never_clean() {
    let run = Run::deck(two_masks("fix space") + "check W: width(1/20) >= 1nm");
    let run = run.boxes((1, 20), TRIANGLE);
    let outcome = run.run("check", &[]);
    outcome.says("warning[empty-layer]: layer metal (1/0) is empty").says("deck.rule:1:");
    assert!(outcome.code == 0 && !outcome.stdout.contains("clean"));
    assert_eq!(run.check().0["warnings"][0]["code"], "empty-layer");
    run.boxes(METAL, [TRIANGLE[0]]).run("check", &[]).says("clean: 1 cell, 2 rules");
}

/// Hidden text, a new title, the 8-bit escape, delete, and three ways to reorder a line.
const STEERING: &str = "\x1b[8m\x1b]0;x\x07\u{9b}2J\x7f\u{202e}\u{2067}\u{200f}";

#[track_caller]
fn is_harmless(text: &str) {
    let steers = |c: char| c != '\n' && (c.is_control() || "\u{202e}\u{2067}\u{200f}".contains(c));
    assert!(!text.is_empty() && !text.contains(steers) && !text.contains("\nclean"), "{text:?}");
}

#[test]
fn no_text_of_a_user_steers_the_terminal() {
    let (name, file) = (format!("A{STEERING}\nclean"), format!("f{STEERING}"));
    let cell = Cell::new(&name).boxes(METAL, TRIANGLE).label(METAL, (50, 50), STEERING);
    let cell = cell.boxes((4, 0), [(0, 0, 270, 275)]);
    let rules = format!(
        "{}check S: space(( # {STEERING}\nmetal or metal)) >= 72nm \"{STEERING}\"\n\
         check W: width(metal) >= 101nm \"{STEERING}\"",
        two_masks("fix space")
    );
    let waiver = serde_json::json!({ "cell": name, "rule": "W", "within": [0, 0, 1, 1], "reason": STEERING });
    let waivers = serde_json::json!({ "format": 1, "waivers": [waiver] });
    let run = Run::deck(format!("deck \"{STEERING}\"\ninclude \"{file}\""))
        .file(&file, rules)
        .file("waivers", serde_yaml::to_string(&waivers).unwrap())
        .file("bad", format!("device {STEERING}\ninclude \"{STEERING}\""))
        .cells([cell]);
    let files = ["--waivers", "waivers", "--markers", "marks", "--html", "page", "--svg", "."];
    for format in ["text", "json", "yaml"] {
        is_harmless(
            &run.run("check", &[&files[..], &["--format", format]].concat()).says("waived").stdout,
        );
    }
    let pictures = run.path("").read_dir().unwrap().map(|file| file.unwrap().file_name());
    let picture =
        pictures.map(|name| name.into_string().unwrap()).find(|name| name.ends_with(".svg"));
    for file in ["marks", "page", &picture.unwrap()] {
        is_harmless(&String::from_utf8(run.read(file)).unwrap());
    }
    is_harmless(&run.run("library", &[]).stdout);
    is_harmless(&run.run("fix", &["-o", "out.gds"]).stdout);
    is_harmless(&run.psmdrc(&["plan", "deck.rule"]).stdout);
    is_harmless(&run.psmdrc(&["plan", "bad"]).stderr);
    is_harmless(&run.psmdrc(&["check", "deck.rule", STEERING]).stderr);
    for flag in ["--cell", "--only", "--format", "--set"] {
        is_harmless(&run.run("check", &[flag, &format!("a{STEERING}={STEERING}")]).stderr);
    }
    let coloured = run.run("check", &["--color", "always"]).stdout;
    assert!(coloured.contains('\x1b') && !coloured.contains("\x1b[8m"));
}

#[test]
fn yaml_keeps_every_name_text_for_readers_of_either_version() {
    let typed = "NO y On ~ null 1e400 1_000 0o7 017 0x1F 12:30 2001-01-01 .inf = <<".split(' ');
    let odd = ["a\u{202e}b", "a\"\\\u{202e}", "\"\u{202e}", "'\u{202e}", STEERING, "a\nb", "é: #"];
    let cells = typed.clone().chain(odd).map(|name| Cell::new(name).boxes(METAL, TRIANGLE));
    let run = Run::deck("check on: width(1/0) >= 101nm").cells(cells);
    let yaml = run.run("check", &["--format", "yaml"]);
    for name in typed.chain(["on"]) {
        yaml.says(&format!("name: \"{name}\"\n"));
    }
    is_harmless(&yaml.stdout);
    assert_eq!(serde_yaml::from_str::<serde_json::Value>(&yaml.stdout).unwrap(), run.check().0);
}

#[test]
fn the_note_of_a_rule_is_in_every_report() {
    let run = Run::deck("check W: width(1/0) >= 100nm \"too thin\"\ncheck A: area(1/0) >= 1um2");
    let run = run.boxes(METAL, [(0, 0, 50, 400)]);
    let report = run.report("check", &["--markers", "marks"]);
    let (checks, found) = (&report.0["cells"][0]["checks"], report.violations());
    assert!(checks[0]["note"] == "too thin" && found[0]["note"] == "too thin");
    assert!(checks[1].get("note").is_none() && found[1].get("note").is_none());
    run.run("check", &["--format", "yaml"]).says("note: too thin");
    let markers = String::from_utf8(run.read("marks")).unwrap();
    assert!(
        markers.contains("100nm \"too thin\"</description>")
            && markers.contains("'note: too thin'")
    );
}

#[test]
fn colour_is_for_terminals_or_on_request() {
    let coloured = |flags: &[&str]| labelled_triangle().run("check", flags).stdout.contains('\x1b');
    assert_eq!([coloured(&[]), coloured(&["--color", "always"])], [false, true]);
}

#[test]
fn the_summary_leads_with_what_failed() {
    let deck = "check SOFT: area(1/0, severity = warning) >= 1um2
for n in range(2, 40) { check OK$n: width(1/0) >= 1nm }
check IDLE: separation(8/0, 9/0) >= 1nm
check ONE: width(1/0) >= 55nm \"too thin\"
check TWO: width(1/0) >= 65nm";
    let run = Run::deck(deck).boxes(METAL, [(0, 0, 50, 400), (1000, 0, 1060, 400)]);
    let text = run.run("check", &[]).stdout;
    let end = "warning[empty-layer]: 2 layers are empty in the whole layout: 8/0, 9/0

rule  errors  warnings  asks
TWO        2            width(1/0) >= 65nm
ONE        1            too thin
SOFT       0         2  area(1/0, severity = warning) >= 1000000nm2
40 other rules found nothing

failed: 3 errors in 1 of 1 cell (TOP), 4 warnings
";
    assert!(text.starts_with("error[width]") && text.ends_with(end), "{text}");
    run.run("check", &["--only", "ONE"]).says("OK8, … (42 rules; --format json lists them)");
    assert_eq!(run.check().0["warnings"].as_array().unwrap().len(), 2);
}
