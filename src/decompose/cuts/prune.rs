//! Of the bands proposed for a feature, keeps those that part one zone from another.

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::rules::StitchRules;
use crate::geometry::{Distance, Groups, Length};

/// Two items of a feature that are close. Items are its fragments and then its bands, worst band last.
#[derive(Clone, Copy)]
pub(super) struct Contact {
    items: [u32; 2],
    touch: bool,
    /// Nearer than a cut is long.
    near: bool,
    /// As bands, they would leave too short a piece between them.
    crowd: bool,
}

impl Contact {
    fn crowding(rules: &StitchRules) -> i64 {
        if rules.is_split { rules.mask_width } else { rules.width - 2 * rules.length }
    }

    /// Items this far apart have no contact.
    pub fn range(rules: &StitchRules) -> Length {
        Length::whole(rules.length.max(Self::crowding(rules)))
    }

    pub fn new(rules: &StitchRules, items: [u32; 2], distance: Distance) -> Self {
        let (touch, below) = (distance.is_zero(), |n| distance.is_below(Length::whole(n)));
        Self {
            items,
            touch,
            near: below(rules.length),
            crowd: touch || below(Self::crowding(rules)),
        }
    }
}

pub(super) struct Pruned {
    pub pieces: usize,
    /// By item, the pieces that hold it: two different ones for a band that is kept.
    pub holders: Vec<[u32; 2]>,
    /// Pieces that face each other across less than the length of a cut, and so must not differ.
    pub ties: Vec<[u32; 2]>,
}

impl Pruned {
    /// By piece, its items.
    pub fn members(&self) -> Groups {
        let held = self.holders.iter().zip(0..).flat_map(|(&[a, b], item)| {
            std::iter::once((a, item)).chain((a != b).then_some((b, item)))
        });
        Groups::new(self.pieces, held)
    }
}

/// `zoned` says of each fragment whether it meets a zone. Where bands may lie within reach, `reaching`
/// holds the neighbours that reach each item. `None` if no band is kept.
pub(super) fn prune(
    zoned: &[bool],
    reaching: Option<&Groups>,
    bands: usize,
    contacts: &[Contact],
) -> Option<Pruned> {
    let items = zoned.len() + bands;
    let mut is_cut: Vec<bool> = (0..items).map(|item| item >= zoned.len()).collect();
    for contact in contacts.iter().filter(|contact| contact.crowd) {
        let [a, b] = contact.items.map(|item| item as usize);
        is_cut[b] &= !is_cut[a];
    }
    let mut joined = UnionFind::new(items);
    loop {
        let sides = sides_of_cuts(&mut joined, &is_cut, zoned.len(), contacts);
        if !drop_useless(&mut joined, &mut is_cut, zoned, &sides)
            && !reaching.is_some_and(|it| drop_outdone(&joined, &mut is_cut, it, &sides))
        {
            return is_cut.contains(&true).then(|| number(joined, &is_cut, &sides, contacts));
        }
    }
}

type Sides = SmallVec<[u32; 2]>;

/// Joins what touches and is no cut, and finds what each band then lies between.
fn sides_of_cuts(
    joined: &mut UnionFind<u32>,
    is_cut: &[bool],
    fragments: usize,
    contacts: &[Contact],
) -> Vec<Sides> {
    let touching = contacts.iter().filter(|contact| contact.touch).map(|contact| contact.items);
    for [a, b] in touching.clone().filter(|&[a, b]| !is_cut[a as usize] && !is_cut[b as usize]) {
        joined.union(a, b);
    }
    let mut sides = vec![Sides::new(); is_cut.len() - fragments];
    for [band, other] in touching.flat_map(|[a, b]| [[a, b], [b, a]]) {
        if is_cut[band as usize] {
            let (side, known) = (joined.find_mut(other), &mut sides[band as usize - fragments]);
            if !known.contains(&side) {
                known.push(side);
            }
        }
    }
    sides
}

/// Drops the bands that part nothing, that lead to a dead end, or that only follow another.
fn drop_useless(
    joined: &mut UnionFind<u32>,
    is_cut: &mut [bool],
    zoned: &[bool],
    sides: &[Sides],
) -> bool {
    // A zone counts as so many cuts that its piece is always worth having.
    const ZONE: u32 = 1 << 30;
    let mut weight = vec![0u32; is_cut.len()];
    for fragment in (0..zoned.len()).filter(|&fragment| zoned[fragment]) {
        weight[joined.find_mut(fragment as u32) as usize] = ZONE;
    }
    sides.iter().flatten().for_each(|&side| weight[side as usize] += 1);
    let mut dropped = false;
    for (band, sides) in sides.iter().enumerate().rev() {
        let item = zoned.len() + band;
        if !is_cut[item] {
            continue;
        }
        if let [a, b] = sides[..] {
            let [a, b] = [a, b].map(|side| joined.find_mut(side));
            let weights = [a, b].map(|side| weight[side as usize]);
            if a != b && weights[0].min(weights[1]) > 2 {
                continue;
            }
            joined.union(a, b);
            let both = if a == b { weights[0] } else { weights[0] + weights[1] };
            weight[joined.find_mut(a) as usize] = both.saturating_sub(2);
        }
        (is_cut[item], dropped) = (false, true);
    }
    dropped
}

/// Drops the bands that part no neighbours: those before a dead end that only their own neighbours
/// reach, and those whose neighbours reach all as far as the next band.
fn drop_outdone(
    joined: &UnionFind<u32>,
    is_cut: &mut [bool],
    reaching: &Groups,
    sides: &[Sides],
) -> bool {
    let (items, first) = (is_cut.len(), is_cut.len() - sides.len());
    let whole = (0..items as u32).filter(|&item| !is_cut[item as usize]);
    let members = Groups::new(items, whole.map(|item| (joined.find(item), item)));
    let ends = sides
        .iter()
        .zip(first as u32..)
        .flat_map(|(it, band)| it.iter().map(move |&side| (side, band)));
    let (bands_of, mut is_changed) = (Groups::new(items, ends), vec![false; items]);
    for (band, sides) in sides.iter().enumerate().rev().map(|it| (first + it.0, it.1)) {
        let is_spare = |&side: &u32| {
            let (members, bands) = (&members[side as usize], &bands_of[side as usize]);
            let mut neighbours = members.iter().chain(bands).flat_map(|&it| &reaching[it as usize]);
            bands.len() <= 2 && neighbours.all(|it| reaching[band].contains(it))
        };
        if !sides.iter().any(|&side| is_changed[side as usize]) && sides.iter().any(is_spare) {
            is_cut[band] = false;
            sides.iter().for_each(|&side| is_changed[side as usize] = true);
        }
    }
    is_changed.contains(&true)
}

fn number(
    mut joined: UnionFind<u32>,
    is_cut: &[bool],
    sides: &[Sides],
    contacts: &[Contact],
) -> Pruned {
    let fragments = is_cut.len() - sides.len();
    let (mut piece_of, mut pieces) = (vec![u32::MAX; is_cut.len()], 0);
    let mut piece = |item: u32| {
        let number = &mut piece_of[joined.find_mut(item) as usize];
        if *number == u32::MAX {
            *number = pieces;
            pieces += 1;
        }
        *number
    };
    let holders_of = |item: usize| match is_cut[item] {
        true => [0, 1].map(|side| piece(sides[item - fragments][side])),
        false => [piece(item as u32); 2],
    };
    let holders: Vec<[u32; 2]> = (0..is_cut.len()).map(holders_of).collect();
    let mut ties = Vec::new();
    for contact in contacts.iter().filter(|contact| contact.near) {
        let [first, second] = contact.items.map(|item| holders[item as usize]);
        if !first.iter().any(|piece| second.contains(piece)) {
            ties.extend(first.into_iter().flat_map(|a| second.map(|b| [a, b])));
        }
    }
    Pruned { pieces: pieces as usize, holders, ties }
}
