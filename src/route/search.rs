//! The cheapest path through the grid, at the caller's costs. Costs are lengths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::grid::{ABOVE, BELOW, Element, Grid, Place, STEP, Site, VIA};
use super::rects::{is_nearer, manhattan};
use crate::geometry::Rect;

/// In the queue, the number of a goal that has been reached in place of a site.
const ARRIVED: u32 = 1 << 31;
/// How many sites back a via is compared with the path's earlier ones.
const MEMORY: usize = 8;

/// Where a path may begin or end, and what that costs.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub site: Site,
    pub cost: f32,
    pub terminal: Option<usize>,
}

pub(super) struct Request<'a> {
    pub sources: &'a [End],
    pub goals: &'a [End],
    pub window: Rect,
    /// The least that a via costs.
    pub via: f32,
    /// The weight of the distance that is left. Above 1 the search is quicker, and no longer exact.
    pub greed: f32,
    /// For a via too near an earlier one of the path.
    pub crowding: f32,
}

pub(super) struct Path {
    pub elements: Vec<Element>,
    pub sites: Vec<Site>,
    pub ends: [End; 2],
    /// Less that of the cheapest goal.
    pub cost: f32,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    /// The search that the rest belongs to, or one more once the site is done with.
    search: u32,
    previous: u32,
    distance: f32,
}

pub(super) struct Search {
    marks: Vec<Mark>,
    count: u32,
    /// An estimate's bits, and under them a site.
    queue: BinaryHeap<Reverse<u64>>,
    /// Whether the last search was held back by its window.
    pub met_window: bool,
    /// How many sites it expanded.
    pub reached: usize,
}

impl Search {
    pub fn new(grid: &Grid) -> Self {
        Self {
            marks: vec![Mark::default(); grid.sites],
            count: 0,
            queue: BinaryHeap::new(),
            met_window: false,
            reached: 0,
        }
    }

    fn push(&mut self, estimate: f32, item: u32) {
        self.queue.push(Reverse(u64::from(estimate.to_bits()) << 32 | u64::from(item)));
    }

    /// Dijkstra's algorithm, steered by the distance that is left (A*). `toll` is what an element
    /// costs beyond its length or [`Request::via`], given where it leads and its length.
    pub fn path(
        &mut self,
        grid: &Grid,
        request: &Request,
        mut toll: impl FnMut(Element, Place, f32) -> f32,
    ) -> Option<Path> {
        let mut goals = request.goals.to_vec();
        goals.sort_by(|a, b| a.site.cmp(&b.site).then(a.cost.total_cmp(&b.cost)));
        goals.dedup_by_key(|goal| goal.site);
        let bounds = Rect::around(goals.iter().map(|goal| grid.centre(grid.place(goal.site))))?;
        let [lowest, highest] = [0, goals.len() - 1].map(|nth| grid.place(goals[nth].site).level);
        let cheapest = goals.iter().map(|goal| goal.cost).fold(f32::INFINITY, f32::min);
        let left_from = |place: Place| {
            let (at, vias) =
                (grid.centre(place), place.level.abs_diff(place.level.clamp(lowest, highest)));
            request.greed * manhattan(bounds, Rect::spanning(at, at)) as f32
                + request.via * vias as f32
        };
        self.count += 2;
        (self.met_window, self.reached) = (false, 0);
        self.queue.clear();
        for &End { site, cost, .. } in request.sources {
            let (place, mark) = (grid.place(site), &mut self.marks[site]);
            if !request.window.contains(grid.centre(place)) {
                self.met_window = true;
            } else if mark.search != self.count || cost < mark.distance {
                *mark = Mark { search: self.count, previous: site as u32, distance: cost };
                self.push(cost + left_from(place), site as u32);
            }
        }
        while let Some(Reverse(entry)) = self.queue.pop() {
            if entry as u32 & ARRIVED != 0 {
                let goal = goals[(entry as u32 ^ ARRIVED) as usize];
                return self.trace(grid, request, goal, f32::from_bits((entry >> 32) as u32));
            }
            let site = entry as u32 as Site;
            if std::mem::replace(&mut self.marks[site].search, self.count + 1) != self.count {
                continue;
            }
            self.reached += 1;
            let (place, distance) = (grid.place(site), self.marks[site].distance);
            let at = grid.centre(place);
            if bounds.contains(at)
                && let Ok(nth) = goals.binary_search_by_key(&site, |goal| goal.site)
            {
                self.push(distance + (goals[nth].cost - cheapest), nth as u32 | ARRIVED);
            }
            let behind = place.stop.checked_sub(1).map(|stop| Place { stop, ..place });
            let moves = [
                (grid.ahead(place), STEP),
                (behind, STEP),
                (grid.beyond(place, ABOVE), VIA),
                (grid.beyond(place, BELOW), VIA),
            ];
            for (to, kind) in moves {
                let Some(to) = to else { continue };
                let (next, length) = (grid.site(to), (grid.centre(to) - at).manhattan() as f32);
                let mark = self.marks[next];
                let known = if mark.search < self.count { f32::INFINITY } else { mark.distance };
                let mut distance = distance + if kind == VIA { request.via } else { length };
                if mark.search > self.count || distance >= known {
                    continue;
                }
                distance += toll((site.min(next), kind), to, length);
                if distance < known
                    && kind == VIA
                    && self.crowds(grid, site, place.level.min(to.level))
                {
                    distance += request.crowding;
                }
                if distance >= known {
                    continue;
                }
                if request.window.contains(grid.centre(to)) {
                    self.marks[next] = Mark { search: self.count, previous: site as u32, distance };
                    self.push(distance + left_from(to), next as u32);
                } else {
                    self.met_window = true;
                }
            }
        }
        None
    }

    fn back_from(&self, site: Site) -> impl Iterator<Item = Site> {
        std::iter::successors(Some(site), |&at| {
            Some(self.marks[at].previous as Site).filter(|&from| from != at)
        })
    }

    /// Whether the path to the site has just passed through the cut above this level.
    fn crowds(&self, grid: &Grid, site: Site, level: usize) -> bool {
        let (cut, mut last) = (grid.stack.cuts[level], grid.place(site));
        let square = cut.square.moved(grid.centre(last));
        for place in self.back_from(site).skip(1).take(MEMORY).map(|it| grid.place(it)) {
            if !is_nearer(cut.square.moved(grid.centre(place)), square, cut.space) {
                return false;
            }
            if place.level != last.level && place.level.min(last.level) == level {
                return true;
            }
            last = place;
        }
        false
    }

    fn trace(&self, grid: &Grid, request: &Request, goal: End, cost: f32) -> Option<Path> {
        let sites = Vec::from_iter(self.back_from(goal.site));
        let element = |pair: &[Site]| {
            let is_via = grid.place(pair[0]).level != grid.place(pair[1]).level;
            (pair[0].min(pair[1]), if is_via { VIA } else { STEP })
        };
        let sources = request.sources.iter().filter(|it| Some(&it.site) == sites.last());
        let source = *sources.min_by(|a, b| a.cost.total_cmp(&b.cost))?;
        Some(Path {
            elements: sites.windows(2).map(element).collect(),
            sites,
            ends: [source, goal],
            cost,
        })
    }
}
