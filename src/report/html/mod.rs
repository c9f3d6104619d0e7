//! One page that works offline. `script/data.js` declares the shape of its data.

mod abutments;
mod cells;
mod embedding;
mod rails;

use std::collections::BTreeMap;
use std::io::{self, Write};

use quick_xml::escape::partial_escape;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::picture::severity_colour;
use super::{printable, summary, wording};
use crate::findings::{Findings, Library, Severity};
use crate::threads;

/// The files share one scope, and the last one starts the page.
const SCRIPT: &str = concat!(
    include_str!("script/dom.js"),
    include_str!("script/data.js"),
    include_str!("script/boxes.js"),
    include_str!("script/camera.js"),
    include_str!("script/drawing.js"),
    include_str!("script/layers.js"),
    include_str!("script/scene.js"),
    include_str!("script/entries.js"),
    include_str!("script/address.js"),
    include_str!("script/navigation.js"),
    include_str!("script/steps.js"),
    include_str!("script/pointer.js"),
    include_str!("script/tables.js"),
    include_str!("script/matrix.js"),
    include_str!("script/main.js"),
);

pub(crate) fn write_html(
    findings: &Findings,
    before: Option<&Findings>,
    library: Option<&Library>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let earlier = before.iter().flat_map(|&before| {
        before.cells.iter().map(move |cell| (before.name_of(cell.cell), (before, cell)))
    });
    let earlier: FxHashMap<_, _> = earlier.collect();
    // Each is made text at once, which takes far less memory than its tree.
    let (cells, blocks): (Vec<_>, Vec<_>) = threads::each(findings.cells.len(), |index| {
        let cell = &findings.cells[index];
        cells::cell(index, earlier.get(findings.name_of(cell.cell)).copied(), (findings, cell))
    })
    .into_iter()
    .unzip();
    let run = embedding::script_text(json!({
        "verdict": summary::verdict(findings, library),
        "warnings": Value::from_iter(wording::warnings(findings).into_iter().map(|(_, (message, _))| message)),
        "skipped": findings.skipped,
        "step": findings.layout.unit.to_micrometres(1),
        "colours": BTreeMap::from(Severity::ALL.map(|severity| (severity.name(), severity_colour(severity)))),
        "library": library.map(|library| abutments::abutments(findings, library)),
    }));
    let data = format!(r#"{{"run":{run},"cells":[{}]}}"#, cells.join(",\n"));
    let title =
        partial_escape(printable(findings.deck.title.as_deref().unwrap_or("psmdrc report")));
    let (style, body) = (include_str!("page.css"), include_str!("page.html"));
    write!(
        out,
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n{body}\
         <script id=\"data\" type=\"application/json\">{data}</script>\n"
    )?;
    blocks.iter().try_for_each(|blocks| out.write_all(blocks.as_bytes()))?;
    write!(out, "<script>\n\"use strict\";\n{SCRIPT}</script>\n</html>\n")
}
