//! Nets of any number of pins: a tree grows by one path at a time.

use rustc_hash::FxHashSet;

use super::grid::{Grid, VIA};
use super::nets::Pin;
use super::prices::{Tolls, VIA_PRICE};
use super::rects::{is_nearer, manhattan};
use super::search::{End, Request, Search};
use super::terminal::{Entry, Terminal};
use super::wiring::{Route, Tree};
use crate::findings::NetFailure;
use crate::geometry::Rect;

/// How many tracks a path may stray from the box of its two pins, unless obstacles force more.
const MARGIN: i64 = 10;
const GREED: f32 = 1.1;
/// In steps, for a via too near another of its own net.
const CROWDING: f32 = 30.0;

/// The order in which a net's pins are joined. Pins that are joined already count as one.
pub(super) struct Plan {
    /// By pin, the box of the sites from which it is entered.
    pub boxes: Vec<Rect>,
    /// By pin, its neighbours in the shortest spanning tree.
    neighbours: Vec<Vec<usize>>,
    /// Of that tree.
    pub length: i64,
    margin: i64,
}

impl Plan {
    /// Plans on a grid without wires, and so finds what rules the net out for good.
    pub fn new(tolls: &Tolls, search: &mut Search) -> Result<Self, NetFailure> {
        let (access, grid) = (&tolls.occupancy.access, &tolls.occupancy.grid);
        let listed = &tolls.occupancy.netlist.nets[tolls.net];
        listed.fault.map_or(Ok(()), Err)?;
        let entries = |island: &Vec<Pin>| {
            let sites =
                access.terminals_of(island).map(|it| grid.centre(access.terminals[it].place));
            Rect::around(sites).ok_or(NetFailure::NoAccess(island[0].bounds))
        };
        let to_join = listed.islands.iter().filter(|_| listed.islands.len() > 1);
        let mut plan = Self::spanning(to_join.map(entries).collect::<Result<_, _>>()?);

        // Searches alternate between the sides of a gap, so a pin that is walled in is found out
        // without flooding the whole grid.
        let mut root = 0;
        while let Err(pin) = plan.grow(tolls, search, root) {
            if !search.met_window {
                let flooded = search.reached;
                let from_pin = plan.grow(tolls, search, pin);
                let inside = if from_pin.is_err() && search.reached < flooded { pin } else { root };
                return Err(NetFailure::WalledIn(listed.islands[inside][0].bounds));
            }
            (root, plan.margin) = (pin, plan.margin * 2);
        }
        Ok(plan)
    }

    /// Prim's algorithm.
    fn spanning(boxes: Vec<Rect>) -> Self {
        let mut neighbours = vec![Vec::new(); boxes.len()];
        // The distance to the tree, the pin, and the nearest pin in the tree.
        let mut outside: Vec<_> = (1..boxes.len()).map(|pin| (i64::MAX, pin, 0)).collect();
        let (mut newest, mut length) = (0, 0);
        while !outside.is_empty() {
            for entry in &mut outside {
                *entry = (*entry).min((manhattan(boxes[entry.1], boxes[newest]), entry.1, newest));
            }
            let nearest = (0..outside.len()).min_by_key(|&i| outside[i]).unwrap_or(0);
            let (distance, pin, from) = outside.swap_remove(nearest);
            neighbours[pin].push(from);
            neighbours[from].push(pin);
            (newest, length) = (pin, length + distance);
        }
        Self { boxes, neighbours, length, margin: MARGIN }
    }

    /// The cheapest route found at these tolls. Each `turn` starts from another pin, which varies the tree.
    pub fn route(&self, tolls: &Tolls, search: &mut Search, turn: usize) -> Option<Route> {
        let tree = self.grow(tolls, search, turn % self.boxes.len().max(1)).ok()?;
        let occupancy = tolls.occupancy;
        Some(Route::new(
            &occupancy.grid,
            &occupancy.access,
            &occupancy.netlist.nets[tolls.net],
            tree,
        ))
    }

    /// Fails with a pin that could not be reached.
    fn grow(&self, tolls: &Tolls, search: &mut Search, root: usize) -> Result<Tree, usize> {
        let (grid, access) = (&tolls.occupancy.grid, &tolls.occupancy.access);
        let islands = &tolls.occupancy.netlist.nets[tolls.net].islands;
        let entries = |pin: usize| {
            Vec::from_iter(
                access.terminals_of(&islands[pin]).filter_map(|it| tolls.of_terminal(it)),
            )
        };
        let (mut tree, crowding) = (Tree::default(), CROWDING * grid.unit);
        // A pin conducts, so once it is joined, a wire may leave by any of its terminals.
        let mut joined = if self.boxes.is_empty() { Vec::new() } else { entries(root) };
        let (mut crowded, mut landed) = (FxHashSet::default(), Vec::new());
        let crowd = |ends: &mut [End], landed: &[Rect]| {
            for end in ends {
                let cut = end.terminal.and_then(|it| cut_of(grid, &access.terminals[it]));
                if cut.is_some_and(|cut| {
                    landed.iter().any(|&it| is_nearer(it, cut, grid.stack.space(1)))
                }) {
                    end.cost += crowding;
                }
            }
        };
        for (from, to) in self.edges(root) {
            let window = self.boxes[from]
                .hull(self.boxes[to])
                .grown((self.margin + tolls.prices.leeway) * grid.coarsest);
            let mut goals = entries(to);
            crowd(&mut goals, &landed);
            let request = Request {
                sources: &joined,
                goals: &goals,
                window,
                via: VIA_PRICE * grid.unit,
                greed: GREED,
                crowding,
            };
            let path = search.path(grid, &request, |element, place, length| {
                let is_crowded = element.1 == VIA && crowded.contains(&element.0);
                tolls.of_element(element, place, length) + if is_crowded { crowding } else { 0.0 }
            });
            let path = path.ok_or(to)?;
            for place in path.elements.iter().filter(|it| it.1 == VIA).map(|it| grid.place(it.0)) {
                let cut = grid.stack.cuts[place.level];
                let square = cut.square.moved(grid.centre(place));
                grid.each_via_near(2 * place.level + 1, square, cut.space, |site, _, _| {
                    _ = crowded.insert(site)
                });
            }
            let terminals = path.ends.iter().filter_map(|end| end.terminal);
            let known = landed.len();
            landed.extend(terminals.clone().filter_map(|it| cut_of(grid, &access.terminals[it])));
            joined.extend(goals);
            crowd(&mut joined, &landed[known..]);
            joined.extend(path.sites.iter().map(|&site| End { site, cost: 0.0, terminal: None }));
            tree.terminals.extend(terminals);
            tree.elements.extend(path.elements);
        }
        Ok(tree)
    }

    /// The spanning tree's edges, outwards from a pin.
    fn edges(&self, root: usize) -> Vec<(usize, usize)> {
        let first = self.neighbours.get(root).into_iter().flatten();
        let mut edges: Vec<_> = first.map(|&to| (root, to)).collect();
        for i in 0..self.boxes.len().saturating_sub(1) {
            let (parent, from) = edges[i];
            let onward = self.neighbours[from].iter().filter(|&&to| to != parent);
            edges.extend(onward.map(|&to| (from, to)));
        }
        edges
    }
}

fn cut_of(grid: &Grid, terminal: &Terminal) -> Option<Rect> {
    let Entry::Landing { via, .. } = terminal.entry else { return None };
    Some(grid.stack.cuts[via.level].square.moved(via.at))
}
