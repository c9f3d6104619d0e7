//! The pieces of a graph: its tiles, and above them the joins of a few neighbours at a time.

use std::ops::Range;

use super::piece::{Graph, Outcome, Piece};
use super::rest::Rest;
use super::store::Store;
use crate::engine::{PassError, Repeats, Tiles, Tiling};
use crate::geometry::{Direction, Point, Strip};
use crate::threads;

/// How many pieces one joins.
const BRANCHES: usize = 8;
/// Tiles pay if a middle one passes on no more than this share of its parts.
const MOST_WAITING: f64 = 0.25;
/// If it passes on more than this, the features run across the tiles, and larger ones will not help.
const HOPELESS: f64 = 0.9;

/// Where a piece lies.
pub(super) struct Place {
    pub strip: Strip,
    /// Empty for a tile.
    pub below: Range<usize>,
    /// The first place with a piece like it, and that one's outcome.
    pub first: usize,
    outcome: usize,
}

pub(super) struct Tree<'a> {
    pub graph: Graph<'a>,
    /// Level by level, so that the last is the root.
    pub places: Vec<Place>,
    /// The tiles, and how many of them are different.
    pub tiles: [usize; 2],
    outcomes: Vec<Outcome>,
    pub store: Store<'a>,
}

fn best_tiles(graph: &Graph) -> Result<Option<Tiles>, PassError> {
    let (tiler, has_two_colours) = (&graph.tiler, graph.colouring.outputs.len() == 2);
    let mut best = (f64::INFINITY, None);
    for direction in Direction::BOTH {
        // The search for more colours looks up what it has seen before.
        let first =
            if has_two_colours { tiler.cut(direction, 1) } else { tiler.cut_sparingly(direction) };
        let larger = (1..)
            .map_while(|step| tiler.cut(direction, 4u64.pow(step)).filter(|_| has_two_colours));
        for tiles in first.into_iter().chain(larger) {
            match graph.waiting_share(tiles.middle())? {
                ..=MOST_WAITING => return Ok(Some(tiles)),
                share if tiler.is_given() && share < best.0 => best = (share, Some(tiles)),
                HOPELESS.. => break,
                _ => {}
            }
        }
    }
    Ok(best.1)
}

impl<'a> Tree<'a> {
    /// `None` in a task, and where tiles do not pay or their answers do not fit together.
    pub fn solve(graph: Graph<'a>) -> Result<Option<Self>, PassError> {
        let Some(tiles) = best_tiles(&graph)? else { return Ok(None) };
        let repeats = graph.tiler.repeats(&tiles, [graph.reach, 0]);
        let (places, outcomes, store) = Default::default();
        let mut tree = Self { graph, places, tiles: repeats.counts(), outcomes, store };
        let mut level = tree.add_level(tiles.0.iter().map(|&tile| (tile, 0..0)), &repeats);

        let (layout, cell) = tree.graph.tiler.origin();
        let name = format!("{:?} {}", layout.cells[cell].name, tree.graph.rule.name);
        let share = tree.graph.settings.tiling.share;
        let solve = |kind: usize| tree.outcome_at(repeats.firsts[kind], false);
        let Some(mut solved) =
            share.jobs((&name, cell), &(&tiles.0, &repeats.kinds), repeats.firsts.len(), &solve)?
        else {
            return Ok(None);
        };
        loop {
            let Some(outcomes) = solved.into_iter().collect::<Option<Vec<_>>>() else {
                return Ok(None);
            };
            tree.outcomes.extend(outcomes);
            if level.len() == 1 {
                tree.store.close();
                return Ok(Some(tree));
            }
            let groups = level.clone().step_by(BRANCHES).map(|it| it..level.end.min(it + BRANCHES));
            let groups = Vec::from_iter(groups.map(|below| {
                let [first, last] = [below.start, below.end - 1].map(|it| tree.places[it].strip);
                (Strip { high: last.high, ..first }, below)
            }));
            let repeats = Repeats::of(groups.iter().map(|(_, below)| {
                Vec::from_iter(tree.places[below.clone()].iter().map(|it| it.outcome))
            }));
            level = tree.add_level(groups.into_iter(), &repeats);
            let count = repeats.firsts.len();
            let solve =
                |kind: usize| tree.outcome_at(level.start + repeats.firsts[kind], count == 1);
            solved = threads::each_alone(count, &solve).into_iter().collect::<Result<_, _>>()?;
        }
    }

    fn add_level(
        &mut self,
        places: impl Iterator<Item = (Strip, Range<usize>)>,
        repeats: &Repeats,
    ) -> Range<usize> {
        let start = self.places.len();
        self.places.extend(places.zip(&repeats.kinds).map(|((strip, below), &kind)| Place {
            strip,
            below,
            first: start + repeats.firsts[kind],
            outcome: self.outcomes.len() + kind,
        }));
        start..self.places.len()
    }

    fn outcome_at(&self, place: usize, is_large: bool) -> Result<Option<Outcome>, PassError> {
        Ok(self.solve_at(place)?.map(|(piece, outcome)| {
            let Tiling { share, asked, .. } = self.graph.settings.tiling;
            if !share.is_task() {
                self.store.offer(place, piece, is_large, asked);
            }
            outcome
        }))
    }

    /// Pieces that are alike are solved where the first of them lies, so that they come out alike.
    fn solve_at(&self, place: usize) -> Result<Option<(Piece<'a>, Outcome)>, PassError> {
        let first = &self.places[self.places[place].first];
        let rests = first.below.clone().map(|it| (&self.outcome(it).rest, self.shift(it)));
        let below = (!first.below.is_empty()).then(|| Rest::joined(rests));
        self.graph.solve(below, first.strip, self.shift(place))
    }

    pub fn solved_again(&self, place: usize) -> Piece<'a> {
        self.solve_at(place).ok().flatten().expect("it was solved before").0
    }

    pub fn with_piece<T>(&self, place: usize, read: impl FnOnce(&Piece<'a>) -> T) -> T {
        self.store.with(place, || self.solved_again(place), read)
    }

    /// In the coordinates of the first piece like it.
    pub fn outcome(&self, place: usize) -> &Outcome {
        &self.outcomes[self.places[place].outcome]
    }

    /// From the first piece like it.
    pub fn shift(&self, place: usize) -> Point {
        self.places[place].strip.shift_from(self.places[self.places[place].first].strip)
    }
}
