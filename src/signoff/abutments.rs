//! Puts every pair of cells side by side, and gathers what the rules find at the seam.

use super::arrangement::Arrangement;
use super::screens::Extents;
use super::seam::SeamRule;
use crate::db::{CellId, Layout};
use crate::deck::Rule;
use crate::engine::{PassError, Reuse, Settings};
use crate::findings::{Abutment, Clash, Library, Pair, Side};
use crate::geometry::Rect;
use crate::threads;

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
        match SeamRule::new(settings, layout, cells, rule)? {
            Some(prepared) => on_pairs.push(prepared),
            None => alone_only.push(rule.name.as_str()),
        }
    }
    let extents = Extents::new(settings, layout, cells, on_pairs.iter().map(|it| it.rule))?;
    let rows = threads::each(cells.len(), |first| {
        let pairs = (first..cells.len()).flat_map(|second| arrangements([first, second]));
        let (mut found, reuse) = (Vec::new(), Reuse::default());
        for pair in pairs.filter(|&pair| pair <= pair.twin()) {
            let arrangement = Arrangement::of(pair, &outlines);
            let (mut clashes, mut in_twin) = (Vec::new(), Vec::new());
            for (rule, is_apart) in on_pairs.iter().zip(extents.keep_apart(&arrangement)) {
                if rule.is_lopsided {
                    clashes.extend(rule.either_way_up(pair, &outlines, &reuse)?);
                    in_twin.extend(rule.either_way_up(pair.twin(), &outlines, &reuse)?);
                } else if !is_apart {
                    let own = rule.clashes(&arrangement, &reuse)?;
                    in_twin.extend(own.iter().cloned().map(|mut clash: Clash| {
                        clash.violation.at = pair.place_in_twin(clash.violation.at, &outlines);
                        clash
                    }));
                    clashes.extend(own);
                }
            }
            if pair.twin() != pair && !in_twin.is_empty() {
                found.push(Abutment { pair: pair.twin(), clashes: in_twin });
            }
            if !clashes.is_empty() {
                found.push(Abutment { pair, clashes });
            }
        }
        done();
        Ok(found)
    });
    // Gathered first, so that the error reported does not depend on which thread is quickest.
    let rows = rows.into_iter().collect::<Result<Vec<_>, PassError>>()?;
    let mut abutments: Vec<Abutment> = rows.into_iter().flatten().collect();
    abutments.sort_by_key(|abutment| abutment.pair);
    Ok(Library { outlines, abutments, alone_only, placeable: None })
}

fn arrangements(cells: [usize; 2]) -> impl Iterator<Item = Pair> {
    let mirrorings = [[false, false], [false, true], [true, false], [true, true]];
    Side::ALL
        .into_iter()
        .flat_map(move |side| mirrorings.map(|mirrored| Pair { cells, side, mirrored }))
}
