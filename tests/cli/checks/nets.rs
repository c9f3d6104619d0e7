//! Spacing by net, and antennas.

use crate::support::*;

const STACK: &str = "layer poly = 1/0\nlayer m1 = 3/0\nlayer m2 = 5/0\nlayer diode = 7/0\nlayer gate = poly and 6/0\n\
                     connect poly, 2/0, m1\nconnect diode, m1\n";
const LEFT: Rect = (0, 0, 100, 100);
const RIGHT: Rect = (2000, 0, 2100, 100);

/// Two gates of 10,000 nm². Metal 1 has 60,000 nm² on the left and 20,000 on the right, and metal 2 joins them with 210,000.
fn gates(checks: &str) -> Run {
    Run::deck(format!("{STACK}{checks}\nconnect m1, 4/0, m2"))
        .boxes((1, 0), [LEFT, RIGHT])
        .boxes((6, 0), [LEFT, RIGHT])
        .boxes((2, 0), [LEFT, RIGHT])
        .boxes((3, 0), [(0, 0, 600, 100), (1900, 0, 2100, 100)])
        .boxes((4, 0), [LEFT, RIGHT])
        .boxes((5, 0), [(0, 0, 2100, 100)])
}

fn ratios(run: &Run) -> Vec<f64> {
    run.check().violations().iter().filter_map(|it| it["measured"].as_f64()).collect()
}

#[test]
fn an_antenna_is_measured_on_the_net_as_it_is_while_its_layer_is_made() {
    let stack = "connect m1, 4/0, m2\ncheck A: antenna";
    assert_eq!(ratios(&gates("check A: antenna(m1, gate) <= 1")), [6.0, 2.0]);
    assert_eq!(gates("check A: antenna(m1, gate) <= 2").check().places("antenna"), [LEFT]);
    assert_eq!(ratios(&gates("check A: antenna(m1, gate, thickness = 50nm) <= 1")), [7.0, 3.0]);
    assert_eq!(ratios(&gates(&format!("{stack}(m2, gate) <= 1"))), [10.5, 10.5]);
    assert_eq!(ratios(&gates(&format!("{stack}([m1, m2], gate) <= 12.5"))), [16.5]);
}

#[test]
fn an_antenna_that_could_never_reach_its_gate_is_refused() {
    let deck = STACK.replace("connect poly, 2/0, m1", "connect m1, 2/0, poly");
    Run::deck(deck + "check A: antenna(m1, gate) <= 1")
        .boxes((1, 0), [LEFT])
        .run("check", &[])
        .is_refused("leads down");
}

#[test]
fn a_diode_protects_its_net_or_counts_as_gate_area() {
    let with = |options| {
        gates(&format!("check A: antenna(m1, gate, {options}) <= 1"))
            .boxes((7, 0), [(500, 0, 600, 100)])
    };
    assert_eq!(ratios(&with("diode = diode")), [2.0]);
    assert_eq!(ratios(&with("diode = diode, diode-factor = 3")), [1.5, 2.0]);
}

#[test]
fn spacing_by_net_sees_a_connect_below_the_check() {
    let checks = "check SAME: space(m1, nets = same) >= 2um\ncheck OTHER: space(m1, nets = different) >= 200nm\n\
                  check GATES: separation(gate, m1, nets = different, metric = projected) >= 150nm";
    let report = gates(checks).boxes((3, 0), [(0, 200, 100, 300)]).check();
    assert!(report.places("SAME").contains(&(600, 0, 1900, 100)));
    assert_eq!([report.places("OTHER").len(), report.places("GATES").len()], [1, 1]);
}

#[test]
fn library_follows_nets_across_an_abutment() {
    // Alone, the wire of one cell has no gate, and the gate of the other has little wire.
    let cell = |name| Cell::new(name).boxes((9, 0), [(0, 0, 1000, 1000)]);
    let wire = cell("WIRE").boxes((3, 0), [(0, 450, 500, 550), (400, 450, 500, 950)]);
    let gate = [1, 2, 6]
        .into_iter()
        .fold(cell("GATE"), |it, layer| it.boxes((layer, 0), [(700, 450, 800, 550)]));
    let run = Run::deck(format!("{STACK}outline 9/0\ncheck A: antenna(m1, gate) <= 5"));
    let run = run.cells([wire, gate.boxes((3, 0), [(700, 450, 1000, 550)])]);
    assert_eq!((run.run("check", &[]).code, run.run("library", &[]).code), (0, 1));
}
