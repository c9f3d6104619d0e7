//! Where wires may run, and how they enter pins.

use std::collections::BTreeMap;

use super::fixed::{Fixed, Piece, cover, is_nearer};
use super::grid::{Grid, LINK, NODE, Site, points};
use super::nets::{NOBODY, Netlist, OBSTACLE, Owner};
use super::problem::Problem;
use crate::geometry::{Boolean, Layer, Length, Rect, Region, Shape};

/// A node from which a wire reaches a pin.
#[derive(Clone, Copy, Debug)]
pub(super) struct Terminal {
    pub site: Site,
    /// The node, drawn on along its track until it has a firm hold of the pin.
    pub stub: Rect,
}

pub(super) struct Access {
    pub fixed: [Fixed; 2],
    /// By site and cell: the one net that may put wire there, `NOBODY` if any may, or `OBSTACLE`.
    pub open_to: Vec<[Owner; 2]>,
    pub via_is_free: Vec<bool>,
    /// By level and part.
    pub terminals: BTreeMap<(usize, usize), Vec<Terminal>>,
}

impl Access {
    /// Shapes up to `reach` tracks outside the outline are taken in.
    pub fn new(problem: &Problem, netlist: &Netlist, grid: &Grid, reach: i64) -> Self {
        let seen = grid.tracks.grown(reach + 1);
        let window = Rect::spanning(seen.low() * grid.pitch, seen.high() * grid.pitch);
        let fixed =
            |level: usize| Fixed::new(problem.layers[level], &netlist.owners[level], grid, window);
        let mut access = Self {
            fixed: [0, 1].map(fixed),
            open_to: vec![[OBSTACLE; 2]; grid.sites()],
            via_is_free: vec![true; grid.sites()],
            terminals: BTreeMap::default(),
        };
        let rects = |layer: &Layer| -> Vec<Rect> {
            layer.iter().flat_map(|placed| cover(placed, window, grid)).collect()
        };
        let whole = Layer::from_shapes(Shape::rectangle(window));
        let outside = rects(&whole.combine(Boolean::Not, problem.outline));
        let space = Length::whole(grid.space());
        for level in 0..2 {
            points(grid.tracks).for_each(|at| access.open_to[grid.site(level, at)] = [NOBODY; 2]);
            for &rect in &outside {
                cells_near(grid, level, rect, Length::whole(0))
                    .for_each(|(site, cell)| access.open_to[site][cell] = OBSTACLE);
            }
            access.open_pins(problem.layers[level], grid, level);
            for rect in rects(&problem.keep_outs[level]) {
                cells_near(grid, level, rect, space)
                    .for_each(|(site, cell)| access.open_to[site][cell] = OBSTACLE);
            }
            for rect in rects(&problem.keep_outs[2]) {
                let nodes = cells_near(grid, level, rect, space).filter(|&(_, cell)| cell == NODE);
                nodes.for_each(|(site, _)| access.via_is_free[site] = false);
            }
        }
        for terminals in access.terminals.values_mut() {
            terminals.retain(|terminal| access.open_to[terminal.site][NODE] != OBSTACLE);
        }
        access
    }

    /// Closes every cell near a fixed shape, except to a pin's net where it leads into the pin.
    /// So a pin on the outline is reached even though its node overhangs.
    fn open_pins(&mut self, layer: &Layer, grid: &Grid, level: usize) {
        let (fixed, space) = (&self.fixed[level], Length::whole(grid.space()));
        let mut seen = vec![[false; 2]; grid.sites()];
        let (pins, obstacles): (Vec<&Piece>, _) =
            fixed.pieces.iter().partition(|p| p.owner != OBSTACLE);
        for piece in pins {
            for (site, cell) in cells_near(grid, level, piece.rect, space) {
                if std::mem::replace(&mut seen[site][cell], true) {
                    continue;
                }
                let stubs = Approach { grid, fixed, layer, site, net: piece.owner }.stubs(cell);
                self.open_to[site][cell] = if stubs.is_some() { piece.owner } else { OBSTACLE };
                for (part, stub) in stubs.into_iter().flatten() {
                    self.terminals.entry((level, part)).or_default().push(Terminal { site, stub });
                }
            }
        }
        for piece in obstacles {
            cells_near(grid, level, piece.rect, space)
                .for_each(|(site, cell)| self.open_to[site][cell] = OBSTACLE);
        }
    }

    /// What each stub adds to its node and its pin, with the stub's terminal.
    pub fn stub_pieces(&self, grid: &Grid) -> impl Iterator<Item = (Site, Rect)> {
        let node = |site| grid.out_of_frame(site, grid.tile()[NODE]);
        let long = self.terminals.values().flatten().filter(move |t| t.stub != node(t.site));
        long.flat_map(move |&Terminal { site, stub }| {
            let pin = self.fixed[grid.level(site)].nearer_than(stub, Length::whole(1));
            let there = Region::from_rects(pin.map(|piece| piece.rect).chain([node(site)]));
            let added = Region::from_rects([stub]).not(&there);
            let rects = added.shapes().iter().filter_map(Shape::rects).flatten();
            rects.map(|&rect| (site, rect)).collect::<Vec<_>>()
        })
    }

    pub fn is_open(&self, site: Site, cell: usize, net: Owner) -> bool {
        let owner = self.open_to[site][cell];
        owner == NOBODY || owner == net
    }
}

/// The cells that overlap the rectangle or are nearer to it than the limit.
fn cells_near(
    grid: &Grid,
    level: usize,
    rect: Rect,
    limit: Length,
) -> impl Iterator<Item = (Site, usize)> {
    grid.sites_under(level, rect.grown(limit.ceil()), grid.tracks).flat_map(move |site| {
        let rect = grid.to_frame(site, rect);
        let is_near = move |cell: Rect| cell.overlaps(rect) || is_nearer(cell, rect, limit);
        [NODE, LINK]
            .into_iter()
            .filter(move |&cell| is_near(grid.tile()[cell]))
            .map(move |cell| (site, cell))
    })
}

/// A net's wire at a site that is near one of its pins. Rectangles are in the site's frame.
struct Approach<'a> {
    grid: &'a Grid,
    fixed: &'a Fixed,
    layer: &'a Layer,
    site: Site,
    net: Owner,
}

impl Approach<'_> {
    /// For a node, the stub into each pin nearby; for a link, none. `None` if wire in this cell
    /// would come too near to something without joining it.
    fn stubs(&self, cell: usize) -> Option<Vec<(usize, Rect)>> {
        let wire = self.grid.tile()[cell];
        let mut near = self.near(wire);
        near.sort_unstable_by_key(|piece| (piece.part, piece.rect.gaps(wire).x, piece.rect));
        let mut stubs = Vec::new();
        for pin in near.chunk_by(|a, b| a.part == b.part) {
            let mut in_line =
                pin.iter().filter(|p| p.rect.bottom < wire.top && wire.bottom < p.rect.top);
            if cell == LINK {
                in_line.next().filter(|_| self.is_clear(wire, cell))?;
                continue;
            }
            let stub = in_line.map(|piece| stub(wire, piece.rect)).find(|&stub| {
                let drawn = Shape::rectangle(self.grid.out_of_frame(self.site, stub));
                drawn.is_some_and(|drawn| drawn.placed().overlaps(self.layer.get(pin[0].part)))
                    && self.is_clear(stub, cell)
            })?;
            stubs.push((pin[0].part, self.grid.out_of_frame(self.site, stub)));
        }
        Some(stubs)
    }

    fn near(&self, wire: Rect) -> Vec<Piece> {
        let (grid, site) = (self.grid, self.site);
        let near =
            self.fixed.nearer_than(grid.out_of_frame(site, wire), Length::whole(grid.space()));
        near.map(|piece| Piece { rect: grid.to_frame(site, piece.rect), ..piece }).collect()
    }

    /// Whether only the net's own pins are near, and they leave no slit beside the wire.
    /// What lies ahead of a link is left to the node that ends it.
    fn is_clear(&self, wire: Rect, cell: usize) -> bool {
        let near = self.near(wire);
        let is_filled = |slit: Rect| {
            let filled = near.iter().filter_map(|piece| piece.rect.intersection(slit));
            filled.map(Rect::area).sum::<i128>() >= slit.area()
        };
        near.iter().all(|piece| {
            let gaps = piece.rect.gaps(wire);
            // Where the wire ends inside a pin, the gap ahead is the pin's own.
            let is_drawn =
                || gaps.x > 0 && (cell == LINK || is_filled(nearest_strip(wire, piece.rect)));
            piece.owner == self.net
                && (piece.rect.touches(wire) || is_drawn() || is_filled(piece.rect.between(wire)))
        })
    }
}

/// The part of the wire, a unit deep, that faces the piece.
fn nearest_strip(wire: Rect, piece: Rect) -> Rect {
    Rect {
        left: piece.left.clamp(wire.left, wire.right - 1),
        bottom: piece.bottom.clamp(wire.bottom, wire.top - 1),
        right: piece.right.clamp(wire.left + 1, wire.right),
        top: piece.top.clamp(wire.bottom + 1, wire.top),
    }
}

/// The node, lengthened to overlap the piece by a wire's width, or by all of a shorter piece.
fn stub(node: Rect, piece: Rect) -> Rect {
    let hold = node.width().min(piece.width());
    Rect {
        left: node.left.min(piece.right - hold),
        right: node.right.max(piece.left + hold),
        ..node
    }
}
