//! The layers of an exported layout by name: as a table, and as KLayout's layer properties.

use std::io::{self, Write};

use super::table;
use super::xml::Xml;
use crate::deck::Deck;
use crate::findings::{Content, Exported};

/// Okabe and Ito's colours, which stay apart with any kind of colour vision.
const COLOURS: [&str; 6] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#f0e442"];
const VIOLATIONS: &str = "#d55e00";

pub(crate) fn write_legend(
    deck: &Deck,
    legend: &[Exported],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut rows = vec![["layer", "shapes", "holds"].map(String::from).to_vec()];
    rows.extend(
        legend.iter().map(|it| vec![it.number.to_string(), it.shapes.to_string(), name(deck, it)]),
    );
    table::write(&rows, out)
}

pub(crate) fn write_layer_names(
    deck: &Deck,
    legend: &[Exported],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut xml = Xml::declared();
    xml.open("layer-properties", &[]).end_line();
    for (entry, colour) in legend.iter().zip(COLOURS.into_iter().cycle()) {
        // KLayout's patterns 4 and 1: hatched, and hollow.
        let (colour, pattern) = match entry.content {
            Content::Layer(_) => (colour, "I4"),
            Content::Violations(_) => (VIOLATIONS, "I1"),
        };
        xml.open("properties", &[]).text("frame-color", &[], colour).text(
            "fill-color",
            &[],
            colour,
        );
        xml.text("dither-pattern", &[], pattern).text("name", &[], &name(deck, entry));
        xml.text("source", &[], &format!("{}@1", entry.number)).close("properties").end_line();
    }
    out.write_all(&xml.close("layer-properties").end_line().bytes)
}

fn name(deck: &Deck, entry: &Exported) -> String {
    match entry.content {
        Content::Layer(id) => deck.layer_line(id),
        Content::Violations(rule) => format!("violations of {}", rule.name),
    }
}
