//! `psmdrc layers`.

use crate::support::*;

fn crossing() -> Run {
    let deck = "layer metal = 1/0\nlayer taken = 1000/0\nlayer both = metal and 2/0
template wide(of) { layer own = grow(of, 10nm)\ncheck W: width(own) >= 100nm }\nuse wide(both)
check A: area(3/0) >= 1um2";
    let leaf = Cell::new("LEAF").boxes(METAL, [(0, 0, 50, 300), (0, 200, 50, 400)]);
    let top = Cell::top().place("LEAF", (100, 0)).boxes((2, 0), [(0, 100, 400, 300)]);
    Run::deck(deck).cells([leaf, top.label((7, 0), (110, 10), "A")])
}

#[test]
fn a_rule_is_written_with_its_violations_and_all_that_it_is_computed_from() {
    let run = crossing();
    let outcome = run.run("layers", &["--only", "W", "-o", "out.gds", "--names", "out.lyp"]);
    let table = "layer   shapes  holds
1/0          1  metal = 1/0
2/0          1  2/0
1001/0       1  both = metal and 2/0
1002/0       1  grow(both, 10nm)
1003/0       1  violations of W
";
    assert_eq!((outcome.code, outcome.stdout.as_str()), (0, table));
    let boxes = [1, 1001, 1002, 1003].map(|layer| run.written("out.gds").boxes((layer, 0)));
    assert_eq!(boxes[..3], [[(100, 0, 150, 400)], [(100, 100, 150, 300)], [(90, 90, 160, 310)]]);
    assert_eq!(boxes[3], run.check().places("W"));
    let names = String::from_utf8(run.read("out.lyp")).unwrap();
    assert!(names.contains("<name>violations of W</name><source>1003/0@1</source>"), "{names}");
    run.run("layers", &["-o", "out.gds"]).says("3/0          0");
}

#[test]
fn any_expression_can_be_written_and_edges_as_slivers() {
    let run = crossing();
    let layers = ["edges(both, vertical)", "labelled(metal, \"A\", on = 7/0) not both"];
    run.run("layers", &["--layer", layers[0], "--layer", layers[1], "-o", "out.gds"]);
    let written = run.written("out.gds");
    assert_eq!(written.boxes((1001, 0)), [(100, 100, 101, 300), (149, 100, 150, 300)]);
    assert_eq!(written.boxes((1002, 0)), [(100, 0, 150, 100), (100, 300, 150, 400)]);
    assert_eq!(written.boxes(METAL), []);
    run.run("layers", &["--layer", "metal", "--cell", "LEAF", "-o", "out.gds"]);
    assert_eq!(run.written("out.gds").boxes(METAL), [(0, 0, 50, 400)]);
}

#[test]
fn a_mask_is_the_one_that_check_writes() {
    let run = Run::deck(two_masks("fix space")).boxes(METAL, TRIANGLE);
    run.run("layers", &["--layer", "mask(DP, 2)", "-o", "out.gds"]);
    assert_eq!(run.written("out.gds").boxes((1000, 0)), run.masks().1.boxes(MASKS[1]));
}

#[test]
fn a_name_that_ends_in_oas_gives_oasis() {
    let run = crossing().file("read.rule", "check N: count(1001/0) == 0");
    run.run("layers", &["--layer", "both", "-o", "out.oas"]);
    assert!(run.read("out.oas").starts_with(b"%SEMI-OASIS"));
    run.psmdrc(&["check", "read.rule", "out.oas"]).says("(0.1, 0.1) to (0.15, 0.3)");
}

#[test]
fn a_bad_layer_or_output_is_refused() {
    let run = crossing();
    run.run("layers", &["--layer", "metl", "-o", "out.gds"]).is_refused("did you mean `metal`");
    for layer in ["", "metal and", "5nm", "metal\nboth"] {
        run.run("layers", &["--layer", layer, "-o", "out.gds"]).is_refused("expected");
    }
    run.run("layers", &["-o", "layout.gds"]).is_refused("is an input");
    assert!(!run.path("out.gds").exists());
}
