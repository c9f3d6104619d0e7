//! One rule, run on the halo of the seam between two cells.

use std::sync::Arc;

use super::arrangement::{self, Arrangement, Turn};
use super::clashes::{self, Errors};
use super::mirroring::is_lopsided;
use super::oriented_cell::{OrientedCell, Placement};
use super::screens::{Rails, Strips};
use crate::db::{CellId, Layout};
use crate::deck::Rule;
use crate::engine::{self, Context, Halo, PassError, Reuse, Settings};
use crate::findings::{Clash, Pair, RuleFindings};
use crate::geometry::{Point, Rect};
use crate::memo::Memo;
use crate::threads;

pub(super) struct SeamRule<'a> {
    settings: Settings<'a>,
    pub rule: &'a Rule,
    /// It tells left from right, or up from down.
    pub is_lopsided: bool,
    /// These two are by cell.
    halos: Vec<Halo>,
    turned: Vec<[OrientedCell; 4]>,
    /// By cell, turn and set of features, their errors with no neighbour.
    alone: Memo<(usize, usize, Vec<u32>), Arc<Errors>>,
    strips: Option<Strips<'a>>,
    rails: Option<Rails>,
}

impl<'a> SeamRule<'a> {
    /// `None` if the rule judges a cell as a whole.
    pub fn new(
        settings: Settings<'a>,
        layout: &Layout,
        cells: &[(CellId, Rect)],
        rule: &'a Rule,
    ) -> Result<Option<Self>, PassError> {
        let Some(reach) = engine::reach(settings, rule)? else { return Ok(None) };
        let read = threads::map(cells, |&(cell, outline)| {
            let drawn = OrientedCell::read(settings.deck, layout, cell, rule)?;
            Ok((Halo::new(reach, &drawn.features), Turn::all().map(|it| drawn.turned(outline, it))))
        });
        let (halos, turned): (_, Vec<_>) = read.into_iter().collect::<Result<_, PassError>>()?;
        Ok(Some(Self {
            settings,
            rule,
            is_lopsided: is_lopsided(settings, rule, cells)?,
            halos,
            alone: Memo::default(),
            strips: Strips::new(settings, rule, reach, cells, &turned)?,
            rails: Rails::new(settings, layout, cells, rule)?,
            turned,
        }))
    }

    pub fn clashes(&self, pair: &Arrangement, reuse: &Reuse) -> Result<Vec<Clash<'a>>, PassError> {
        let turned = pair.of_each(&self.turned);
        let [Some(firsts), Some(seconds)] = turned.map(|cell| cell.bounds) else {
            return Ok(Vec::new());
        };
        if self.rails.as_ref().is_some_and(|rails| rails.clear(pair))
            || self.strips.as_ref().map_or(Ok(false), |strips| strips.clear(pair))?
        {
            return Ok(Vec::new());
        }
        let (cells, others) = (pair.pair.cells, [seconds.moved(pair.at), firsts.moved(-pair.at)]);
        let halos = [0, 1].map(|i| self.halos[cells[i]].around(&turned[i].features, others[i]));
        if halos.iter().any(Vec::is_empty) {
            return Ok(Vec::new());
        }
        self.new_errors(pair, &halos, [true; 2], reuse)
    }

    /// For a lopsided rule. A cell has been checked alone only as drawn, so all that it has when turned is new.
    pub fn either_way_up(
        &self,
        pair: Pair,
        outlines: &[Rect],
        reuse: &Reuse,
    ) -> Result<Vec<Clash<'a>>, PassError> {
        let whole = |pair: Arrangement| {
            let features =
                pair.of_each(&self.turned).map(|it| Vec::from_iter(0..it.features.len() as u32));
            self.new_errors(&pair, &features, pair.turns.map(|it| it == Turn::AS_DRAWN), reuse)
        };
        let upright = Arrangement::of(pair, outlines);
        let mut clashes = whole(upright)?;
        if clashes.is_empty() {
            clashes = whole(upright.upside_down(outlines))?;
            for Clash { violation, .. } in &mut clashes {
                violation.at =
                    arrangement::upside_down(violation.at, outlines[pair.cells[0]].height());
            }
        }
        Ok(clashes)
    }

    /// `is_known` says of each cell whether its errors alone have been reported.
    fn new_errors(
        &self,
        pair: &Arrangement,
        features: &[Vec<u32>; 2],
        is_known: [bool; 2],
        reuse: &Reuse,
    ) -> Result<Vec<Clash<'a>>, PassError> {
        let turned = pair.of_each(&self.turned);
        let placed = |i: usize, at| Placement { cell: turned[i], features: &features[i], at };
        let together = self.run(&[placed(0, Point::ORIGIN), placed(1, pair.at)], reuse)?;
        if clashes::error_groups(&together).next().is_none() {
            return Ok(Vec::new());
        }
        let alone = |i: usize| {
            if !is_known[i] {
                return Ok(Arc::default());
            }
            let key = (pair.pair.cells[i], pair.turns[i].index(), features[i].clone());
            let errors = || self.run(&[placed(i, Point::ORIGIN)], reuse).map(|it| Errors::of(&it));
            self.alone.try_get(&key, || errors().map(Arc::new))
        };
        Ok(alone(0)?.with(&*alone(1)?, pair.at).clashes_in(&together, pair.seam))
    }

    fn run(&self, placed: &[Placement], reuse: &Reuse) -> Result<RuleFindings<'a>, PassError> {
        let mut context = Context::of(self.settings, placed);
        context.reuse = Some(reuse);
        context.run(self.rule)
    }
}
