//! Where the shapes that were there before let wires run, and how wires enter pins.

use std::collections::BTreeMap;
use std::ops::Range;

use super::fixed::{Fixed, Piece};
use super::grid::{ABOVE, Element, Grid, Place, STEP, VIA};
use super::landings::Landings;
use super::nets::{NOBODY, Netlist, OBSTACLE, Owner, Pin};
use super::problem::Problem;
use super::rects::is_nearer;
use super::stubs::Approach;
use super::terminal::{Entry, Terminal};
use crate::geometry::{Boolean, Layer, Rect, Shape};

pub(super) struct Access {
    /// By layer.
    pub fixed: Vec<Fixed>,
    /// By site and element: the one net that may use it, `NOBODY` if any may, or `OBSTACLE`.
    open_to: Vec<[Owner; 2]>,
    pub terminals: Vec<Terminal>,
    /// By level and part.
    of_pin: BTreeMap<(usize, usize), Range<usize>>,
}

impl Access {
    /// Only the shapes within the window are taken in.
    pub fn new(problem: &Problem, netlist: &Netlist, grid: &Grid, window: Rect) -> Self {
        let stair = grid.unit as i64 / 8;
        let obstacles = |layer: &Layer| Fixed::new(layer, |_| OBSTACLE, window, stair);
        let fixed = problem.layers.iter().enumerate().map(|(index, layer)| match index % 2 {
            0 => Fixed::new(layer, |part| netlist.owners[index / 2][part], window, stair),
            _ => obstacles(layer),
        });
        let fixed = Vec::from_iter(fixed);
        let whole = Layer::from_shapes(Shape::rectangle(window));
        let mut survey = Survey {
            problem,
            grid,
            fixed: &fixed,
            keep_outs: &problem.keep_outs.iter().map(obstacles).collect::<Vec<_>>(),
            outside: &obstacles(&whole.combine(Boolean::Not, problem.outline)),
            nodes: vec![NOBODY; grid.sites],
            open_to: vec![[NOBODY; 2]; grid.sites],
            terminals: BTreeMap::new(),
        };
        grid.wired_levels().for_each(|level| survey.wires(level));
        (0..grid.layers()).for_each(|layer| survey.vias(layer));
        survey.join_ends();
        if grid.wired_levels().start == 1 {
            survey.landings();
        }
        let (mut terminals, mut of_pin) = (Vec::new(), BTreeMap::new());
        for (pin, found) in survey.terminals {
            of_pin.insert(pin, terminals.len()..terminals.len() + found.len());
            terminals.extend(found);
        }
        Self { open_to: survey.open_to, fixed, terminals, of_pin }
    }

    pub fn is_open(&self, (site, kind): Element, net: Owner) -> bool {
        let owner = self.open_to[site][kind];
        owner == NOBODY || owner == net
    }

    /// As indices into `terminals`.
    pub fn terminals_of<'a>(&'a self, pins: &'a [Pin]) -> impl Iterator<Item = usize> + 'a {
        pins.iter().filter_map(|pin| self.of_pin.get(&(pin.level, pin.part))).cloned().flatten()
    }
}

/// The net that both of two places are open to.
fn both(a: Owner, b: Owner) -> Owner {
    match (a, b) {
        (NOBODY, other) | (other, NOBODY) => other,
        _ if a == b => a,
        _ => OBSTACLE,
    }
}

/// An `Access` in the making. Until [`Self::join_ends`], an element is judged without its nodes.
struct Survey<'a> {
    problem: &'a Problem<'a>,
    grid: &'a Grid,
    fixed: &'a [Fixed],
    keep_outs: &'a [Fixed],
    outside: &'a Fixed,
    nodes: Vec<Owner>,
    open_to: Vec<[Owner; 2]>,
    terminals: BTreeMap<(usize, usize), Vec<Terminal>>,
}

impl<'a> Survey<'a> {
    fn approach(&self, level: usize, net: Owner) -> Approach<'a> {
        let (fixed, layer) = (&self.fixed[2 * level], self.problem.layers[2 * level]);
        Approach {
            level: &self.grid.levels[level],
            space: self.grid.stack.space(2 * level),
            fixed,
            layer,
            net,
        }
    }

    /// The wire between a node and the next, if they do not meet.
    fn link(&self, place: Place) -> Option<Rect> {
        let [node, next] = [place, self.grid.ahead(place)?].map(|it| self.grid.node(it));
        (!node.touches(next)).then(|| node.between(next))
    }

    fn close(&mut self, level: usize, rect: Rect, limit: i64) {
        for place in self.grid.places_near(level, rect, limit) {
            let site = self.grid.site(place);
            if is_nearer(self.grid.node(place), rect, limit) {
                self.nodes[site] = OBSTACLE;
            }
            if self.link(place).is_some_and(|link| is_nearer(link, rect, limit)) {
                self.open_to[site][STEP] = OBSTACLE;
            }
        }
    }

    /// Closes all wire near a fixed shape, except to a pin's net where it leads into the pin.
    /// So a pin on the outline is reached even though its node overhangs.
    fn wires(&mut self, level: usize) {
        let (grid, fixed, space) =
            (self.grid, &self.fixed[2 * level], self.grid.stack.space(2 * level));
        self.outside.pieces.iter().for_each(|piece| self.close(level, piece.rect, 0));
        let (pins, obstacles): (Vec<&Piece>, Vec<_>) =
            fixed.pieces.iter().partition(|it| it.owner != OBSTACLE);
        let (mut nodes, mut links) = (BTreeMap::new(), BTreeMap::new());
        for piece in pins {
            for place in grid.places_near(level, piece.rect, space) {
                for (cells, cell) in
                    [(&mut nodes, Some(grid.node(place))), (&mut links, self.link(place))]
                {
                    if let Some(cell) = cell.filter(|&cell| is_nearer(cell, piece.rect, space)) {
                        cells.insert(
                            grid.site(place),
                            (place, grid.levels[level].turned(cell), piece.owner),
                        );
                    }
                }
            }
        }
        // A stub may pass beside its pin, and further than the node and the link that are judged below.
        let keep_outs = &self.keep_outs[2 * level];
        let is_allowed = |place: Place, end| {
            keep_outs.nearer_than(grid.wire(level, grid.centre(place), end), space).next().is_none()
        };
        let mut found = Vec::new();
        for (&site, &(place, node, net)) in &nodes {
            let stubs = self.approach(level, net).stubs(node, node);
            let stubs = stubs.filter(|all| all.iter().all(|it| is_allowed(place, it.1)));
            self.nodes[site] = if stubs.is_some() { net } else { OBSTACLE };
            found.extend(
                stubs.into_iter().flatten().map(|stub| (place, stub, Entry::ForcedStub, None)),
            );
        }
        for (site, (place, link, net)) in links {
            let approach = self.approach(level, net);
            self.open_to[site][STEP] = if approach.may_pass(link) { net } else { OBSTACLE };
            // A pin may lie between two stops, and be near neither.
            let ends = [place, Place { stop: place.stop + 1, ..place }];
            if ends.iter().all(|&end| !nodes.contains_key(&grid.site(end))) {
                for end in ends {
                    let stubs = approach.stubs(grid.levels[level].turned(grid.node(end)), link);
                    found.extend(
                        stubs
                            .into_iter()
                            .flatten()
                            .filter(|stub| is_allowed(end, stub.1))
                            .map(|stub| (end, stub, Entry::Stub, Some(site))),
                    );
                }
            }
        }
        for piece in obstacles.into_iter().chain(&self.keep_outs[2 * level].pieces) {
            self.close(level, piece.rect, space);
        }
        for (place, (part, end), entry, link) in found {
            if self.nodes[grid.site(place)] != OBSTACLE
                && link.is_none_or(|it| self.open_to[it][STEP] != OBSTACLE)
            {
                self.terminals.entry((level, part)).or_default().push(Terminal {
                    place,
                    end,
                    entry,
                });
            }
        }
    }

    /// Judges the cuts, and the pads that are larger than their nodes.
    fn vias(&mut self, layer: usize) {
        let (grid, space) = (self.grid, self.grid.stack.space(layer));
        let spaced = self.fixed[layer].pieces.iter().chain(&self.keep_outs[layer].pieces);
        let outside = self.outside.pieces.iter().filter(|_| layer.is_multiple_of(2));
        for (piece, limit) in spaced.map(|it| (it, space)).chain(outside.map(|it| (it, 0))) {
            grid.each_via_near(layer, piece.rect, limit, |site, place, shape| {
                let is_own = || {
                    self.nodes[grid.site(place)] == piece.owner
                        && self
                            .approach(place.level, piece.owner)
                            .is_clear(grid.levels[place.level].turned(shape), false)
                };
                let is_node = layer.is_multiple_of(2) && shape == grid.node(place);
                if !is_node && (piece.owner == OBSTACLE || !is_own()) {
                    self.open_to[site][VIA] = OBSTACLE;
                }
            });
        }
    }

    fn join_ends(&mut self) {
        let grid = self.grid;
        for site in 0..grid.sites {
            let place = grid.place(site);
            for (open, end) in
                self.open_to[site].iter_mut().zip([grid.ahead(place), grid.beyond(place, ABOVE)])
            {
                let ends =
                    end.map_or(OBSTACLE, |end| both(self.nodes[site], self.nodes[grid.site(end)]));
                *open = both(*open, ends);
            }
        }
    }

    fn landings(&mut self) {
        let (grid, fixed, keep_outs, outside) =
            (self.grid, self.fixed, self.keep_outs, self.outside);
        let pins = fixed[0]
            .pieces
            .chunk_by(|a, b| a.part == b.part)
            .filter(|pin| pin[0].owner != OBSTACLE);
        for pin in pins {
            let is_free = |(layer, rect): (usize, Rect)| {
                let space = grid.stack.space(layer);
                let is_entered = |it: Piece| it.owner == pin[0].owner && it.rect.overlaps(rect);
                (layer == 0 || fixed[layer].nearer_than(rect, space).all(is_entered))
                    && keep_outs[layer].nearer_than(rect, space).next().is_none()
                    && outside.nearer_than(rect, 0).next().is_none()
            };
            let landings = Landings { grid, fixed: &fixed[0] };
            let found = landings.on(pin, |terminal| terminal.shapes(grid).into_iter().all(is_free));
            self.terminals.insert((0, pin[0].part), found);
        }
    }
}
