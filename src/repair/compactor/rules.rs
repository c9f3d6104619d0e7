//! Everything that a repair must keep, as clauses that hold for the cell as drawn.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::{Clause, GROUND, Reason, SIZE, Separation, Term};
use super::coupling::Coupling;
use super::distances::{Class, DistanceRule, EdgeRelation, Reader, class, colour_space};
use super::edge_model::{EdgeModel, Face};
use super::system::System;
use crate::deck::{LayerId, Metric, Spanned};
use crate::definitions::gaps_to_sides;
use crate::engine::{Context, PassError};
use crate::geometry::{Rect, near_pairs};
use crate::repair::drawing::{Drawing, Scope, outline};

pub(super) struct Rules {
    grid: i64,
    /// Distances taken from the drawing are not held beyond this distance.
    horizon: i64,
    coupling: Coupling,
    distances: Vec<DistanceRule>,
    /// The classes that the deck speaks of, with their least distance if it governs them.
    declared: FxHashMap<Class, Option<i64>>,
    /// Each device's place, and by axis the system's clauses that keep its size.
    pub devices: Vec<(Rect, [Vec<usize>; 2])>,
}

impl Rules {
    /// Gives the system the clauses that do not depend on how far things move.
    pub fn new(
        context: &Context,
        drawing: &Drawing,
        model: &EdgeModel,
        scale: i64,
        system: &mut System,
    ) -> Result<Self, PassError> {
        let deck = context.settings.deck;
        let mut reader = Reader { context, drawing, model, known: FxHashMap::default() };
        let devices =
            deck.devices.iter().map(|&id| context.layer(id)).collect::<Result<Vec<_>, _>>()?;
        let mut this = Self {
            grid: context.settings.grid(),
            horizon: 2 * scale,
            coupling: Coupling::new(deck, drawing, &devices),
            distances: reader.distances()?,
            declared: FxHashMap::default(),
            devices: Vec::new(),
        };
        this.distances.iter().for_each(|rule| rule.declare(&mut this.declared));
        let cuts = deck.connects.iter().map(|connect| (connect.cut, Reason::Cut));
        let mut rigid: Vec<(LayerId, Reason)> =
            cuts.chain(deck.devices.iter().map(|&id| (id, Reason::Device))).collect();
        rigid.sort();
        rigid.dedup();
        for (layer, reason) in rigid {
            for faces in reader.faces(layer)?.chunk_by(|a, b| a.shape == b.shape) {
                let kept = keep_size(faces, reason, system);
                this.devices.extend((reason == Reason::Device).then_some(kept));
            }
        }
        this.keep_edges(model, scale, system);
        this.keep_slants(model, scale, system);
        let extent = drawing.extent(context)?;
        for &layer in &deck.frozen {
            reader
                .faces(layer)?
                .chunk_by(|a, b| a.shape == b.shape)
                .for_each(|faces| freeze(faces, extent, system));
        }
        if let Scope::Window(cutout) = &drawing.scope {
            for face in model.faces.iter().filter(|face| !cutout.core.covers(face.rect())) {
                system.assume(Clause::tie(GROUND, face.term().var, Reason::Window));
            }
        }
        this.keep_outline(context, drawing, model, system)?;
        Ok(this)
    }

    /// No edge turns round, and the stretch between two jogs stays long.
    fn keep_edges(&self, model: &EdgeModel, scale: i64, system: &mut System) {
        for face in &model.faces {
            let [low, high] = face.ends();
            let length = high.at - low.at;
            let spare = if length < face.length { (length - scale).max(0) } else { length };
            let least = -spare / self.grid * self.grid;
            system.assume(Clause::at_least(low.var, high.var, least, Reason::Shape));
        }
    }

    /// Distances to a slanted edge are no differences, so what is near one moves with it.
    fn keep_slants(&self, model: &EdgeModel, scale: i64, system: &mut System) {
        for &(bounds, _, layer) in &model.slants {
            let near = model.variables_in(bounds.grown(scale), &self.coupling.coupled_to(layer));
            Clause::ties(near, Reason::Slanted).into_iter().for_each(|tie| system.assume(tie));
        }
    }

    /// By layer, how far shapes stay inside the outline: half the space that they need
    /// from their like in the next cell, or else the least that is drawn.
    fn margins(
        &self,
        context: &Context,
        drawing: &Drawing,
        model: &EdgeModel,
        sides: [[i64; 2]; 2],
    ) -> Result<Vec<i64>, PassError> {
        let (settings, mut margins) = (context.settings, vec![i64::MAX; drawing.layers.len()]);
        for face in &model.faces {
            let ([low, high], at) = (sides[face.axis], face.term().at);
            let margin = &mut margins[face.layer as usize];
            if low < at && at < high {
                *margin = (at - low).min(high - at).min(*margin).min(self.horizon);
            }
        }
        for (margin, layer) in margins.iter_mut().zip(0..) {
            if let Some(&Some(space)) = self.declared.get(&(EdgeRelation::Space, [layer; 2])) {
                *margin = (space + 1) / 2;
            }
        }
        for rule in &settings.deck.rules {
            let Some(colouring) = rule.colouring() else { continue };
            let band = colouring.guard_band.map(|band| Spanned::new(band.distance, band.span));
            let band = band.map(|band| settings.length(band)).transpose()?.map_or(0, |n| n.ceil());
            let least = band.max((colour_space(settings, rule)? + 1) / 2);
            for layer in drawing.under(settings.deck, [colouring.layer]) {
                margins[layer] = margins[layer].max(least);
            }
        }
        Ok(margins)
    }

    fn keep_outline(
        &self,
        context: &Context,
        drawing: &Drawing,
        model: &EdgeModel,
        system: &mut System,
    ) -> Result<(), PassError> {
        let cutout = if let Scope::Window(cutout) = &drawing.scope { Some(cutout) } else { None };
        let (extent, is_drawn) = match cutout {
            Some(cutout) => (cutout.block.bounds, cutout.block.is_outline),
            None => (drawing.extent(context)?, outline(context)?.is_some()),
        };
        let sides = [[extent.left, extent.right], [extent.bottom, extent.top]];
        let margins = self.margins(context, drawing, model, sides)?;
        let deck = context.settings.deck;
        let conductors = deck.connects.iter().flat_map(|connect| [connect.lower, connect.upper]);
        let coloured = deck.rules.iter().filter_map(|rule| Some(rule.colouring()?.layer));
        let conductors = drawing.under(deck, conductors.chain(coloured));
        // A rail's edge is one line, however many branches interrupt it.
        let line = |face: &Face| (face.layer, face.shape, face.axis, face.high, face.term().at);
        let leaves = |face: &&Face| {
            let ([first, last], [low, high]) = (face.ends(), sides[1 - face.axis]);
            let is_in_line = |&(gds, edge): &(_, Rect)| {
                let across = [[edge.left, edge.right], [edge.bottom, edge.top]][face.axis];
                gds == drawing.layers[face.layer as usize].gds && across == [face.term().at; 2]
            };
            is_drawn && (first.at <= low || last.at >= high)
                || cutout.is_some_and(|cutout| cutout.abutting.iter().any(is_in_line))
        };
        let abutting: FxHashSet<_> = model.faces.iter().filter(leaves).map(line).collect();
        for face in
            model.faces.iter().filter(|it| cutout.is_none_or(|own| own.core.covers(it.rect())))
        {
            let (axis, Term { at, var }) = (face.axis, face.term());
            let ([low, high], abuts) = (sides[axis], abutting.contains(&line(face)));
            let gaps = [at - low, high - at];
            let bounds =
                drawing.layers[face.layer as usize].figures[face.shape as usize].shape.bounds();
            let span = [[bounds.left, bounds.right], [bounds.bottom, bounds.top]][axis];
            let side = usize::from(gaps[1] < gaps[0]);
            let is_rail = abuts
                && conductors.contains(&(face.layer as usize))
                && [span[0] <= low, span[1] >= high][side];
            if is_drawn && gaps[side] <= 0 || is_rail {
                system.assume(Clause::tie([GROUND, SIZE[axis]][side], var, Reason::Outline));
                continue;
            }
            // What runs into the next cell comes no nearer to either side, so rows still line up.
            let margin = match (is_drawn, abuts) {
                (false, _) => 0,
                (true, false) => margins[face.layer as usize].max(1),
                (true, true) => i64::MAX,
            };
            for ([from, to], gap) in [[GROUND, var], [var, SIZE[axis]]].into_iter().zip(gaps) {
                let least = (margin.min(gap) - gap) / self.grid * self.grid;
                system.assume(Clause::at_least(from, to, least, Reason::Outline));
            }
        }
        Ok(())
    }

    /// The clauses between neighbours whose slack as drawn is in this range.
    pub fn near(&self, model: &EdgeModel, slacks: Range<i64>) -> Vec<Clause> {
        let (mut clauses, margin) = (Vec::new(), slacks.end);
        let mut emit =
            |clause: Clause| clauses.extend(slacks.contains(&clause.slack(&[])).then_some(clause));
        self.distances.iter().for_each(|rule| rule.clauses(margin, self.grid, &mut emit));
        self.keep_order(&model.faces, margin, &mut emit);
        clauses
    }

    /// Edges of coupled layers keep their order. Where the deck has no rule for them, they also come no
    /// nearer than the nearest two of their class in the cell.
    fn keep_order(&self, faces: &[Face], margin: i64, emit: &mut impl FnMut(Clause)) {
        let pairs = near_pairs(
            faces.len(),
            |face| faces[face].rect(),
            self.horizon + margin,
            |a, b| {
                let (a, b) = (&faces[a as usize], &faces[b as usize]);
                if a.axis != b.axis || !self.coupling.are_coupled(a.layer, b.layer) {
                    return None;
                }
                let [low, high] =
                    if (a.term().at, !a.high) <= (b.term().at, !b.high) { [a, b] } else { [b, a] };
                let class = match (low.high, high.high) {
                    (true, false) => class(EdgeRelation::Space, [low.layer, high.layer]),
                    (false, true) => class(EdgeRelation::Width, [low.layer, high.layer]),
                    (true, true) => class(EdgeRelation::Nest, [low.layer, high.layer]),
                    (false, false) => class(EdgeRelation::Nest, [high.layer, low.layer]),
                };
                let is_guarded = class.0 == EdgeRelation::Nest
                    || class.0 == EdgeRelation::Width && a.shape != b.shape;
                (a.layer != b.layer || !is_guarded).then_some((low, high, class))
            },
        );
        let measure = |low: &Face, high: &Face| {
            (high.term().at - low.term().at, low.frame.gap(high.frame, 1 - low.axis))
        };
        let mut least_drawn: FxHashMap<Class, i64> = FxHashMap::default();
        for &(low, high, class) in &pairs {
            if let (across @ 1.., ..0) = measure(low, high) {
                least_drawn
                    .entry(class)
                    .and_modify(|least| *least = across.min(*least))
                    .or_insert(across);
            }
        }
        for (low, high, class @ (relation, layers)) in pairs {
            let (reason, (across, aside)) = (Reason::Drawn(layers), measure(low, high));
            let nests = |layers| self.declared.contains_key(&(EdgeRelation::Nest, layers));
            if across == 0
                && relation == EdgeRelation::Nest
                && (nests(layers) || nests([layers[1], layers[0]]))
            {
                continue;
            }
            if across == 0 && aside <= 0 {
                emit(Clause::tie(low.term().var, high.term().var, reason));
                continue;
            }
            let is_governed = self.declared.get(&class).is_some_and(Option::is_some);
            let distance = match (is_governed, relation) {
                (true, EdgeRelation::Nest) => 0,
                (true, _) => 1,
                (false, _) => {
                    least_drawn.get(&class).map_or(self.horizon, |&n| n.min(self.horizon))
                }
            };
            let alone = layers[0] == layers[1];
            let metric = if alone || relation == EdgeRelation::Space {
                Metric::Euclidean
            } else {
                Metric::Projected
            };
            let slides = alone && relation == EdgeRelation::Space;
            let separation =
                Separation { distance, metric, grid: self.grid, slides, lenient: true, reason };
            emit(separation.clause(low.frame, high.frame, low.axis));
        }
    }
}

/// A shape that runs the cell's whole width or height goes on doing so.
fn freeze(faces: &[Face], extent: Rect, system: &mut System) {
    let bounds = faces.iter().map(Face::rect).reduce(Rect::hull).unwrap_or_default();
    let gaps = gaps_to_sides(extent, bounds);
    for face in faces {
        let (axis, Term { at, var }) = (face.axis, face.term());
        let lengthens =
            gaps[axis].max(gaps[axis + 2]) <= 0 && at >= [extent.right, extent.top][axis];
        system.assume(Clause::tie(
            if lengthens { SIZE[axis] } else { GROUND },
            var,
            Reason::Frozen,
        ));
    }
}

/// Returns the shape's place, and by axis the clauses that a widening must release.
fn keep_size(faces: &[Face], reason: Reason, system: &mut System) -> (Rect, [Vec<usize>; 2]) {
    let ties = [0, 1].map(|axis| {
        let mut terms: Vec<Term> =
            faces.iter().filter(|f| f.axis == axis).map(Face::term).collect();
        terms.sort_by_key(|term| (term.at, term.var));
        terms.dedup();
        let tie = |pair: &[Term]| {
            system.assume(Clause::tie(pair[0].var, pair[1].var, reason));
            (pair[0].at < pair[1].at).then_some(system.len() - 1)
        };
        terms.windows(2).filter_map(tie).collect()
    });
    (faces.iter().map(Face::rect).reduce(Rect::hull).unwrap_or_default(), ties)
}
