//! `printed`, `epe` and `psmdrc image --cut`.

use std::f64::consts::PI;

use crate::support::*;

fn deck(optics: &str, rules: &str) -> String {
    format!(
        "layer metal = 1/0\noptics o {{ wavelength = 193nm, na = 0.5, pixel = 14nm, {optics} }}\n{rules}\n"
    )
}

const COHERENT: &str = "illumination = coherent";

/// Lines as wide as their spaces, of which a tile holds a whole number.
fn grating(period: i32) -> impl Iterator<Item = Rect> {
    (-50..50).map(move |i| (i * period - period / 4, -20_000, i * period + period / 4, 20_000))
}

/// The rows of the table: from, width, intensity, contrast, slope and NILS.
fn stretches(run: &Run, flags: &[&str], kind: &str) -> Vec<Vec<f64>> {
    let outcome = run.run("image", flags);
    assert_eq!(outcome.code, 0, "{}", outcome.stderr);
    let rows = outcome.stdout.lines().filter_map(|line| line.strip_prefix(kind));
    rows.map(|row| row.split_whitespace().map(|it| it.parse().unwrap()).collect()).collect()
}

#[test]
fn a_cut_across_a_grating_gives_the_closed_forms() {
    // The lens passes the mean and the first harmonic, so the amplitude is 1/2 + 2/pi cos.
    let run = Run::deck(deck("illumination = coherent, dose = 80%, threshold = 0.4", ""))
        .boxes(METAL, grating(772));
    let rows = stretches(&run, &["--layer", "metal", "--cut=-0.386,0,0.386,0"], "bright");
    let angle = ((0.5_f64.sqrt() - 0.5) * PI / 2.0).acos();
    let (width, slope) = (772.0 * angle / PI, 8.0 * angle.sin() / 0.772 / 0.5_f64.sqrt());
    let expected = [
        386.0 - width / 2.0,
        width,
        0.8 * (0.5 + 2.0 / PI).powi(2),
        1.0,
        slope,
        slope * width / 1000.0,
    ];
    assert!(
        rows.len() == 1 && rows[0].iter().zip(expected).all(|(a, b)| (a / b - 1.0).abs() < 0.01),
        "{rows:?} {expected:?}"
    );
}

#[test]
fn a_dipole_resolves_only_the_lines_across_it() {
    let dipole = |poles| {
        format!(
            "illumination = dipole, sigma-in = 0.6, sigma = 0.7, opening = 20deg, poles = {poles}"
        )
    };
    let [across, along] = ["x", "y"].map(|poles| {
        let run = Run::deck(deck(&dipole(poles), "")).boxes(METAL, grating(308));
        stretches(&run, &["--layer", "metal", "--cut=-0.154,0,0.154,0"], "bright")
    });
    assert!(
        (across[0][3] - 1.0 / PI / (0.25 + PI.powi(-2))).abs() < 0.02 && along.is_empty(),
        "{across:?} {along:?}"
    );
}

const PAIR: [Rect; 2] = [(-250, -1500, -40, 1500), (40, -1500, 250, 1500)];

#[test]
fn checks_on_the_print_find_a_bridge_that_phases_or_two_masks_open() {
    let rules = "dark-field PSM on metal { b = 65nm, B = 200nm, phases = [1/1, 1/2] }
        double-patterning DP on metal { b = 65nm, B = 200nm, masks = [1/3, 1/4] }
        check PLAIN: neighbours(printed(metal, o), metal) == 1
        check SHIFTED: neighbours(printed(PSM, o), metal) == 1
        check SPLIT: neighbours(printed(DP, o), metal) == 1
        check BOTH: count(printed(DP, o) overlapping metal) == 2
        check NEAR: space(printed(DP, o)) >= 300nm";
    let report = Run::deck(deck(COHERENT, rules)).boxes(METAL, PAIR).check();
    assert_eq!(
        ["PLAIN", "SHIFTED", "SPLIT", "BOTH"].map(|rule| report.places(rule).len()),
        [1, 0, 0, 0]
    );
    assert!(!report.places("NEAR").is_empty());
}

#[test]
fn a_neck_pinches_only_at_the_edge_of_the_process_window() {
    let rules = "check NOMINAL: width(printed(metal, o), metric = projected) >= 202nm
        check INNER: width(printed(metal, o, window = inner), metric = projected) >= 202nm";
    let optics = "illumination = coherent, dose-tolerance = 15%, focus-tolerance = 400nm";
    let run = Run::deck(deck(optics, rules))
        .boxes(METAL, [(0, 0, 1000, 1000), (1000, 385, 2500, 615), (2500, 0, 3500, 1000)]);
    let report = run.check();
    let pinches = report.places("INNER");
    assert!(
        report.places("NOMINAL").is_empty() && !pinches.is_empty(),
        "{:?}",
        report.places("NOMINAL")
    );
    assert!(pinches.iter().all(|at| at.0 > 1000 && at.2 < 2500), "{pinches:?}");
}

#[test]
fn the_manuals_checks_find_a_neck_that_parts() {
    let manual =
        crate::docs::read("docs/optics.md").replace("stepper", "o").replace("metal1", "metal");
    let rules = manual.lines().filter(|it| it.starts_with("check M1.") && it.contains("inner"));
    let run = Run::deck(deck(COHERENT, &Vec::from_iter(rules).join("\n")))
        .boxes(METAL, [(0, 0, 1000, 1000), (1000, 470, 1600, 530), (1600, 0, 2600, 1000)]);
    assert_eq!(run.check().places("M1.BREAK"), [(0, 0, 2600, 1000)]);
}

#[test]
fn an_edge_far_longer_than_any_print_fails() {
    let rule = "check E: epe(metal, printed(2/0, o)) <= 60nm";
    let run = Run::deck(deck(COHERENT, rule).replace("193nm", "2nm").replace("14nm", "1nm"));
    assert_eq!(
        run.boxes(METAL, [(0, 0, 2_000_000_000, 2_000_000_000)]).check().places("epe").len(),
        4
    );
}

#[test]
fn edge_placement_is_the_worst_over_the_window() {
    let lines = || {
        grating(772)
            .map(|(left, _, right, _)| (left, -4000, right, 4000))
            .filter(|it| it.0.abs() < 4000)
    };
    let cut = |optics: &str| {
        let run = Run::deck(deck(optics, "")).boxes(METAL, lines());
        (stretches(&run, &["--layer", "metal", "--opaque", "--cut=-0.386,0,0.386,0"], "dark")[0][1]
            - 386.0)
            .abs()
            / 2.0
    };
    let rule = "check E: epe(edges(metal, vertical) interacting 2/0, printed(metal, o, opaque = true), corner = 4um) <= 1nm";
    let optics = "illumination = incoherent, threshold = 0.45, dose-tolerance = 20%";
    let report = Run::deck(deck(optics, rule))
        .boxes(METAL, lines())
        .boxes((2, 0), [(-200, 0, 200, 9)])
        .check();
    let worst = cut("illumination = incoherent, threshold = 0.45, dose = 1.2");
    assert_eq!(report.places("epe"), [(-193, -4000, -193, 4000), (193, -4000, 193, 4000)]);
    assert!(
        report.violations().iter().all(|it| (it["measured"].as_f64().unwrap() - worst).abs() < 1.5),
        "{worst} {:?}",
        report.violations()
    );
}

#[test]
fn an_edge_that_does_not_print_fails() {
    let run = Run::deck(deck(COHERENT, "check E: epe(metal, printed(metal, o)) <= 80nm"));
    let run = run.boxes(METAL, [(0, 0, 1000, 1000), (3000, 0, 3040, 40)]);
    assert!(run.check().places("epe").iter().map(|at| at.0 >= 3000).eq([true; 4]));
    run.run("check", &[]).says("an edge of metal has no printed edge near it");
}

#[test]
fn shifters_print_a_gate_that_chrome_alone_cannot() {
    let rules = "bright-field PSM on metal {\n critical-width = 60nm, shifter-width = 300nm
        shifter-extension = 50nm, shifter-space = 100nm, phases = [1/1, 1/2], trim = 1/3, trim-margin = 120nm\n}
        check PLAIN: count(printed(metal, o, opaque = true)) == 1
        check SHIFTED: count(printed(PSM, o) overlapping metal) == 1";
    let report = Run::deck(deck(COHERENT, rules)).boxes(METAL, [(-25, -1500, 25, 1500)]).check();
    assert_eq!(["PLAIN", "SHIFTED"].map(|rule| report.places(rule).len()), [1, 0]);
}

#[test]
fn what_cannot_be_printed_is_refused() {
    let print = "check C: count(printed(metal, o)) == 1";
    for (optics, rules, cause) in [
        ("illumination = annular, sigma = 0.5", print, "`sigma-in`"),
        ("illumination = annular, sigma = 0.5, sigma-in = 0.5", print, "is not below `sigma`"),
        ("illumination = partial, sigma = 0.5, poles = x", print, "`poles` needs"),
        (
            "illumination = quadrupole, sigma = 0.8, sigma-in = 0.5, opening = 91deg",
            print,
            "between two poles",
        ),
        ("illumination = coherent, defocus = -4um", print, "from the focus"),
        ("illumination = coherent, index = 0.4", print, "`na` is above `index`"),
        ("illumination = coherent, dose-tolerance = 80%", print, "a clear field would not print"),
        (COHERENT, "check C: epe(metal, metal) <= 1nm", "`printed(…)`"),
        (COHERENT, "check C: count(printed(metal or 2/0, o)) == 1", "take a smaller cell"),
    ] {
        let run = Run::deck(deck(optics, rules))
            .boxes(METAL, PAIR)
            .boxes((2, 0), [(0, 0, 2_000_000_000, 2_000_000_000)]);
        run.run("check", &[]).is_refused(cause);
    }
    let run = Run::deck(deck(COHERENT, "")).boxes(METAL, PAIR);
    for (cut, cause) in
        [("1,1,1,1", "no length"), ("0,0,900,0", "the limit is 2048"), ("1,2", "two ends")]
    {
        run.run("image", &["--layer", "metal", "--cut", cut]).is_refused(cause);
    }
}
