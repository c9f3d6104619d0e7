//! From a net's steps, vias and terminals to its shapes.

use super::access::Access;
use super::grid::{ABOVE, BELOW, Element, Grid, Place, STEP};
use super::nets::{Net, Owner};
use super::rects::{are_joined, is_nearer};
use super::terminal::{Entry, Via};
use crate::geometry::{Point, Rect, RectIndex};

/// One net's way through the grid.
#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    pub elements: Vec<Element>,
    pub terminals: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Route {
    pub tree: Tree,
    /// Centre lines, with their levels.
    pub wires: Vec<(usize, [Point; 2])>,
    pub vias: Vec<Via>,
    /// The metal that neither a wire nor a via's pad gives, with its level.
    pub patches: Vec<(usize, Rect)>,
    /// All of it, by layer. Pads that lie inside pins are left out.
    pub shapes: Vec<Vec<Rect>>,
}

/// A stretch of one track, in its level's frame.
#[derive(Clone, Copy)]
struct Stretch {
    place: Place,
    line: Rect,
    pad: Option<Rect>,
}

impl Route {
    pub fn new(grid: &Grid, access: &Access, net: &Net, mut tree: Tree) -> Self {
        let mut route = Self { shapes: vec![Vec::new(); grid.layers()], ..Self::default() };
        let mut stretches = Vec::new();
        let mut add = |place: Place, end: Point, pad: Option<Rect>| {
            let level = &grid.levels[place.level];
            let line = level.turned(Rect::spanning(grid.centre(place), end));
            stretches.push(Stretch { place, line, pad: pad.map(|pad| level.turned(pad)) });
        };
        tree.elements.sort_unstable();
        tree.elements.dedup();
        let mut nodes =
            Vec::from_iter(tree.terminals.iter().map(|&it| grid.site(access.terminals[it].place)));
        for &(site, kind) in &tree.elements {
            let (place, at) = (grid.place(site), grid.centre(grid.place(site)));
            let end = if kind == STEP { grid.ahead(place) } else { grid.beyond(place, ABOVE) };
            let end = end.expect("an element that leads nowhere is never open");
            nodes.extend([site, grid.site(end)]);
            if kind == STEP {
                add(place, grid.centre(end), None);
            } else {
                let pads = grid.stack.cuts[place.level].pads;
                add(place, at, Some(pads[BELOW].moved(at)));
                add(end, at, Some(pads[ABOVE].moved(at)));
                route.vias.push(Via { level: place.level, at, pad: pads[BELOW] });
            }
        }
        nodes.sort_unstable();
        tree.terminals.extend(access.terminals_of(&net.pins).filter(|&index| {
            let terminal = &access.terminals[index];
            terminal.entry == Entry::ForcedStub
                && nodes.binary_search(&grid.site(terminal.place)).is_ok()
        }));
        tree.terminals.sort_unstable();
        tree.terminals.dedup();
        for terminal in tree.terminals.iter().map(|&index| &access.terminals[index]) {
            let Entry::Landing { via, sticks_out } = terminal.entry else {
                add(terminal.place, terminal.end, None);
                continue;
            };
            let pad = terminal.upper_pad(grid, via);
            add(terminal.place, terminal.end, Some(pad));
            route.vias.push(via);
            route.patches.extend((via.at != terminal.end).then_some((terminal.place.level, pad)));
            route.shapes[0].extend(sticks_out.then(|| via.pad.moved(via.at)));
        }
        route.vias.sort_unstable();
        route.vias.dedup();
        for via in &route.vias {
            route.shapes[2 * via.level + 1].push(grid.stack.cuts[via.level].square.moved(via.at));
        }
        route.join(grid, stretches);
        Self { tree, ..route }
    }

    /// Stretches that would leave less than the space between them make one run.
    fn join(&mut self, grid: &Grid, mut stretches: Vec<Stretch>) {
        let metal = |it: &Stretch| {
            let wire = it.line.grown(grid.levels[it.place.level].half_width);
            wire.hull(it.pad.unwrap_or(wire))
        };
        stretches.sort_unstable_by_key(|it| (it.place.level, it.place.track, metal(it).left));
        for mut track in stretches
            .chunk_by(|a, b| (a.place.level, a.place.track) == (b.place.level, b.place.track))
        {
            while let Some(first) = track.first() {
                let (space, mut end) =
                    (grid.stack.space(2 * first.place.level), metal(first).right);
                let joined = track.iter().map(metal).take_while(|next| {
                    let joins = next.left - end < space;
                    end = end.max(next.right);
                    joins
                });
                let run;
                (run, track) = track.split_at(joined.count());
                self.draw(grid, run);
            }
        }
    }

    fn draw(&mut self, grid: &Grid, run: &[Stretch]) {
        let (index, level) = (run[0].place.level, &grid.levels[run[0].place.level]);
        let line = run.iter().fold(run[0].line, |line, it| line.hull(it.line));
        let wire = line.grown(level.half_width);
        let pads = run.iter().filter_map(|it| it.pad);
        let (narrow, wide): (Vec<Rect>, Vec<Rect>) =
            pads.partition(|pad| pad.height() == wire.height());
        let mut patches = Vec::new();
        if line.width() > 0 {
            self.wires.push((index, [line.low(), line.high()].map(|it| level.turned_point(it))));
        } else if narrow.is_empty() && wide.is_empty() {
            patches.push(wire);
        }
        for (nth, &pad) in wide.iter().enumerate() {
            let space = grid.stack.space(2 * index);
            let near = wide[nth + 1..].iter().filter(|next| (1..space).contains(&next.gaps(pad).x));
            patches.extend(near.map(|next| next.between(pad)));
        }
        self.patches.extend(patches.iter().map(|&patch| (index, level.turned(patch))));
        patches.retain(|&patch| patch != wire);
        let body = narrow.into_iter().fold(wire, Rect::hull);
        self.shapes[2 * index]
            .extend([body].into_iter().chain(wide).chain(patches).map(|it| level.turned(it)));
    }

    pub fn each_shape(&self) -> impl Iterator<Item = (usize, Rect)> {
        self.shapes
            .iter()
            .enumerate()
            .flat_map(|(layer, rects)| rects.iter().map(move |&it| (layer, it)))
    }

    /// Along the centre lines.
    pub fn length(&self) -> i64 {
        self.wires.iter().map(|&(_, [from, to])| (to - from).manhattan()).sum()
    }

    /// Where it comes too near to itself, or what joins its stretches too near to a fixed shape.
    pub fn flaws(&self, grid: &Grid, access: &Access, net: Owner) -> Vec<(usize, Rect)> {
        let mut flaws = Vec::new();
        for (layer, rects) in self.shapes.iter().enumerate() {
            let (space, index) = (grid.stack.space(layer), RectIndex::new(rects.iter().copied()));
            for (nth, &rect) in rects.iter().enumerate() {
                let (pins, others): (Vec<_>, Vec<_>) =
                    access.fixed[layer].nearer_than(rect, space).partition(|it| it.owner == net);
                flaws.extend(others.iter().map(|other| (layer, other.rect.between(rect))));
                let near = || index.touching(rect.grown(space));
                for other in near().filter(|&it| it > nth && is_nearer(rects[it], rect, space)) {
                    let covers = near().map(|it| rects[it]).chain(pins.iter().map(|it| it.rect));
                    if layer % 2 == 1 || !are_joined(rect, rects[other], covers) {
                        flaws.push((layer, rect.between(rects[other])));
                    }
                }
            }
        }
        flaws
    }
}
