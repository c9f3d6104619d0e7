//! The deck language: what it accepts, what it means, and how it refuses.

use crate::support::*;

const CLEAN: &str = "\
deck \"Two masks\"
let space = 65nm # the least
layer metal = 1/0
check W: width(metal) >= 0.101um \"too thin\"
double-patterning DP on metal {
    b = space
    B = 90nm
    masks = [1/101, 1/102]
    fix space { cost = 1 }
}
";

fn plan(deck: impl AsRef<[u8]>) -> Outcome {
    Run::deck(deck).psmdrc(&["plan", "deck.rule"])
}

fn errors(outcome: &Outcome) -> Vec<&str> {
    outcome.stderr.lines().filter_map(|line| line.strip_prefix("error[deck]: ")).collect()
}

/// The deck has just this error, with this way out.
#[track_caller]
fn refuses(deck: &str, message: &str, help: &str) {
    let outcome = plan(format!("layer metal1 = 11/0\n{deck}"));
    outcome.is_refused(message).is_refused(help);
    assert_eq!(errors(&outcome).len(), 1, "{}", outcome.stderr);
}

fn graph(kind: &str, settings: &str) -> String {
    let outputs = if kind == "double-patterning" { "masks" } else { "phases" };
    format!("{kind} G on metal1 {{\n{outputs} = [11/101, 11/102]\n{settings}\n}}")
}

#[test]
fn a_deck_means_the_same_however_it_is_typed() {
    let expected = plan(CLEAN).says("B = 90nm").stdout.clone();
    let respellings = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "  \n\n"),
        ("    ", "\t"),
        (" = ", "\u{A0}=\u{A0}"),
        (" = ", "="),
        ("65nm", "65 nm"),
        ("65nm", "65NM"),
        ("65nm", "0.065um"),
        ("65nm", ".065 µm"),
        ("65nm", "0.065μm"),
        ("65nm", "6.5e1nm"),
        ("65nm", "65.nm"),
        ("65nm", "(200nm - 70nm) / 2"),
        ("65nm", "5nm+2*30nm"),
        ("65nm", "6500nm2 / 100nm"),
        ("65nm", "50% * 130nm"),
        ("65nm", "100nm + -35nm"),
        (">=", "≥"),
        ("1/102]", "1/102,]"),
        ("1/101, ", "\n 1/101, # first\n"),
        ("cost = 1 ", "cost = 1, "),
        ("90nm\n", "90nm,\n"),
        ("space\n    B", "space, B"),
        ("metal {", "metal\n{"),
        (" { cost = 1 }", ""),
        ("\"Two masks\"", "“Two masks”"),
        ("\"Two masks\"", "„Two masks“"),
        ("\"Two masks\"", "'Two masks'"),
        ("deck", "\u{FEFF}deck"),
        ("}\n}\n", "}}"),
    ];
    for (from, to) in respellings {
        let outcome = plan(CLEAN.replace(from, to));
        assert_eq!(outcome.stdout, expected, "{to:?}: {}", outcome.stderr);
    }
}

#[test]
fn a_deck_means_the_same_however_it_is_saved() {
    let text = CLEAN.replace("0.101um", "0.101µm").replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{text}");
    // Latin-1 and Windows-1252 agree on these characters.
    let legacy = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    let readable: [Vec<u8>; 6] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        legacy(&CLEAN.replace("the least", "0.065 µm, größer")),
        legacy(&text),
        legacy(&text.replace('"', "\u{94}")),
    ];
    for bytes in readable {
        assert_eq!(plan(bytes).stdout, plan(CLEAN).says("deck: Two masks").stdout);
    }
    let others: [Vec<u8>; 2] = [
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
    ];
    for bytes in others {
        plan(bytes).is_refused("save it as UTF-8");
    }
}

#[test]
fn lines_are_counted_as_an_editor_counts_them() {
    plan("# one\x0C page\x0B\n\x0C\ndevice gone")
        .is_refused("deck.rule:3:8")
        .is_refused("3 │ device");
    let run = Run::deck("include \"b\"\nlet a = 2").file("b", "# ééééééé\nlet a = 1");
    run.psmdrc(&["plan", "deck.rule"]).is_refused("deck.rule:2:5").is_refused("b:2:5");
    plan(format!("device gone #{}", "x".repeat(500))).is_refused("deck.rule:1:8: not defined");
}

#[test]
fn every_error_is_found_in_one_run_and_none_causes_another() {
    let outcome = plan(
        "layer a = 1/0;\nlet w = 65\nlayer c = a or missing\ncheck W: width(c) >= w\n\
         dark-field P on a {\n b: 3nm\n B = 90\n phases = [1/1, 1/1]\n\
         dark-field Q on a\n b = 3nm\n}\ncheck S: space(a) > 3nm",
    );
    let expected = [
        "expected the end of the line, found `;`",
        "unknown name `missing`",
        "missing unit: 65 should be a length",
        "this block is never closed",
        "expected `=`, found `:`",
        "missing unit: 90 should be a length",
        "two outputs are on layer 1/1",
        "expected `{`, found the end of the line",
        "expected `>=`, `<=` or `==`, found `>`",
    ];
    assert_eq!(errors(&outcome), expected);
    outcome.is_refused("deck.rule:3:16");
}

#[test]
fn mistakes_in_names_and_values() {
    refuses("device metl1", "unknown name `metl1`", "did you mean `metal1`?");
    refuses("device late\nlayer late = 1/0", "unknown name `late`", "before its use");
    refuses("let a = 1\nlet long-name = a-1", "unknown name `a-1`", "spaces around `-`");
    refuses("let metal1 = 5nm", "`metal1` is defined twice", "first defined here");
    refuses("layer inside = 1/0", "reserved", "`inside1`");
    refuses("Layer a = 1/0\ndevice a", "unknown statement `Layer`", "did you mean `layer`?");
    refuses("// a comment", "found `/`", "starts with `#`");
    refuses("deck \"open", "expected text in quotes", "close the quotes");
    refuses("grid 5", "missing unit", "`5nm`");
    refuses("grid 5mil", "unknown unit `mil`", "`um`");
    refuses("grid 5nm2", "expected a length, found an area", "write a length");
    refuses("grid 0,005um", "comma", "`0.005`");
    refuses("grid 1nm - 2nm", "this is -1nm", "zero or more");
    refuses("grid 5nm + 1", "cannot combine a length with a plain number", "unit");
    refuses("grid 5nm / 0", "division by zero", "divisor");
    refuses("let half = 10/2", "is a GDS layer", "`10 / 2`");
    refuses("layer a = 9 / 0", "expected a layer", "`9/0`");
    refuses("layer a = 65536/0", "no such GDS layer", "65535");
    refuses("device 1/0 or 2/0 not 3/0", "`(1/0 or 2/0) not 3/0`", "`1/0 or (2/0 not 3/0)`");
    refuses("device not metal1", "found `not`", "between two layers");
    refuses("device grow(metal1)", "wrong number of operands", "grow(layer, distance)");
    refuses("grid 1nm\ngrid 2nm", "`grid` is given twice", "first given here");
}

#[test]
fn mistakes_in_blocks() {
    let dark = |settings: &str| graph("dark-field", &format!("b = 65nm, B = 90nm\n{settings}"));
    refuses(&graph("dark-field", "b = 91nm, B = 90nm"), "`b` is above `B`", "must be the larger");
    refuses(&graph("dark-field", "b = 65nm"), "needs the setting `B`", "add `B = …`");
    refuses(&dark("B = 80nm"), "`B` is given twice", "first given here");
    refuses(&dark("trim = 1/3"), "not a setting of `dark-field`", "belongs to `bright-field`");
    refuses(&dark("balanse = true"), "unknown setting `balanse`", "did you mean `balance`?");
    refuses(&dark("B-tip-to-tip = 99nm"), "needs `tip`", "add `tip`");
    refuses(&dark("guard-band = 40nm"), "needs an `outline`", "add an `outline`");
    refuses(&dark("anchors = [metal1]"), "a list of two", "[first, second]");
    refuses(&dark("fix stitch"), "does not apply to `dark-field`", "`split`");
    refuses(&dark("fix space\nfix space"), "`fix space` is given twice", "remove one");
    refuses(&dark("fix space { cost = 0 }"), "above zero", "make it above zero");
    refuses(&dark("fix space { cost = 1e9 }"), "too large", "10000000");
    refuses(&dark("fix space { method = gap }"), "unknown method", "did you mean `gaps`?");
    refuses(
        &dark("fix space\nfix space { within = 1/0, method = gaps }"),
        "changes the cost",
        "remove",
    );
    refuses(
        &dark("fix split { length = 9nm, steps = [11/102, 11/103] }"),
        "on layer 11/102",
        "of its own",
    );
    refuses(
        &dark("fix layer-move { to = 1/0 or 2/0, via = 3/0, via-size = 9nm }"),
        "a derived layer",
        "`11/0`",
    );
    let bright = "critical-width = 50nm, shifter-width = 80nm, shifter-space = 50nm, fix widen { to = 50nm }";
    refuses(&graph("bright-field", bright), "`critical-width` is not below `to`", "raise `to`");
    let optics = "optics o { wavelength = 193nm, na = 0.5, pixel = 14nm, illumination = partial }";
    refuses(optics, "needs the setting `sigma`", "add");
}

#[test]
fn mistakes_in_checks() {
    refuses("check A: widht(metal1) >= 1nm", "unknown measure", "did you mean `width`?");
    refuses("check A: enclosure(metal1) >= 1nm", "wrong number", "enclosure(inner, outer)");
    refuses("check A: area(metal1) >= 1nm", "expected an area", "write an area");
    refuses(
        "check A: width(metal1, sides = one) >= 1nm",
        "not a setting of `width`",
        "`enclosure`",
    );
    refuses("check A: notch(metal1) <= 1nm", "cannot be compared this way", "use `>=`");
    refuses("check A: off-grid(metal1) == 0", "needs the setting `grid`", "add");
    refuses("check A: density(metal1, window = 1um) >= 30", "missing unit", "`30%`");
    let never = "check A: space(metal1, corners-only = true, metric = projected) >= 1nm";
    refuses(never, "excludes", "remove one");
}

#[test]
fn set_replaces_a_constant_and_what_follows_from_it() {
    let run = Run::deck("let margin = 5nm\nlet w = 60nm + 2 * margin\ncheck W: width(1/0) >= w");
    let set = |assignment| run.psmdrc(&["plan", "deck.rule", "--set", assignment]);
    set("margin=0.01um").says("width(1/0) >= 80nm");
    set("margn=1nm").is_refused("did you mean `margin`?");
    set("margin=7").is_refused("needs a length");
    set("margin=").is_refused("expected a value");
    set("W=7nm").is_refused("no constant");
}

#[test]
fn includes_are_relative_read_once_and_see_what_came_before() {
    let run = Run::deck(
        "deck \"top\"\nlet w = 65nm\ninclude \"pdk/rules.rule\"\ninclude \"pdk\\layers.rule\"",
    )
    .file(
        "pdk/rules.rule",
        "deck \"inner\"\ninclude \"../pdk/layers.rule\"\ncheck W: width(metal) >= w",
    )
    .file("pdk/layers.rule", "layer metal = 1/0")
    .boxes(METAL, [(0, 0, 60, 100)]);
    run.psmdrc(&["plan", "deck.rule"]).says("deck: top").says("W: width(metal) >= 65nm");
    let report = run.check();
    assert_eq!(report.violations()[0]["deck"]["file"], "pdk/rules.rule");
    assert_eq!(report.violations()[0]["deck"]["line"], 3);
}

#[test]
fn an_include_that_fails_is_one_error() {
    let cycle = Run::deck("include \"a.rule\"").file("a.rule", "include \"deck.rule\"");
    cycle
        .psmdrc(&["plan", "deck.rule"])
        .is_refused("include cycle: deck.rule → a.rule → deck.rule");
    refuses("include \"gone.rule\"\ndevice poly", "cannot read the deck gone.rule", "relative");
    plan(library([Cell::top()])).is_refused("not a text file");
}

#[test]
fn a_deck_for_a_newer_version_says_only_that() {
    refuses("requires \"99.1\"\nnew-statement x", "needs psmdrc 99.1 or newer", "install");
    refuses("requires \"soon\"", "not a version", "0.1.0");
    assert_eq!(plan(format!("requires \"{}\"", env!("CARGO_PKG_VERSION"))).code, 0);
}

#[test]
fn the_plan_computes_a_repeated_expression_once_and_loads_only_what_it_needs() {
    let outcome = plan(
        "layer a = 1/0\nlayer b = 2/*\nlayer idle = 3/0\n\
         check W: width(a and b) >= 1nm\ncheck A: area(grow((a and b) not 4/0, 5nm)) >= 1nm2",
    );
    outcome.says(
        "load\n  a = 1/0\n  b = 2/*\n  4/0\n\nderive\n  a and b\n  (a and b) not 4/0\n  grow(",
    );
    outcome.says("layers that no rule reads\n  idle = 3/0");
}

#[test]
fn limits_are_stated_and_nothing_overflows() {
    let nested = |depth| format!("let a = {}1{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(plan(nested(64)).code, 0);
    plan(nested(100_000)).is_refused("limit of 64");
    plan("{".repeat(100_000)).is_refused("error[deck]");
    plan("#".repeat(3 << 20)).is_refused("limit of 2 MiB");
    plan("oops\n".repeat(10_000)).is_refused("stopped after 100 errors");
    assert_eq!(
        plan(format!("device 1/0{}\nlet n = 1{}", " or 2/0".repeat(5000), " + 1".repeat(5000)))
            .code,
        0
    );
    for number in ["10001um", "1e999999999999nm", "1e-40nm", "1e14 * 1e14 * 1nm", &"9".repeat(60)] {
        refuses(&format!("let a = {number}"), "too large or too fine", "10 mm");
    }
    let deep = (0..40).fold(Run::deck("include \"0\""), |run, n| {
        run.file(&n.to_string(), format!("include \"{}\"", n + 1))
    });
    deep.psmdrc(&["plan", "deck.rule"]).is_refused("limit of 32");
}
