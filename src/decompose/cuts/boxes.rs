//! Areas held as short lists of rectangles, which is far quicker than booleans on polygons.

use crate::geometry::{Distance, Edge, Groups, Length, Placed, Rect, Shape, near_pairs_between};

pub(super) fn are_nearer(a: Rect, b: Rect, limit: i64) -> bool {
    let gaps = a.gaps(b);
    gaps.x.max(gaps.y) < limit && gaps.x * gaps.x + gaps.y * gaps.y < limit * limit
}

pub(super) fn any_nearer(first: &[Rect], second: &[Rect], limit: i64) -> bool {
    first.iter().any(|&a| second.iter().any(|&b| are_nearer(a, b, limit)))
}

/// What `holes` leave of `rects`, cut so that no overlap is added.
pub(super) fn less(rects: &[Rect], holes: &[Rect]) -> Vec<Rect> {
    let mut left = with_room_to_grow(rects);
    let hull = rects.iter().copied().reduce(Rect::hull).unwrap_or_default();
    for &hole in holes.iter().filter(|hole| hole.overlaps(hull)) {
        for index in (0..left.len()).rev() {
            let rect = left[index];
            if rect.overlaps(hole) {
                let gone = rect.between(hole);
                let around = [
                    Rect { right: gone.left, ..rect },
                    Rect { left: gone.right, ..rect },
                    Rect { bottom: rect.bottom, top: gone.bottom, ..gone },
                    Rect { bottom: gone.top, top: rect.top, ..gone },
                ];
                left.swap_remove(index);
                push_wide(&mut left, around, 1);
            }
        }
    }
    left
}

fn with_room_to_grow(rects: &[Rect]) -> Vec<Rect> {
    let mut list = Vec::with_capacity(rects.len() + 12);
    list.extend_from_slice(rects);
    list
}

/// Without branching, since which are wide enough is too random to predict.
#[inline]
fn push_wide(list: &mut Vec<Rect>, rects: [Rect; 4], width: i64) {
    let mut count = list.len();
    list.extend(rects);
    for rect in rects {
        list[count] = rect;
        count += usize::from(has_room(rect, width));
    }
    list.truncate(count);
}

pub(super) fn has_room(rect: Rect, width: i64) -> bool {
    rect.width().min(rect.height()) >= width
}

/// The largest rectangles, at least `width` each way, that lie in one of `rooms` and miss every
/// obstacle. Together they are all that can be drawn there without a narrow place, necks aside.
pub(super) fn rooms_without(rooms: &[Rect], obstacles: &[Rect], width: i64) -> Vec<Rect> {
    let (mut rooms, mut halves) = (with_room_to_grow(rooms), with_room_to_grow(&[]));
    for &obstacle in obstacles {
        rooms.retain(|&room| {
            let hit = room.overlaps(obstacle);
            if hit {
                let sides = [
                    Rect { right: obstacle.left, ..room },
                    Rect { left: obstacle.right, ..room },
                    Rect { top: obstacle.bottom, ..room },
                    Rect { bottom: obstacle.top, ..room },
                ];
                push_wide(&mut halves, sides, width);
            }
            !hit
        });
        while let Some(half) = halves.pop() {
            let covers = |rooms: &[Rect]| rooms.iter().any(|room| room.covers(half));
            if !covers(&halves) && !covers(&rooms) {
                rooms.push(half);
            }
        }
    }
    rooms
}

/// The largest rectangles, at least `width` each way, inside the union of `tiles`.
pub(super) fn rooms_in(tiles: &[Rect], width: i64) -> Vec<Rect> {
    let bounds = tiles.iter().copied().reduce(Rect::hull).filter(|&all| has_room(all, width));
    rooms_without(bounds.as_slice(), &less(bounds.as_slice(), tiles), width)
}

/// Sorts the rectangles, and drops each that lies in a recent one.
pub(super) fn tidy(rects: &mut Vec<Rect>) {
    const LOOK_BACK: usize = 8;
    rects.sort_unstable_by_key(|rect| (rect.left, -rect.right, rect.bottom, -rect.top));
    let mut kept = 0;
    for index in 0..rects.len() {
        let rect = rects[index];
        if !rects[..kept].iter().rev().take(LOOK_BACK).any(|earlier| earlier.covers(rect)) {
            rects[kept] = rect;
            kept += 1;
        }
    }
    rects.truncate(kept);
}

/// The pairs of edges that face each other across less than `width` of the shape. Two corners back to
/// back across a gap count too: some checkers flag them, so no cut or overlap is to make them.
pub(super) fn narrow_places(shape: &Shape, width: i64) -> Vec<[Edge; 2]> {
    let (limit, mut found) = (Distance::from(Length::whole(width)), Vec::new());
    let sees = |e: Edge, f: Edge| e.side_of(f.from) > 0 || e.side_of(f.to) > 0;
    let is_narrow = |e: Edge, f: Edge| sees(e, f) && sees(f, e) && e.distance_to(f) < limit;
    for (index, e) in shape.edges().enumerate() {
        shape.placed().each_edge_in(e.bounds().grown(width - 1), |other, f| {
            let opposed = index < other && e.vector().dot(f.vector()) < 0;
            let meet_at_a_point = || e.distance_to(f).is_zero() && e.to != f.from && f.to != e.from;
            if opposed && (meet_at_a_point() || is_narrow(e, f)) {
                found.push([e, f]);
            }
        });
    }
    found
}

/// Whether the shortest way from one edge to the other stays in the shape, and passes no gap.
pub(super) fn is_filled_between(shape: Placed, e: Edge, f: Edge) -> bool {
    let ways = [(e.from, f), (e.to, f), (f.from, e), (f.to, e)];
    let ways = ways.map(|(end, other)| Edge::new(end, other.nearest_point(end)));
    let way = ways.into_iter().min_by_key(|way| way.vector().dot(way.vector())).unwrap_or(e);
    let middle = way.bounds().centre();
    let mut is_filled = shape.touches_rect(Rect::spanning(middle, middle).grown(1));
    shape.each_edge_in(way.bounds(), |_, edge| {
        is_filled &= edge == e || edge == f || !edge.crosses(way)
    });
    is_filled
}

/// The pairs, one of each list and in order, whose bounds touch and that are `related`.
pub(super) fn pairs<A: Sync, B: Sync>(
    (first, first_bounds): (&[A], impl Fn(&A) -> Rect + Sync),
    (second, second_bounds): (&[B], impl Fn(&B) -> Rect + Sync),
    related: impl Fn(&A, &B) -> bool + Sync,
) -> Vec<(u32, u32)> {
    let mut found = near_pairs_between(
        (first.len(), |a| first_bounds(&first[a])),
        (second.len(), |b| second_bounds(&second[b])),
        0,
        |a, b| related(&first[a as usize], &second[b as usize]).then_some((a, b)),
    );
    found.sort_unstable();
    found
}

/// By rectangle of the first list, those of the second that are `related` to it.
pub(super) fn meeting(
    first: &[Rect],
    second: &[Rect],
    related: fn(Rect, Rect) -> bool,
) -> Groups<Rect> {
    let pairs = pairs((first, |&it| it), (second, |&it| it), |&a, &b| related(a, b));
    Groups::new(first.len(), pairs.iter().map(|&(a, b)| (a, second[b as usize])))
}

/// By shape of the first list, the positions in the second of those that are `related` to it.
pub(super) fn shapes_meeting(
    first: &[Shape],
    second: &[Shape],
    related: fn(Placed, Placed) -> bool,
) -> Groups {
    let pairs = pairs((first, Shape::bounds), (second, Shape::bounds), |a, b| {
        related(a.placed(), b.placed())
    });
    Groups::new(first.len(), pairs.iter().copied())
}
