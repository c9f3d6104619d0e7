//! The SVG elements that both drawing and legend use.

use crate::findings::Severity;
use crate::report::picture::{Paint, severity_colour};

/// Stripes of a fixed size in pixels, for use under `scale`.
pub(super) fn hatch(id: &str, scale: f64) -> String {
    format!(
        r##"<pattern id="{id}" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="scale({:e}) rotate(45)"><rect width="1" height="6" fill="#000" opacity="0.2"/></pattern>"##,
        scale.recip()
    )
}

pub(super) fn painted(path: &str, paint: Paint, hatch: &str, scale: f64) -> String {
    let Paint { fill, opacity, stroke, .. } = paint;
    let (fill, width) = (fill.unwrap_or("none"), paint.width / scale);
    let dashes = if paint.dashed {
        format!(r#" stroke-dasharray="{:.2}""#, 4.0 / scale)
    } else {
        String::new()
    };
    let stripes = if paint.hatched {
        format!(r#"<path d="{path}" fill="url(#{hatch})"/>"#)
    } else {
        String::new()
    };
    format!(
        "<path d=\"{path}\" fill=\"{fill}\" fill-opacity=\"{opacity}\" stroke=\"{stroke}\" stroke-width=\"{width:.4}\"{dashes}/>{stripes}\n"
    )
}

pub(super) fn cycle(path: &str) -> String {
    let colour = severity_colour(Severity::Error);
    format!(
        "<path class=\"cycle\" d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.6\" stroke-dasharray=\"1 4\"/>\n"
    )
}

pub(super) fn place([x, y, width, height]: [f64; 4], colour: &str, title: &str) -> String {
    format!(
        "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"{colour}\" fill-opacity=\"0.15\" stroke=\"{colour}\" stroke-width=\"1.2\"><title>{title}</title></rect>\n"
    )
}
