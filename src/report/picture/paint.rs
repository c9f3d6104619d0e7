//! Colours that stay apart with any kind of colour vision. The masks are light blue, orange, dark green
//! and dark violet, and every second one is hatched as well; what is wrong is darker than any.

use serde::Serialize;

use crate::findings::{MaskRole, Severity};

const ERROR: &str = "#b00020";
const LAYERS: [&str; 8] =
    ["#117733", "#aa4499", "#332288", "#5c6470", "#999933", "#44aa99", "#88ccee", "#ddcc77"];
/// From little interference to much: ever darker.
pub(super) const NET_COSTS: [&str; 5] = ["#f0dc3c", "#7ad151", "#22a884", "#31688e", "#440154"];
/// From few violations in a square to many: ever darker.
pub(super) const DENSITIES: [&str; 5] = ["#f6c6d0", "#ec98ab", "#dd5f80", "#ad1f4f", "#560022"];

#[derive(Clone, Copy, Serialize)]
pub(in crate::report) struct Paint {
    pub fill: Option<&'static str>,
    pub opacity: f64,
    pub hatched: bool,
    pub stroke: &'static str,
    /// In pixels, at any zoom.
    pub width: f64,
    pub dashed: bool,
}

impl Paint {
    pub(super) const OUTLINE: Self = Self { dashed: true, ..Self::line("#6b7280", 1.0) };
    /// A layer that lies under its masks, or between its shifters.
    pub(super) const BACKDROP: Self = Self::area("#5c6470", 0.4, "#5c6470");
    pub(super) const CONFLICT: Self = Self::line("#1f2937", 1.2);
    pub(super) const BROKEN: Self = Self::line(ERROR, 2.5);
    pub(super) const ADDED: Self = Self { width: 1.2, ..Self::area("#c000c8", 0.75, "#8a0090") };
    pub(super) const REMOVED: Self =
        Self { width: 1.2, dashed: true, ..Self::area("#111111", 0.45, "#111111") };
    pub(super) const VIA: Self = Self::area("#ffffff", 0.9, "#111111");
    pub(super) const UNROUTED: Self = Self { hatched: true, ..Self::area(ERROR, 0.8, ERROR) };

    const fn line(stroke: &'static str, width: f64) -> Self {
        Self { fill: None, opacity: 0.0, hatched: false, stroke, width, dashed: false }
    }

    pub(super) const fn area(fill: &'static str, opacity: f64, stroke: &'static str) -> Self {
        Self { fill: Some(fill), opacity, ..Self::line(stroke, 0.8) }
    }

    pub(super) fn layer(index: usize) -> Self {
        let colour = LAYERS[index % LAYERS.len()];
        Self::area(colour, 0.25, colour)
    }

    pub(super) fn mask(role: MaskRole) -> Self {
        match role {
            MaskRole::Colour(0) => Self::area("#9fd0f2", 0.95, "#0072b2"),
            MaskRole::Colour(1) => Self { hatched: true, ..Self::area("#ffcb57", 0.78, "#a86a00") },
            MaskRole::Colour(2) => Self::area("#2f9e7a", 0.78, "#0b4f22"),
            MaskRole::Colour(3..) => {
                Self { hatched: true, ..Self::area("#8a5fb8", 0.7, "#332288") }
            }
            MaskRole::Step(degrees) => {
                Self::area(if degrees < 90 { "#44aa99" } else { "#117733" }, 0.9, "#0b4f22")
            }
            MaskRole::Trim => Self { dashed: true, ..Self::line("#332288", 0.8) },
        }
    }
}

pub(in crate::report) fn severity_colour(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => ERROR,
        Severity::Warning => "#7a5200",
        Severity::Note => "#00597a",
    }
}
