//! Edmonds' alternating trees, all grown at once. Outer regions grow, inner ones shrink, and the rest are matched.

use smallvec::SmallVec;

use super::moats::Moats;
use super::regions::{Event, Link, NONE, Regions};
use crate::colour::two::dual::Dual;

/// An outermost region's place in the matching.
#[derive(Clone, Copy, Default)]
struct Member {
    /// None for the root of a tree.
    mate: Option<Link>,
    /// From an inner region to the outer one above it.
    parent: Link,
    /// Named after the odd face that it began with. `NONE` outside all trees.
    tree: u32,
    is_marked: bool,
}

pub(super) struct Trees<'a> {
    regions: Regions<'a>,
    /// By label.
    members: Vec<Member>,
    /// By tree, the labels that have joined it. Some may have left since.
    joined: Vec<SmallVec<[u32; 4]>>,
    unmatched: usize,
}

impl<'a> Trees<'a> {
    pub(super) fn new(dual: &'a Dual) -> Option<Self> {
        let (regions, faces) = (Regions::new(dual)?, 0..dual.odd.len() as u32);
        Some(Self {
            members: faces.clone().map(|tree| Member { tree, ..Member::default() }).collect(),
            joined: faces.map(|root| SmallVec::from_slice(&[root])).collect(),
            unmatched: regions.outermost().count(),
            regions,
        })
    }

    pub(super) fn solve(mut self, work: u64) -> Option<(Vec<bool>, Moats)> {
        while self.unmatched > 0 {
            match self.regions.next_event().filter(|_| self.regions.work <= work)? {
                Event::Collision(link) => self.collide(link)?,
                Event::Collapse(label) => self.collapse(label)?,
            }
        }
        let is_first =
            |link: &Link| self.regions.label_of(link.from) < self.regions.label_of(link.to);
        let mates = self.regions.outermost().filter_map(|label| self.members[label as usize].mate);
        Some((self.regions.edges_of(mates.filter(is_first).collect()), self.regions.moats()))
    }

    /// The member that holds an odd face. None for the boundary.
    fn at(&mut self, face: u32) -> Option<&mut Member> {
        self.members.get_mut(self.regions.label_of(face) as usize)
    }

    /// Puts the region that holds a face in a tree, or at a rate of 0 in none.
    fn place(&mut self, face: u32, tree: u32, rate: i8) {
        let label = self.regions.label_of(face);
        self.members[label as usize].tree = tree;
        self.joined.get_mut(tree as usize).into_iter().for_each(|joined| joined.push(label));
        self.regions.set_rate(label, rate);
    }

    fn pair(&mut self, link: Link) {
        for link in [link, link.reversed()] {
            self.at(link.from).into_iter().for_each(|member| member.mate = Some(link));
        }
    }

    fn collide(&mut self, link: Link) -> Option<()> {
        let tree = self.at(link.from)?.tree;
        match self.at(link.to).copied() {
            Some(other) if other.tree == tree => return self.form_blossom(link),
            Some(other) if other.tree != NONE => self.augment(link.to)?,
            Some(Member { mate: Some(mate), .. }) if self.at(mate.to).is_some() => {
                self.at(link.to)?.parent = link.reversed();
                self.place(link.to, tree, -1);
                self.place(mate.to, tree, 1);
                return Some(());
            }
            // The boundary, or a region that can give up its link to the boundary.
            _ => {}
        }
        self.augment(link.from)?;
        self.pair(link);
        Some(())
    }

    /// Frees the outer region at a face for a new mate, by matching the way to its root anew. The tree falls apart.
    fn augment(&mut self, face: u32) -> Option<()> {
        let Member { mut mate, tree, .. } = *self.at(face)?;
        while let Some(link) = mate {
            let parent = self.at(link.to)?.parent;
            mate = self.at(parent.to)?.mate;
            self.pair(parent);
        }
        for label in std::mem::take(&mut self.joined[tree as usize]) {
            if self.members[label as usize].tree == tree {
                self.place(label, NONE, 0);
            }
        }
        self.unmatched -= 1;
        Some(())
    }

    /// The link joins two outer regions of one tree.
    fn form_blossom(&mut self, link: Link) -> Option<()> {
        // Both ends climb in turn, so that neither goes far beyond the base, where they meet.
        let (mut ways, mut ends) = ([Vec::new(), Vec::new()], [link.from, link.to]);
        let (mut marked, mut side) = (Vec::new(), 0);
        let base = loop {
            let label = self.regions.label_of(ends[side]);
            if std::mem::replace(&mut self.members[label as usize].is_marked, true) {
                break label;
            }
            marked.push(label);
            if let Some(mate) = self.members[label as usize].mate {
                let parent = self.at(mate.to)?.parent;
                ways[side].extend([mate, parent]);
                ends[side] = parent.to;
            } else {
                ends[side] = NONE;
            }
            side ^= usize::from(ends[side ^ 1] != NONE);
        };
        marked.into_iter().for_each(|label| self.members[label as usize].is_marked = false);

        let below_base = |link: &Link| self.regions.label_of(link.from) != base;
        let [up, down] = ways.map(|way| way.into_iter().take_while(below_base).collect::<Vec<_>>());
        let down = down.into_iter().rev().chain([link]).map(Link::reversed);
        let cycle: Vec<Link> = up.into_iter().chain(down).collect();
        let Member { mate, tree, .. } = self.members[base as usize];
        for link in &cycle {
            self.at(link.from)?.tree = NONE;
        }
        let blossom = self.regions.form_blossom(&cycle);
        self.members[blossom as usize].mate = mate;
        self.place(link.from, tree, 1);
        Some(())
    }

    /// An inner region has shrunk to nothing.
    fn collapse(&mut self, label: u32) -> Option<()> {
        let Member { mate, parent, tree, .. } = self.members[label as usize];
        let mate = mate?;
        let Some(mut cycle) = self.regions.expand_blossom(label) else {
            // The regions above and below a lone face now meet there.
            let path = self.regions.join(mate.path, parent.path);
            return self.form_blossom(Link { from: mate.to, to: parent.to, path });
        };
        // The tree goes on from the parent's child to the mate's, along the even side of the cycle.
        let place_of = |cycle: &[Link], face| {
            cycle
                .iter()
                .position(|it| self.regions.label_of(it.from) == self.regions.label_of(face))
        };
        let entry = place_of(&cycle, parent.from)?;
        cycle.rotate_left(entry);
        let mut exit = place_of(&cycle, mate.from)?;
        if exit % 2 == 1 {
            cycle = cycle.into_iter().rev().map(Link::reversed).collect();
            exit = cycle.len() - exit;
        }
        let mut above = parent;
        for &[to_outer, to_inner] in cycle[..exit].as_chunks().0 {
            self.at(above.from)?.parent = above;
            self.pair(to_outer);
            self.place(to_outer.from, tree, -1);
            self.place(to_outer.to, tree, 1);
            above = to_inner.reversed();
        }
        self.at(above.from)?.parent = above;
        self.pair(mate);
        self.place(mate.from, tree, -1);
        for &link in cycle[exit..].iter().skip(1).step_by(2) {
            self.pair(link);
            self.place(link.from, NONE, 0);
            self.place(link.to, NONE, 0);
        }
        Some(())
    }
}
