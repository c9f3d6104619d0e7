//! A variable for every edge of a drawing.

use super::clause::{Frame, GROUND, SIZE, Term, Var};
use super::displacement::DisplacementCost;
use crate::geometry::{Edge, Placed, Point, Rect, RectIndex};
use crate::repair::drawing::Drawing;

/// Moving a long edge costs more than a short one, up to this many times.
const HEAVIEST: i64 = 8;
/// A jog must spare the movement of this much weight to be worth making.
const JOG_WEIGHT: i64 = 40;

/// An axis-parallel edge, or a stretch of one.
#[derive(Clone, Copy, Debug)]
pub(in crate::repair) struct Face {
    /// The axis along which it moves: 0 for a vertical edge.
    pub axis: usize,
    /// Whether the outside is on its high side.
    pub high: bool,
    pub frame: Frame,
    /// Of the whole edge.
    pub length: i64,
    pub layer: u32,
    /// The shape that it bounds, by its index in the layer or layer.
    pub shape: u32,
}

impl Face {
    pub fn term(&self) -> Term {
        self.frame.0[self.axis][0]
    }

    pub fn ends(&self) -> [Term; 2] {
        self.frame.0[1 - self.axis]
    }

    pub fn rect(&self) -> Rect {
        self.frame.rect(&[])
    }
}

pub(super) type Corner = [Term; 2];

pub(in crate::repair) struct EdgeModel {
    pub faces: Vec<Face>,
    /// By variable: its axis, where it was drawn, and the cost of moving it.
    pub variables: Vec<(usize, i64, i64)>,
    /// The two sides of each possible jog.
    jogs: Vec<[Var; 2]>,
    /// By layer, figure and contour.
    pub(super) corners: Vec<Vec<Vec<Vec<Corner>>>>,
    index: RectIndex,
    /// Each slanted edge's bounds, the variables of its rigid shape, and its layer.
    pub slants: Vec<(Rect, [Var; 2], usize)>,
    slant_index: RectIndex,
}

pub(super) fn coordinates(point: Point) -> [i64; 2] {
    [point.x, point.y]
}

/// The axis along which an axis-parallel edge moves, and whether its outside is on the high side.
fn bearing(edge: Edge) -> (usize, bool) {
    let along = edge.vector();
    if along.x == 0 { (0, along.y > 0) } else { (1, along.x < 0) }
}

impl EdgeModel {
    /// `unit` is the length of edge that weighs one, and on the `jogging` layers about that between two jogs.
    pub fn new(drawing: &Drawing, extent: Rect, unit: i64, grid: i64, jogging: &[usize]) -> Self {
        let mut this = Self {
            faces: Vec::new(),
            variables: vec![(0, 0, 0), (0, extent.right, 0), (1, extent.top, 0)],
            jogs: Vec::new(),
            corners: Vec::new(),
            index: RectIndex::new([]),
            slants: Vec::new(),
            slant_index: RectIndex::new([]),
        };
        debug_assert_eq!((GROUND, SIZE), (0, [1, 2]));
        for (index, layer) in drawing.layers.iter().enumerate() {
            let jog_grid = jogging.contains(&index).then_some(grid);
            let figures = layer.figures.iter().zip(0..).map(|(figure, id)| {
                let (shape, low) = (&figure.shape, coordinates(figure.shape.bounds().low()));
                let rigid = figure.pinned.then_some([GROUND; 2]).or_else(|| {
                    (!shape.is_rectilinear())
                        .then(|| [0, 1].map(|axis| this.variable(axis, low[axis], HEAVIEST)))
                });
                let contours = shape.contours().map(|ring| {
                    let corners = match rigid {
                        Some(vars) => rigid_corners(ring, vars),
                        None => this.free_corners(ring, unit, jog_grid),
                    };
                    this.add_faces(ring, &corners, index as u32, id);
                    corners
                });
                contours.collect()
            });
            let figures = figures.collect();
            this.corners.push(figures);
        }
        this.index = RectIndex::new(this.faces.iter().map(Face::rect));
        this.slant_index = RectIndex::new(this.slants.iter().map(|slant| slant.0));
        this
    }

    fn variable(&mut self, axis: usize, at: i64, weight: i64) -> Var {
        self.variables.push((axis, at, weight));
        self.variables.len() as Var - 1
    }

    fn free_corners(&mut self, ring: &[Point], unit: i64, jog_grid: Option<i64>) -> Vec<Corner> {
        // The lines that the contour runs along in turn, a jog being a line of no length.
        let mut lines: Vec<(usize, Term)> = Vec::new();
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let axis = bearing(Edge::new(from, to)).0;
            let (from, to) = (coordinates(from), coordinates(to));
            let (at, run) = (from[axis], to[1 - axis] - from[1 - axis]);
            let stretches =
                jog_grid.map_or(1, |grid| (run.abs() / unit.max(2 * grid)).clamp(1, 64));
            let weight = (1 + run.abs() / stretches / unit).min(HEAVIEST);
            lines.push((axis, Term { at, var: self.variable(axis, at, weight) }));
            for stretch in 1..stretches {
                let grid = jog_grid.unwrap_or(1);
                let bend = (from[1 - axis] + run * stretch / stretches).div_euclid(grid) * grid;
                let (before, after) =
                    (lines[lines.len() - 1].1.var, self.variable(axis, at, weight));
                lines.push((1 - axis, Term { at: bend, var: self.variable(1 - axis, bend, 1) }));
                lines.push((axis, Term { at, var: after }));
                self.jogs.push([before, after]);
            }
        }
        let before = lines.iter().cycle().skip(lines.len() - 1);
        let corner = |(a, b): (&(usize, Term), &(usize, Term))| {
            if a.0 == 0 { [a.1, b.1] } else { [b.1, a.1] }
        };
        before.zip(&lines).map(corner).collect()
    }

    fn add_faces(&mut self, ring: &[Point], corners: &[Corner], layer: u32, shape: u32) {
        let point = |corner: Corner| Point::new(corner[0].at, corner[1].at);
        let mut whole = 0;
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let edge = Edge::new(point(from), point(to));
            if edge.from == edge.to {
                continue;
            }
            let span = Rect::spanning(ring[whole], ring[(whole + 1) % ring.len()]);
            whole += usize::from(edge.to == ring[(whole + 1) % ring.len()]);
            if edge.is_axis_parallel() {
                let ((axis, high), length) = (bearing(edge), span.width() + span.height());
                let sides = |i: usize| {
                    if from[i].at <= to[i].at { [from[i], to[i]] } else { [to[i], from[i]] }
                };
                let frame = Frame([sides(0), sides(1)]);
                self.faces.push(Face { axis, high, frame, length, layer, shape });
            } else {
                self.slants.push((edge.bounds(), from.map(|term| term.var), layer as usize));
            }
        }
    }

    /// The faces of these layers that touch the window, in their order.
    pub fn faces_in(&self, window: Rect, layers: &[usize]) -> Vec<&Face> {
        let mut found: Vec<usize> = self.index.touching(window).collect();
        found.retain(|&face| layers.contains(&(self.faces[face].layer as usize)));
        found.sort_unstable();
        found.into_iter().map(|face| &self.faces[face]).collect()
    }

    /// The axes and variables of the edges of these layers, slanted ones too, that touch the window.
    pub fn variables_in(&self, window: Rect, layers: &[usize]) -> Vec<(usize, Var)> {
        let faces = self.faces_in(window, layers).into_iter();
        let mut found: Vec<_> = faces.map(|face| (face.axis, face.term().var)).collect();
        for slant in self.slant_index.touching(window).map(|slant| self.slants[slant]) {
            found.extend(slant.1.into_iter().enumerate().filter(|_| layers.contains(&slant.2)));
        }
        found
    }

    /// What a line moves with, if it lies along or ends on an edge of these layers.
    pub fn term_at(&self, line: Rect, axis: usize, layers: &[usize]) -> Option<Term> {
        let along = self.faces_in(line, layers).into_iter().filter(|face| face.axis == axis);
        let shared = |face: &&Face| {
            let shared = face.rect().between(line);
            shared.width() + shared.height()
        };
        along.max_by_key(shared).map(Face::term)
    }

    /// The edges of a shape computed from these layers, as far as they lie on drawn edges.
    pub fn attach(&self, placed: Placed, shape: u32, layers: &[usize]) -> Vec<Face> {
        let mut faces = Vec::new();
        for edge in placed.edges().filter(|edge| edge.is_axis_parallel()) {
            let ((axis, high), bounds) = (bearing(edge), edge.bounds());
            let span = [bounds.low(), bounds.high()];
            for drawn in self.faces_in(bounds, layers).into_iter().filter(|f| f.axis == axis) {
                let mut face =
                    Face { high, shape, length: bounds.width() + bounds.height(), ..*drawn };
                for (side, end) in span.into_iter().enumerate() {
                    let (at, [low, top]) = (coordinates(end)[1 - axis], drawn.ends());
                    if low.at < at && at < top.at {
                        let nearer = if at - low.at < top.at - at { low } else { top };
                        let crossing = self.term_at(Rect::spanning(end, end), 1 - axis, layers);
                        face.frame.0[1 - axis][side] = crossing.unwrap_or(Term { at, ..nearer });
                    }
                }
                let shared = drawn.rect().between(bounds);
                faces.extend((shared.low() != shared.high()).then_some(face));
            }
        }
        faces
    }

    /// Pulls each edge to where `target(axis, coordinate)` would move it, and each jog straight.
    pub fn costs(&self, target: impl Fn(usize, i64) -> i64) -> Vec<DisplacementCost> {
        let edges = self.variables.iter().zip(0..).skip(3).map(|(&(axis, at, weight), b)| {
            DisplacementCost { a: GROUND, b, target: target(axis, at), weight }
        });
        let jogs = self.jogs.iter().map(|&[a, b]| DisplacementCost {
            a,
            b,
            target: 0,
            weight: JOG_WEIGHT,
        });
        edges.chain(jogs).collect()
    }
}

fn rigid_corners(ring: &[Point], vars: [Var; 2]) -> Vec<Corner> {
    let corner =
        |point: &Point| [Term { at: point.x, var: vars[0] }, Term { at: point.y, var: vars[1] }];
    ring.iter().map(corner).collect()
}
