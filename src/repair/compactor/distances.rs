//! The distances that the deck states, as constraints between faces.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::{Clause, Reason, Separation};
use super::edge_model::{EdgeModel, Face};
use crate::deck::{
    Axis, Distance, Exact, LayerId, LengthRange, Measure, Metric, PairFilter, Rule, RuleKind,
    Sides, Spanned,
};
use crate::engine::{Context, PassError, Settings};
use crate::geometry::near_pairs_between;
use crate::repair::drawing::Drawing;

/// How far apart two features must be to have nothing to do with each other's colours.
pub(in crate::repair) fn colour_space(settings: Settings, rule: &Rule) -> Result<i64, PassError> {
    let Some(graph) = rule.colouring() else { return Ok(0) };
    let shifter =
        graph.process.shifters().map_or(Ok(0), |it| settings.on_grid(it.shifter_width))?;
    Ok(shifter + settings.length(graph.process.conflict_space().0)?.ceil())
}

/// How two parallel faces stand to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum EdgeRelation {
    /// Their outsides are between them.
    Space,
    /// Their insides are.
    Width,
    /// They look the same way, the first from behind the second.
    Nest,
}

/// A relation between two layers.
pub(super) type Class = (EdgeRelation, [u32; 2]);

pub(super) fn class(relation: EdgeRelation, [a, b]: [u32; 2]) -> Class {
    (relation, if relation == EdgeRelation::Nest { [a, b] } else { [a.min(b), a.max(b)] })
}

/// One distance of the deck, in database units.
pub(super) struct DistanceRule {
    relation: EdgeRelation,
    faces: [Vec<Face>; 2],
    within_shape: bool,
    least: Option<i64>,
    most: Option<i64>,
    metric: Metric,
    corners_only: bool,
    direction: Option<Axis>,
    /// The lengths of the two edges: above the first, and up to the second.
    lengths: [[i64; 2]; 2],
    sides: Sides,
    /// Whether it replaces the distance taken from the drawing for its layers.
    governs: bool,
    reason: Reason,
}

pub(super) struct Reader<'r, 'a, 'd> {
    pub context: &'r Context<'a, 'd>,
    pub drawing: &'r Drawing,
    pub model: &'r EdgeModel,
    pub known: FxHashMap<LayerId, Vec<Face>>,
}

impl Reader<'_, '_, '_> {
    pub fn faces(&mut self, id: LayerId) -> Result<&[Face], PassError> {
        if !self.known.contains_key(&id) {
            let (layer, layers) =
                (self.context.merged(id)?, self.drawing.under(self.context.settings.deck, [id]));
            let faces = layer.iter().zip(0..).flat_map(|(p, i)| self.model.attach(p, i, &layers));
            self.known.insert(id, faces.collect());
        }
        Ok(&self.known[&id])
    }

    fn plain(
        &mut self,
        relation: EdgeRelation,
        [a, b]: [LayerId; 2],
        least: i64,
        reason: Reason,
    ) -> Result<DistanceRule, PassError> {
        Ok(DistanceRule {
            relation,
            faces: [self.faces(a)?.to_vec(), self.faces(b)?.to_vec()],
            within_shape: relation == EdgeRelation::Width,
            least: Some(least),
            most: None,
            metric: Metric::Euclidean,
            corners_only: false,
            direction: None,
            lengths: [[-1, i64::MAX]; 2],
            sides: Sides::All,
            governs: false,
            reason,
        })
    }

    /// What is not stated here is still checked afterwards, and then held where it was broken.
    pub fn distances(&mut self) -> Result<Vec<DistanceRule>, PassError> {
        let (settings, mut all) = (self.context.settings, Vec::new());
        for (rule, index) in settings.deck.rules.iter().zip(0..) {
            let (reason, units) =
                (Reason::Rule(index), |n: Exact| settings.length(Spanned::new(n, rule.span)));
            match &rule.kind {
                RuleKind::Check(check) => {
                    // The audit holds a repair to every other measure.
                    let Measure::Distance(distance, filter) = check.measure else { continue };
                    let is_on_masks = !settings.deck.graphs_under(rule.layers()).is_empty();
                    let is_conditional = filter.wider_than.or(filter.parallel_run).is_some()
                        || filter.same_net.is_some();
                    if is_conditional || is_on_masks {
                        continue;
                    }
                    let (limit, comparison) = (settings.length(check.limit)?, check.comparison);
                    let range = |LengthRange { over, up_to }| {
                        let bound = |n: Option<Exact>, or| {
                            n.map_or(Ok(or), |n| units(n).map(|n| n.floor()))
                        };
                        Ok::<_, PassError>([bound(over, -1)?, bound(up_to, i64::MAX)?])
                    };
                    let (relation, sides, metric) = match distance {
                        Distance::Width(_) => (EdgeRelation::Width, Sides::All, filter.metric),
                        Distance::Overlap(..) => continue,
                        Distance::Enclosure { sides, .. } => {
                            (EdgeRelation::Nest, sides, filter.metric)
                        }
                        Distance::Extension { .. } => {
                            (EdgeRelation::Nest, Sides::All, Metric::Projected)
                        }
                        Distance::Space(_) | Distance::Notch(_) | Distance::Separation(..) => {
                            (EdgeRelation::Space, Sides::All, filter.metric)
                        }
                    };
                    let is_notch = matches!(distance, Distance::Notch(_));
                    let unfiltered =
                        filter == PairFilter { metric: filter.metric, ..PairFilter::default() };
                    all.push(DistanceRule {
                        within_shape: relation == EdgeRelation::Width || is_notch,
                        least: comparison.has_minimum().then(|| limit.ceil()),
                        most: comparison.has_maximum().then(|| limit.floor()),
                        metric,
                        corners_only: filter.corners_only,
                        direction: filter.direction,
                        lengths: [range(filter.lengths[0])?, range(filter.lengths[1])?],
                        sides,
                        governs: comparison.has_minimum() && unfiltered && !is_notch,
                        ..self.plain(relation, distance.layers(), 0, reason)?
                    });
                }
                RuleKind::Graph(graph) => {
                    let layers = [graph.layer; 2];
                    if let Some(spaces) = graph.process.spaces() {
                        let b = settings.length(spaces.min_space)?.ceil();
                        let space = self.plain(EdgeRelation::Space, layers, b, reason)?;
                        all.push(DistanceRule { governs: true, ..space });
                        let notch = settings.length(spaces.notch_space)?.ceil();
                        let notch = self.plain(EdgeRelation::Space, layers, notch, reason)?;
                        all.push(DistanceRule { within_shape: true, ..notch });
                    }
                    if let Some(shifters) = graph.process.shifters() {
                        // Narrowing must make no new critical feature.
                        let wide = settings.length(shifters.critical_width)?.floor() + 1;
                        let width = self.plain(EdgeRelation::Width, layers, wide, reason)?;
                        all.push(DistanceRule { metric: Metric::Projected, ..width });
                    }
                }
            }
        }
        for connect in &settings.deck.connects {
            for conductor in [connect.lower, connect.upper] {
                all.push(self.plain(
                    EdgeRelation::Nest,
                    [connect.cut, conductor],
                    0,
                    Reason::Cut,
                )?);
            }
        }
        Ok(all)
    }
}

impl DistanceRule {
    fn classes(&self) -> impl Iterator<Item = Class> {
        let [first, second] = self
            .faces
            .each_ref()
            .map(|faces| faces.iter().map(|f| f.layer).collect::<FxHashSet<_>>());
        let pairs =
            first.into_iter().flat_map(move |a| second.clone().into_iter().map(move |b| [a, b]));
        pairs.map(|layers| class(self.relation, layers))
    }

    /// Each class that the rule speaks of: whether it governs it, and its least distance.
    pub fn declare(&self, classes: &mut FxHashMap<Class, Option<i64>>) {
        for class in self.classes() {
            let known = classes.entry(class).or_default();
            *known = self.least.filter(|_| self.governs).max(*known);
        }
    }

    /// The pairs of faces, as given and then lower first, that come within `reach`.
    fn pairs(&self, reach: i64) -> Vec<([&Face; 2], [&Face; 2])> {
        let [first, second] = &self.faces;
        let boxes = [first, second].map(|faces| move |face: usize| faces[face].rect());
        near_pairs_between((first.len(), boxes[0]), (second.len(), boxes[1]), reach, |a, b| {
            let (a, b) = (&first[a as usize], &second[b as usize]);
            let a_is_lower = a.high != (self.relation == EdgeRelation::Width);
            let [low, high] = if a_is_lower { [a, b] } else { [b, a] };
            let fits =
                |face: &Face, [over, up_to]: [i64; 2]| over < face.length && face.length <= up_to;
            (a.axis == b.axis
                && self.direction.is_none_or(|axis| axis as usize == a.axis)
                && (a.high == b.high) == (self.relation == EdgeRelation::Nest)
                && low.term().at <= high.term().at
                && (!self.within_shape || a.shape == b.shape)
                && fits(a, self.lengths[0])
                && fits(b, self.lengths[1]))
            .then_some(([a, b], [low, high]))
        })
    }

    pub fn clauses(&self, margin: i64, grid: i64, emit: &mut impl FnMut(Clause)) {
        let pairs = self.pairs(self.least.max(self.most).unwrap_or(0) + margin);
        let aside = |[a, b]: [&Face; 2]| a.frame.gap(b.frame, 1 - a.axis);
        let across = |[low, high]: [&Face; 2]| high.term().at - low.term().at;
        // By inner shape, axis and side: whether the margin is missing there.
        let mut short: FxHashMap<u32, [[bool; 2]; 2]> = FxHashMap::default();
        for &([inner, _], pair) in pairs.iter().filter(|_| self.sides != Sides::All) {
            short.entry(inner.shape).or_default()[inner.axis][usize::from(inner.high)] |=
                aside(pair) < 0 && Some(across(pair)) < self.least;
        }
        for ([first, _], pair @ [low, high]) in pairs {
            if let Some(least) = self.least.filter(|_| !self.corners_only || aside(pair) >= 0) {
                let counts =
                    short.get(&first.shape).is_none_or(|&short| self.relies_on(first, short));
                let separation = Separation {
                    distance: if counts { least } else { 0 },
                    metric: self.metric,
                    grid,
                    slides: self.relation == EdgeRelation::Space,
                    lenient: true,
                    reason: self.reason,
                };
                emit(separation.clause(low.frame, high.frame, low.axis));
            }
            if let Some(most) = self.most.filter(|&most| aside(pair) < 0 && across(pair) <= most) {
                let room = (most - across(pair)) / grid * grid;
                emit(Clause::at_least(high.term().var, low.term().var, -room, self.reason));
            }
        }
    }

    /// Where only some sides need the margin, the first that have it keep it.
    fn relies_on(&self, face: &Face, short: [[bool; 2]; 2]) -> bool {
        match self.sides {
            Sides::All => true,
            Sides::Opposite => {
                short.iter().position(|&axis| axis == [false; 2]).is_none_or(|a| a == face.axis)
            }
            Sides::One => {
                let side = short.as_flattened().iter().position(|&short| !short);
                side.is_none_or(|side| side == 2 * face.axis + usize::from(face.high))
            }
        }
    }
}
