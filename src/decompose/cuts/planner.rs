//! Finds every feature's plan, and makes each distinct one once.
//!
//! Two keys catch the repeats: the shapes around a feature, and then, dearer to compute and wider,
//! the zones that they make in it in its standard pose.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::markers::{Markers, add_covered};
use super::plan::Plan;
use super::pose::{Pose, Standard};
use super::rules::StitchRules;
use super::zones::Zones;
use super::{bent, boxes, notch_zones, precoloured, slanted, straight, zones};
use crate::deck::{Colouring, Fix};
use crate::definitions::{FixCosts, Notch, Spacing};
use crate::engine::{Context, PassError};
use crate::geometry::{Edge, Groups, Layer, Part, Placed, Point, Rect, Region, Shape};
use crate::memo::Memo;
use crate::threads;

/// A shape with more corners, such as a rail, is not expected to come twice. No plan depends on this.
const REPEATING_CORNERS: usize = 128;

pub(super) fn may_repeat(shape: &Shape) -> bool {
    shape.points().len() <= REPEATING_CORNERS
}

type SharedPlan = Option<Arc<Plan>>;

/// What may outlast a graph, for a caller that builds many graphs of the same few cells.
#[derive(Default)]
pub(super) struct KnownPlans {
    features: Memo<(StitchRules, Shape, Zones), SharedPlan>,
    pieces: bent::KnownCuts,
}

struct Memos<'k> {
    known: &'k KnownPlans,
    /// By shape, and how far it lies off the grid.
    standards: Memo<Part, Arc<Standard>>,
    /// By the address of a known plan.
    turned: Memo<(usize, Pose), Arc<Plan>>,
}

pub(super) struct Planner<'a> {
    pub rules: StitchRules,
    pub colours: usize,
    pub features: Arc<Layer>,
    /// The pairs of features that are within reach, lower first, and the same by feature.
    pub near: Vec<[u32; 2]>,
    pub neighbours: Groups,
    /// Each with its feature, in their order.
    pub notches: Vec<(u32, Notch)>,
    pub markers: Markers,
    pub costs: FixCosts<'a>,
}

impl<'a> Planner<'a> {
    pub fn new(
        context: &Context<'a, '_>,
        colouring: &'a Colouring,
        fix: &Fix,
        spacing: &Spacing,
        features: Arc<Layer>,
        near: Vec<[u32; 2]>,
        notches: Vec<(u32, Notch)>,
    ) -> Result<Self, PassError> {
        Ok(Self {
            rules: StitchRules::new(context.settings, colouring, spacing, fix)?,
            colours: colouring.outputs.len(),
            neighbours: Groups::new(
                features.len(),
                near.iter().flat_map(|&[a, b]| [(a, b), (b, a)]),
            ),
            markers: Markers::new(context, colouring, fix.kind.keyword(), &features)?,
            costs: FixCosts::new(context, colouring, fix.kind.keyword())?,
            features,
            near,
            notches,
        })
    }

    /// Where the origin of the feature's plan lies.
    pub fn origin(&self, feature: usize) -> Point {
        let at = self.features.parts()[feature].at;
        Point::new(self.rules.down(at.x), self.rules.down(at.y))
    }

    /// The distinct plans, and by feature the one that cuts it.
    pub fn plan_all(&self, known: &KnownPlans) -> (Vec<Arc<Plan>>, Vec<Option<u32>>) {
        let memos = Memos { known, standards: Memo::default(), turned: Memo::default() };
        let by_surroundings = Memo::default();
        let is_crowded = self.crowded();
        let plan = |key: &mut Vec<i64>, feature: usize| {
            (is_crowded.get(feature) != Some(&false)).then_some(())?;
            if !may_repeat(self.features.get(feature).shape) {
                return self.plan(feature, &memos);
            }
            self.write_surroundings(feature, key);
            by_surroundings.get(key, || self.plan(feature, &memos))
        };
        let made: Vec<SharedPlan> = threads::in_stretches(self.features.len(), &|features| {
            let mut key = Vec::new();
            features.map(|feature| plan(&mut key, feature)).collect()
        });
        let (mut plans, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut number = |plan: &Arc<Plan>| {
            *numbers.entry(Arc::as_ptr(plan)).or_insert_with(|| {
                plans.push(plan.clone());
                plans.len() as u32 - 1
            })
        };
        let planned = made.iter().map(|plan| plan.as_ref().map(&mut number)).collect();
        (plans, planned)
    }

    /// With three or four masks, by feature: whether it or a neighbour is left when those with a mask to spare
    /// are peeled off, again and again. The others are not worth cutting. Empty with two masks.
    fn crowded(&self) -> Vec<bool> {
        let count = if self.colours > 2 { self.features.len() } else { 0 };
        let mut degrees = Vec::from_iter((0..count).map(|it| self.neighbours[it].len()));
        let is_anchored = |&it: &usize| self.markers.anchors_on(it).next().is_some();
        let notched = self.notches.iter().map(|it| it.0 as usize).filter(|&it| it < count);
        notched.chain((0..count).filter(is_anchored)).for_each(|it| degrees[it] = usize::MAX);
        let mut peeled = Vec::from_iter((0..count).filter(|&it| degrees[it] < self.colours));
        while let Some(feature) = peeled.pop() {
            for other in self.neighbours[feature].iter().map(|&it| it as usize) {
                degrees[other] -= 1;
                peeled.extend((degrees[other] + 1 == self.colours).then_some(other));
            }
        }
        let is_left = |it: usize| degrees[it] >= self.colours;
        (0..count)
            .map(|it| is_left(it) || self.neighbours[it].iter().any(|&it| is_left(it as usize)))
            .collect()
    }

    /// All that [`Self::plan`] reads, seen from the feature's origin. Each list starts with its length.
    fn write_surroundings(&self, feature: usize, key: &mut Vec<i64>) {
        let (parts, origin) = (self.features.parts(), self.origin(feature));
        let part = |Part { shape, at }| [shape.into(), at.x - origin.x, at.y - origin.y];
        key.clear();
        key.extend(part(parts[feature]));
        key.push(self.neighbours[feature].len() as i64);
        for other in &self.neighbours[feature] {
            if may_repeat(self.features.get(*other as usize).shape) {
                key.extend(part(parts[*other as usize]));
                continue;
            }
            let around = self.features.get(feature).bounds();
            let mut edges = self.edges_near(feature, around, std::slice::from_ref(other));
            edges.sort_unstable();
            key.push(-1 - edges.len() as i64);
            key.extend(edges.iter().flat_map(|it| [it.from.x, it.from.y, it.to.x, it.to.y]));
        }
        for marks in self.markers.parts_on(feature) {
            key.push(marks.len() as i64);
            marks.for_each(|mark| key.extend(part(mark)));
        }
    }

    /// What may reach the place of these neighbours' outlines, seen from the feature's origin.
    fn edges_near(&self, feature: usize, place: Rect, neighbours: &[u32]) -> Vec<Edge> {
        let neighbours = neighbours.iter().map(|&other| self.features.get(other as usize));
        let origin = self.origin(feature);
        zones::edges_near(
            &self.rules,
            place.moved(-origin),
            neighbours.map(|it| seen_from(origin, it)),
        )
    }

    fn plan(&self, feature: usize, memos: &Memos) -> SharedPlan {
        let origin = self.origin(feature);
        let anchors = self.markers.anchors_on(feature);
        let anchors: Vec<_> =
            anchors.map(|(mask, shape)| (mask, seen_from(origin, shape))).collect();
        let Some(&(first, _)) = anchors.first() else { return self.free_plan(feature, &[], memos) };
        let drawn = seen_from(origin, self.features.get(feature));
        let shapes: Vec<Placed> = anchors.iter().map(|anchor| anchor.1).collect();
        let covering = Region::clipped(shapes.iter().copied(), drawn.bounds());
        let is_covered = Region::of([drawn]).not(&covering).is_empty();
        let is_torn = anchors.iter().any(|anchor| anchor.0 != first);
        let followed = match (is_torn, is_covered) {
            (false, true) => return self.free_plan(feature, &[], memos),
            (true, _) if self.rules.is_split => self
                .free_plan(feature, &[], memos)
                .filter(|plan| precoloured::is_followed(plan, &anchors)),
            (true, true) => precoloured::plan(&self.rules, drawn, &anchors).map(Arc::new),
            _ => None,
        };
        followed.or_else(|| self.free_plan(feature, &shapes, memos))
    }

    /// Candidates keep off the `anchors`, so that each of those lies in one piece.
    fn free_plan(&self, feature: usize, anchors: &[Placed], memos: &Memos) -> SharedPlan {
        let (rules, origin) = (&self.rules, self.origin(feature));
        let (drawn, neighbours) = (self.features.get(feature), &self.neighbours[feature]);
        if neighbours.len() + anchors.len() < 2 && self.notches_of(feature).next().is_none() {
            return None;
        }
        let place = drawn.bounds();
        let reaching = |neighbours: &[u32]| self.edges_near(feature, place, neighbours);
        let (drawn, repeats) = (seen_from(origin, drawn), may_repeat(drawn.shape));
        let standard = || Arc::new(Standard::new(rules, &drawn.to_shape()));
        let part = Part { at: drawn.at, ..self.features.parts()[feature] };
        let standard = if repeats { memos.standards.get(&part, standard) } else { standard() };
        let shape = &standard.shape;
        if !shape.is_rectilinear() {
            return self
                .slanted_plan(feature, &standard, &reaching(neighbours), anchors)
                .map(Arc::new);
        }
        let mut marked = self.marked(feature, drawn);
        anchors.iter().for_each(|&anchor| add_covered(drawn, anchor, &mut marked));
        let (closing, entered) =
            if rules.enters_reach { (&[][..], neighbours) } else { (neighbours, &[][..]) };
        let (closing, entered) =
            (reaching(closing), Vec::from_iter(entered.chunks(1).map(reaching)));
        let (zones, pose) = standard.least(|pose| {
            let zones = |edges: &[Edge], marked: &[Rect]| {
                let mut zones = zones::all(rules, shape, pose, edges, marked);
                boxes::tidy(&mut zones);
                zones
            };
            let mut reaches = Vec::from_iter(entered.iter().map(|edges| zones(edges, &[])));
            reaches.sort_unstable();
            Zones { closed: zones(&closing, &marked), reaches }
        });
        let plan = |zones: &Zones| straight::plan(rules, shape, zones, &memos.known.pieces);
        if !repeats {
            return Some(Arc::new(plan(&zones)?.turned(pose.inverse())));
        }
        let key = (*rules, shape.clone(), zones);
        let known = memos.known.features.get(&key, || plan(&key.2).map(Arc::new))?;
        let turned = || Arc::new(known.turned(pose.inverse()));
        Some(memos.turned.get(&(Arc::as_ptr(&known).addr(), pose), turned))
    }

    fn slanted_plan(
        &self,
        feature: usize,
        standard: &Standard,
        reaching: &[Edge],
        anchors: &[Placed],
    ) -> Option<Plan> {
        let origin = self.origin(feature);
        let markers = self.markers.avoided_on(feature).chain(self.markers.within_on(feature));
        let markers = markers.map(|shape| seen_from(origin, shape)).chain(anchors.iter().copied());
        let place = self.features.get(feature).bounds().moved(-origin);
        let mut marking = zones::edges_near(&self.rules, place, markers);
        marking.extend(
            self.notches_of(feature).flat_map(notch_zones::marks).map(|it| it.moved(-origin)),
        );
        let (edges, pose) = standard.least(|pose| {
            [reaching, &marking].map(|edges| {
                let mut edges: Vec<Edge> = edges.iter().map(|&edge| pose.edge(edge)).collect();
                edges.sort_unstable();
                edges
            })
        });
        let allows = |band: &Shape| {
            (!self.costs.varies() && anchors.is_empty()) || {
                let band = pose.inverse().shape(band);
                self.costs.on(band.at(origin)).is_some()
                    && !anchors.iter().any(|anchor| anchor.overlaps(band.placed()))
            }
        };
        Some(slanted::plan(&self.rules, &standard.shape, &edges, allows)?.turned(pose.inverse()))
    }

    /// The zones of `avoid`, `within` and notches in a rectilinear part of the feature, both seen from its origin.
    fn marked(&self, feature: usize, part: Placed) -> Vec<Rect> {
        let origin = self.origin(feature);
        let zones = self.markers.zones(feature, seen_from(-origin, part));
        let mut zones = zones.into_iter().map(|zone| zone.moved(-origin)).collect();
        let window = part.bounds().moved(origin).grown(self.rules.notch.reach());
        for notch in self.notches_of(feature).filter(|notch| notch.at.touches(window)) {
            notch_zones::add(notch, self.rules.notch, part, -origin, &mut zones);
        }
        zones
    }

    fn notches_of(&self, feature: usize) -> impl Iterator<Item = &Notch> {
        let from = &self.notches[self.notches.partition_point(|it| (it.0 as usize) < feature)..];
        from.iter().take_while(move |it| it.0 as usize == feature).map(|it| &it.1)
    }

    /// What an overlap must keep off in a rectilinear part of the feature's plan, which these neighbours may reach.
    pub fn zones(&self, feature: usize, part: &Shape, neighbours: &[u32]) -> Vec<Rect> {
        let (origin, mut marked) = (self.origin(feature), self.marked(feature, part.placed()));
        for (_, anchor) in self.markers.anchors_on(feature) {
            add_covered(part.placed(), seen_from(origin, anchor), &mut marked);
        }
        let reaching = self.edges_near(feature, part.bounds().moved(origin), neighbours);
        zones::all(&self.rules, part, Pose::UNTURNED, &reaching, &marked)
    }
}

fn seen_from(origin: Point, shape: Placed) -> Placed {
    Placed { at: shape.at - origin, ..shape }
}
