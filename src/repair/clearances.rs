//! What the colours ask of the geometry: for each two neighbours, the clauses that keep them out of conflict.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::compactor::{Clause, EdgeModel, Face, Frame, Reason, Separation, Term, colour_space};
use super::gaps::Narrow;
use crate::checks::Facing;
use crate::colour::{Node, Solution};
use crate::deck::{Metric, ShifterRules};
use crate::decompose::colouring::ConflictGraph;
use crate::engine::PassError;
use crate::geometry::{Point, Rect, near_pairs};

/// A node, and whether the shapes meant take the opposite of its colour.
type End = (Node, bool);

pub(super) struct Clearance {
    pub ends: [End; 2],
    /// Its edge in the problem, if the two conflict as drawn. If not, the clauses hold as drawn.
    pub edge: Option<u32>,
    pub clauses: Vec<Clause>,
    pub narrows: Vec<Narrow>,
}

pub(super) struct Clearances {
    pub all: Vec<Clearance>,
    by_edge: FxHashMap<u32, usize>,
    /// Shifters clash when they differ, and features when they agree.
    clash_if_equal: bool,
}

impl Clearances {
    /// `layers` are those under the graph's layer.
    pub fn new(
        graph: &ConflictGraph,
        model: &EdgeModel,
        layers: &[usize],
    ) -> Result<Self, PassError> {
        let end = |part: u32| (graph.node_of[part as usize], graph.is_inverted(part));
        let key = |parts: [u32; 2]| {
            let [a, b] = parts.map(end);
            [a.min(b), a.max(b)]
        };
        let mut found: BTreeMap<[End; 2], (Option<u32>, Vec<Pair>)> = BTreeMap::new();
        for edge in 0..graph.problem.edges.len() as u32 {
            if let Some(parts) = graph.conflict(edge) {
                found.entry(key(parts)).or_default().0.get_or_insert(edge);
            }
        }
        let window = graph.spacing.widest().ceil() + 2 * colour_space(graph.settings, graph.rule)?;
        let pairs = match graph.colouring.process.shifters() {
            Some(deck) => shifter_pairs(&flanks(graph, deck, model, layers)?, window),
            None => feature_pairs(graph, model, layers, window),
        };
        let notches =
            (0..graph.problem.edges.len() as u32).filter_map(|it| Some((it, graph.notch(it)?)));
        let notches = Vec::from_iter(notches.map(|(edge, notch)| {
            let ends = [graph.problem.edges[edge as usize].a, graph.problem.edges[edge as usize].b];
            let is_side = |frame: Frame, side: usize, facing: &Facing| {
                frame.rect(&[]).covers(facing.parts[side].bounds())
            };
            let spans = |pair: &&Pair| {
                let sides = |it, [low, high]: [usize; 2]| {
                    is_side(pair.frames[0], low, it) && is_side(pair.frames[1], high, it)
                };
                notch.pairs.iter().any(|it| sides(it, [0, 1]) || sides(it, [1, 0]))
            };
            (
                ends.map(|node| (node, false)),
                (Some(edge), pairs.iter().filter(spans).cloned().collect()),
            )
        }));
        for pair in pairs.into_iter().filter(|pair| end(pair.parts[0]).0 != end(pair.parts[1]).0) {
            found.entry(key(pair.parts)).or_default().1.push(pair);
        }
        let all =
            found.into_iter().chain(notches).zip(0..).map(|((ends, (edge, pairs)), index)| {
                let mut clearance =
                    Clearance { ends, edge, clauses: Vec::new(), narrows: Vec::new() };
                pairs.iter().for_each(|pair| clearance.add(graph, pair, Reason::Colour(index)));
                clearance
            });
        let all: Vec<Clearance> = all.collect();
        let by_edge = all.iter().zip(0..).filter_map(|(it, i)| Some((it.edge?, i))).collect();
        Ok(Self { all, by_edge, clash_if_equal: graph.critical_features().is_none() })
    }

    pub fn of(&self, edge: u32) -> Option<&Clearance> {
        self.by_edge.get(&edge).map(|&index| &self.all[index])
    }

    /// The clauses that hold as drawn, between sides that are both there in colours that must keep apart.
    pub fn held(&self, graph: &ConflictGraph, solution: &Solution) -> Vec<&Clause> {
        let mut absent: FxHashSet<Node> = FxHashSet::default();
        for (removal, index) in graph.problem.removals.iter().zip(0..) {
            let is_taken = solution.removed.binary_search(&index).is_ok();
            absent.extend(if is_taken { &removal.nodes } else { &removal.leaves });
        }
        let clashes = |&&Clearance { ends, .. }: &&Clearance| {
            let [a, b] = ends.map(|(node, inverted)| solution.colour(node).swapped_if(inverted));
            (a == b) == self.clash_if_equal && !ends.iter().any(|end| absent.contains(&end.0))
        };
        let clauses = self.all.iter().filter(clashes).flat_map(|clearance| &clearance.clauses);
        clauses.filter(|clause| clause.holds(&[])).collect()
    }

    /// Whether the clearance's nodes must differ for it to be out of play.
    pub fn wants_difference(&self, index: usize) -> bool {
        let [a, b] = self.all[index].ends;
        (a.1 == b.1) == self.clash_if_equal
    }
}

/// Two frames of two parts, the lower along the axis first.
#[derive(Clone)]
struct Pair {
    parts: [u32; 2],
    frames: [Frame; 2],
    axis: usize,
}

impl Clearance {
    fn add(&mut self, graph: &ConflictGraph, pair: &Pair, reason: Reason) {
        let ([low, high], spacing) = (pair.frames, graph.spacing);
        let (between, mut limit) = (low.rect(&[]).between(high.rect(&[])), None);
        // With line ends the limit depends on the edges, and only the graph knows which it is.
        let is_notch = self.edge.is_some_and(|edge| graph.notch(edge).is_some());
        let has_tips = spacing.tip().is_some() && !is_notch;
        if has_tips && self.edge.is_some() {
            let [a, b] = pair.parts.map(|part| graph.part(part));
            spacing.each_narrow_gap(a, b, |narrow| {
                limit = limit.max(narrow.gap.at.covers(between).then_some(narrow.limit));
            });
        }
        let separation = Separation {
            distance: limit
                .unwrap_or(if is_notch { *spacing.notch() } else { spacing.widest() })
                .ceil()
                .max(1),
            metric: Metric::Euclidean,
            grid: graph.settings.grid(),
            slides: true,
            lenient: self.edge.is_none() || has_tips && limit.is_none(),
            reason,
        };
        let clause = separation.clause(low, high, pair.axis);
        if !clause.holds(&[]) {
            let room = [0, 1].map(|axis| {
                let (gap, aside) = (low.gap(high, axis), low.gap(high, 1 - axis).max(0));
                let needed = (separation.distance.pow(2) - aside.pow(2) - 1).max(0).isqrt() + 1;
                (axis == pair.axis || gap > 0).then(|| separation.steps(needed - gap))
            });
            self.narrows.push((between, room));
        }
        self.clauses.push(clause);
    }
}

fn feature_pairs(
    graph: &ConflictGraph,
    model: &EdgeModel,
    layers: &[usize],
    window: i64,
) -> Vec<Pair> {
    let parts = graph.layer.iter().zip(0..);
    let faces: Vec<Face> = parts.flat_map(|(part, id)| model.attach(part, id, layers)).collect();
    near_pairs(
        faces.len(),
        |face| faces[face].rect(),
        window,
        |a, b| {
            let (a, b) = (&faces[a as usize], &faces[b as usize]);
            let [low, high] = if a.high { [a, b] } else { [b, a] };
            (a.axis == b.axis && a.high != b.high && low.term().at < high.term().at).then_some(
                Pair {
                    parts: [low.shape, high.shape],
                    frames: [low.frame, high.frame],
                    axis: a.axis,
                },
            )
        },
    )
}

/// The edges that bound a critical feature, if it is an upright rectangle.
pub(super) fn body_frame(
    graph: &ConflictGraph,
    node: Node,
    model: &EdgeModel,
    layers: &[usize],
) -> Option<Frame> {
    let body = graph.critical_features()?.get(node as usize);
    let bounds = body.shape.is_rectangle().then(|| body.bounds())?;
    let side = |axis: usize, corner: Point| {
        let line = match axis {
            0 => Rect { left: corner.x, right: corner.x, ..bounds },
            _ => Rect { bottom: corner.y, top: corner.y, ..bounds },
        };
        model.term_at(line, axis, layers)
    };
    let sides = |axis| Some([side(axis, bounds.low())?, side(axis, bounds.high())?]);
    Some(Frame([sides(0)?, sides(1)?]))
}

/// The axis along which a feature is narrow.
pub(super) fn narrow_axis(body: Rect) -> usize {
    usize::from(body.height() < body.width())
}

/// Each shifter's part and frame. It is taken at its full size, as that is what it grows to when it is given room.
pub(super) fn flanks(
    graph: &ConflictGraph,
    deck: &ShifterRules,
    model: &EdgeModel,
    layers: &[usize],
) -> Result<Vec<(u32, Frame)>, PassError> {
    let width = graph.settings.on_grid(deck.shifter_width)?;
    let extension = graph.settings.on_grid(deck.shifter_extension)?;
    let flank = |part: u32| {
        let mut frame = body_frame(graph, graph.node_of[part as usize], model, layers)?;
        let (body, shifter) = (frame.rect(&[]), graph.part(part).bounds());
        let (axis, offset) = (narrow_axis(body), shifter.centre() - body.centre());
        let ([low, high], [first, last]): ([Term; 2], _) = (frame.0[axis], frame.0[1 - axis]);
        let is_high = [offset.x, offset.y][axis] > 0;
        frame.0[axis] = if is_high { [high, high.plus(width)] } else { [low.plus(-width), low] };
        frame.0[1 - axis] = [first.plus(-extension), last.plus(extension)];
        Some((part, frame))
    };
    Ok((0..graph.layer.len() as u32).filter_map(flank).collect())
}

fn shifter_pairs(flanks: &[(u32, Frame)], window: i64) -> Vec<Pair> {
    near_pairs(
        flanks.len(),
        |flank| flanks[flank].1.rect(&[]),
        window,
        |a, b| {
            let (a, b) = (flanks[a as usize], flanks[b as usize]);
            let axis = usize::from(a.1.gap(b.1, 1) > a.1.gap(b.1, 0));
            let [low, high] =
                if a.1.facing(b.1, axis)[0] == a.1.0[axis][1] { [a, b] } else { [b, a] };
            Some(Pair { parts: [low.0, high.0], frames: [low.1, high.1], axis })
        },
    )
}
