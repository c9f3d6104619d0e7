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
    let run = Run::deck(two_masks("fix space")).boxes((1, 20), TRIANGLE);
    let outcome = run.run("check", &[]);
    outcome.says("warning[empty-layer]: layer metal (1/0) is empty").says("deck.rule:1:");
    assert!(outcome.code == 0 && !outcome.stdout.contains("clean"));
    assert_eq!(run.check().0["warnings"][0]["code"], "empty-layer");
    run.boxes(METAL, [TRIANGLE[0]]).run("check", &[]).says("clean: 1 cell, 1 rule");
}

#[test]
fn names_cannot_steer_the_terminal() {
    let cell =
        Cell::new("A\x1b[2J\nclean").boxes(METAL, TRIANGLE).label(METAL, (50, 50), "\x1b]0;x\x07");
    let stdout = Run::deck(two_masks("")).cells([cell]).run("check", &["--color", "never"]).stdout;
    assert!(!stdout.contains(['\x1b', '\x07']) && !stdout.contains("\nclean"), "{stdout}");
}

#[test]
fn colour_is_for_terminals_or_on_request() {
    let coloured = |flags: &[&str]| labelled_triangle().run("check", flags).stdout.contains('\x1b');
    assert_eq!([coloured(&[]), coloured(&["--color", "always"])], [false, true]);
}
