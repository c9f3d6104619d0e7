//! `psmdrc route`.

use serde_json::Value;

use crate::support::*;

const ACROSS: Layer = (13, 0);
const VIA: Layer = (14, 0);
const UP: Layer = (15, 0);
const OUTLINE: Layer = (235, 0);
const PITCH: i32 = 280;

const DECK: &str = "
layer metal2 = 13/0
layer via2 = 14/0
layer metal3 = 15/0
layer boundary = 235/0
outline boundary
optics stepper { wavelength = 193nm, na = 0.5, illumination = coherent, pixel = 14nm }
routing signals {
    horizontal = metal2, vertical = metal3, via = via2
    width = 140nm, pitch = 280nm, optics = stepper, budget = 8000nm2
}
";

/// A wire from one crossing of tracks to another.
fn wire((x0, y0): Point, (x1, y1): Point) -> Rect {
    (x0 * PITCH - 70, y0 * PITCH - 70, x1 * PITCH + 70, y1 * PITCH + 70)
}

fn pins(cell: Cell, layer: Layer, net: &str, crossings: &[Point]) -> Cell {
    crossings.iter().fold(cell, |cell, &at| {
        cell.boxes(layer, [wire(at, at)]).label(layer, (at.0 * PITCH, at.1 * PITCH), net)
    })
}

/// An outline of 24 by 24 tracks, with pins on the horizontal layer.
fn board(nets: &[(&str, &[Point])]) -> Cell {
    let empty = Cell::top().boxes(OUTLINE, [(0, 0, 24 * PITCH, 24 * PITCH)]);
    nets.iter().fold(empty, |cell, (net, crossings)| pins(cell, ACROSS, net, crossings))
}

fn neighbours() -> Cell {
    board(&[("a", &[(2, 10), (20, 10)]), ("b", &[(4, 11), (18, 11)])])
}

/// The nets of the report, and the layout written.
#[track_caller]
fn route(run: &Run, flags: &[&str]) -> (Vec<Value>, Written) {
    let report = run.report("route", &[&["-o", "out.gds"], flags].concat());
    let nets = report.0["cells"][0]["nets"].as_array().unwrap().clone();
    let unrouted = nets.iter().filter(|net| net["routed"] == false).count();
    assert_eq!(report.places("unrouted-net").len(), unrouted);
    (nets, run.written("out.gds"))
}

fn worst(nets: &[Value]) -> f64 {
    let costs = nets.iter().flat_map(|net| ["horizontal", "vertical"].map(|key| &net["cost"][key]));
    costs.filter_map(Value::as_f64).fold(0.0, f64::max)
}

#[test]
fn two_pins_are_joined_by_the_shortest_path() {
    let (nets, written) = route(&Run::deck(DECK).cells([board(&[("a", &[(2, 3), (9, 8)])])]), &[]);
    assert_eq!((&nets[0]["length"], &nets[0]["vias"]), (&3.36.into(), &2.into()));
    let [(x, ..), _] = written.boxes(VIA)[..] else { panic!("two vias") };
    let column = (x + 70) / PITCH;
    assert_eq!(written.boxes(UP), [wire((column, 3), (column, 8))]);
    assert!(written.boxes(ACROSS).contains(&wire((2, 3), (column, 3))));
    assert!(written.boxes(ACROSS).contains(&wire((column, 8), (9, 8))));
}

#[test]
fn a_tight_budget_moves_wires_apart() {
    let run = Run::deck(DECK).cells([neighbours()]);
    let (plain, _) = route(&run, &["--budget", "none"]);
    assert!(plain.iter().all(|net| net["vias"] == 0 && net["budget"].is_null()));
    assert!(worst(&plain) > 4000.0);

    for (budget, area) in [("1500nm2", 1500.0), ("25%", worst(&plain) / 4.0)] {
        let (nets, _) = route(&run, &["--budget", budget]);
        assert!(nets.iter().all(|net| net["routed"] == true) && worst(&nets) <= area);
        assert!((nets[0]["budget"].as_f64().unwrap() - area).abs() < 0.1);
    }
}

#[test]
fn reported_costs_are_those_of_the_interference_check() {
    let deck = format!("{DECK}check LIGHT: interference(metal2, stepper) <= 1nm2\n");
    let report = Run::deck(deck)
        .cells([neighbours()])
        .report("route", &["-o", "out.gds", "--budget", "none"]);
    let nets = report.0["cells"][0]["nets"].as_array().unwrap();
    let measured = report.violations().into_iter().filter_map(|found| found["measured"].as_f64());
    assert!((measured.fold(0.0, f64::max) - worst(nets)).abs() < 0.2 && worst(nets) > 4000.0);
}

#[test]
fn pins_may_be_large_off_the_tracks_and_on_either_layer() {
    let cell = pins(board(&[]), UP, "a", &[(20, 20)]).boxes(ACROSS, [(510, 450, 900, 1010)]).label(
        (13, 5),
        (600, 600),
        "a",
    );
    let deck = format!("{DECK}check W: width(metal2) >= 140nm\ncheck S: space(metal2) >= 140nm\n");
    let run = Run::deck(deck).cells([cell]);
    run.run("route", &["-o", "out.gds"]).says("1 of 1 net routed").says("clean");
    assert!(run.written("out.gds").covers(UP, (20 * PITCH, 19 * PITCH)));
}

#[test]
fn pins_off_the_tracks_are_entered_without_slits_or_necks() {
    let rules = ["width(metal2)", "space(metal2)", "width(metal3)", "space(metal3)"];
    let rules = rules.iter().enumerate().map(|(i, rule)| format!("check C{i}: {rule} >= 140nm\n"));
    let deck = DECK.to_owned() + &rules.collect::<String>();
    let mut random = fastrand::Rng::with_seed(1);
    let mut cell = Cell::top().boxes(OUTLINE, [(0, 0, 101 * PITCH, 101 * PITCH)]);
    for i in 0..400 {
        let [x, y] = [i % 20, i / 20].map(|n| (2 + 5 * n) * PITCH + random.i32(0..PITCH));
        let [right, top] = [x, y].map(|at| at + random.i32(140..600));
        let layer = [ACROSS, UP][random.usize(..2)];
        cell = cell.boxes(layer, [(x, y, right, top)]).label(layer, (x, y), format!("n{}", i / 4));
    }
    let run = Run::deck(deck).cells([cell]);
    run.run("route", &["-o", "out.gds"]).says("100 of 100 nets routed").says("clean");
}

#[test]
fn wires_keep_inside_the_outline_and_off_old_vias() {
    let corner = [(0, 0), (24, 0), (24, 24), (18, 24), (18, 6), (6, 6), (6, 24), (0, 24)];
    let cell = Cell::top()
        .polygon(OUTLINE, &corner.map(|(x, y)| (x * PITCH, y * PITCH)))
        .boxes(VIA, [wire((12, 5), (12, 5))]);
    let (nets, written) =
        route(&Run::deck(DECK).cells([pins(cell, ACROSS, "a", &[(0, 22), (21, 22)])]), &[]);
    assert_eq!(nets[0]["routed"], true);
    assert_eq!((5..25).find(|y| written.covers(ACROSS, (12 * PITCH, y * PITCH))), None);
    assert!(written.covers(ACROSS, (12 * PITCH, 4 * PITCH)));
}

#[test]
fn an_unrouted_net_says_why_and_leaves_no_wire() {
    let two = || board(&[("a", &[(5, 5), (15, 5)])]);
    let cage = [wire((3, 5), (3, 5)), wire((7, 5), (7, 5))];
    for (reason, cell) in [
        ("stray-label", two().label(ACROSS, (3000, 3000), "a")),
        ("shorted", two().label(ACROSS, (5 * PITCH, 5 * PITCH), "b")),
        ("no-access", pins(two(), ACROSS, "a", &[(40, 40)])),
        ("walled-in", two().boxes(ACROSS, cage).boxes(UP, [wire((3, 3), (7, 7))])),
        ("over-budget", two().boxes(ACROSS, [wire((1, 4), (23, 4)), wire((1, 6), (23, 6))])),
    ] {
        let run = Run::deck(DECK).cells([cell]);
        let (nets, written) = route(&run, &["--budget", "500nm2"]);
        assert_eq!(nets[0]["failure"]["reason"], reason);
        for layer in [ACROSS, VIA, UP] {
            assert_eq!(written.boxes(layer), run.written("layout.gds").boxes(layer), "{reason}");
        }
    }
}

#[test]
fn a_net_stays_out_rather_than_spoil_another() {
    let channel = Cell::top().boxes(OUTLINE, [(0, 200, 24 * PITCH, 640)]);
    let cell = pins(channel, ACROSS, "a", &[(1, 1), (22, 1)])
        .boxes(ACROSS, [wire((5, 2), (18, 2))])
        .label(ACROSS, (5 * PITCH, 2 * PITCH), "b");
    let (nets, _) = route(&Run::deck(DECK).cells([cell]), &["--budget", "1000nm2"]);
    assert_eq!((&nets[0]["routed"], &nets[1]["routed"]), (&false.into(), &true.into()));
}

#[test]
fn rip_up_frees_the_only_way_of_a_longer_net() {
    // `short` is routed first, straight across the one column by which `long` can leave its pin.
    let cell = board(&[("long", &[(10, 4), (22, 22)])])
        .boxes(ACROSS, [wire((9, 4), (9, 4)), wire((11, 4), (11, 4))]);
    let cell = pins(cell, UP, "short", &[(10, 1), (10, 7)]);
    let (nets, _) = route(&Run::deck(DECK).cells([cell]), &["--budget", "none"]);
    assert!(nets.iter().all(|net| net["routed"] == true), "{nets:?}");
}

#[test]
fn a_coloured_layer_gains_no_odd_cycle() {
    let deck = format!(
        "{DECK}double-patterning DP on metal2 {{ b = 140nm, B = 180nm, masks = [13/1, 13/2] }}\n"
    );
    let cell = board(&[("a", &[(2, 10), (20, 10)])])
        .boxes(ACROSS, [wire((6, 11), (10, 11)), wire((11, 11), (15, 11))]);
    let run = Run::deck(deck).cells([cell]);
    let flags = ["-o", "out.gds", "--budget", "none"];
    assert!(run.report("route", &flags).has_cost(0).violations().is_empty());

    run.run("route", &[&flags[..], &["--skip", "DP"]].concat());
    run.psmdrc(&["check", "deck.rule", "out.gds"]).says("odd-cycle");
}

#[test]
fn the_pins_of_an_unrouted_net_close_no_odd_cycle() {
    let deck = format!(
        "{DECK}double-patterning DP on metal2 {{ b = 140nm, B = 180nm, masks = [13/1, 13/2] }}\n"
    );
    let off_track = (840, 920, 980, 1040);
    let stranded = [wire((6, 11), (10, 11)), wire((11, 11), (15, 11)), off_track];
    let cell = stranded.into_iter().fold(board(&[("a", &[(2, 10), (20, 10)])]), |cell, pin| {
        cell.boxes(ACROSS, [pin]).label(ACROSS, (pin.0 + 10, pin.1 + 10), "b")
    });
    let report =
        Run::deck(deck).cells([cell]).report("route", &["-o", "out.gds", "--budget", "none"]);
    assert_eq!((report.places("unrouted-net").len(), report.places("odd-cycle")), (1, vec![]));
}

#[test]
fn a_stub_keeps_its_space_from_the_corner_of_another_pin() {
    let deck = DECK.replace("width = 140nm, pitch = 280nm", "width = 100nm, pitch = 200nm");
    let pins = [(378, 933, 478, 1033), (630, 1087, 730, 1187)];
    let cell = pins.into_iter().fold(board(&[]), |cell, pin| {
        cell.boxes(UP, [pin]).label(UP, (pin.0 + 10, pin.1 + 10), "a")
    });
    let run = Run::deck(format!("{deck}check S: space(metal3) >= 100nm")).cells([cell]);
    assert_eq!(run.report("route", &["-o", "out.gds", "--budget", "none"]).places("S"), []);
}

#[test]
fn pins_in_placed_cells_and_a_finer_unit_give_the_same_result() {
    let expected = route(&Run::deck(DECK).cells([neighbours()]), &[]).0;
    let pin = |net: &str| {
        Cell::new(net).boxes(ACROSS, [(-140, -140, 140, 140)]).label(ACROSS, (0, 0), net)
    };
    let top = [("a", 2, 10), ("a", 20, 10), ("b", 4, 11), ("b", 18, 11)]
        .into_iter()
        .fold(Cell::top().boxes(OUTLINE, [(0, 0, 48 * PITCH, 48 * PITCH)]), |top, (net, x, y)| {
            top.place(net, (2 * x * PITCH, 2 * y * PITCH))
        });
    let run = Run::deck(DECK).gds(library_in(0.5, [pin("a"), pin("b"), top]));
    assert_eq!(route(&run, &[]).0, expected);
    run.run("route", &["-o", "out.gds", "--cell", "*"]).is_refused("TOP contains a");
}

#[test]
fn the_result_is_the_same_at_any_thread_count() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut places: Vec<Point> = (0..121).map(|i| (2 + i % 11 * 2, 2 + i / 11 * 2)).collect();
    random.shuffle(&mut places);
    let nets = places.chunks(3).take(14).enumerate();
    let run = Run::deck(DECK)
        .cells([nets.fold(board(&[]), |cell, (i, at)| pins(cell, ACROSS, &format!("n{i}"), at))]);
    let [one, three] = ["1", "3"].map(|threads| {
        let flags =
            ["-o", "out.gds", "--budget", "2000nm2", "--format", "json", "--threads", threads];
        (run.run("route", &flags).says("\"routed\":true").stdout.clone(), run.read("out.gds"))
    });
    assert!(one == three);
}

#[test]
fn what_cannot_be_routed_is_refused() {
    let huge = neighbours().boxes(OUTLINE, [(0, 0, 2_000_000_000, 2_000_000_000)]);
    for (cause, deck, cell) in [
        ("no `routing` block", "layer a = 1/0".into(), neighbours()),
        ("name an `outline`", DECK.replace("outline boundary", ""), neighbours()),
        ("no outline to route within", DECK.into(), pins(Cell::top(), ACROSS, "a", &[(1, 1)])),
        ("nothing to route", DECK.into(), board(&[])),
        ("half of `width`", format!("grid 20nm\n{DECK}"), neighbours()),
        ("too coarse", DECK.replace("14nm", "400nm"), neighbours()),
        (
            "too many to tabulate",
            DECK.replace("140nm", "2nm").replace("280nm", "4nm"),
            neighbours(),
        ),
        ("crossings", DECK.into(), huge),
    ] {
        let run = Run::deck(deck).cells([cell]);
        run.run("route", &["-o", "out.gds"]).is_refused(cause);
        assert!(!run.path("out.gds").exists());
    }
    Run::deck(DECK)
        .cells([neighbours()])
        .run("route", &["-o", "layout.gds"])
        .is_refused("is an input");
}

#[test]
fn nets_that_drawn_vias_join_are_shorted() {
    let cell = board(&[("a", &[(2, 2), (9, 9)]), ("b", &[(2, 6), (14, 14)])])
        .boxes(UP, [wire((2, 2), (2, 6))])
        .boxes(VIA, [wire((2, 2), (2, 2)), wire((2, 6), (2, 6))]);
    let (nets, _) = route(&Run::deck(DECK).cells([cell]), &[]);
    assert!(nets.len() == 2 && nets.iter().all(|net| net["failure"]["reason"] == "shorted"));
}

const BELOW: Layer = (11, 0);
const CUT_BELOW: Layer = (12, 0);

#[test]
fn nets_that_the_decks_connections_join_are_shorted() {
    let cell = board(&[("a", &[(2, 2), (9, 9)]), ("b", &[(2, 6), (14, 14)])])
        .boxes(BELOW, [wire((2, 2), (2, 6))])
        .boxes(CUT_BELOW, [wire((2, 2), (2, 2)), wire((2, 6), (2, 6))]);
    let run = Run::deck(format!("{DECK}connect 11/0, 12/0, metal2\n")).cells([cell]);
    let (nets, _) = route(&run, &[]);
    assert!(nets.len() == 2 && nets.iter().all(|net| net["failure"]["reason"] == "shorted"));
}

#[test]
fn a_wire_makes_no_contact_or_device_of_its_own() {
    for statement in ["connect 11/0, 12/0, metal2", "device metal2 and 12/0"] {
        let spot = [wire((8, 3), (8, 3))];
        let cell = board(&[("a", &[(2, 3), (15, 3)])]).boxes(BELOW, spot).boxes(CUT_BELOW, spot);
        let (nets, written) = route(&Run::deck(format!("{DECK}{statement}\n")).cells([cell]), &[]);
        assert_eq!(nets[0]["routed"], true);
        assert!(!written.covers(ACROSS, (8 * PITCH, 3 * PITCH)), "{statement}");
    }
}

#[test]
fn a_via_lands_on_no_third_conductor() {
    let plate = wire((0, 0), (24, 5));
    let cell = board(&[("a", &[(2, 3), (9, 8)])]).boxes(BELOW, [plate]);
    let run = Run::deck(format!("{DECK}connect 11/0, via2, metal3\n")).cells([cell]);
    let (nets, written) = route(&run, &[]);
    assert_eq!((&nets[0]["routed"], written.boxes(VIA)), (&false.into(), Vec::new()));
}

#[test]
fn pins_that_are_joined_already_get_no_second_connection() {
    let run = Run::deck(DECK).cells([board(&[("a", &[(2, 3), (9, 8), (15, 20)])])]);
    route(&run, &[]);
    let (nets, _) = route(&Run::deck(DECK).gds(run.read("out.gds")), &[]);
    assert_eq!((&nets[0]["routed"], &nets[0]["length"]), (&true.into(), &0.0.into()));
}

#[test]
fn a_placed_cell_is_routed_only_if_its_wires_keep_clear_of_its_parents() {
    let flags = ["-o", "out.gds", "--cell", "TOP"];
    let block = || board(&[("a", &[(2, 10), (20, 10)])]);
    let row = || Cell::new("ROW").array("TOP", (2, 1), (24 * PITCH, 0));
    let chip = |layer, rect| Cell::new("CHIP").place("ROW", (0, 0)).boxes(layer, [rect]);
    let (clear, near) = (wire((30, 11), (34, 11)), (8400, 3009, 9000, 3200));
    let deck = format!("{DECK}check WIDE: width(metal3) >= 140nm");
    let run = Run::deck(&deck).cells([block(), row(), chip(ACROSS, clear)]);
    assert!(run.report("route", &flags).violations().is_empty());
    let run = Run::deck(&deck).cells([block(), row(), chip(UP, (0, 0, 100, 900))]);
    run.run("route", &flags).says("error[width]: CHIP");
    for (layer, rect) in [(ACROSS, near), (VIA, wire((30, 10), (30, 10)))] {
        let run = Run::deck(&deck).cells([block(), row(), chip(layer, rect)]);
        run.run("route", &flags).is_refused("in CHIP, the new wires");
        assert!(!run.path("out.gds").exists());
    }
}

#[test]
fn a_named_net_keeps_a_tighter_budget() {
    let deck = DECK.replace("budget = 8000nm2", "net-budgets = [[\"b*\", 900nm2], [\"?\", 1um2]]");
    let cell = board(&[("a", &[(2, 10), (20, 10)]), ("b[0]", &[(4, 11), (18, 11)])]);
    let run = Run::deck(deck).cells([cell]);
    for (flags, budget) in [(&[][..], 900.0), (&["--net-budget", "b[0]=400nm2"], 400.0)] {
        let (nets, _) = route(&run, flags);
        assert_eq!([&nets[0]["budget"], &nets[1]["budget"]], [1e6, budget]);
        assert!(nets.iter().all(|net| net["routed"] == true) && worst(&nets[1..]) <= budget);
    }
    run.run("route", &["-o", "out.gds", "--net-budget", "clk=1nm2"])
        .is_refused("no net has such a name");
    run.run("route", &["-o", "out.gds", "--net-budget", "a"]).is_refused("NETS=BUDGET");
}

#[test]
fn the_bound_proves_that_a_budget_needs_a_detour() {
    let cell = board(&[("a", &[(2, 10), (20, 10)])]).boxes(ACROSS, [wire((6, 11), (16, 11))]);
    let run = Run::deck(DECK).cells([cell]);
    let figures = |budget| {
        let (nets, _) = route(&run, &["--budget", budget]);
        ["lower_bound", "length"].map(|key| nets[0][key].as_f64().unwrap())
    };
    assert_eq!(figures("none"), [5.04, 5.04]);
    let [bound, length] = figures("300nm2");
    assert!(5.4 < bound && bound <= length && length == 5.6, "{bound} {length}");
}
