//! The routed nets, and what each costs by the tables.

use super::access::{Access, Terminal};
use super::colours::Colours;
use super::grid::{Grid, LINK, NODE, Site};
use super::interference::Fields;
use super::nets::{NOBODY, Netlist, OBSTACLE, Owner, Pin};
use super::problem::{Problem, RouteError};
use super::table::{self, Table};
use crate::geometry::Rect;

/// How far a search looks for colour conflicts, in sites. Routes are tested at any distance.
const MAX_CONTACT_REACH: i64 = 4;

/// One net's wiring. Each list is ascending.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Route {
    pub nodes: Vec<Site>,
    pub links: Vec<Site>,
    /// By their sites on level 0.
    pub vias: Vec<Site>,
}

impl Route {
    pub fn steps(&self) -> usize {
        self.links.len() + 2 * self.vias.len()
    }
}

pub(super) struct Occupancy<'a> {
    pub grid: Grid,
    pub netlist: &'a Netlist,
    pub access: Access,
    pub fields: Fields,
    colours: Vec<Colours<'a>>,
    /// By level, how many sites away metal must differ in colour.
    contact_reach: [i64; 2],
    pub routes: Vec<Option<Route>>,
    /// By net, while nothing near it changes.
    costs: Vec<Option<[f32; 2]>>,
    /// The nets whose costs may have changed since [`Self::take_disturbed`].
    disturbed: Vec<usize>,
    is_disturbed: Vec<bool>,
}

impl<'a> Occupancy<'a> {
    pub fn new(problem: &'a Problem, netlist: &'a Netlist) -> Result<Self, RouteError> {
        let outline = problem.outline.bounds().ok_or(RouteError::NoOutline)?;
        let reach = table::reach(problem.response, problem.pitch);
        let mut contact_reach = [0; 2];
        for rule in &problem.colourings {
            let tracks = (rule.space.reach() + problem.width) / problem.pitch;
            contact_reach[rule.level] = tracks.clamp(contact_reach[rule.level], MAX_CONTACT_REACH);
        }
        let border = (2 * reach + 1).max(MAX_CONTACT_REACH);
        let grid = Grid::new(outline, problem.width, problem.pitch, border)?;
        let table = Table::new(problem.response, &grid)?;
        let colour_reach = problem.colourings.iter().map(|rule| rule.space.ceil() / grid.pitch + 1);
        let access = Access::new(problem, netlist, &grid, colour_reach.fold(reach, i64::max));
        let colours = problem.colourings.iter().map(|rule| {
            Colours::new(rule, &access.fixed[rule.level], problem.layers[rule.level].len())
        });
        let nets = netlist.nets.len();
        Ok(Self {
            grid,
            netlist,
            fields: Fields::new(table, grid, &access, nets),
            colours: colours.collect(),
            contact_reach,
            access,
            routes: vec![None; nets],
            costs: vec![None; nets],
            disturbed: Vec::new(),
            is_disturbed: vec![false; nets],
        })
    }

    pub fn terminals(&self, pin: &Pin) -> &[Terminal] {
        self.access.terminals.get(&(pin.level, pin.part)).map_or(&[], Vec::as_slice)
    }

    /// The net whose wire is on a node that is open to all.
    pub fn wire_at(&self, site: Site) -> Option<usize> {
        let owner = self.fields.metal[site][NODE];
        (owner != NOBODY && self.access.open_to[site][NODE] == NOBODY).then_some(owner as usize)
    }

    /// The nets whose wires lie on the route.
    pub fn crossed(&self, route: &Route) -> Vec<usize> {
        let mut nets: Vec<usize> = route.nodes.iter().filter_map(|&s| self.wire_at(s)).collect();
        nets.sort_unstable();
        nets.dedup();
        nets
    }

    /// Whether the net has wires to take away. A lone pin has none, and stays a net without them.
    pub fn can_make_way(&self, net: usize) -> bool {
        self.routes[net].as_ref().is_some_and(|route| !route.nodes.is_empty())
    }

    /// How many nodes of others' metal are near enough to a site to need the other colour.
    pub fn contacts(&self, net: Owner, site: Site) -> usize {
        let near = self.grid.around(site, self.contact_reach[self.grid.level(site)]);
        near.filter(|&(_, near)| ![NOBODY, net].contains(&self.fields.metal[near][NODE])).count()
    }

    /// Gives a net a route or takes it away, and returns the one that it had.
    pub fn replace(&mut self, net: usize, route: Option<Route>) -> Option<Route> {
        let old = self.try_out(net, route);
        if !self.colours.is_empty() {
            if let Some(wires) = old.as_ref().map(|old| self.wires(net, old)) {
                self.colours
                    .iter_mut()
                    .for_each(|colours| colours.remove(&wires[colours.rule.level]));
            }
            self.add_colours(net);
        }
        old
    }

    /// As [`Self::replace`], but for the light alone: the caller must change it back.
    pub fn try_out(&mut self, net: usize, route: Option<Route>) -> Option<Route> {
        let old = self.routes[net].take();
        for (route, wire) in [(&old, None), (&route, Some(net as Owner))] {
            let Some(Route { nodes, links, .. }) = route else { continue };
            nodes.iter().for_each(|&site| self.fields.set(site, NODE, wire));
            links.iter().for_each(|&site| self.fields.set(site, LINK, wire));
            nodes.iter().for_each(|&site| self.disturb(site));
        }
        self.routes[net] = route;
        self.costs[net] = None;
        if !std::mem::replace(&mut self.is_disturbed[net], true) {
            self.disturbed.push(net);
        }
        old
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

    fn disturb(&mut self, site: Site) {
        self.fields.refresh(site, |owner| {
            if owner < OBSTACLE {
                self.costs[owner as usize] = None;
                if !std::mem::replace(&mut self.is_disturbed[owner as usize], true) {
                    self.disturbed.push(owner as usize);
                }
            }
        });
    }

    /// Taking a wire away can raise a cost too, since light cancels as well as adds.
    pub fn take_disturbed(&mut self) -> Vec<usize> {
        self.disturbed.iter().for_each(|&net| self.is_disturbed[net] = false);
        std::mem::take(&mut self.disturbed)
    }

    /// Must come before and after each search, since a net's own pins do not shine on it.
    pub fn forget_pin_fields(&mut self, net: usize) {
        for i in 0..self.fields.pin_sites[net].len() {
            self.fields.refresh(self.fields.pin_sites[net][i], |_| {});
        }
    }

    /// By level. An unrouted net has none.
    pub fn cost(&mut self, net: usize) -> [f32; 2] {
        let Some(route) = &self.routes[net] else { return [0.0; 2] };
        *self.costs[net].get_or_insert_with(|| {
            let mut sites = self.fields.pin_sites[net].clone();
            sites.retain(|site| route.nodes.binary_search(site).is_err());
            let mut cost = [0.0; 2];
            for &site in route.nodes.iter().chain(&sites) {
                cost[self.grid.level(site)] += self.fields.cost_at(site, net as Owner);
            }
            cost
        })
    }

    /// By level, a rectangle for each straight run with its stubs.
    pub fn wires(&self, net: usize, route: &Route) -> [Vec<Rect>; 2] {
        let (grid, mut pieces) = (&self.grid, [Vec::new(), Vec::new()]);
        for (sites, cell) in [(&route.nodes, NODE), (&route.links, LINK)] {
            for &site in sites {
                pieces[grid.level(site)].push(grid.out_of_frame(site, grid.tile()[cell]));
            }
        }
        for pin in &self.netlist.nets[net].pins {
            let used =
                self.terminals(pin).iter().filter(|t| route.nodes.binary_search(&t.site).is_ok());
            pieces[pin.level].extend(used.map(|terminal| terminal.stub));
        }
        let [across, up] = pieces;
        let turned = |rects: Vec<Rect>| rects.into_iter().map(Rect::transposed).collect();
        [runs(across, grid.space()), turned(runs(turned(up), grid.space()))]
    }

    /// The level on which the route would close an odd cycle, were the `absent` nets gone.
    pub fn odd_cycle(&mut self, net: usize, route: &Route, absent: &[usize]) -> Option<usize> {
        if self.colours.is_empty() {
            return None;
        }
        let wires = self.wires(net, route);
        let absent: Vec<Owner> = absent.iter().map(|&net| net as Owner).collect();
        self.colours.iter_mut().find_map(|colours| {
            let level = colours.rule.level;
            let fixed = &self.access.fixed[level];
            (!colours.admits(fixed, net as Owner, &wires[level], &absent)).then_some(level)
        })
    }

    /// Drops what wires that are gone still imply about colours.
    pub fn rebuild_colours(&mut self) {
        if !self.colours.is_empty() {
            self.colours.iter_mut().for_each(Colours::clear);
            (0..self.routes.len()).for_each(|net| self.add_colours(net));
        }
    }

    fn add_colours(&mut self, net: usize) {
        let Some(route) = &self.routes[net] else { return };
        let wires = self.wires(net, route);
        for colours in &mut self.colours {
            let level = colours.rule.level;
            colours.add(&self.access.fixed[level], net as Owner, &wires[level]);
        }
    }
}

/// Joins horizontal pieces of wire along their tracks. Two stubs that enter a pin from opposite
/// sides are joined too, where they would leave a slit between them.
fn runs(mut pieces: Vec<Rect>, space: i64) -> Vec<Rect> {
    pieces.sort_unstable_by_key(|piece| (piece.bottom, piece.left));
    pieces.dedup_by(|piece, run| {
        let joins = piece.bottom == run.bottom && piece.left - run.right < space;
        if joins {
            *run = run.hull(*piece);
        }
        joins
    });
    pieces
}
