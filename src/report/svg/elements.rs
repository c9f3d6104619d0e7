//! The SVG elements that both drawing and legend use.

use std::fmt::Display;

use crate::findings::Severity;
use crate::report::picture::{Paint, severity_colour};
use crate::report::xml::{Attributes, Xml};

/// A tenth of a pixel is fine enough.
pub(super) fn tenths(pixels: f64) -> String {
    format!("{pixels:.1}")
}

/// Stripes of a fixed size in pixels, for use under `scale`.
pub(super) fn hatch(xml: &mut Xml, id: &str, scale: f64) {
    let transform = format!("scale({:e}) rotate(45)", scale.recip());
    let pattern: Attributes = &[
        ("id", &id),
        ("width", &6),
        ("height", &6),
        ("patternUnits", &"userSpaceOnUse"),
        ("patternTransform", &transform),
    ];
    xml.open("defs", &[]).open("pattern", pattern);
    xml.empty("rect", &[("width", &1), ("height", &6), ("fill", &"#000"), ("opacity", &0.2)]);
    xml.close("pattern").close("defs").end_line();
}

pub(super) fn painted(xml: &mut Xml, path: &str, paint: Paint, hatch: &str, scale: f64) {
    let (fill, width) = (paint.fill.unwrap_or("none"), format!("{:.4}", paint.width / scale));
    let dashes = format!("{:.2}", 4.0 / scale);
    let mut attributes: Vec<(&str, &dyn Display)> = vec![("d", &path), ("fill", &fill)];
    attributes.extend_from_slice(&[
        ("fill-opacity", &paint.opacity),
        ("stroke", &paint.stroke),
        ("stroke-width", &width),
    ]);
    if paint.dashed {
        attributes.push(("stroke-dasharray", &dashes));
    }
    xml.empty("path", &attributes);
    if paint.hatched {
        xml.empty("path", &[("d", &path), ("fill", &format!("url(#{hatch})"))]);
    }
    xml.end_line();
}

pub(super) fn cycle(xml: &mut Xml, path: &str) {
    let colour = severity_colour(Severity::Error);
    let line: Attributes = &[("class", &"cycle"), ("d", &path), ("fill", &"none")];
    let dots: Attributes =
        &[("stroke", &colour), ("stroke-width", &1.6), ("stroke-dasharray", &"1 4")];
    xml.empty("path", &[line, dots].concat()).end_line();
}

pub(super) fn place(xml: &mut Xml, place: [f64; 4], severity: Severity, title: &str) {
    let ([x, y, width, height], colour) = (place.map(tenths), severity_colour(severity));
    let sides: Attributes = &[("x", &x), ("y", &y), ("width", &width), ("height", &height)];
    let paint: Attributes =
        &[("fill", &colour), ("fill-opacity", &0.15), ("stroke", &colour), ("stroke-width", &1.2)];
    xml.open("rect", &[sides, paint].concat()).text("title", &[], title).close("rect").end_line();
}
