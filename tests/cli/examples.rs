//! `psmdrc test`.

use crate::support::*;

const DECK: &str = "layer metal = 1/0 or 1/4
layer via = 2/0
let least = 65nm
group wires {
    check W: width(metal) >= least
    check S: space(metal) >= least
}
check V: enclosure(via, metal) >= 5nm
check P: width(labelled(metal, \"VDD\"), severity = warning) >= 200nm
";
const THIN: &str = "draw metal: box(0, 0, 60nm, 1um)";
const WIDE: &str = "draw metal: box(0, 0, 65nm, 1um)";

fn with(examples: &str) -> Run {
    Run::deck(DECK).file("deck.test.rule", examples)
}

fn test(statements: &[&str]) -> Outcome {
    with(&format!("example e {{\n{}\n}}", statements.join("\n"))).psmdrc(&["test", "deck.rule"])
}

#[track_caller]
fn fails(statements: &[&str], why: &str) {
    assert_eq!(test(statements).says(why).says("failed: 1 of 1 example (e)").code, 1);
}

#[test]
fn an_example_breaks_just_what_it_says() {
    assert_eq!(test(&[WIDE]).says("passed: 1 example; 0 of 4 rules tested").code, 0);
    assert_eq!(test(&[THIN, "breaks W"]).says("no example breaks:\n  S V P\n").code, 0);
    fails(&[THIN], "e: W finds 1 width violation, and should find none");
    fails(&[THIN], "(0, 0) to (0.06, 1) um");
    fails(&[WIDE, "breaks W"], "W finds 0 violations, and should find at least 1");
    fails(&[THIN, "breaks W(count = 2)"], "W finds 1 violation, and should find 2");
    fails(&[THIN, "breaks W(code = \"space\")"], "W finds 0 space violations");
    fails(&[THIN, "draw via: box(0, 0, 9nm, 9nm)", "breaks W"], "V finds");
}

#[test]
fn allowed_rules_may_break_unless_they_are_named() {
    for allowed in ["W", "wires", "\"[SW]\"", "V,\n W"] {
        assert_eq!(test(&[THIN, &format!("allows {allowed}")]).code, 0, "{allowed}");
    }
    fails(&[THIN, "allows \"*\"", "passes W"], "W finds 1 width violation");
    fails(&[WIDE, "allows \"*\"", "breaks W"], "W finds 0");
    fails(&[THIN, "breaks W", "passes W"], "W finds 1");
}

#[test]
fn warnings_count_and_labels_polygons_and_loops_draw() {
    assert_eq!(test(&[WIDE, "draw metal: label(\"VDD\", 9nm, 9nm)", "breaks P"]).code, 0);
    assert_eq!(
        test(&["draw 1/4: polygon([0, 0], [1um, 0], [0, -1um])", "breaks W(count = 2)"]).code,
        0
    );
    let row =
        "for n in range(0, 3) { draw metal: box(n * 129.95nm, 0, n * 129.95nm + least, 1um) }";
    assert_eq!(test(&[row, "breaks S(count = 3)"]).code, 0);
}

#[test]
fn an_example_that_could_not_fail_is_no_pass() {
    fails(&["draw 9/0: box(0, 0, 1nm, 1nm)"], "no shape on any layer that the rules read");
    fails(&["draw via: box(0, 0, 9nm, 9nm)", "passes W", "allows V"], "that W reads");
    test(&[THIN, "allows \"*\""]).is_refused("cannot fail");
    test(&["breaks W"]).is_refused("needs `draw` or `cells`");
    Run::deck(DECK).psmdrc(&["test", "deck.rule"]).is_refused("write some in deck.test.rule");
}

#[test]
fn mistakes_are_refused_with_their_cause() {
    for (statement, cause) in [
        ("breaks WW", "unknown name `WW`"),
        ("breaks metal", "found a layer"),
        ("breaks \"W\"", "the name of one rule"),
        ("breaks W(count = 0)", "above zero"),
        ("breaks W(cuont = 1)", "did you mean `count`"),
        ("passes W(count = 1)", "breaks RULE("),
        ("allows \"X*\"", "matches no rule"),
        ("draw metal: box(0, 0, 65, 1um)", "missing unit"),
        ("draw metal: box(0,0,1um,1um)", "the comma in"),
        ("draw metal: box(1um, 0, 0, 1um)", "an empty one"),
        ("draw metal: box(0, 0, 0.01nm, 1um)", "a multiple of 0.05nm"),
        ("draw metal: polygon([0, 0], [1um, 0], [2um, 0])", "with an area"),
        ("draw metal: bx(0, 0, 1um, 1um)", "did you mean `box`"),
        ("draw metal and via: box(0, 0, 1um, 1um)", "a derived layer"),
        ("draw metal box(0, 0, 1um, 1um)", "`:`"),
        ("check X: width(via) >= 1nm", "cannot be inside an example"),
        ("cells \"A\" in \"layout.gds\"", "`cells` excludes `draw`"),
    ] {
        test(&[WIDE, statement]).is_refused(cause);
    }
    with(WIDE).psmdrc(&["test", "deck.rule"]).is_refused("outside any example");
    let twice = format!("for n in [1, 2] {{ example e {{ {WIDE} }} }}");
    with(&twice).psmdrc(&["test", "deck.rule"]).is_refused("`e` is defined twice");
}

#[test]
fn each_matching_cell_of_a_layout_is_tried() {
    let cell = |name, width| Cell::new(name).boxes(METAL, [(0, 0, width, 500)]);
    let cells = library([cell("BAD_1", 60), cell("BAD_2", 65), cell("GOOD", 65)]);
    let run = |glob: &str, file: &str| {
        let example = format!(
            "include \"../deck.rule\"\nexample e {{\ncells \"{glob}\" in \"{file}\"\nbreaks W\n}}"
        );
        Run::deck(DECK)
            .file("t/own.rule", example)
            .file("t/cells.gds", &cells)
            .psmdrc(&["test", "t/own.rule"])
    };
    assert_eq!(run("BAD_1", "cells.gds").code, 0);
    assert_eq!(run("BAD*", "cells.gds").says("failed: 1 of 2 examples (e on BAD_2)").code, 1);
    run("GOD", "cells.gds").is_refused("matches no cell; the nearest is GOOD");
    run("*", "gone.gds").is_refused("gone.gds").is_refused("own.rule:3:");
}

#[test]
fn flags_choose_examples_demand_every_rule_and_write_the_drawings() {
    let run = with(&format!("example good {{ {WIDE} }}\nexample bad {{\n{THIN}\nbreaks W\n}}"));
    let test = |flags: &[&str]| run.psmdrc(&[&["test", "deck.rule"], flags].concat());
    assert_eq!(test(&["--all-rules"]).says("failed: only 1 of 4 rules tested").code, 1);
    assert_eq!(test(&["--set", "least=66nm"]).says("(good)").code, 1);
    assert_eq!(
        test(&["--set", "least=66nm", "--example", "b*"]).says("not run: 1 example").code,
        0
    );
    test(&["--example", "x"]).is_refused("matches no example");
    test(&["-o", "deck.test.rule"]).is_refused("is an input");
    test(&["-o", "layout.gds"]);
    run.run("check", &[]).says("failed: 1 error in 1 of 2 cells (bad)");
}

#[test]
fn the_words_of_examples_stay_free_as_names_and_check_passes_over_examples() {
    let deck = format!(
        "layer metal = 1/0\nlet cells = 65nm\ncheck example: width(metal) >= cells\nexample draw {{ {THIN} }}"
    );
    let run = Run::deck(deck).boxes(METAL, [(0, 0, 65, 65)]);
    run.run("check", &[]).says("clean");
    assert_eq!(run.psmdrc(&["test", "deck.rule"]).code, 1);
}

#[test]
fn an_outline_or_a_layer_of_labels_is_nothing_to_check() {
    let deck = "outline 9/0
double-patterning DP on 1/0 { b = 65nm, B = 90nm, masks = [1/1, 1/2], guard-band = 10nm }
check P: width(labelled(2/0, \"A\", on = 7/0)) >= 1um";
    for (layer, expectation) in [(9, ""), (9, "passes DP"), (7, "allows DP"), (7, "passes P")] {
        let example = format!("example e {{ draw {layer}/0: box(0, 0, 1um, 1um)\n{expectation} }}");
        let outcome = Run::deck(format!("{deck}\n{example}")).psmdrc(&["test", "deck.rule"]);
        assert_eq!(outcome.says("no shape on any layer").says("the outline aside").code, 1);
    }
    let own = "check O: width(9/0) >= 1um\nexample e { draw 9/0: box(0, 0, 1um, 1um) }";
    Run::deck(format!("{deck}\n{own}")).psmdrc(&["test", "deck.rule"]).says("passed: 1 example");
}

#[test]
fn a_file_of_examples_runs_by_either_name_with_or_without_a_title_and_an_include() {
    for head in ["", "deck \"Tests\"", "deck \"Tests\"\ninclude \"deck.rule\""] {
        let run = Run::deck(format!("deck \"Rules\"\n{DECK}"))
            .file("deck.test.rule", format!("{head}\nexample e {{ {THIN}\nbreaks W }}"));
        for name in ["deck.rule", "deck.test.rule"] {
            run.psmdrc(&["test", name]).says("passed: 1 example; 1 of 4 rules tested");
        }
    }
}
