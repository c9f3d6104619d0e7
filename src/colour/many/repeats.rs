//! Two polygons pay for one conflict, however many of their pieces meet. So a broken edge is free if
//! its colour runs on, in both features, to the ends of an earlier edge between them.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::features::Trees;
use super::tables::Scope;
use crate::colour::{Node, Problem};

/// The most pieces that one edge's term looks at beyond its own ends: at first, and once that has proved too few.
const PIECES: [usize; 2] = [4, 9];
/// Two features that meet in more places are followed only this far back.
const EARLIER: usize = 256;

/// Where an edge's term cannot be exact within those limits.
#[derive(Clone, Copy)]
pub(super) enum Doubt<'c> {
    /// No answer weighs more than it costs, so a bound holds. These pairs of features, by their roots,
    /// are looked at more closely.
    Excuses(&'c FxHashSet<[Node; 2]>),
    /// No answer weighs less, so no conflict slips through.
    Charges,
}

/// Sets of pieces. The edge is free if all of one set have its colour, and so always if one is empty.
pub(super) type Excuses = SmallVec<[Scope; 3]>;

/// For the last of these edges, which all join the same two features.
pub(super) fn excuses(problem: &Problem, trees: &Trees, edges: &[u32], doubt: Doubt) -> Excuses {
    let ends = |&edge: &u32| [problem.edges[edge as usize].a, problem.edges[edge as usize].b];
    let (own, earlier) = (ends(&edges[edges.len() - 1]), &edges[..edges.len() - 1]);
    let roots = own.map(|it| trees.of(it).root);
    let (excuses, most) = match doubt {
        Doubt::Excuses(closely) => (true, PIECES[usize::from(closely.contains(&roots))]),
        Doubt::Charges => (false, PIECES[0]),
    };
    let always = || Excuses::from_iter([Scope::new()]);
    if earlier.len() > EARLIER && excuses {
        return always();
    }
    let earlier = earlier.iter().rev().take(EARLIER).map(ends).flat_map(|[a, b]| [[a, b], [b, a]]);
    let mut earlier: SmallVec<[[Node; 2]; 8]> =
        earlier.filter(|it| trees.of(it[0]).root == trees.of(own[0]).root).collect();
    let apart = |a: Node, b: Node| trees.of(a).depth.abs_diff(trees.of(b).depth);
    earlier.sort_by_key(|it| apart(it[0], own[0]) + apart(it[1], own[1]));

    // Round a ring, the colour may run on by another way than the tree's.
    let is_unsure = excuses && own.iter().any(|&it| trees.root(it).is_ring);
    let (mut nearest, mut sets) = (SmallVec::<[[Node; 2]; 8]>::new(), Excuses::new());
    for other in earlier {
        let is_on_way =
            |it: &[Node; 2]| (0..2).all(|end| trees.is_between(it[end], [own[end], other[end]]));
        if !is_unsure && nearest.iter().any(is_on_way) {
            continue;
        }
        nearest.push(other);
        let ways = (0..2).flat_map(|end| trees.path([own[end], other[end]]));
        let mut set: Scope = ways.filter(|it| !own.contains(it)).take(most + 1).collect();
        if set.len() > most && !excuses {
            continue;
        }
        if set.len() > most || is_unsure {
            set = other.into_iter().filter(|it| !own.contains(it)).collect();
        }
        let is_within = |small: &Scope, large: &Scope| small.iter().all(|it| large.contains(it));
        if !sets.iter().any(|known| is_within(known, &set)) {
            sets.retain(|known| !is_within(&set, known));
            sets.push(set);
        }
        if sets.len() > 4 * most {
            break;
        }
    }
    while pieces(&sets) > most || sets.len() > 4 * most {
        if excuses {
            return always();
        }
        sets.pop();
    }
    sets
}

fn pieces(sets: &Excuses) -> usize {
    let mut all: SmallVec<[Node; 16]> = sets.iter().flatten().copied().collect();
    all.sort_unstable();
    all.dedup();
    all.len()
}
