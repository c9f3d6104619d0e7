//! The routed nets: what they keep others from, and what each costs by the table.

use super::access::Access;
use super::colours::Colours;
use super::grid::{Element, Grid};
use super::lanes::Lanes;
use super::nets::{Netlist, OBSTACLE, Owner};
use super::pieces::Pieces;
use super::problem::{Problem, RouteError};
use super::rects::is_nearer;
use super::table::Table;
use super::wiring::Route;
use crate::geometry::Rect;

/// In pitches.
const BIN_SIDE: i64 = 4;

/// On a coloured layer, the shapes near an element that would need the other colour.
#[derive(Clone, Copy, Default)]
pub(super) struct Contacts {
    pub all: u16,
    /// Those that do not get it when colours alternate from track to track.
    pub out_of_turn: u16,
}

/// A place where a shape is too near another net's.
pub(super) struct Clash {
    pub layer: usize,
    pub at: Rect,
    pub with: Owner,
}

pub(super) struct Occupancy<'a> {
    pub grid: Grid,
    pub netlist: &'a Netlist,
    pub access: Access,
    pub table: Table,
    pub lanes: Lanes,
    /// By layer. Fixed shapes are among them only where light or colours need them.
    pieces: Vec<Pieces>,
    /// By site and element, how many routed shapes it would come too near to.
    claims: Vec<[u16; 2]>,
    /// The same for colours. Empty if there are none.
    contacts: Vec<[Contacts; 2]>,
    colours: Vec<Colours<'a>>,
    /// By layer, within which colours must differ.
    colour_spaces: Vec<i64>,
    pub routes: Vec<Option<Route>>,
    /// By net and level, while nothing near it changes.
    costs: Vec<Vec<Option<f32>>>,
    /// The nets whose costs may have changed since [`Self::take_disturbed`].
    disturbed: Vec<usize>,
    is_disturbed: Vec<bool>,
    /// By net, whether its cost may have changed since it was last imaged.
    pub needs_imaging: Vec<bool>,
}

impl<'a> Occupancy<'a> {
    pub fn new(problem: &'a Problem, netlist: &'a Netlist) -> Result<Self, RouteError> {
        let outline = problem.outline.bounds().ok_or(RouteError::NoOutline)?;
        let (grid, table) =
            (Grid::new(outline, problem.stack.clone())?, Table::new(problem.response));
        let lanes = Lanes::new(&grid, &table)?;
        let mut colour_spaces = vec![0; grid.layers()];
        for rule in &problem.colourings {
            colour_spaces[rule.layer] = rule.space.max(colour_spaces[rule.layer]);
        }
        let spaces =
            (0..grid.layers()).map(|layer| grid.stack.space(layer).max(colour_spaces[layer]));
        let pads =
            grid.stack.cuts.iter().flat_map(|cut| cut.pads).map(|pad| pad.right.max(pad.top));
        let reach = spaces.fold(table.range, i64::max) + pads.fold(grid.coarsest, i64::max);
        let window = outline.grown(reach + grid.coarsest);
        let access = Access::new(problem, netlist, &grid, window);
        let colours = problem.colourings.iter().map(|rule| {
            Colours::new(rule, &access.fixed[rule.layer], problem.layers[rule.layer].len())
        });
        let (nets, side) = (netlist.nets.len(), reach.max(BIN_SIDE * grid.coarsest));
        let mut occupancy = Self {
            netlist,
            table,
            lanes,
            pieces: (0..grid.layers()).map(|_| Pieces::new(window, side)).collect(),
            claims: vec![[0; 2]; grid.sites],
            contacts: vec![
                Default::default();
                if problem.colourings.is_empty() { 0 } else { grid.sites }
            ],
            colours: colours.collect(),
            colour_spaces,
            access,
            routes: vec![None; nets],
            costs: vec![vec![None; grid.levels.len()]; nets],
            disturbed: Vec::new(),
            is_disturbed: vec![false; nets],
            needs_imaging: vec![true; nets],
            grid,
        };
        for layer in 2 * occupancy.grid.wired_levels().start..occupancy.grid.layers() {
            for piece in occupancy.access.fixed[layer].pieces.clone() {
                occupancy.store(layer, piece.rect, piece.owner, true, 1);
            }
        }
        Ok(occupancy)
    }

    pub fn claims(&self, (site, kind): Element) -> u16 {
        self.claims[site][kind]
    }

    pub fn contacts(&self, (site, kind): Element) -> Contacts {
        self.contacts.get(site).map_or_else(Contacts::default, |it| it[kind])
    }

    /// Where the net's shape is too near other nets' wires.
    pub fn clashes(&self, net: usize, (layer, rect): (usize, Rect)) -> impl Iterator<Item = Clash> {
        let space = self.grid.stack.space(layer);
        let near = self.pieces[layer].touching(rect.grown(space));
        near.filter(move |it| {
            !it.is_fixed && it.owner != net as Owner && is_nearer(it.rect, rect, space)
        })
        .map(move |it| Clash { layer, at: it.rect.between(rect), with: it.owner })
    }

    /// Where it needs another colour than a shape that lies an even number of tracks away.
    pub fn out_of_turn(&self, net: usize, (layer, rect): (usize, Rect)) -> Vec<Clash> {
        let (space, level) = (self.colour_spaces[layer], &self.grid.levels[layer / 2]);
        if space == 0 || layer % 2 == 1 || level.tracks == 0 {
            return Vec::new();
        }
        let parity = |rect: Rect| level.nearest_track(level.turned(rect).centre().y) & 1;
        let near = self.pieces[layer].touching(rect.grown(space));
        near.filter(|it| {
            it.owner != net as Owner
                && is_nearer(it.rect, rect, space)
                && parity(it.rect) == parity(rect)
        })
        .map(|it| Clash { layer, at: it.rect.between(rect), with: it.owner })
        .collect()
    }

    /// The nets whose wires lie in the route's way, ascending.
    pub fn crossed(&self, net: usize, route: &Route) -> Vec<usize> {
        let clashes = route.each_shape().flat_map(|shape| self.clashes(net, shape));
        ascending(clashes.map(|clash| clash.with as usize))
    }

    /// The other nets whose wires may shine on this one there, ascending.
    pub fn shining_on(&self, net: usize, level: usize) -> Vec<usize> {
        let near = self
            .metal_of(net, level)
            .flat_map(|it| self.pieces[2 * level].touching(it.grown(self.table.range)));
        ascending(
            near.filter(|it| !it.is_fixed && it.owner != net as Owner).map(|it| it.owner as usize),
        )
    }

    /// Its pins and wires, which may overlap.
    fn metal_of(&self, net: usize, level: usize) -> impl Iterator<Item = Rect> {
        let wires = self.routes[net].iter().flat_map(move |route| &route.shapes[2 * level]);
        self.access.fixed[2 * level].pins_of(net as Owner).map(|it| it.rect).chain(wires.copied())
    }

    /// Whether the net has wires to take away. A lone pin has none, and stays a net without them.
    pub fn can_make_way(&self, net: usize) -> bool {
        self.routes[net].as_ref().is_some_and(|route| !route.tree.terminals.is_empty())
    }

    /// Gives a net a route or takes it away, and returns the one that it had.
    pub fn replace(&mut self, net: usize, route: Option<Route>) -> Option<Route> {
        let old = self.try_out(net, route);
        for colours in &mut self.colours {
            old.iter().for_each(|old| colours.remove(&old.shapes[colours.rule.layer]));
        }
        self.add_colours(net);
        old
    }

    /// As [`Self::replace`], but blind to odd cycles: the caller must change it back, or rebuild them.
    pub fn try_out(&mut self, net: usize, route: Option<Route>) -> Option<Route> {
        let old = self.routes[net].take();
        for (route, sign) in [(&old, -1), (&route, 1)] {
            for (layer, rect) in route.iter().flat_map(Route::each_shape) {
                self.grid.each_near(
                    layer,
                    rect,
                    self.grid.stack.space(layer),
                    |(site, kind), _| {
                        self.claims[site][kind] = self.claims[site][kind].wrapping_add_signed(sign);
                    },
                );
                self.store(layer, rect, net as Owner, false, sign);
            }
        }
        self.routes[net] = route;
        self.costs[net].fill(None);
        self.needs_imaging[net] = true;
        if !std::mem::replace(&mut self.is_disturbed[net], true) {
            self.disturbed.push(net);
        }
        old
    }

    /// Adds a shape with a `sign` of 1, and takes it away with -1.
    fn store(&mut self, layer: usize, rect: Rect, owner: Owner, is_fixed: bool, sign: i16) {
        let (level, pieces) = (&self.grid.levels[layer / 2], &mut self.pieces[layer]);
        let is_lit = layer.is_multiple_of(2) && level.tracks > 0;
        let change = |piece| {
            if is_lit {
                self.lanes.change(level, piece, owner, sign.into())
            }
        };
        if sign > 0 {
            pieces.add(rect, owner, is_fixed, change)
        } else {
            pieces.remove(rect, owner, change)
        }
        if is_lit && !is_fixed {
            pieces.disturb(rect.grown(self.table.range), |net| {
                (self.costs[net as usize][layer / 2], self.needs_imaging[net as usize]) =
                    (None, true);
                if !std::mem::replace(&mut self.is_disturbed[net as usize], true) {
                    self.disturbed.push(net as usize);
                }
            });
        }
        if self.colour_spaces[layer] > 0 {
            let track = level.nearest_track(level.turned(rect).centre().y);
            // A pin is in nobody's way out of turn, or its own net would shun it.
            let has_turn = is_lit && (!is_fixed || owner == OBSTACLE);
            self.grid.each_near(layer, rect, self.colour_spaces[layer], |(site, kind), place| {
                let Contacts { all, out_of_turn } = &mut self.contacts[site][kind];
                *all = all.wrapping_add_signed(sign);
                if has_turn && (place.track as i64 - track) & 1 == 0 {
                    *out_of_turn = out_of_turn.wrapping_add_signed(sign);
                }
            });
        }
    }

    /// What `look` sees, given the disturbed nets, with the route in and the `absent` nets out.
    pub fn supposing<T>(
        &mut self,
        net: usize,
        route: &Route,
        absent: &[usize],
        look: impl FnOnce(&mut Self, &[usize]) -> T,
    ) -> T {
        self.take_disturbed();
        let lifted: Vec<_> = absent.iter().map(|&other| self.try_out(other, None)).collect();
        self.try_out(net, Some(route.clone()));
        let disturbed = self.take_disturbed();
        let seen = look(self, &disturbed);
        self.try_out(net, None);
        for (&other, route) in absent.iter().zip(lifted) {
            self.try_out(other, route);
        }
        seen
    }

    /// Taking a wire away can raise a cost too, since light cancels as well as adds.
    pub fn take_disturbed(&mut self) -> Vec<usize> {
        self.disturbed.iter().for_each(|&net| self.is_disturbed[net] = false);
        std::mem::take(&mut self.disturbed)
    }

    /// The light that a rectangle of the net would take from all other metal.
    pub fn light_on(&self, net: Owner, level: usize, rect: Rect) -> f32 {
        let near = self.pieces[2 * level].touching(rect.grown(self.table.range));
        self.table.cost_to(rect, near.filter(|it| it.owner != net).map(|it| it.rect))
    }

    /// On a level with tracks. An unrouted net has none.
    pub fn cost(&mut self, net: usize, level: usize) -> f32 {
        if let Some(cost) = self.costs[net][level].or(self.routes[net].is_none().then_some(0.0)) {
            return cost;
        }
        let mut cost = 0.0;
        for bin in ascending(
            self.metal_of(net, level).flat_map(|it| self.pieces[2 * level].bins_under(it)),
        ) {
            for index in 0..self.pieces[2 * level].bins[bin].len() {
                let piece = self.pieces[2 * level].bins[bin][index];
                if piece.owner == net as Owner {
                    let taken =
                        piece.cost.unwrap_or_else(|| self.light_on(piece.owner, level, piece.rect));
                    self.pieces[2 * level].bins[bin][index].cost = Some(taken);
                    cost += taken;
                }
            }
        }
        *self.costs[net][level].insert(cost)
    }

    /// The layer on which the route would close an odd cycle, were the `absent` nets gone.
    pub fn odd_cycle(&mut self, net: usize, route: &Route, absent: &[usize]) -> Option<usize> {
        let absent: Vec<Owner> = absent.iter().map(|&net| net as Owner).collect();
        self.colours.iter_mut().find_map(|colours| {
            let (layer, fixed) = (colours.rule.layer, &self.access.fixed[colours.rule.layer]);
            (!colours.admits(fixed, net as Owner, &route.shapes[layer], &absent)).then_some(layer)
        })
    }

    /// Drops what wires that are gone still imply about colours.
    pub fn rebuild_colours(&mut self) {
        self.colours.iter_mut().for_each(Colours::clear);
        (0..self.routes.len()).for_each(|net| self.add_colours(net));
    }

    /// Takes the colours of the nets afresh, in this order, and takes away those that close odd cycles.
    pub fn drop_odd_cycles(&mut self, order: &[usize]) {
        self.colours.iter_mut().for_each(Colours::clear);
        for &net in order {
            let Some(route) = self.routes[net].clone() else { continue };
            match self.odd_cycle(net, &route, &[]) {
                Some(_) => _ = self.try_out(net, None),
                None => self.add_colours(net),
            }
        }
    }

    fn add_colours(&mut self, net: usize) {
        let Some(route) = &self.routes[net] else { return };
        for colours in &mut self.colours {
            let layer = colours.rule.layer;
            colours.add(&self.access.fixed[layer], net as Owner, &route.shapes[layer]);
        }
    }
}

pub(super) fn ascending(numbers: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut numbers = Vec::from_iter(numbers);
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}
