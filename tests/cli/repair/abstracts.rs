//! `--lef` and `--lef-out`.

use super::*;

const LEF: &str = "VERSION 5.8 ;
# MACRO in a comment
MACRO A
  CLASS CORE ;
  ORIGIN 0 0 ;
  SIZE 0.29 BY 0.29 ;
  PROPERTY note \"END A ; RECT\" ;
  PIN Z
    DIRECTION OUTPUT ;
    PORT
      LAYER METAL ;
        RECT 0.18 0.045 0.245 0.11 ;
    END
  END Z
  OBS
    LAYER METAL ;
      RECT 0.045 0.045 0.11 0.11 ;
  END
END A
END LIBRARY
";
const FLAGS: [&str; 6] = ["-o", "fixed.gds", "--lef", "in.lef", "--lef-out", "out.lef"];

fn with_lef(text: &str) -> Run {
    Run::deck(deck("step = 190nm", "fix space"))
        .cells([tight_cell("A", (290, 290))])
        .file("in.lef", text)
}

#[test]
fn pins_and_size_follow_and_all_else_is_unchanged() {
    for text in [LEF.to_owned(), LEF.replace('\n', "\r\n"), format!("\u{feff}{LEF}")] {
        let run = with_lef(&text);
        assert_eq!(run.run("fix", &FLAGS).code, 0);
        let wanted =
            text.replace("0.29 BY", "0.48 BY").replace("0.18 0.045 0.245", "0.2 0.045 0.265");
        assert_eq!(String::from_utf8(run.read("out.lef")).unwrap(), wanted);
    }
}

#[test]
fn a_pin_keeps_three_quarters_of_its_area() {
    let wide = [TIGHT[0], TIGHT[1], (45, 180, 245, 265)];
    let metal = |pin: &str| {
        let text = LEF.replace("0.18 0.045 0.245 0.11", pin).replace("BY 0.29", "BY 0.31");
        let deck = deck("grow = []", "fix space")
            .replace("B = 90nm", "B = 95nm")
            .replace("(metal) >= 65nm\ncheck SPACE", "(metal) >= 60nm\ncheck SPACE");
        let cell = Cell::new("A").boxes(METAL, wide).boxes(CUT, [TIGHT[0], TIGHT[1]]);
        let run =
            Run::deck(deck).cells([cell.boxes(BOUNDARY, [(0, 0, 290, 310)])]).file("in.lef", text);
        run.run("fix", &FLAGS);
        run.written("fixed.gds").boxes(METAL)[1]
    };
    assert_eq!(metal("0.18 0.045 0.245 0.11"), (45, 205, 245, 265));
    assert_eq!(metal("0.045 0.18 0.245 0.265"), wide[2]);
}

#[test]
fn a_macro_that_cannot_follow_holds_its_cell() {
    let changed = |old, new| with_lef(&LEF.replace(old, new));
    let bare = Cell::new("A").boxes(METAL, TIGHT);
    let cases = [
        (changed("RECT 0.045 0.045 0.11 0.11", "PATH 0.05 0.05 0.1 0.05"), "has a PATH"),
        (changed("ORIGIN 0 0", "FOREIGN A 0 0 FN"), "has a turned FOREIGN"),
        (changed("0.29 BY", "1.16 BY"), "not that of its outline, 0.29 BY 0.29"),
        (changed("ORIGIN 0 0", "ORIGIN 0.02 0"), "pin Z of its LEF macro does not lie on"),
        (changed("METAL", "M1"), "no drawn layer of that name"),
        (changed("METAL", "gate"), "no drawn layer of that name"),
        (with_lef(LEF).cells([bare]), "it has no outline"),
    ];
    for (run, why) in cases {
        assert_eq!(run.run("fix", &FLAGS).says(why).code, 1);
        assert!(
            run.read("fixed.gds") == run.read("layout.gds")
                && run.read("out.lef") == run.read("in.lef")
        );
    }
}

fn followed(run: &Run) -> String {
    assert_eq!(run.run("fix", &FLAGS).code, 0);
    String::from_utf8(run.read("out.lef")).unwrap()
}

#[test]
fn a_pin_follows_every_datatype_of_its_layer() {
    let deck = deck("step = 190nm", "fix space").replace("= 1/0", "= optional(1/1) or 1/0");
    assert_eq!(followed(&with_lef(LEF).file("deck.rule", deck)), followed(&with_lef(LEF)));
}

#[test]
fn what_reaches_the_outline_grows_with_it() {
    let lef = "MACRO A SIZE 0.29 BY 0.4 ;
        PIN VSS PORT LAYER metal ; RECT 0 -0.06 0.1 0.06 ; END
                PORT LAYER metal ; RECT 0.1 -0.06 0.29 0.06 ; END END VSS
        PIN VDD PORT LAYER metal ; RECT 0 0.34 0.29 0.46 ; END END VDD
        PIN VNB PORT LAYER pwell ; RECT 0.1 -0.05 0.2 0.05 ; END END VNB
        OBS LAYER metal ; RECT 0 0 0.29 0.4 ;
            LAYER upper ; RECT 0 0 0.29 0.4 ;
            LAYER metal9 ; RECT 0 0 0.29 0.4 ; END END A";
    assert_eq!(followed(&between_rails().file("in.lef", lef)), lef.replace("0.29", "0.39"));
}

#[test]
fn an_obstruction_beyond_the_metal_gives_way_only_to_a_pin() {
    let lef = LEF.replace("0.045 0.045 0.11 0.11", "0.25 0.045 0.28 0.11");
    assert!(followed(&with_lef(&lef)).contains("RECT 0.265 0.045 0.28 0.11 ;"));
}

#[test]
fn bad_abstracts_are_refused_and_nothing_is_written() {
    let cases = [
        (&LEF[..LEF.find("OBS").unwrap()], "in.lef"),
        (&LEF.replace(" A", " B"), "has no MACRO"),
        (&LEF.replace("0.245", "x"), "line 12"),
    ];
    for (text, cause) in cases {
        let run = with_lef(text);
        run.run("fix", &FLAGS).is_refused(cause);
        assert!(!run.path("fixed.gds").exists() && !run.path("out.lef").exists());
    }
    let run = with_lef(LEF);
    run.run("fix", &[&FLAGS[..5], &["in.lef"]].concat()).is_refused("in.lef");
    assert_eq!(run.read("in.lef"), LEF.as_bytes());
}
