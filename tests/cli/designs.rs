//! `psmdrc route` on stacks of many layers, and on placed designs in DEF.

use serde_json::Value;

use crate::docs::read;
use crate::support::*;

const BOUNDARY: Layer = (235, 0);

const fn metal(level: u16) -> Layer {
    (9 + 2 * level, 0)
}

const fn via(level: u16) -> Layer {
    (10 + 2 * level, 0)
}

/// Pin A has a place for a via on a track, B only beside one, and Y only between two stops.
fn gate() -> Cell {
    let pins =
        [("A", (60, 525, 185, 700)), ("B", (330, 500, 400, 800)), ("Y", (560, 350, 760, 420))];
    let cell =
        Cell::new("GATE").boxes(BOUNDARY, [(0, 0, 950, 1400)]).boxes(metal(1), [(0, -85, 950, 85)]);
    pins.into_iter().fold(cell, |cell, (name, pin)| {
        cell.boxes(metal(1), [pin]).label(metal(1), (pin.0 + 10, pin.1 + 10), name)
    })
}

const DESIGN: &str = "VERSION 5.7 ;
DIVIDERCHAR \"/\" ;
DESIGN chip ;
HISTORY drawn - \"twice ;
UNITS DISTANCE MICRONS 1000 ;
PROPERTYDEFINITIONS
    NET weight INTEGER ;
END PROPERTYDEFINITIONS
DIEAREA ( 0 0 ) ( 7600 5600 ) ;
ROW r0 core 0 0 N DO 40 BY 1 STEP 190 0 ;
COMPONENTS 3 ;
    - u1 GATE + PLACED ( 950 1400 ) N ;
    - u2 GATE + SOURCE TIMING + FIXED ( 4750 2800 ) FS ;
    - u\\[3\\] GATE + PLACED ( 2850 1400 ) FN ;
END COMPONENTS
PINS 1 ;
    - in + NET a + DIRECTION INPUT + LAYER metal5 ( -70 -70 ) ( 70 70 ) + PLACED ( 7530 4270 ) N ;
END PINS
SPECIALNETS 1 ;
    - VSS ( * VSS ) + USE GROUND + FIXEDBUMP + ROUTED metal4 480 + SHAPE STRIPE ( 4300 0 ) ( * 5600 ) ;
END SPECIALNETS
NETS 3 ;
    - a ( PIN in ) ( u1 A ) ( u2 A ) + USE SIGNAL ;
    - b ( u1 Y ) ( u2 B ) ( u\\[3\\] B ) # the old wire goes
      + ROUTED metal2 ( 95 70 ) ( * 5000 ) NEW metal1 ( 95 70 ) via1_4 + WEIGHT 2 ;
    - c\\[0\\] ( u2 Y ) ( u\\[3\\] A ) ;
END NETS
END DESIGN
";

/// With the shipped deck, and these further rules.
fn chip(design: impl AsRef<[u8]>, rules: &str) -> Run {
    let run = Run::deck(format!("include \"route.rule\"\n{rules}"));
    let run = ["route.rule", "wiring.rule", "layers.rule"]
        .into_iter()
        .fold(run, |run, name| run.file(name, read(format!("decks/freepdk45/{name}"))));
    run.cells([gate(), Cell::new("UNUSED").boxes(metal(1), [(0, 0, 5, 5)])]).file("in.def", design)
}

/// The nets of a run that must be clean.
#[track_caller]
fn route(run: &Run, output: &str, flags: &[&str]) -> Vec<Value> {
    let report = run.report("route", &[&["--def", "in.def", "-o", output], flags].concat());
    assert!(report.violations().is_empty(), "{:#?}", report.violations());
    report.0["cells"][0]["nets"].as_array().unwrap().clone()
}

/// Routed once more, pins that are joined need no wire, and two nets that meet are an error.
#[track_caller]
fn assert_joined(run: &Run) {
    let again =
        run.psmdrc(&["route", "deck.rule", "out.gds", "-o", "again.gds", "--format", "json"]);
    let report: Value = serde_json::from_str(&again.stdout).unwrap();
    let nets = report["cells"][0]["nets"].as_array().unwrap();
    assert!(
        nets.iter().all(|net| net["routed"] == true && net["length"] == 0.0 && net["vias"] == 0),
        "{nets:?}"
    );
}

#[test]
fn a_design_is_placed_and_routed_within_the_rules() {
    let run = chip(DESIGN, "");
    let nets = route(&run, "out.gds", &[]);
    assert_eq!(Vec::from_iter(nets.iter().map(|net| net["pins"].as_u64().unwrap())), [3, 3, 2]);
    assert_eq!(nets[0]["layer_costs"].as_object().unwrap().len(), 5);
    let written = run.written("out.gds");
    assert_eq!(Vec::from_iter(written.0.structs.iter().map(|it| &it.name)), ["GATE", "chip"]);
    assert!(written.boxes(metal(4)).contains(&(4060, 0, 4540, 5600)));
    assert!(written.boxes(BOUNDARY).contains(&(0, 0, 7600, 5600)));
    assert!(!written.covers(metal(2), (95, 300)), "the old wire");
    // One via on each of the cells' pins, as they are placed.
    let pins = [
        (1010, 1925),
        (1510, 1750),
        (3400, 1900),
        (3615, 1925),
        (4810, 3500),
        (5080, 3400),
        (5310, 3780),
    ];
    let vias = written.boxes(via(1));
    let is_on = |&(x, y): &Point, via: &Rect| {
        (x..x + 140).contains(&via.0) && (y..y + 230).contains(&via.1)
    };
    assert!(pins.iter().all(|pin| vias.iter().any(|via| is_on(pin, via))), "{vias:?}");
}

#[test]
fn def_is_written_back_with_only_its_wiring_changed() {
    let run = chip(DESIGN, "");
    let nets = route(&run, "out.def", &[]);
    let text = String::from_utf8(run.read("out.def")).unwrap();
    let kept = DESIGN.lines().take_while(|line| !line.starts_with("NETS")).skip(1);
    assert!(
        kept.into_iter().all(|line| text.contains(line)) && text.starts_with("VERSION 5.8 ;"),
        "{text}"
    );
    assert!(
        text.contains("# the old wire goes\n      + WEIGHT 2\n      + ROUTED")
            && !text.contains("via1_4")
    );

    // As special wiring, the same text must draw the same metal.
    route(&run, "out.gds", &[]);
    let wiring = text.split("\nNETS 3 ;").nth(1).unwrap().lines().filter_map(|line| {
        let words =
            Vec::from_iter(line.trim().trim_end_matches(" ;").trim_start_matches("+ ").split(' '));
        let number = |nth: usize| words[nth].parse::<i32>().unwrap();
        let half = if ["metal2", "metal3"].contains(words.get(1)?) { 35 } else { 70 };
        Some(match words[..] {
            ["ROUTED" | "NEW", layer, _, x, y, _, "(", x2, y2, _] => {
                format!("+ ROUTED {layer} {} ( {x} {y} {half} ) ( {x2} {y2} {half} )", 2 * half)
            }
            ["ROUTED" | "NEW", layer, _, x, y, _, "RECT", ..] => {
                format!(
                    "+ RECT {layer} ( {x} {y} ) ( {} {} )",
                    number(3) + number(10),
                    number(4) + number(11)
                )
            }
            ["ROUTED" | "NEW", _, _, x, y, _, name] => format!("+ VIA {name} ( {x} {y} )"),
            _ => return None,
        })
    });
    let special = format!(
        "- all {} ;\nEND SPECIALNETS\nNETS 1 ;\n- spare ( u1 B ) ;\nEND NETS\nEND DESIGN\n",
        Vec::from_iter(wiring).join("\n")
    );
    let drawn = chip(text.split("END SPECIALNETS").next().unwrap().to_owned() + &special, "");
    route(&drawn, "out.gds", &[]);
    let [ours, theirs] = [&run, &drawn].map(|it| it.written("out.gds"));
    for layer in (12..=19).map(|number| (number, 0)) {
        let corners = [&ours, &theirs]
            .into_iter()
            .flat_map(|it| it.boxes(layer))
            .flat_map(|(l, b, r, t)| [(l, b), (r - 1, t - 1), (l, t - 1), (r - 1, b)]);
        assert!(
            Vec::from_iter(corners)
                .iter()
                .all(|&at| ours.covers(layer, at) && theirs.covers(layer, at)),
            "{layer:?}"
        );
        assert!(!ours.boxes(layer).is_empty());
    }

    let again = chip(&text, "");
    assert_eq!(route(&again, "out.def", &[]), nets);
    assert_eq!(String::from_utf8(again.read("out.def")).unwrap(), text);
}

#[test]
fn def_means_the_same_however_it_is_saved() {
    let routed = |design: &[u8]| {
        let run = chip(design, "");
        route(&run, "out.gds", &["--only", "VIA1.2"]);
        run.read("out.gds")
    };
    let expected = routed(DESIGN.as_bytes());
    let utf16 = "\u{FEFF}".encode_utf16().chain(DESIGN.encode_utf16()).flat_map(u16::to_le_bytes);
    assert!(routed(&Vec::from_iter(utf16)) == expected);
    for respelt in [
        format!("\u{FEFF}{}", DESIGN.replace('\n', "\r\n").replace("    ", "\t")),
        DESIGN.replace(" ;", ";").replace("( ", "(").replace(" )", ")"),
        DESIGN
            .replace("PLACED", "placed")
            .replace("metal4", "Metal4")
            .replace(" + ", "\n# a; b\n+ "),
    ] {
        assert!(routed(respelt.as_bytes()) == expected, "{respelt}");
    }
}

#[test]
fn cells_take_all_eight_orientations() {
    // Where pin A's lower left lies in a cell of 950 by 1400 at the origin.
    let turns = [
        ("N", 60, 525),
        ("W", 700, 60),
        ("S", 765, 700),
        ("E", 525, 765),
        ("FN", 765, 525),
        ("FW", 525, 60),
        ("FS", 60, 700),
        ("FE", 700, 765),
    ];
    let placed = turns
        .iter()
        .zip(0..)
        .map(|(it, i)| format!("- g{i} GATE + PLACED ( {} 0 ) {} ;\n", 1900 * i, it.0));
    let design = format!(
        "DESIGN t ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 -500 ) ( 15200 2000 ) ;\nCOMPONENTS 8 ;\n{}END COMPONENTS\nNETS 1 ; - a ( * A ) ; END NETS END DESIGN",
        String::from_iter(placed)
    );
    let run = chip(design, "");
    route(&run, "out.gds", &[]);
    let vias = run.written("out.gds").boxes(via(1));
    for ((turn, x, y), i) in turns.into_iter().zip(0..) {
        let is_on = |via: &Rect| {
            (0..=105).contains(&(via.0 - 1900 * i - x)) && (0..=105).contains(&(via.1 - y))
        };
        assert!(vias.iter().any(is_on), "{turn}: {vias:?}");
    }
}

#[test]
fn a_pin_is_reached_through_the_strap_that_covers_it() {
    let strapped =
        gate().boxes(via(1), [(60, 570, 130, 640)]).boxes(metal(2), [(60, 400, 185, 900)]);
    let run = chip(DESIGN, "").cells([strapped]);
    route(&run, "out.gds", &[]);
    assert_eq!(run.written("out.gds").boxes(via(1)).len(), 1 + 4);
}

#[test]
fn special_wiring_and_fill_are_drawn_and_blockages_are_kept() {
    let vias =
        "VIAS 1 ; - pair + VIARULE r + CUTSIZE 70 70 + LAYERS metal2 via2 metal3 + CUTSPACING 90 90
        + ENCLOSURE 35 0 0 35 + ROWCOL 1 2 ; END VIAS\nCOMPONENTS 3";
    let more = "- VDD + ROUTED metal2 100 ( 500 4000 ) ( 500 5000 ) pair ( 1500 * ) ( * 5400 ) ;\nEND SPECIALNETS
        FILLS 1 ; - LAYER metal6 RECT ( 0 0 ) ( 200 900 ) ; END FILLS
        BLOCKAGES 2 ; - LAYER metal3 + SPACING 100 RECT ( 2000 0 ) ( 2400 5600 ) ; - PLACEMENT RECT ( 0 0 ) ( 9 9 ) ; END BLOCKAGES";
    let run = chip(DESIGN.replace("COMPONENTS 3", vias).replace("END SPECIALNETS", more), "");
    route(&run, "out.gds", &[]);
    let written = run.written("out.gds");
    for (layer, rect) in [
        (via(2), (385, 4965, 455, 5035)),
        (via(2), (545, 4965, 615, 5035)),
        (metal(2), (350, 4965, 650, 5035)),
        (metal(2), (450, 4000, 550, 5000)),
        (metal(3), (385, 4930, 615, 5070)),
        (metal(3), (500, 4950, 1550, 5050)),
        (metal(3), (1450, 4950, 1550, 5400)),
        (metal(6), (0, 0, 200, 900)),
    ] {
        assert!(written.boxes(layer).contains(&rect), "{rect:?}: {:?}", written.boxes(layer));
    }
    assert!(written.boxes(metal(3)).iter().all(|it| it.2 <= 1900 || it.0 >= 2500));
}

#[test]
fn what_is_not_understood_is_refused_by_name_and_line() {
    for (from, to, cause) in [
        ("u1 GATE", "u1 NAND", "line 12: cell NAND is not in the library"),
        ("+ PLACED ( 950 1400 ) N", "+ UNPLACED", "line 12: component u1 is not placed"),
        ("( 950 1400 ) N ;", "( 950 1400 ) N", "line 13: a `;` is missing"),
        ("+ USE SIGNAL ;", "+ USE SIGNAL", "line 24: a `;` is missing"),
        ("( 950 1400 ) N", "( 950.5 1400 ) N", "line 12: `PLACED` is not supported, or not as"),
        ("( 950 1400 ) N", "( 9500000000 1400 ) N", "no whole number of 32 bits"),
        ("- u2 GATE", "- u1 GATE", "line 13: u1 is in `COMPONENTS` twice"),
        ("( u1 A )", "( u1 Q )", "line 23: net a: ( u1 Q ) has no label in its cell"),
        ("( u1 A )", "( u9 A )", "( u9 A ) is of no component"),
        (
            "LAYER metal5",
            "LAYER metal8",
            "( PIN in ) has no placed shape on a layer of the routing",
        ),
        ("ROUTED metal4", "ROUTED M4", "line 20: the deck has no drawn layer named M4"),
        ("( * 5600 )", "via9", "via via9 is not in `VIAS`"),
        ("( * 5600 )", "( 0 5600 )", "diagonal wires"),
        ("+ SHAPE STRIPE", "+ STYLE 1", "`STYLE` is not supported"),
        ("+ USE SIGNAL", "+ NONDEFAULTRULE wide", "`NONDEFAULTRULE` is not supported"),
        ("PINS 1 ;", "SLOTS 0 ; END SLOTS PINS 1 ;", "`SLOTS` is not supported"),
        ("MICRONS 1000", "MICRONS 3000", "no whole number of the library's database units"),
        ("DIEAREA ( 0 0 ) ( 7600 5600 ) ;", "", "no `DIEAREA`"),
        ("DESIGN chip", "DESIGN GATE", "the name of a cell that it places"),
        ("END DESIGN", "", "cut short"),
        (
            "END PINS",
            "END PINS BLOCKAGES 1 ; - LAYER M3 RECT ( 0 0 ) ( 9 9 ) ; END BLOCKAGES",
            "line 18: the deck has no drawn layer named M3",
        ),
        (
            "( u2 A ) + USE SIGNAL",
            "+ USE SIGNAL ( u2 A )",
            "line 23: `( u2 A )` is no part of `USE`",
        ),
        ("via1_4", "via1_4 ( u1 B )", "line 25: `( u1 B )` is no part of `ROUTED`"),
        (
            "+ ROUTED metal4 480 + SHAPE STRIPE",
            "ROUTED metal4 480",
            "`( 4300 0 )` is no part of `FIXEDBUMP`",
        ),
        ("+ DIRECTION INPUT", "+ PORT LAYER metal2 ( 0 0 ) ( 9 9 )", "is no part of `PORT`"),
        ("LAYER metal5", "LAYER metal5 SPACING 90", "line 17: a pin's `SPACING` is not supported"),
        ("( 2850 1400 )", "( 1710 1400 )", "line 14: component u\\[3\\] overlaps u1"),
        ("( * VSS )", "( u1 A )", "net a: ( u1 A ) is on special net VSS too"),
        (
            "END PINS",
            "- p + NET z ; - q + NET z ; END PINS",
            "net z has several pins, but is not in `NETS`",
        ),
        (
            "COMPONENTS 3 ;",
            "VIAS 1 ; - v + VIARULE r + CUTSIZE 2 2 + LAYERS metal1 via1 metal2 + CUTSPACING 2 2 + ENCLOSURE 0 0 0 0 + ROWCOL 99999 99999 ;",
            "corners",
        ),
    ] {
        let run = chip(DESIGN.replacen(from, to, 1), "");
        run.run("route", &["--def", "in.def", "-o", "out.gds"])
            .is_refused(cause)
            .is_refused("in.def");
        assert!(!run.path("out.gds").exists());
    }
    let run = chip(DESIGN, "");
    run.run("route", &["--def", "in.def", "-o", "in.def"]).is_refused("is an input");
    run.run("route", &["-o", "out.def"]).is_refused("only of a design that --def gives");
}

#[test]
fn metal_that_is_there_already_leaves_no_short_and_no_open() {
    let vias =
        "VIAS 1 ; - up + RECT metal6 ( -300 -300 ) ( 300 300 ) + RECT via6 ( -70 -70 ) ( 70 70 )
        + RECT metal7 ( -300 -300 ) ( 300 300 ) ; END VIAS\nCOMPONENTS 3";
    let with = |section: &str, entry: &str| {
        let end = format!("END {section}");
        chip(DESIGN.replace("COMPONENTS 3", vias).replace(&end, &format!("- {entry} ;\n{end}")), "")
    };
    let high = "b + ROUTED metal7 400 ( 1000 4500 ) ( 2000 * )";
    for (section, entry, cause) in [
        (
            "SPECIALNETS",
            "VDD + ROUTED metal5 140 ( 7000 4270 ) ( 7600 * )",
            "net a is shorted to the metal of VDD on 19/0 at (7.3, 4.27)",
        ),
        (
            "SPECIALNETS",
            "VDD + RECT metal1 ( 1500 1750 ) ( 1900 1820 )",
            "net b is shorted to the metal of VDD",
        ),
        (
            "PINS",
            "p + NET z + LAYER metal5 ( 0 0 ) ( 140 140 ) + PLACED ( 7400 4200 ) N",
            "net a is shorted to the metal of z",
        ),
        (
            "SPECIALNETS",
            high,
            "the special wiring of net b on 23/0 at (1.5, 4.5) um conducts to no layer",
        ),
    ] {
        with(section, entry).run("route", &["--def", "in.def", "-o", "out.gds"]).is_refused(cause);
    }
    let nets = route(&with("SPECIALNETS", &format!("{high} up")), "out.gds", &["--only", "VIA1.2"]);
    assert_eq!(nets[1]["pins"], 4);
}

#[test]
fn a_wire_keeps_its_space_from_a_blockage_as_it_enters_a_pin() {
    // The wire on the straight track sticks out beside the pin, and would do so into the blockage.
    let design = "DESIGN t ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 2600 2600 ) ; PINS 2 ;
        - p + NET n + LAYER metal2 ( 2150 2120 ) ( 2405 2225 ) + FIXED ( 0 0 ) N ;
        - q + NET n + LAYER metal2 ( 2340 200 ) ( 2410 400 ) + FIXED ( 0 0 ) N ; END PINS
        BLOCKAGES 1 ; - LAYER metal2 RECT ( 2330 2175 ) ( 2430 2225 ) ; END BLOCKAGES
        NETS 1 ; - n ; END NETS END DESIGN";
    let run = chip(design, "");
    route(&run, "out.gds", &["--only", "VIA1.2"]);
    assert!(!run.written("out.gds").covers(metal(2), (2407, 2180)));
}

#[test]
fn cells_may_abut_and_lie_under_a_bump() {
    let more =
        "- u4 GATE + PLACED ( 1900 1400 ) N ; - top BUMP + COVER ( 900 1300 ) N ; END COMPONENTS";
    let bump = Cell::new("BUMP")
        .boxes(BOUNDARY, [(0, 0, 2000, 2000)])
        .boxes(metal(10), [(0, 0, 2000, 2000)]);
    let run = chip(DESIGN.replace("END COMPONENTS", more), "").cells([gate(), bump]);
    assert_eq!(route(&run, "out.gds", &[]).len(), 3);
}

/// Gates whose pins bear their nets' names, in rows that lie off the tracks by `shift`.
fn labelled_gates(seed: u64, shift: i32) -> Cell {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut cell = Cell::top().boxes(BOUNDARY, [(0, 0, 7600, 5600)]);
    for (x, y) in (0..18).map(|i| (shift + 950 + i % 6 * 950, 700 + i / 6 * 1400)) {
        // The last is too small to hold a pad.
        for (l, b, r, t) in
            [(60, 525, 185, 700), (330, 500, 400, 800), (560, 350, 760, 420), (630, 900, 700, 970)]
        {
            let net = format!("n{}", random.u32(..24));
            cell = cell.boxes(metal(1), [(x + l, y + b, x + r, y + t)]).label(
                metal(1),
                (x + l, y + b),
                net,
            );
        }
    }
    cell
}

#[test]
fn crowded_pins_are_all_joined_within_the_rules() {
    // The last deck's pads are wider than its wires.
    for (seed, shift, enclosure) in
        [(1, 0, "above = 35nm"), (2, 45, "above = 35nm"), (3, 0, "above = [35nm, 10nm]")]
    {
        let deck = read("decks/freepdk45/route.rule").replace("above = 35nm", enclosure);
        let run = chip("", "").file("route.rule", deck).cells([labelled_gates(seed, shift)]);
        let report = run.report("route", &["-o", "out.gds"]);
        assert!(report.violations().is_empty(), "seed {seed}: {:#?}", report.violations());
        assert_joined(&run);
    }
}

#[test]
fn coloured_metals_and_vias_of_a_stack_gain_no_odd_cycle() {
    let rules = "double-patterning M3 on metal3 { b = 70nm, B = 130nm, masks = [15/1, 15/2] }
        double-patterning V2 on via2 { b = 85nm, B = 220nm, masks = [14/1, 14/2] }";
    let run = chip("", rules).cells([labelled_gates(1, 0)]);
    assert!(run.report("route", &["-o", "out.gds"]).violations().is_empty());
    run.run("route", &["-o", "out.gds", "--only", "VIA1.2"]);
    run.psmdrc(&["check", "deck.rule", "out.gds"]).says("odd-cycle");
}

#[test]
fn a_pin_between_two_stops_is_reached_and_layers_may_have_other_names() {
    let deck = "outline 235/0\noptics o { wavelength = 193nm, na = 0.9, illumination = coherent, pixel = 14nm }
        routing r { optics = o, stack = [
            horizontal(1/0, width = 40nm, space = 40nm, pitch = 100nm, name = \"Lower\"),
            via(2/0, size = 40nm, space = 40nm, name = \"Cut\"),
            vertical(3/0, width = 40nm, pitch = 1000nm, name = \"Upper\")] }";
    let design = "DESIGN t ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 3000 900 ) ; PINS 2 ;
        - p + NET n + LAYER Lower ( -20 -20 ) ( 20 20 ) + PLACED ( 1500 200 ) N ;
        - q + NET n + LAYER Lower ( -20 -20 ) ( 20 20 ) + PLACED ( 2400 700 ) N ;
        END PINS NETS 1 ; - n ; END NETS END DESIGN";
    let run = Run::deck(deck).cells([gate()]).file("in.def", design);
    assert_eq!(route(&run, "out.def", &[])[0]["length"], 1.4);
    assert!(
        String::from_utf8(run.read("out.def"))
            .unwrap()
            .contains("NEW Upper ( 2000 200 ) ( 2000 700 )")
    );
}

#[test]
fn a_stack_that_cannot_be_is_refused() {
    for (from, to, cause) in [
        ("horizontal(metal3", "vertical(metal3", "tracks across those of the metal below"),
        ("via(via3, size = 70nm, space = 85nm, below = 35nm),", "", "expected `via(…)`"),
        (
            "vertical(metal6, width = 140nm, space = 140nm, pitch = 280nm, offset = 95nm),",
            "",
            "stops short",
        ),
        (
            "space = 70nm, pitch = 140nm",
            "space = 75nm, pitch = 140nm",
            "at most `pitch` less `width`",
        ),
        ("(metal4,", "(metal2,", "13/0"),
        ("offset = 70nm", "offset = 71nm", "`offset` must be a multiple"),
        ("optics = scanner", "optics = scanner, pitch = 1um", "`stack` excludes"),
    ] {
        let run = chip(DESIGN, "")
            .file("route.rule", read("decks/freepdk45/route.rule").replacen(from, to, 1));
        run.run("route", &["--def", "in.def", "-o", "out.gds"]).is_refused(cause);
    }
}
