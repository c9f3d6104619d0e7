//! Damaged decks must give errors that can be shown, and never a panic.

use super::{Deck, limits};

const EVERY_STATEMENT: &str = r#"requires "0.1"
deck "all"
let w = (70nm - 0.005µm) * 2 / 2
grid 2.5nm
layer a = 1/0
layer c = grow(a, w) and (2/* not 3/0)
connect a, 4/0, 5/0
device c inside a
outline 9/0 { grow = [x, y], step = 190nm }
optics o { wavelength = 193nm, na = 0.5, pixel = 14nm, illumination = partial, sigma = 0.3 }
check S.1: space(a, metric = square, wider-than = 1um, edge-over = w) >= w "note"
check I: interference(a, o) <= 1um2
dark-field D on a {
    b = w, B = 90nm, phases = [1/1, 1/2], anchors = [6/0, 7/0], guard-band = 9nm
    fix split { cost = 0.5, length = 60nm, steps = [1/3, 1/4], avoid = c }
    fix split { cost = 3, within = 8/0 }
    fix layer-move { to = 5/0, via = 4/0, via-size = w }
}
let deep = true
template wide(a, by) = shrink(a, x = by)
template rules(n, a) {
    check E$n: space(edges(wide(a, w), length >= w), direction = vertical) >= w
    if deep { layer h$(n + 1) = holes(select(a, rectangle)) } else { device labelled(a, "V*") }
}
group g { for n, it in [[1, a], [2, c]] { use rules(n, it) } }
check N: antenna([a, 5/0], a covering faults(width(a) >= w), diode = a) <= 400
routing r { horizontal = a, vertical = 5/0, via = 4/0, width = w, pitch = 2 * w, optics = o, budget = 16% }
routing s { optics = o, net-budgets = [["c*", 1nm2]], stack = [pins(a, width = w, space = w),
    via(4/0, size = w, space = w, below = [w, w]), vertical(5/0, width = w, pitch = 2 * w),
    via(6/0, size = w, space = w), horizontal(7/0, width = w, pitch = 3 * w, offset = w)] }
optics p { wavelength = 193nm, na = 1.2, pixel = w, illumination = dipole, sigma-in = 0.5, sigma = 0.8, opening = 30deg, dose-tolerance = 5% }
check P: epe(a, printed(a, p, opaque = true), corner = w) <= w
"#;

#[test]
fn a_regional_fix_inherits_from_the_plain_one() {
    let deck = Deck::parse("all", EVERY_STATEMENT, &[]).unwrap();
    let colouring = deck.rules[2].colouring().unwrap();
    let [plain, regional, _] = &colouring.fixes[..] else { panic!("three fixes") };
    assert!(plain.avoid.is_some() && regional.avoid == plain.avoid && regional.within.is_some());
    assert_eq!((regional.cost, colouring.cost_scale()), (3.into(), 2));
}

#[test]
fn random_damage_is_reported_or_harmless() {
    let mut random = fastrand::Rng::with_seed(1);
    let original: Vec<char> = EVERY_STATEMENT.chars().collect();
    let mut refused = 0;
    for _ in 0..400 {
        let mut text = original.clone();
        for _ in 0..random.usize(1..5) {
            let (at, from) = (random.usize(..text.len()), random.usize(..original.len()));
            let removed = at..text.len().min(at + random.usize(..6));
            let copied = original[from..].iter().copied().take(random.usize(..6));
            text.splice(
                removed,
                copied.chain(random.choice("\n{}()[]\"“,#-é\r".chars().collect::<Vec<_>>())),
            );
        }
        match Deck::parse("damaged", &String::from_iter(text), &[]) {
            Ok(deck) => assert!(deck.plan_text().starts_with("deck: ")),
            Err(errors) => {
                assert!(crate::report::deck_errors(&errors, false).contains("damaged:"));
                refused += 1;
            }
        }
    }
    assert!(refused > 250);
}

/// A caller of the library reads decks on a thread of its own choosing.
#[test]
fn the_deepest_nesting_fits_half_an_ordinary_stack() {
    let nested = |open: &str, close: &str| {
        format!("device {}1/0{}", open.repeat(limits::NESTING), close.repeat(limits::NESTING))
    };
    let decks = [("grow(1/0 or ", ", 1nm)"), ("f(a = -", ")"), ("[1 + -", "]"), ("(", " ?)")];
    let read =
        move || decks.map(|(open, close)| Deck::parse("", &nested(open, close), &[]).is_ok());
    let thread = std::thread::Builder::new().stack_size(1 << 20).spawn(read).unwrap();
    assert_eq!(thread.join().unwrap(), [true, false, false, false]);
}

const AN_EXAMPLE: &str = r#"# before
example e$(1 + 1) { # after a brace
    draw [a, 5/0]: box(0, - 5 nm, w, 1um), polygon([0, 0], [w, 0], [0, w]),
        label("a  b # c", 0, 0)
    breaks S.1(count = 2), I
    allows "E*", g
}
template half(of) =
    # between
    of / 2
"#;

/// What a deck does, or else what is wrong with it. Neither holds a place in the text.
fn meaning(text: &str) -> String {
    match Deck::parse("", text, &[]) {
        Ok(deck) => deck.examples.iter().fold(deck.plan_text(), |text, it| {
            let expected = it.expectations.iter().map(|it| (it.rule, it.count, &it.code));
            text + &format!("{:?}", (&it.name, &it.drawings, Vec::from_iter(expected), &it.allowed))
        }),
        // Some messages quote the text.
        Err(errors) => errors.worded().map(|it| it.0.replace(char::is_whitespace, "")).collect(),
    }
}

#[test]
fn formatting_changes_only_blanks_keeps_the_meaning_and_is_idempotent() {
    let mut random = fastrand::Rng::with_seed(2);
    let original: Vec<char> = [EVERY_STATEMENT, AN_EXAMPLE].concat().chars().collect();
    let pieces =
        [" ", " ", "   ", "\t", "\u{a0}", "\n", "\n\n\n", " # note \n", "-", ",", "e5", ""];
    let is_joint =
        |at: &usize| !original[at - 1].is_alphanumeric() || !original[*at].is_alphanumeric();
    let joints = Vec::from_iter((1..original.len()).filter(is_joint));
    let (mut formatted, mut sound) = (0, 0);
    for _ in 0..600 {
        let mut text = original.clone();
        let mut places = random.choose_multiple(joints.iter().copied(), 3);
        places.sort_unstable();
        for at in places.into_iter().rev() {
            let end = at + usize::from(text[at] == ' ');
            text.splice(at..end, random.choice(pieces).unwrap().chars());
        }
        let before = String::from_iter(text);
        let Ok(after) = super::formatted("".as_ref(), &before) else { continue };
        let ink = |text: &str| text.replace(char::is_whitespace, "");
        assert_eq!(ink(&before), ink(&after));
        assert_eq!(meaning(&before), meaning(&after), "{before}");
        assert_eq!(super::formatted("".as_ref(), &after).unwrap(), after, "{before}");
        formatted += 1;
        sound += usize::from(meaning(&after).starts_with("deck: "));
    }
    assert!(formatted > 100 && sound > 50, "{formatted} {sound}");
}
