//! A feature's pieces and the candidate cuts between them, made safe for any choice of cuts.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::pose::Pose;
use super::rules::StitchRules;
use crate::geometry::{Features, Groups, Rect, Region, Shape, near_pairs};

/// A place for a stitch or a phase transition.
pub(super) struct Candidate {
    /// What both pieces hold: a stitch's least overlap, or a split's partial shifters.
    pub band: Shape,
    pub sides: [u32; 2],
    /// In a feature that is not rectilinear, by side: the band with all that is free beyond it, or
    /// for a split, that side's half of the band.
    pub along: Option<Box<[Shape; 2]>>,
}

impl Candidate {
    pub fn new(band: Shape, sides: [u32; 2]) -> Self {
        Self { band, sides, along: None }
    }
}

type Path = SmallVec<[u32; 4]>;

/// Two pieces of one feature within reach of each other. With no cut on the path between them they
/// are one polygon, and with one they differ; two would leave them apart on one mask.
#[derive(Clone)]
pub(super) struct Exclusion {
    pub pieces: [u32; 2],
    pub path: Path,
}

/// How the anchors have already cut a feature.
pub(super) struct Precoloured {
    /// By piece.
    pub masks: Vec<usize>,
    /// By candidate, in database units.
    pub overlaps: Vec<f64>,
    /// Where a mask is narrower than the feature.
    pub narrow: Vec<Rect>,
}

#[derive(Default)]
pub(super) struct Plan {
    /// Each includes the bands of its candidates.
    pub pieces: Vec<Shape>,
    pub candidates: Vec<Candidate>,
    pub exclusions: Vec<Exclusion>,
    pub precoloured: Option<Precoloured>,
}

impl Plan {
    /// Joins the `ties`, which are pieces that must not differ, and finds the exclusions.
    /// `None` if no candidate is left.
    pub fn finished(mut self, rules: &StitchRules, ties: &[[u32; 2]]) -> Option<Self> {
        if !ties.is_empty() {
            self = self.joined(ties)?;
        }
        while let ties @ [_, ..] = &self.unfit_cuts(rules)[..] {
            self = self.joined(ties)?;
        }
        if self.pieces.len() > 2 {
            let (pieces, candidates_of) = (&self.pieces, self.candidates_of());
            let exclusion = |a: u32, b: u32| {
                let [first, second] = [a, b].map(|piece| pieces[piece as usize].placed());
                let [mine, theirs] = [a, b].map(|piece| &candidates_of[piece as usize]);
                let is_shared = |&it: &u32| [[a, b], [b, a]].contains(&self.sides(it));
                let fewer = if mine.len() < theirs.len() { mine } else { theirs };
                (!fewer.iter().any(is_shared)
                    && first.distance_below(second, rules.reach).is_some())
                .then(|| Exclusion { pieces: [a, b], path: self.path(&candidates_of, [a, b]) })
            };
            self.exclusions =
                near_pairs(pieces.len(), |it| pieces[it].bounds(), rules.reach.reach(), exclusion);
        }
        let (candidates_of, areas) = (self.candidates_of(), self.twice_areas(rules));
        for piece in (0..areas.len())
            .filter(|&it| areas[it] < rules.twice_area && candidates_of[it].len() == 2)
        {
            let path: Path = candidates_of[piece].into();
            let pieces = [0, 1].map(|end| self.beyond(path[end], piece as u32));
            if !self
                .exclusions
                .iter()
                .any(|it| it.path.len() == 2 && path.iter().all(|cut| it.path.contains(cut)))
            {
                self.exclusions.push(Exclusion { pieces, path });
            }
        }
        (!self.candidates.is_empty()).then_some(self)
    }

    /// By piece, as it would lie on its mask alone. Empty if no check asks for an area.
    fn twice_areas(&self, rules: &StitchRules) -> Vec<i128> {
        let pieces = self.pieces.iter().filter(|_| rules.twice_area > 0);
        let mut areas: Vec<i128> = pieces.map(Shape::twice_area).collect();
        for it in self.candidates.iter().filter(|_| rules.is_split && rules.twice_area > 0) {
            it.sides.iter().for_each(|&side| areas[side as usize] -= it.band.twice_area());
        }
        areas
    }

    /// Pieces to join, since the cuts between them would leave too small a polygon, or a notch
    /// between the two ends of a ring.
    fn unfit_cuts(&self, rules: &StitchRules) -> Vec<[u32; 2]> {
        let (candidates_of, mut areas) = (self.candidates_of(), self.twice_areas(rules));
        let beside = |piece: usize| {
            candidates_of[piece].iter().map(move |&it| self.beyond(it, piece as u32))
        };
        let mut ties = Vec::new();
        for piece in 0..areas.len() {
            let is_large = |piece: u32| areas[piece as usize] >= rules.twice_area;
            // Between two that are large enough, either cut alone will do.
            let may_stay = matches!(Vec::from_iter(beside(piece))[..], [a, b] if a != b && is_large(a) && is_large(b));
            if let Some(other) = beside(piece).min_by_key(|&it| areas[it as usize])
                && !is_large(piece as u32)
                && !may_stay
            {
                ties.push([piece as u32, other]);
                // The two are weighed again once they are one.
                (areas[piece], areas[other as usize]) = (rules.twice_area, rules.twice_area);
            }
        }
        if self.candidates.len() >= self.pieces.len() {
            let bands = |it: usize| self.candidates[it].band.bounds();
            ties.extend(near_pairs(
                self.candidates.len(),
                bands,
                rules.notch.reach(),
                |one, other| {
                    let piece =
                        self.sides(one).into_iter().find(|it| self.sides(other).contains(it))?;
                    let [a, b] = [one, other].map(|it| self.beyond(it, piece));
                    let [first, second] =
                        [one, other].map(|it| self.candidates[it as usize].band.placed());
                    let is_ring = a == b || beside(a as usize).any(|it| it == b);
                    first
                        .distance_below(second, rules.notch)
                        .filter(|_| is_ring)
                        .map(|_| [piece, a])
                },
            ));
        }
        ties
    }

    fn beyond(&self, candidate: u32, piece: u32) -> u32 {
        self.sides(candidate).into_iter().fold(piece, |a, b| a ^ b)
    }

    fn sides(&self, candidate: u32) -> [u32; 2] {
        self.candidates[candidate as usize].sides
    }

    /// By piece.
    pub fn candidates_of(&self) -> Groups {
        let ends =
            self.candidates.iter().zip(0..).flat_map(|(it, n)| it.sides.map(|side| (side, n)));
        Groups::new(self.pieces.len(), ends)
    }

    /// A short way between two pieces. It is sought from both, so that a piece with many candidates is seldom scanned.
    fn path(&self, candidates_of: &Groups, ends: [u32; 2]) -> Path {
        let mut reached_by = ends.map(|end| FxHashMap::from_iter([(end, None)]));
        let mut fronts = ends.map(|end| vec![end]);
        let meeting = 'search: loop {
            let work = |front: &Vec<u32>| {
                front.iter().map(|&it| candidates_of[it as usize].len()).sum::<usize>()
            };
            let end = usize::from(work(&fronts[1]) < work(&fronts[0]));
            assert!(!fronts[end].is_empty(), "the pieces of a feature hang together");
            for piece in std::mem::take(&mut fronts[end]) {
                for &candidate in &candidates_of[piece as usize] {
                    let next = self.beyond(candidate, piece);
                    reached_by[end].entry(next).or_insert_with(|| {
                        fronts[end].push(next);
                        Some(candidate)
                    });
                    if reached_by[1 - end].contains_key(&next) {
                        break 'search next;
                    }
                }
            }
        };
        let mut path = Path::new();
        for reached_by in &reached_by {
            let mut piece = meeting;
            while let Some(candidate) = reached_by[&piece] {
                path.push(candidate);
                piece = self.beyond(candidate, piece);
            }
        }
        path
    }

    fn joined(mut self, ties: &[[u32; 2]]) -> Option<Self> {
        let candidates_of = self.candidates_of();
        let ties = ties.iter().filter(|[a, b]| a != b);
        let shut = ties.flat_map(|&ends| self.path(&candidates_of, ends));
        let joined = Features::new(self.pieces.len(), shut.map(|it| self.sides(it).into()));
        let unite = |members: &[u32]| match *members {
            [only] => Some(self.pieces[only as usize].clone()),
            _ => Region::of(members.iter().map(|&it| self.pieces[it as usize].placed()))
                .into_shapes()
                .pop(),
        };
        self.pieces = joined.members().iter().map(unite).collect::<Option<_>>()?;
        self.candidates.retain_mut(|Candidate { sides, .. }| {
            *sides = sides.map(|piece| joined.of_part[piece as usize]);
            sides[0] != sides[1]
        });
        Some(self)
    }

    pub fn turned(&self, pose: Pose) -> Self {
        let turn = |shape: &Shape| pose.shape(shape);
        let candidate = |Candidate { band, sides, along }: &Candidate| Candidate {
            band: turn(band),
            sides: *sides,
            along: along.as_ref().map(|along| Box::new(along.each_ref().map(turn))),
        };
        Self {
            pieces: self.pieces.iter().map(turn).collect(),
            candidates: self.candidates.iter().map(candidate).collect(),
            exclusions: self.exclusions.clone(),
            precoloured: None,
        }
    }
}
