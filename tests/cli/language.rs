//! Templates, loops, branches and groups.

use crate::support::*;

fn plan(deck: &str, flags: &[&str]) -> Outcome {
    Run::deck(format!("layer m1 = 1/0\nlayer m2 = 2/0\n{deck}"))
        .psmdrc(&[&["plan", "deck.rule"], flags].concat())
}

/// The deck has just this error.
#[track_caller]
fn refuses(deck: &str, message: &str) -> Outcome {
    let outcome = plan(deck, &[]);
    outcome.is_refused(message);
    assert_eq!(outcome.stderr.matches("error[deck]").count(), 1, "{}", outcome.stderr);
    outcome
}

#[test]
fn templates_and_loops_plan_as_the_rules_written_out() {
    let long = "check M1.W: width(m1, direction = vertical) >= 65nm\ncheck M1.E: enclosure(m1 not m2, m2) >= 130nm\n\
                check M2.W: width(m2, direction = horizontal) >= 1mm\ncheck M2.E: enclosure(m2 not m1, m1) >= 2mm";
    let short = "template twice(size) = 2 * size
        template metal(n, size, way) {
            layer bare = m$n not m$(3 - n)
            check M$n.W: width(m$n, direction = way) >= size
            check M$n.E: enclosure(bare, m$(3 - n)) >= twice(size)
        }
        for n, size in [[1, 65nm], [2, 1mm]] {
            if n == 1 { use metal(n, size, \"vertical\") }
            else { use metal(n, way = \"horizontal\", size = size) }
        }";
    let checks = |deck| {
        plan(deck, &[]).says("M2.E").stdout.split("check\n").nth(1).unwrap().replace(['(', ')'], "")
    };
    assert_eq!(checks(short), checks(long));
}

#[test]
fn a_name_is_local_unless_it_has_a_splice() {
    plan("for n in range(1, 2) { layer fat$n = grow(m$n, 1nm) }\ncheck A: count(fat2) == 0", &[])
        .says("fat2 = grow(m2, 1nm)");
    refuses("for n in range(1, 2) { layer fat = m$n }\ndevice fat", "unknown name `fat`");
    refuses("template t() { device own }\nfor own in [m1] { use t() }", "unknown name `own`");
    refuses("for n in range(1, 2) { check A: count(m$n) == 0 }", "`A` is defined twice");
    plan("for m1 in [m2] { check A: count(m1) == 0 }\ncheck B: count(m1) == 0", &[])
        .says("A: count(m2)")
        .says("B: count(m1)");
}

#[test]
fn options_choose_branches() {
    let deck = "let deep = false\nlet top = \"9K\"\nlet metals = 2
        if deep { check DEEP: count(m1) == 0 } else if top != \"9K\" { check TOP.$top: count(m1) == 0 }
        else { for n in range(1, metals) { check M$n: count(m1) == 0 } }";
    let names = |flags: &[&str]| {
        let text = plan(deck, flags).stdout;
        Vec::from_iter(
            text.lines().filter_map(|line| Some(line.strip_suffix(": count(m1) == 0")?.trim())),
        )
        .join(" ")
    };
    assert_eq!(names(&[]), "M1 M2");
    assert_eq!(names(&["--set", "metals=3"]), "M1 M2 M3");
    assert_eq!(names(&["--set", "deep=true"]), "DEEP");
    assert_eq!(names(&["--set", "top=11K"]), "TOP.11K");
    plan(deck, &["--set", "deep=1"]).is_refused("truth value");
}

#[test]
fn only_and_skip_take_groups() {
    let deck = "group metal { group thin { check A: width(1/0) >= 99nm }\ncheck B: area(1/0) >= 1um2 }\ncheck C: count(1/0) == 0";
    let run = Run::deck(deck).boxes(METAL, [(0, 0, 50, 500)]);
    let broken = |flags: &[&str]| {
        String::from_iter(
            run.report("check", flags).violations().iter().filter_map(|it| it["rule"].as_str()),
        )
    };
    assert_eq!(
        [
            broken(&["--only", "metal"]),
            broken(&["--skip", "thin"]),
            broken(&["--only", "m*", "--skip", "A"])
        ],
        ["AB", "BC", "B"]
    );
}

#[test]
fn the_new_words_are_still_free_as_names() {
    let deck = "layer group = 3/0\nlet for = 5nm\nlayer touching = grow(group, for)\nlayer edges = 4/0\n\
                check if: count(touching touching edges(edges)) == 0 \"costs $n\"";
    refuses(deck, "between polygons and edges");
    plan(&deck.replace("edges(edges)", "edges"), &[]).says("if: count(touching touching edges)");
}

#[test]
fn an_error_in_a_template_is_shown_once_with_its_use() {
    let deck =
        "template t(n) {\ncheck W$n: width(m1) >= n\n}\nuse t(1)\nuse t(2)\ndevice made-by-t";
    refuses(deck, "missing unit").is_refused("reached from here").is_refused("use t(1)");
    refuses("template t(a, b) = a\ndevice t(m1)", "t(a, b)");
    refuses("template t(a) = a\nuse t(m1)", "a template of statements");
    refuses("template t() { chek A }\nuse t()", "did you mean `check`?");
    refuses("for n range(1, 2) { device m1 }", "`in`");
    refuses("for a, b in [1, 2] { }", "a list of lists");
    refuses("for n in [1nm] { device m$n }", "a whole number or text");
    refuses("for n in [\"a b\"] { layer x$n = m1 }", "`xa b`");
    refuses("for n in [1] { grid 1nm }", "top level");
    refuses("if 1 { }", "`true` or `false`");
    refuses("if 1nm < 1 { }", "expected a length");
    refuses("group g { device m1", "never closed");
    plan(
        "for n in [1, 2] { double-patterning G$n on m1 { b = 1nm, B = 2nm, masks = [1/1, 1/2] } }",
        &[],
    )
    .is_refused("two outputs");
}

#[test]
fn expansion_is_bounded() {
    refuses("template t() { use t() }\nuse t()", "limit of 12");
    refuses("template f(a) = f(a) or f(a)\ndevice f(m1)", "limit of 12");
    refuses("for n in range(1, 1e6) { }", "up to 1000");
    let padding = "#".repeat(1000);
    refuses(
        &format!("for a in range(1, 1000) {{ for b in range(1, 1000) {{ {padding}\n}} }}"),
        "limit of 2 MiB",
    );
}
