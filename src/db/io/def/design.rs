//! What a DEF file says. Lengths are in the library's database units.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::db::Unit;
use crate::gds_layer::GdsLayer;
use crate::geometry::{Layer, Orientation, Point, Rect};

/// What DEF leaves to a technology file.
pub(crate) struct Technology<'a> {
    pub unit: Unit,
    /// Each layer's name. The first that fits counts, and case only decides between two.
    pub layers: Vec<(&'a str, GdsLayer)>,
    pub cuts: Vec<GdsLayer>,
}

impl Technology<'_> {
    pub(super) fn layer(&self, name: &str) -> Option<GdsLayer> {
        let alike = || self.layers.iter().find(|it| it.0.eq_ignore_ascii_case(name));
        self.layers.iter().find(|it| it.0 == name).or_else(alike).map(|it| it.1)
    }
}

#[derive(Default)]
pub(crate) struct Design<'t> {
    pub(super) text: &'t str,
    pub(super) name: &'t str,
    /// The database units in one of the file's, as a fraction in lowest terms.
    pub(super) scale: [i64; 2],
    pub die: Layer,
    pub(super) components: Vec<Component<'t>>,
    pub(super) pins: Vec<Pin<'t>>,
    pub(super) nets: Vec<Net<'t>>,
    /// By special net, a point on each piece of its metal.
    pub(super) special: BTreeMap<&'t str, Vec<Spot>>,
    /// By component and pin, the special net that lists it.
    pub(super) special_pins: BTreeMap<[&'t str; 2], &'t str>,
    /// Pins, special wiring and fill.
    pub(super) drawn: BTreeMap<GdsLayer, Layer>,
    /// Where no wire may go.
    pub blockages: BTreeMap<GdsLayer, Layer>,
    pub(super) vias: BTreeMap<&'t str, Via>,
    pub(super) version: Option<Range<usize>>,
    /// The number in the heading of `VIAS`, and where its `END` begins.
    pub(super) via_section: Option<(Range<usize>, usize)>,
    pub(super) first_section: Option<usize>,
}

impl Design<'_> {
    /// Coordinates that the file can hold are multiples of this.
    pub fn step(&self) -> i64 {
        self.scale[0]
    }

    pub(super) fn error(&self, offset: usize, problem: String) -> DesignError {
        let before = &self.text.as_bytes()[..offset];
        let count = |ending: u8| before.iter().filter(|&&byte| byte == ending).count();
        DesignError(format!("line {}: {problem}", 1 + count(b'\n').max(count(b'\r'))))
    }
}

pub(super) type Spot = (GdsLayer, Point);

#[derive(Clone, PartialEq)]
pub(super) enum Figure {
    Rect(Rect),
    Polygon(Vec<Point>),
}

/// Its shapes, about its origin.
pub(super) type Via = Vec<(GdsLayer, Figure)>;

pub(super) struct Component<'t> {
    pub offset: usize,
    pub name: &'t str,
    pub cell: &'t str,
    /// Of the lower left of its outline, once turned.
    pub place: (Point, Orientation),
}

pub(super) struct Pin<'t> {
    pub offset: usize,
    pub is_special: bool,
    pub name: &'t str,
    pub net: Option<&'t str>,
    /// A point on each of its placed shapes.
    pub spots: Vec<Spot>,
}

pub(super) struct Net<'t> {
    pub name: &'t str,
    /// A component, `*` or `PIN`, and a pin.
    pub connections: Vec<[&'t str; 2]>,
    /// From its name up to its semicolon.
    pub text: Range<usize>,
    pub wiring: Vec<Range<usize>>,
}

/// Why a design cannot be used. The caller names the file.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct DesignError(pub(super) String);
