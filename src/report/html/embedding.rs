//! Data as it stands in the page.

use std::io::Read;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::read::GzEncoder;
use serde_json::{Value, json};

use crate::deck::{Sources, Span};
use crate::geometry::Rect;
use crate::report::printable;

/// JSON for a script element, which `</script` would end and `<!--` would confuse.
pub(super) fn script_text(mut data: Value) -> String {
    fn make_printable(value: &mut Value) {
        match value {
            Value::String(text) => *text = printable(text),
            Value::Array(items) => items.iter_mut().for_each(make_printable),
            Value::Object(fields) => fields.values_mut().for_each(make_printable),
            Value::Null | Value::Bool(_) | Value::Number(_) => {}
        }
    }
    make_printable(&mut data);
    data.to_string().replace('<', "\\u003c")
}

/// An element that the page unpacks only when it needs the data, so that a large page opens at once.
pub(super) fn block(id: &str, data: Value) -> String {
    let mut packed = Vec::new();
    GzEncoder::new(script_text(data).as_bytes(), Compression::default())
        .read_to_end(&mut packed)
        .expect("it reads and writes memory");
    let text = BASE64_STANDARD.encode(packed);
    format!("<script id=\"{id}\" type=\"application/gzip\">{text}</script>\n")
}

pub(super) fn sides(rect: Rect) -> [i64; 4] {
    [rect.left, rect.bottom, rect.right, rect.top]
}

/// The deck's line, in three pieces of which the middle one is at fault.
pub(super) fn deck_line(sources: &Sources, span: Span, demand: &str) -> Value {
    let (file, line, _) = sources.position(span);
    let text = sources.lines(span).map(|piece| piece.replace(['\t', '\n'], " "));
    json!({ "where": format!("{file}:{line}"), "text": text, "demand": demand })
}
