//! Makes room in the parents of cells that grew: along each row, what comes later moves on.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::db::{Cell, CellId, Layout};
use crate::deck::Deck;
use crate::gds_layer::GdsLayer;
use crate::geometry::{Point, Rect, RectIndex};

/// The outline of each cell that has one, before and after.
pub(super) type Outlines = FxHashMap<CellId, [Rect; 2]>;

/// By instance: how far its origin moves, and how much its columns and rows spread in all.
pub(super) type Shifts = Vec<[Point; 3]>;

pub(super) struct Room {
    pub shifts: Shifts,
    /// Of the instances, before and after.
    pub hulls: Option<[Rect; 2]>,
    /// Where one that became taller runs into another, since rows do not move up.
    pub collisions: Vec<Rect>,
    /// Where two that abutted with their tops in line no longer do, which would break their rails.
    pub steps: Vec<Rect>,
}

pub(super) fn make_room(parent: &Cell, outlines: &Outlines) -> Room {
    let mut shifts = vec![[Point::ORIGIN; 3]; parent.instances.len()];
    let mut boxes = Vec::new();
    for (index, instance) in parent.instances.iter().enumerate() {
        let Some(outline) = outlines.get(&instance.cell) else { continue };
        let [old, new] = outline.map(|rect| instance.transform.apply_to_rect(rect));
        let (counts, mut growth) =
            (instance.counts(), new.high() - new.low() - (old.high() - old.low()));
        let mut whole = old;
        // An array's pitch grows by what its gaps cannot take up.
        for (line, member) in [[1, 0], [0, 1]].into_iter().enumerate().filter(|l| counts[l.0] > 1) {
            let pitch = instance.member(member).apply_to_rect(outline[0]).low() - old.low();
            let more = |pitch: i64, old: i64, new: i64| {
                pitch.signum() * (new - pitch.abs().max(old)).max(0)
            };
            let more = Point::new(
                more(pitch.x, old.width(), new.width()),
                more(pitch.y, old.height(), new.height()),
            );
            let last = i64::from(counts[line]) - 1;
            shifts[index][1 + line] = more * (last + 1);
            shifts[index][0] = shifts[index][0] - Point::new(more.x.min(0), more.y.min(0)) * last;
            growth = growth + Point::new(more.x.abs(), more.y.abs()) * last;
            whole = whole.hull(whole.moved(pitch * last));
        }
        // A mirrored cell grows towards the left, so it is set back to where it began.
        shifts[index][0] = shifts[index][0] + old.low() - new.low();
        boxes.push((index, whole, Rect::spanning(whole.low(), whole.high() + growth)));
    }
    boxes.sort_by_key(|&(index, old, _)| (old.left, index));
    // From each height up: where the latest box there ended, before and after.
    let mut skyline: BTreeMap<i64, Option<(i64, i64)>> = BTreeMap::new();
    for (index, old, new) in &mut boxes {
        for height in [old.bottom, old.top] {
            let below = skyline.range(..=height).next_back().and_then(|step| *step.1);
            skyline.insert(height, below);
        }
        let before = skyline.range(old.bottom..old.top).filter_map(|step| *step.1);
        let push = before.map(|(was, is)| is - old.left.max(was)).max().unwrap_or(0).max(0);
        *new = new.moved(Point::new(push, 0));
        shifts[*index][0].x += push;
        let covered: Vec<i64> = skyline.range(old.bottom..old.top).map(|step| *step.0).collect();
        covered.iter().for_each(|height| _ = skyline.remove(height));
        skyline.entry(old.bottom).or_insert(Some((old.right, new.right)));
    }
    let hulls = boxes.iter().map(|&(_, old, new)| [old, new]);
    let hulls = hulls.reduce(|a, b| [a[0].hull(b[0]), a[1].hull(b[1])]);
    Room { shifts, hulls, collisions: collisions(&boxes), steps: steps(&boxes) }
}

fn steps(boxes: &[(usize, Rect, Rect)]) -> Vec<Rect> {
    let index = RectIndex::new(boxes.iter().map(|&(_, old, _)| old));
    let taller = boxes.iter().filter(|(_, old, new)| new.height() > old.height());
    let step = |&(_, old, new): &(usize, Rect, Rect)| {
        let mut near = index.touching(old).map(|other| boxes[other]);
        near.any(|other| other.1.top == old.top && other.2.top != new.top).then_some(new.grown(-1))
    };
    taller.filter_map(step).collect()
}

fn collisions(boxes: &[(usize, Rect, Rect)]) -> Vec<Rect> {
    let index = RectIndex::new(boxes.iter().map(|&(_, _, new)| new));
    let taller = boxes.iter().filter(|(_, old, new)| new.height() > old.height());
    let collision = |&(_, old, new): &(usize, Rect, Rect)| {
        let mut near = index.touching(new).map(|other| boxes[other]);
        near.find(|other| new.overlaps(other.2) && !old.overlaps(other.1))?.2.intersection(new)
    };
    taller.filter_map(collision).collect()
}

/// By cell that changes or holds one that does: where something in it moves.
pub(super) type Movements = FxHashMap<CellId, Vec<Rect>>;

pub(super) fn movements(
    layout: &Layout,
    parent: CellId,
    shifts: &Shifts,
    below: &Movements,
) -> Vec<Rect> {
    let mut places = Vec::new();
    for (instance, &[by, columns, rows]) in layout.cells[parent].instances.iter().zip(shifts) {
        let within = below.get(&instance.cell).map_or(&[][..], Vec::as_slice);
        if [by, columns, rows] != [Point::ORIGIN; 3] {
            let old = within.iter().copied().chain(layout.bounds(instance.cell)).reduce(Rect::hull);
            let moves = [by, by + columns, by + rows, by + columns + rows];
            let old = old.map(|old| instance.cover(old));
            places.extend(
                old.map(|old| moves.map(|by| old.moved(by)).into_iter().fold(old, Rect::hull)),
            );
        } else if !within.is_empty() {
            let members = instance.transforms();
            places
                .extend(members.flat_map(|it| within.iter().map(move |&at| it.apply_to_rect(at))));
        }
    }
    places
}

/// The audit sees only the connections that the deck states. So nothing may move beneath what the
/// parent has on any other layer: its shapes, its labels, and cells without an outline, such as vias.
/// Gives the first such layer, and what would move beneath it.
pub(super) fn stranded(
    deck: &Deck,
    layout: &Layout,
    parent: CellId,
    shifts: &Shifts,
    movements: &Movements,
) -> Option<(GdsLayer, Vec<Rect>)> {
    let connected = deck.connects.iter().flat_map(|it| [it.lower, it.cut, it.upper]);
    let coloured = deck.rules.iter().filter_map(|rule| Some(rule.colouring()?.layer));
    let outline = deck.outline.map(|outline| outline.layer);
    let stated = deck.drawn_under(connected.chain(coloured).chain(outline));
    let is_unstated = |layer: GdsLayer| stated.iter().all(|it| !it.1.matches(layer));
    let (cell, moving) = (&layout.cells[parent], &movements[&parent]);
    let index = RectIndex::new(moving.iter().copied());
    let beneath = |at: Rect| index.touching(at).map(|place| moving[place]);

    let shapes = layout.own_shapes(parent).filter(|it| is_unstated(it.0));
    let shapes = shapes.flat_map(|(layer, shape)| {
        // What moves wholly within a box, such as a marker over the whole design, keeps its relation to it.
        let holds = move |at| shape.shape.is_rectangle() && shape.bounds().covers(at);
        let met = beneath(shape.bounds()).filter(move |&at| shape.touches_rect(at) && !holds(at));
        met.map(move |at| (layer, at))
    });
    let labels = cell.labels.iter().filter(|label| {
        let mut named = cell.layers().filter(|it| it.layer == label.layer.layer).peekable();
        named.peek().is_some() && named.all(is_unstated)
    });
    let labels =
        labels.flat_map(|it| beneath(Rect::spanning(it.at, it.at)).map(|at| (it.layer, at)));
    let outlines = deck.drawn_under(outline);
    let vias = cell.instances.iter().zip(shifts).filter_map(|(instance, shift)| {
        let child = &layout.cells[instance.cell];
        // A via may be pushed along with a row, though not as far as what it lands on.
        let stays = outline.is_some() || *shift == [Point::ORIGIN; 3];
        (stays
            && !movements.contains_key(&instance.cell)
            && outlines.iter().all(|it| child.count_on(it.1) == 0))
        .then_some(())?;
        let (layer, bounds) =
            (child.layers().find(|&it| is_unstated(it))?, layout.bounds(instance.cell)?);
        // Where the deck names no outline, a neighbour in the row is told from a via by its middle.
        let middle = Rect::spanning(bounds.centre(), bounds.centre());
        let bounds = if outline.is_some() { bounds } else { middle };
        let met = instance.transforms().flat_map(move |it| beneath(it.apply_to_rect(bounds)));
        Some(met.map(move |at| (layer, at)))
    });
    let found: BTreeSet<(GdsLayer, Rect)> = shapes.chain(labels).chain(vias.flatten()).collect();
    Some((found.first()?.0, found.iter().map(|it| it.1).collect()))
}
