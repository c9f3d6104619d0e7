//! Everything that a repair must keep, as clauses that hold for the cell as drawn.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::{Apart, Clause, GROUND, Reason, SIZE, Term, Var};
use super::kinship::Kinship;
use super::skeleton::{Face, Skeleton};
use super::stated::{Class, Reader, Stance, Stated, class};
use crate::deck::{LayerId, Metric, Spanned};
use crate::engine::{Context, PassError};
use crate::geometry::{Rect, near_pairs};
use crate::repair::drawing::{Drawing, outline};
use crate::repair::openings::reach;

pub(super) struct Rules {
    grid: i64,
    /// What the drawing teaches is not held beyond this distance.
    horizon: i64,
    kinship: Kinship,
    stated: Vec<Stated>,
    /// The classes that the deck speaks of, with their least distance if it governs them.
    declared: FxHashMap<Class, Option<i64>>,
    /// Those that do not depend on how far things move.
    pub fixed: Vec<Clause>,
    /// For the ties of devices: the index in `fixed`, the axis, and the device's place.
    pub devices: Vec<(usize, usize, Rect)>,
}

impl Rules {
    pub fn new(
        context: &Context,
        drawing: &Drawing,
        skeleton: &Skeleton,
        scale: i64,
    ) -> Result<Self, PassError> {
        let deck = context.settings.deck;
        let mut reader = Reader { context, drawing, skeleton, known: FxHashMap::default() };
        let devices =
            deck.devices.iter().map(|&id| context.layer(id)).collect::<Result<Vec<_>, _>>()?;
        let mut this = Self {
            grid: context.settings.grid(),
            horizon: 2 * scale,
            kinship: Kinship::new(deck, drawing, &devices),
            stated: reader.distances()?,
            declared: FxHashMap::default(),
            fixed: Vec::new(),
            devices: Vec::new(),
        };
        this.stated.iter().for_each(|stated| stated.declare(&mut this.declared));
        let cuts = deck.connects.iter().map(|connect| (connect.cut, Reason::Cut));
        let mut rigid: Vec<(LayerId, Reason)> =
            cuts.chain(deck.devices.iter().map(|&id| (id, Reason::Device))).collect();
        rigid.sort();
        rigid.dedup();
        for (layer, reason) in rigid {
            for faces in reader.faces(layer)?.chunk_by(|a, b| a.shape == b.shape) {
                this.keep_size(faces, reason);
            }
        }
        this.keep_edges(skeleton, scale);
        this.keep_slants(skeleton, scale);
        this.keep_outline(context, drawing, skeleton)?;
        Ok(this)
    }

    fn keep_size(&mut self, faces: &[Face], reason: Reason) {
        let place = faces.iter().map(Face::rect).reduce(Rect::hull).unwrap_or_default();
        for axis in 0..2 {
            let mut terms: Vec<Term> =
                faces.iter().filter(|f| f.axis == axis).map(Face::term).collect();
            terms.sort_by_key(|term| (term.at, term.var));
            terms.dedup();
            for pair in terms.windows(2) {
                if reason == Reason::Device && pair[0].at < pair[1].at {
                    self.devices.push((self.fixed.len(), axis, place));
                }
                self.fixed.push(Clause::tie(pair[0].var, pair[1].var, reason));
            }
        }
    }

    /// No edge turns round, and the stretch between two jogs stays long.
    fn keep_edges(&mut self, skeleton: &Skeleton, scale: i64) {
        for face in &skeleton.faces {
            let [low, high] = face.ends();
            let length = high.at - low.at;
            let spare = if length < face.length { (length - scale).max(0) } else { length };
            let least = -spare / self.grid * self.grid;
            self.fixed.push(Clause::at_least(low.var, high.var, least, Reason::Shape));
        }
    }

    /// Distances to a slanted edge are no differences, so what is near one moves with it.
    fn keep_slants(&mut self, skeleton: &Skeleton, scale: i64) {
        for &(bounds, _, sheet) in &skeleton.slants {
            let near = skeleton.variables_in(bounds.grown(scale), &self.kinship.relatives(sheet));
            self.fixed.extend(ties(&near, Reason::Slanted));
        }
    }

    /// By sheet, how far shapes stay inside the outline: half the space that they need
    /// from their like in the next cell, or else the least that is drawn.
    fn margins(
        &self,
        context: &Context,
        drawing: &Drawing,
        skeleton: &Skeleton,
        sides: [[i64; 2]; 2],
    ) -> Result<Vec<i64>, PassError> {
        let (settings, mut margins) = (context.settings, vec![i64::MAX; drawing.sheets.len()]);
        for face in &skeleton.faces {
            let ([low, high], at) = (sides[face.axis], face.term().at);
            let margin = &mut margins[face.sheet as usize];
            if low < at && at < high {
                *margin = (at - low).min(high - at).min(*margin).min(self.horizon);
            }
        }
        for (margin, sheet) in margins.iter_mut().zip(0..) {
            if let Some(&Some(space)) = self.declared.get(&(Stance::Space, [sheet; 2])) {
                *margin = (space + 1) / 2;
            }
        }
        for rule in &settings.deck.rules {
            let Some(colouring) = rule.colouring() else { continue };
            let band = colouring.guard_band.map(|band| Spanned::new(band.distance, band.span));
            let band = band.map(|band| settings.length(band)).transpose()?.map_or(0, |n| n.ceil());
            let least = band.max((reach(settings, rule)? + 1) / 2);
            for sheet in drawing.under(settings.deck, [colouring.layer]) {
                margins[sheet] = margins[sheet].max(least);
            }
        }
        Ok(margins)
    }

    fn keep_outline(
        &mut self,
        context: &Context,
        drawing: &Drawing,
        skeleton: &Skeleton,
    ) -> Result<(), PassError> {
        let (extent, is_drawn) = (drawing.extent(context)?, outline(context)?.is_some());
        let sides = [[extent.left, extent.right], [extent.bottom, extent.top]];
        let margins = self.margins(context, drawing, skeleton, sides)?;
        let deck = context.settings.deck;
        let conductors = deck.connects.iter().flat_map(|connect| [connect.lower, connect.upper]);
        let coloured = deck.rules.iter().filter_map(|rule| Some(rule.colouring()?.layer));
        let conductors = drawing.under(deck, conductors.chain(coloured));
        // A rail's edge is one line, however many branches interrupt it.
        let line = |face: &Face| (face.sheet, face.shape, face.axis, face.high, face.term().at);
        let leaves = |face: &&Face| {
            let ([first, last], [low, high]) = (face.ends(), sides[1 - face.axis]);
            is_drawn && (first.at <= low || last.at >= high)
        };
        let abutting: FxHashSet<_> = skeleton.faces.iter().filter(leaves).map(line).collect();
        for face in &skeleton.faces {
            let (axis, Term { at, var }) = (face.axis, face.term());
            let ([low, high], abuts) = (sides[axis], abutting.contains(&line(face)));
            let gaps = [at - low, high - at];
            let bounds =
                drawing.sheets[face.sheet as usize].figures[face.shape as usize].shape.bounds();
            let span = [[bounds.left, bounds.right], [bounds.bottom, bounds.top]][axis];
            let side = usize::from(gaps[1] < gaps[0]);
            let is_rail = abuts
                && conductors.contains(&(face.sheet as usize))
                && [span[0] <= low, span[1] >= high][side];
            if is_drawn && gaps[side] <= 0 || is_rail {
                self.fixed.push(Clause::tie([GROUND, SIZE[axis]][side], var, Reason::Outline));
                continue;
            }
            // What runs into the next cell comes no nearer to either side, so rows still line up.
            let margin = match (is_drawn, abuts) {
                (false, _) => 0,
                (true, false) => margins[face.sheet as usize].max(1),
                (true, true) => i64::MAX,
            };
            for ([from, to], gap) in [[GROUND, var], [var, SIZE[axis]]].into_iter().zip(gaps) {
                let least = (margin.min(gap) - gap) / self.grid * self.grid;
                self.fixed.push(Clause::at_least(from, to, least, Reason::Outline));
            }
        }
        Ok(())
    }

    /// The clauses between neighbours that a relative move of up to `margin` could break.
    pub fn near(&self, skeleton: &Skeleton, margin: i64) -> Vec<Clause> {
        let mut clauses = Vec::new();
        let mut emit =
            |clause: Clause| clauses.extend((clause.slack(&[]) < margin).then_some(clause));
        self.stated.iter().for_each(|stated| stated.clauses(margin, self.grid, &mut emit));
        self.keep_order(&skeleton.faces, margin, &mut emit);
        clauses
    }

    /// Related edges keep their order. Where the deck has no rule for them, they also come no
    /// nearer than the nearest two of their class in the cell.
    fn keep_order(&self, faces: &[Face], margin: i64, emit: &mut impl FnMut(Clause)) {
        let pairs = near_pairs(
            faces.len(),
            |face| faces[face].rect(),
            self.horizon + margin,
            |a, b| {
                let (a, b) = (&faces[a as usize], &faces[b as usize]);
                if a.axis != b.axis || !self.kinship.are_related(a.sheet, b.sheet) {
                    return None;
                }
                let [low, high] =
                    if (a.term().at, !a.high) <= (b.term().at, !b.high) { [a, b] } else { [b, a] };
                let class = match (low.high, high.high) {
                    (true, false) => class(Stance::Space, [low.sheet, high.sheet]),
                    (false, true) => class(Stance::Width, [low.sheet, high.sheet]),
                    (true, true) => class(Stance::Nest, [low.sheet, high.sheet]),
                    (false, false) => class(Stance::Nest, [high.sheet, low.sheet]),
                };
                let is_guarded =
                    class.0 == Stance::Nest || class.0 == Stance::Width && a.shape != b.shape;
                (a.sheet != b.sheet || !is_guarded).then_some((low, high, class))
            },
        );
        let measure = |low: &Face, high: &Face| {
            (high.term().at - low.term().at, low.frame.gap(high.frame, 1 - low.axis))
        };
        let mut learnt: FxHashMap<Class, i64> = FxHashMap::default();
        for &(low, high, class) in &pairs {
            if let (across @ 1.., ..0) = measure(low, high) {
                learnt
                    .entry(class)
                    .and_modify(|least| *least = across.min(*least))
                    .or_insert(across);
            }
        }
        for (low, high, class @ (stance, sheets)) in pairs {
            let (reason, (across, aside)) = (Reason::Drawn(sheets), measure(low, high));
            let nests = |sheets| self.declared.contains_key(&(Stance::Nest, sheets));
            if across == 0
                && stance == Stance::Nest
                && (nests(sheets) || nests([sheets[1], sheets[0]]))
            {
                continue;
            }
            if across == 0 && aside <= 0 {
                emit(Clause::tie(low.term().var, high.term().var, reason));
                continue;
            }
            let is_governed = self.declared.get(&class).is_some_and(Option::is_some);
            let distance = match (is_governed, stance) {
                (true, Stance::Nest) => 0,
                (true, _) => 1,
                (false, _) => learnt.get(&class).map_or(self.horizon, |&n| n.min(self.horizon)),
            };
            let alone = sheets[0] == sheets[1];
            let metric = if alone || stance == Stance::Space {
                Metric::Euclidean
            } else {
                Metric::Projected
            };
            let slides = alone && stance == Stance::Space;
            let apart = Apart { distance, metric, grid: self.grid, slides, lenient: true, reason };
            emit(apart.clause(low.frame, high.frame, low.axis));
        }
    }
}

/// Ties the variables of each axis together.
pub(super) fn ties(variables: &[(usize, Var)], reason: Reason) -> impl Iterator<Item = Clause> {
    variables
        .windows(2)
        .filter(|pair| pair[0].0 == pair[1].0)
        .map(move |pair| Clause::tie(pair[0].1, pair[1].1, reason))
}
