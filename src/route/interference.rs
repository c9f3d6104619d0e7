//! Which metal is where, and the light that it casts, by the tables.

use rustc_hash::FxHashMap;

use super::access::Access;
use super::grid::{Grid, LINK, NODE, Site};
use super::nets::{NOBODY, OBSTACLE, Owner};
use super::table::Table;
use crate::geometry::{Groups, Point, Rect};

/// Fields of off-grid pieces are kept for reuse up to this many values.
const MAX_KEPT_VALUES: usize = 1 << 24;
const UNKNOWN: [f32; 2] = [-1.0; 2];

/// Metal that fills only part of a cell, or lies between tracks.
#[derive(Clone, Copy, Default)]
pub(super) struct OffGrid {
    /// In its site's frame.
    rect: Rect,
    /// Which part of the site's tile it is in.
    zone: usize,
    owner: Owner,
    /// A part of a stub is there only while its terminal has wire.
    terminal: Option<u32>,
}

pub(super) struct Fields {
    pub table: Table,
    grid: Grid,
    /// By site and cell. A link has metal only where its node has the same.
    pub metal: Vec<[Owner; 2]>,
    /// `metal` before any wire.
    bare: Vec<[Owner; 2]>,
    /// By site.
    off_grid: Groups<OffGrid>,
    near_off_grid: Vec<bool>,
    piece_fields: FxHashMap<Rect, Vec<f32>>,
    /// The tracks whose wires can shine on a node or a link.
    bright_tracks: i64,
    /// By site, what [`Self::costs`] last found, or `UNKNOWN`.
    known: Vec<[f32; 2]>,
    field: Vec<f32>,
    /// By net, the sites where its pins have metal.
    pub pin_sites: Vec<Vec<Site>>,
}

impl Fields {
    pub fn new(table: Table, grid: Grid, access: &Access, nets: usize) -> Self {
        let mut metal = vec![[NOBODY; 2]; grid.sites()];
        let mut off_grid = Vec::new();
        let mut pin_sites = vec![Vec::new(); nets];
        let mut near_off_grid = vec![false; grid.sites()];
        let seen = grid.tracks.grown(table.reach);
        let pieces = (0..2).flat_map(|level| {
            access.fixed[level]
                .pieces
                .iter()
                .map(move |piece| (level, piece.rect, piece.owner, None))
        });
        let stubs = access.stub_pieces(&grid).map(|(site, rect)| {
            (grid.level(site), rect, access.open_to[site][NODE], Some(site as u32))
        });
        for (level, rect, owner, terminal) in pieces.chain(stubs) {
            for site in grid.sites_under(level, rect, seen) {
                let rect = grid.to_frame(site, rect);
                for (zone, whole) in grid.tile().into_iter().enumerate() {
                    let is_cell = zone == NODE || (zone == LINK && metal[site][NODE] == owner);
                    if is_cell && terminal.is_none() && rect.covers(whole) {
                        metal[site][zone] = owner;
                    } else if rect.overlaps(whole) {
                        let rect = rect.between(whole);
                        off_grid.push((site as u32, OffGrid { rect, zone, owner, terminal }));
                    }
                }
                if owner != OBSTACLE {
                    pin_sites[owner as usize].push(site);
                }
            }
        }
        for &(site, _) in &off_grid {
            grid.around(site as Site, table.reach).for_each(|(_, near)| near_off_grid[near] = true);
        }
        for sites in &mut pin_sites {
            sites.sort_unstable();
            sites.dedup();
        }
        let is_bright =
            |&track: &i64| table.wire(track, 0, table.cells()).iter().any(|&v| v != 0.0);
        Self {
            bright_tracks: (0..=table.reach).rfind(is_bright).unwrap_or(0),
            field: vec![0.0; table.field_len()],
            table,
            grid,
            bare: metal.clone(),
            metal,
            off_grid: Groups::new(grid.sites(), off_grid.into_iter()),
            near_off_grid,
            piece_fields: FxHashMap::default(),
            known: vec![UNKNOWN; grid.sites()],
            pin_sites,
        }
    }

    /// Puts a net's wire in a cell, or with `None` takes it away. Follow with [`Self::refresh`].
    pub fn set(&mut self, site: Site, cell: usize, wire: Option<Owner>) {
        self.metal[site][cell] = wire.unwrap_or(self.bare[site][cell]);
    }

    /// Forgets the light around a site, and visits the owners of the metal that it can reach.
    pub fn refresh(&mut self, site: Site, mut visit: impl FnMut(Owner)) {
        // A stub reaches into the next site.
        let (reach, tracks) = match self.near_off_grid[site] {
            true => (self.table.reach + 1, self.table.reach),
            false => (self.table.reach, self.bright_tracks),
        };
        let (along, _) = self.grid.steps(self.grid.level(site));
        for track in -tracks..=tracks {
            let first = self.grid.beside(site, Point::new(-reach, track));
            for near in (0..=2 * reach as usize).map(|i| first + i * along) {
                self.known[near] = UNKNOWN;
                visit(self.metal[near][NODE]);
                if self.near_off_grid[site] {
                    self.off_grid[near].iter().for_each(|piece| visit(piece.owner));
                }
            }
        }
    }

    /// The costs to a site's node and link of all metal but its owner's, or if it has none, but
    /// `net`'s. Results are kept, so refresh around a net's pins when it starts and stops asking.
    pub fn costs(&mut self, site: Site, net: Owner) -> [f32; 2] {
        if self.known[site] == UNKNOWN {
            let owner = self.metal[site][NODE];
            self.known[site] = self.look_up(site, if owner == NOBODY { net } else { owner });
        }
        self.known[site]
    }

    fn look_up(&mut self, site: Site, net: Owner) -> [f32; 2] {
        let mut field = std::mem::take(&mut self.field);
        field.fill(0.0);
        let mut add = |more: &[f32]| field.iter_mut().zip(more).for_each(|(sum, v)| *sum += v);
        self.each_wire(site, net, self.bright_tracks, |track, first, length| {
            add(self.table.wire(track, first, length));
        });
        if self.near_off_grid[site] {
            if self.piece_fields.len() * self.table.field_len() > MAX_KEPT_VALUES {
                self.piece_fields.clear();
            }
            for rect in self.pieces_around(site, net) {
                add(self.piece_fields.entry(rect).or_insert_with(|| self.table.field_of(rect)));
            }
        }
        self.field = field;
        self.table.costs(&self.field)
    }

    /// The cost to all the metal that a net has at a site.
    pub fn cost_at(&mut self, site: Site, net: Owner) -> f32 {
        let mut cost = 0.0;
        if self.metal[site][NODE] == net {
            let [node, link] = self.costs(site, net);
            cost += if self.metal[site][LINK] == net { node + link } else { node };
        }
        let mut pieces = self.uncovered(site).filter(|piece| piece.owner == net).peekable();
        if pieces.peek().is_some() {
            let mut sources = self.pieces_around(site, net);
            self.each_wire(site, net, self.table.reach, |track, first, length| {
                sources.push(self.table.wire_rect(track, first, length));
            });
            cost += pieces.map(|piece| self.table.cost_to(piece.rect, &sources)).sum::<f32>();
        }
        cost
    }

    /// Visits each row of cells in reach that holds others' metal, as the table indexes it.
    fn each_wire(
        &self,
        site: Site,
        net: Owner,
        tracks: i64,
        mut visit: impl FnMut(i64, usize, usize),
    ) {
        let (along, _) = self.grid.steps(self.grid.level(site));
        let cells = self.table.cells();
        for track in -tracks..=tracks {
            let first = self.grid.beside(site, Point::new(-self.table.reach, track));
            let mut length = 0;
            for cell in 0..cells {
                let owner = self.metal[first + cell / 2 * along][cell % 2];
                if owner != NOBODY && owner != net {
                    length += 1;
                } else if length > 0 {
                    visit(track, cell - length, length);
                    length = 0;
                }
            }
            if length > 0 {
                visit(track, cells - length, length);
            }
        }
    }

    /// A site's off-grid pieces that are there now, and that no wire covers.
    fn uncovered(&self, site: Site) -> impl Iterator<Item = &OffGrid> {
        self.off_grid[site].iter().filter(move |piece| {
            self.metal[site].get(piece.zone).is_none_or(|&owner| owner == NOBODY)
                && piece.terminal.is_none_or(|at| self.metal[at as Site][NODE] == piece.owner)
        })
    }

    /// Others' off-grid pieces in reach, in this site's frame.
    fn pieces_around(&self, site: Site, net: Owner) -> Vec<Rect> {
        let mut rects = Vec::new();
        for (offset, near) in self.grid.around(site, self.table.reach) {
            let others = self.uncovered(near).filter(|piece| piece.owner != net);
            rects.extend(others.map(|piece| piece.rect.moved(offset * self.grid.pitch)));
        }
        rects
    }
}
