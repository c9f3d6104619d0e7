//! The pictures before and after a repair.

use super::*;

const FIX: [&str; 6] = ["-o", "fixed.gds", "--html", "page.html", "--svg", "pictures"];

/// Whether a plane of this name has anything in the patch.
fn draws(picture: &Value, paths: &Value, name: &str) -> bool {
    let mut planes = picture["planes"].as_array().unwrap().iter().zip(paths.as_array().unwrap());
    planes.any(|(plane, path)| plane["name"] == name && path != "")
}

#[test]
fn a_large_cell_shows_its_changes_where_its_errors_were() {
    let run = Run::deck(two_masks("fix space")).cells([
        Cell::new("DOT").boxes(METAL, [(5000, 5000, 5100, 5100)]),
        Cell::new("FILL").array("DOT", (150, 140), (1000, 1000)),
        Cell::new("ODD").boxes(METAL, TRIANGLE),
        Cell::new("CHIP").place("FILL", (0, 0)).place("ODD", (0, 0)),
    ]);
    assert_eq!(run.run("fix", &FIX).code, 0);
    for state in ["before", "now"] {
        let picture = unpacked(&run, &page_data(&run)["cells"][0][state]);
        let patch = &unpacked(&run, &marks(&run, state, 0)["patches"][0])[0];
        assert_eq!(picture["whole"], false);
        for paths in [patch, &picture["overview"]["paths"]] {
            assert!(draws(&picture, paths, "removed by the repair"), "{state}");
        }
    }
    assert!(text(&run, "pictures/ODD.svg").contains(">removed by the repair<"));
}
