//! The geometry of a DEF file: points, vias and special wiring.

use std::collections::BTreeMap;

use super::design::{Figure, Spot, Technology, Via};
use super::syntax::{Mistake, Node, Rule};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Layer, LayerBuilder, Orientation, Point, Rect, Shape};

/// Of the corners of all shapes that a file draws or defines, with its arrays taken apart.
const MOST_CORNERS: i64 = 1 << 25;

pub(super) type Shapes = Vec<(GdsLayer, Figure)>;

impl Figure {
    fn ring(&self) -> Vec<Point> {
        match self {
            Self::Rect(rect) => rect.corners().into(),
            Self::Polygon(ring) => ring.clone(),
        }
    }

    pub fn placed(&self, (at, turn): (Point, Orientation)) -> Self {
        match self {
            Self::Rect(rect) => Self::Rect(turn.apply_to_rect(*rect).moved(at)),
            Self::Polygon(ring) => {
                Self::Polygon(ring.iter().map(|&it| turn.apply(it) + at).collect())
            }
        }
    }

    pub fn shapes(&self) -> Vec<Shape> {
        Shape::from_ring(&self.ring())
    }
}

/// Shapes by layer.
#[derive(Default)]
pub(super) struct Canvas(BTreeMap<GdsLayer, LayerBuilder>);

impl Canvas {
    /// Gives a point on each shape.
    pub fn draw(&mut self, node: &Node, shapes: Shapes) -> Result<Vec<Spot>, Mistake> {
        let mut spots = Vec::new();
        for (layer, figure) in shapes {
            if figure.ring().iter().any(|it| it.x.abs().max(it.y.abs()) > i32::MAX.into()) {
                return node.mistake("this lies beyond the coordinates that GDSII can hold");
            }
            for shape in figure.shapes() {
                let inside = shape.is_rectangle().then(|| shape.bounds().centre());
                spots.push((layer, inside.unwrap_or(shape.points()[0])));
                self.0.entry(layer).or_default().add(shape);
            }
        }
        Ok(spots)
    }

    pub fn finish(self) -> BTreeMap<GdsLayer, Layer> {
        self.0.into_iter().map(|(layer, shapes)| (layer, shapes.finish())).collect()
    }
}

/// Reads geometry, in the library's units.
pub(super) struct Drafter<'t, 'a> {
    pub technology: &'a Technology<'a>,
    pub scale: Option<[i64; 2]>,
    pub vias: BTreeMap<&'t str, Via>,
    pub corners: i64,
}

impl Drafter<'_, '_> {
    pub fn length(&self, number: &Node) -> Result<i64, Mistake> {
        let Some([units, per]) = self.scale else {
            return number.mistake("`UNITS DISTANCE MICRONS` must come before any length");
        };
        let scaled = i128::from(number.number()?) * i128::from(units);
        match i32::try_from(scaled / i128::from(per)) {
            Ok(length) if scaled % i128::from(per) == 0 => Ok(length.into()),
            Ok(_) => number.mistake(format!(
                "{} is no whole number of the library's database units of {}nm",
                number.text(),
                self.technology.unit.to_nanometres(1.0)
            )),
            Err(_) => number.mistake("this lies beyond the coordinates that GDSII can hold"),
        }
    }

    /// With how far a wire passes it, if it says.
    fn point(&self, node: &Node, last: Option<Point>) -> Result<(Point, Option<i64>), Mistake> {
        let (mut values, before) = ([None; 3], [last.map(|it| it.x), last.map(|it| it.y), None]);
        for ((value, before), given) in values.iter_mut().zip(before).zip(node.children()) {
            *value = if given.rule() == Rule::same { before } else { Some(self.length(&given)?) };
        }
        match values {
            [Some(x), Some(y), extension] => Ok((Point::new(x, y), extension)),
            _ => node.mistake("`*` has no point before it to repeat"),
        }
    }

    fn points(&self, node: &Node) -> Result<Vec<Point>, Mistake> {
        let mut points = Vec::new();
        for point in node.all(Rule::point) {
            points.push(self.point(&point, points.last().copied())?.0);
        }
        Ok(points)
    }

    /// Of a node with two points or more.
    pub fn figure(&self, node: &Node) -> Result<Figure, Mistake> {
        Ok(match self.points(node)?[..] {
            [a, b] => Figure::Rect(Rect::spanning(a, b)),
            ref ring => Figure::Polygon(ring.into()),
        })
    }

    pub fn placement(&self, node: &Node) -> Result<(Point, Orientation), Mistake> {
        Ok((self.points(node)?[0], orientation(node)))
    }

    pub fn layer(&self, node: &Node, name: &str) -> Result<GdsLayer, Mistake> {
        self.technology.layer(name).map_or_else(
            || node.mistake(format!("the deck has no drawn layer named {name:.80}")),
            Ok,
        )
    }

    /// Before any memory is spent on so many copies.
    fn allow(&mut self, node: &Node, counts: [i64; 2], corners: usize) -> Result<(), Mistake> {
        if counts.iter().any(|&count| count < 1) {
            return node.mistake("an array needs a row and a column at least");
        }
        let more = (counts[0] * counts[1]).saturating_mul(corners.max(1) as i64);
        self.corners = self.corners.saturating_add(more);
        match self.corners > MOST_CORNERS {
            true => node.mistake(format!("the file's vias have more than {MOST_CORNERS} corners")),
            false => Ok(()),
        }
    }

    /// What an option of a via, a pin or a special net draws.
    pub fn shapes(&mut self, node: &Node) -> Result<Shapes, Mistake> {
        let mut shapes = Shapes::new();
        match node.rule() {
            Rule::rect | Rule::polygon => {
                shapes.push((self.layer(node, node.word(0))?, self.figure(node)?))
            }
            Rule::vias | Rule::fill_vias => {
                for at in self.points(node)? {
                    self.place_via(node, at, &mut shapes)?;
                }
            }
            _ => node.all(Rule::path).try_for_each(|path| self.path(&path, &mut shapes))?,
        }
        Ok(shapes)
    }

    fn place_via(&mut self, node: &Node, at: Point, shapes: &mut Shapes) -> Result<(), Mistake> {
        let name = node.word(0);
        let Some(via) = self.vias.get(name).cloned() else {
            return node.mistake(format!(
                "via {name:.80} is not in `VIAS`: copy it there from the LEF file"
            ));
        };
        let (counts, step) = match &Vec::from_iter(node.all(Rule::number))[..] {
            [columns, rows, x, y] => {
                ([columns.number()?, rows.number()?], [self.length(x)?, self.length(y)?])
            }
            _ => ([1, 1], [0, 0]),
        };
        self.allow(node, counts, via.iter().map(|it| it.1.ring().len()).sum())?;
        let turn = orientation(node);
        for by in array(counts, step) {
            shapes.extend(via.iter().map(|(layer, it)| (*layer, it.placed((at + by, turn)))));
        }
        Ok(())
    }

    /// A special wire ends flush unless a point says otherwise, and has square corners.
    fn path(&mut self, node: &Node, shapes: &mut Shapes) -> Result<(), Mistake> {
        let (mut layer, mut width) = (Some(self.layer(node, node.word(0))?), 0);
        let (mut last, mut is_bend) = (None::<(Point, Option<i64>)>, false);
        let mut parts = node.children().peekable();
        while let Some(part) = parts.next() {
            match part.rule() {
                Rule::number => width = self.length(&part)?,
                Rule::qualifier => part.carry("SHAPE")?,
                Rule::point => {
                    let next = self.point(&part, last.map(|it| it.0))?;
                    let Some(from) = last.replace(next) else { continue };
                    let Some(layer) = layer else {
                        return part.mistake("the via before this point leads to no other layer");
                    };
                    let goes_on = parts.peek().is_some_and(|it| it.rule() == Rule::point);
                    let past = |given: Option<i64>, bends| {
                        if bends { width / 2 } else { given.unwrap_or(0) }
                    };
                    let ends = [past(from.1, is_bend), past(next.1, goes_on)];
                    shapes.push((
                        layer,
                        Figure::Rect(segment(&part, [from.0, next.0], width, ends)?),
                    ));
                    is_bend = goes_on;
                }
                Rule::via_use => {
                    self.place_via(&part, last.unwrap_or_default().0, shapes)?;
                    let mut layers = self.vias[part.word(0)].iter().map(|it| it.0);
                    layer =
                        layers.find(|it| Some(*it) != layer && !self.technology.cuts.contains(it));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// An entry of `VIAS`: its shapes, or the parameters of an array of cuts.
    pub fn via(&mut self, entry: &Node) -> Result<Via, Mistake> {
        let mut via = Via::new();
        for part in entry.children().filter(|it| matches!(it.rule(), Rule::rect | Rule::polygon)) {
            via.extend(self.shapes(&part)?);
        }
        let mut given = BTreeMap::new();
        for option in entry.all(Rule::option) {
            option.carry(
                "VIARULE PATTERNNAME LAYERS CUTSIZE CUTSPACING ENCLOSURE ROWCOL ORIGIN OFFSET",
            )?;
            given.insert(option.keyword(), option);
        }
        if !given.contains_key("VIARULE") {
            return Ok(via);
        }
        let values = |key: &str, count: usize, default: Option<i64>| match (given.get(key), default)
        {
            (Some(option), _) if option.all(Rule::word).count() == count + 1 => {
                let read = |it: Node| if key == "ROWCOL" { it.number() } else { self.length(&it) };
                option.all(Rule::word).skip(1).map(read).collect()
            }
            (None, Some(default)) => Ok(vec![default; count]),
            _ => entry.mistake(format!("this via needs `{key}` with {count} numbers")),
        };
        let (size, space) = (values("CUTSIZE", 2, None)?, values("CUTSPACING", 2, None)?);
        let (margins, offsets) = (values("ENCLOSURE", 4, None)?, values("OFFSET", 4, Some(0))?);
        let (counts, origin) = (values("ROWCOL", 2, Some(1))?, values("ORIGIN", 2, Some(0))?);
        let Some(names) = given.get("LAYERS") else {
            return entry.mistake("this via needs `LAYERS`");
        };
        let [below, cut, above] = [1, 2, 3].map(|nth| self.layer(names, names.word(nth)));
        let (counts, step) = ([counts[1], counts[0]], [0, 1].map(|i| size[i] + space[i]));
        self.allow(entry, counts, 4)?;
        let [width, height] = [0, 1].map(|i| counts[i] * step[i] - space[i]);
        let low = Point::new(origin[0] - width / 2, origin[1] - height / 2);
        for (layer, i) in [(below?, 0), (above?, 2)] {
            let (margin, low) = (
                Point::new(margins[i], margins[i + 1]),
                low + Point::new(offsets[i], offsets[i + 1]),
            );
            via.push((
                layer,
                Figure::Rect(Rect::spanning(
                    low - margin,
                    low + Point::new(width, height) + margin,
                )),
            ));
        }
        let (cut, first) = (cut?, Rect::spanning(low, low + Point::new(size[0], size[1])));
        via.extend(array(counts, step).map(|by| (cut, Figure::Rect(first.moved(by)))));
        Ok(via)
    }
}

fn array([columns, rows]: [i64; 2], [x, y]: [i64; 2]) -> impl Iterator<Item = Point> {
    (0..columns * rows).map(move |i| Point::new(i % columns * x, i / columns * y))
}

fn segment(
    node: &Node,
    [from, to]: [Point; 2],
    width: i64,
    ends: [i64; 2],
) -> Result<Rect, Mistake> {
    let along = Point::new((to.x - from.x).signum(), (to.y - from.y).signum());
    if along.manhattan() == 2 {
        return node.mistake("diagonal wires are not supported");
    }
    let across = Point::new(along.y.abs(), along.x.abs());
    Ok(Rect::spanning(
        from - along * ends[0] - across * (width / 2),
        to + along * ends[1] + across * (width - width / 2),
    ))
}

/// `N` unless the node says otherwise. `F` mirrors about the y axis, after the turn.
fn orientation(node: &Node) -> Orientation {
    let name = node.all(Rule::orientation).next().map_or("N", |it| it.text());
    let is_named = |it: &&str| it.eq_ignore_ascii_case(name);
    let index = ["N", "W", "S", "E", "FS", "FW", "FN", "FE"].iter().position(is_named).unwrap_or(0);
    Orientation { mirrored: index >= 4, quarter_turns: index as u8 % 4 }
}
