//! Puts every pair of cells side by side, and runs the rules on the halo of the seam.

use std::sync::{Arc, Mutex};

use crate::threads;
use rustc_hash::FxHashMap;

use super::clashes::{self, Errors};
use super::oriented_cell::{OrientedCell, Placement};
use crate::db::{CellId, Layout};
use crate::deck::Rule;
use crate::engine::{self, Context, Halo, PassError, Reuse, Settings};
use crate::findings::{Abutment, Clash, Library, Pair, RuleFindings, Side};
use crate::geometry::{Point, Rect};

/// One cell under one rule.
struct Prepared {
    halo: Halo,
    /// By whether it is upside down, and whether mirrored left to right.
    turned: [OrientedCell; 4],
    /// By orientation, the errors that sets of its features have with no neighbour.
    alone: [Mutex<FxHashMap<Vec<u32>, Arc<Errors>>>; 4],
}

/// `done` is told of each first cell as its pairs are finished.
pub(super) fn abut_all<'a>(
    settings: Settings<'a>,
    layout: &Layout,
    cells: &[(CellId, Rect)],
    rules: &[&'a Rule],
    done: &(dyn Fn() + Sync),
) -> Result<Library<'a>, PassError> {
    let outlines: Vec<Rect> = cells.iter().map(|cell| cell.1).collect();
    let (mut on_pairs, mut alone_only) = (Vec::new(), Vec::new());
    for &rule in rules {
        let Some(reach) = engine::reach(settings, rule)? else {
            alone_only.push(rule.name.as_str());
            continue;
        };
        let prepared = threads::map(cells, |&(cell, outline)| {
            let drawn = OrientedCell::read(settings.deck, layout, cell, rule)?;
            let turned = [0, 1, 2, 3].map(|turn| drawn.turned(outline, turn > 1, turn % 2 == 1));
            Ok(Prepared {
                halo: Halo::new(reach, &drawn.features),
                turned,
                alone: Default::default(),
            })
        });
        on_pairs.push((rule, first_error(prepared)?));
    }
    let rows = threads::each(cells.len(), |first| {
        let pairs = (first..cells.len()).flat_map(|second| arrangements([first, second]));
        let (mut found, reuse) = (Vec::new(), Reuse::default());
        for pair in pairs.filter(|&pair| pair <= pair.twin()) {
            let mut clashes = Vec::new();
            for (rule, prepared) in &on_pairs {
                let seam = Seam { settings, rule, reuse: &reuse, pair, outlines: &outlines };
                clashes.extend(seam.clashes(pair.cells.map(|cell| &prepared[cell]))?);
            }
            if clashes.is_empty() {
                continue;
            }
            if pair.twin() != pair {
                let mut clashes: Vec<Clash> = clashes.clone();
                for Clash { violation, .. } in &mut clashes {
                    violation.at = pair.place_in_twin(violation.at, &outlines);
                }
                found.push(Abutment { pair: pair.twin(), clashes });
            }
            found.push(Abutment { pair, clashes });
        }
        done();
        Ok(found)
    });
    let mut abutments: Vec<Abutment> = first_error(rows)?.into_iter().flatten().collect();
    abutments.sort_by_key(|abutment| abutment.pair);
    Ok(Library { outlines, abutments, alone_only, placeable: None })
}

/// In order, whichever thread met one first.
fn first_error<T>(results: Vec<Result<T, PassError>>) -> Result<Vec<T>, PassError> {
    results.into_iter().collect()
}

fn arrangements(cells: [usize; 2]) -> impl Iterator<Item = Pair> {
    let mirrorings = [[false, false], [false, true], [true, false], [true, true]];
    Side::ALL
        .into_iter()
        .flat_map(move |side| mirrorings.map(|mirrored| Pair { cells, side, mirrored }))
}

/// One rule, where two cells meet.
struct Seam<'a, 's> {
    settings: Settings<'a>,
    rule: &'a Rule,
    reuse: &'s Reuse,
    pair: Pair,
    outlines: &'s [Rect],
}

impl<'a> Seam<'a, '_> {
    fn clashes(&self, prepared: [&Prepared; 2]) -> Result<Vec<Clash<'a>>, PassError> {
        let Pair { cells, side, mirrored } = self.pair;
        let [first, second] =
            cells.map(|cell| self.outlines[cell].moved(-self.outlines[cell].low()));
        let at = match side {
            Side::Right => Point::new(first.width(), 0),
            Side::Above => Point::new(0, first.height()),
            Side::Below => Point::new(0, -second.height()),
        };
        let upside_down = [false, side != Side::Right];
        let turns = [0, 1].map(|i| 2 * usize::from(upside_down[i]) + usize::from(mirrored[i]));
        let turned = [0, 1].map(|i| &prepared[i].turned[turns[i]]);
        let [Some(firsts), Some(seconds)] = turned.map(|cell| cell.bounds) else {
            return Ok(Vec::new());
        };
        let others = [seconds.moved(at), firsts.moved(-at)];
        let halos = [0, 1].map(|i| prepared[i].halo.around(&turned[i].features, others[i]));
        if halos.iter().any(Vec::is_empty) {
            return Ok(Vec::new());
        }
        let placed = |i: usize, at| Placement { cell: turned[i], features: &halos[i], at };
        let together = self.run(&[placed(0, Point::ORIGIN), placed(1, at)])?;
        if clashes::error_groups(&together).next().is_none() {
            return Ok(Vec::new());
        }
        let alone = |i: usize| {
            let known = || prepared[i].alone[turns[i]].lock().expect("no holder panics");
            if let Some(errors) = known().get(&halos[i]) {
                return Ok::<_, PassError>(errors.clone());
            }
            let errors = Arc::new(Errors::of(&self.run(&[placed(i, Point::ORIGIN)])?));
            known().insert(halos[i].clone(), errors.clone());
            Ok(errors)
        };
        let apart = alone(0)?.with(&*alone(1)?, at);
        Ok(apart.clashes_in(&together, first.between(second.moved(at))))
    }

    fn run(&self, placed: &[Placement]) -> Result<RuleFindings<'a>, PassError> {
        let mut context = Context::of(self.settings, placed);
        context.reuse = Some(self.reuse);
        context.run(self.rule)
    }
}
