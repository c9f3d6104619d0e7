//! A feature's pieces and the joints between them, made safe for any choice of joints.

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::Knife;
use super::given::Given;
use super::slanted::Stretch;
use crate::geometry::{Features, Groups, Region, Shape, near_pairs};

/// Pieces that are near each other and more joints apart than this are made one piece.
const LONGEST_PATH: usize = 8;

/// A candidate cut.
pub(super) struct Joint {
    /// What both pieces hold: a stitch's least overlap, or a split's partial shifters.
    pub band: Shape,
    pub sides: [u32; 2],
    /// In a feature that is not rectilinear, where the band lies along its wire.
    pub stretch: Option<Box<Stretch>>,
}

impl Joint {
    pub fn new(band: Shape, sides: [u32; 2]) -> Self {
        Self { band, sides, stretch: None }
    }
}

type Path = SmallVec<[u32; 4]>;

/// Two pieces of one feature within reach of each other. With no cut on the path between them they
/// are one polygon, and with one they differ; two would leave them apart on one mask.
#[derive(Clone)]
pub(super) struct Rivals {
    pub pieces: [u32; 2],
    pub path: Path,
}

#[derive(Default)]
pub(super) struct Plan {
    /// Each includes the bands of its joints.
    pub pieces: Vec<Shape>,
    pub joints: Vec<Joint>,
    pub rivals: Vec<Rivals>,
    /// For a feature that the anchors have already cut.
    pub given: Option<Given>,
}

/// A spanning tree of the pieces, in which some joints are welded shut.
struct Tree {
    /// By piece: its parent, and the joint to it.
    up: Vec<(u32, u32)>,
    depth: Vec<u32>,
    welded: UnionFind<u32>,
    /// By welded set, its piece nearest the root.
    top: Vec<u32>,
}

impl Tree {
    fn new(joints: &[Joint], joints_of: &Groups) -> Self {
        let count = joints_of.len();
        let (mut up, mut depth, mut order) = (vec![(0, 0); count], vec![0; count], vec![0]);
        depth[0] = 1;
        let mut next = 0;
        while let Some(&piece) = order.get(next) {
            for &joint in &joints_of[piece as usize] {
                let [a, b] = joints[joint as usize].sides;
                let other = (a ^ b ^ piece) as usize;
                if depth[other] == 0 {
                    (up[other], depth[other]) = ((piece, joint), depth[piece as usize] + 1);
                    order.push(other as u32);
                }
            }
            next += 1;
        }
        Self { up, depth, welded: UnionFind::new(count), top: (0..count as u32).collect() }
    }

    /// The joints between two pieces that are still open.
    fn path(&mut self, mut ends: [u32; 2]) -> Path {
        let mut path = Path::new();
        loop {
            let tops = ends.map(|end| self.top[self.welded.find_mut(end) as usize] as usize);
            if tops[0] == tops[1] {
                return path;
            }
            let deeper = usize::from(self.depth[tops[1]] > self.depth[tops[0]]);
            let (parent, joint) = self.up[tops[deeper]];
            ends[deeper] = parent;
            path.push(joint);
        }
    }

    fn weld(&mut self, joints: &[Joint], path: &[u32]) {
        for &joint in path {
            let [a, b] = joints[joint as usize].sides;
            let tops = [a, b].map(|side| self.top[self.welded.find_mut(side) as usize]);
            self.welded.union(a, b);
            let higher = usize::from(self.depth[tops[1] as usize] < self.depth[tops[0] as usize]);
            self.top[self.welded.find_mut(a) as usize] = tops[higher];
        }
    }
}

impl Plan {
    /// `ties` are pairs of pieces that must not differ. `None` if no joint is left.
    pub fn new(
        knife: &Knife,
        pieces: Vec<Shape>,
        joints: Vec<Joint>,
        ties: &[[u32; 2]],
    ) -> Option<Self> {
        if joints.is_empty() {
            return None;
        }
        if pieces.len() == 2 && ties.is_empty() {
            return Some(Self { pieces, joints, ..Self::default() });
        }
        let ends = joints.iter().zip(0..).flat_map(|(joint, n)| joint.sides.map(|side| (side, n)));
        let joints_of = Groups::new(pieces.len(), ends);
        let are_rivals = |a: u32, b: u32| {
            let fewer =
                [a, b].map(|piece| &joints_of[piece as usize]).into_iter().min_by_key(|j| j.len());
            let is_shared = |&joint: &u32| [[a, b], [b, a]].contains(&joints[joint as usize].sides);
            let [first, second] = [a, b].map(|piece| pieces[piece as usize].placed());
            (!fewer?.iter().any(is_shared) && first.distance_below(second, knife.reach).is_some())
                .then_some([a, b])
        };
        let near = near_pairs(
            pieces.len(),
            |piece| pieces[piece].bounds(),
            knife.reach.reach(),
            are_rivals,
        );

        let (mut tree, mut rivals, mut welds) =
            (Tree::new(&joints, &joints_of), Vec::new(), Vec::new());
        for (index, &ends) in ties.iter().chain(&near).enumerate() {
            let path = tree.path(ends);
            if index < ties.len() || path.len() > LONGEST_PATH {
                tree.weld(&joints, &path);
                welds.extend(
                    path.iter().map(|&joint| joints[joint as usize].sides).map(|[a, b]| (a, b)),
                );
            } else {
                rivals.push(Rivals { pieces: ends, path });
            }
        }
        let plan = Self { pieces, joints, rivals, given: None };
        if welds.is_empty() { Some(plan) } else { plan.welded(welds) }
    }

    fn welded(self, welds: Vec<(u32, u32)>) -> Option<Self> {
        let merged = Features::new(self.pieces.len(), welds);
        let renumber = |pieces: [u32; 2]| pieces.map(|piece| merged.of_part[piece as usize]);
        let unite = |members: &[u32]| {
            let members = members.iter().map(|&piece| self.pieces[piece as usize].placed());
            Region::of(members).into_shapes().pop()
        };
        let pieces = merged.members().iter().map(unite).collect::<Option<Vec<_>>>()?;
        let (mut joints, mut number) = (Vec::new(), Vec::new());
        for joint in self.joints {
            let sides = renumber(joint.sides);
            number.push((sides[0] != sides[1]).then(|| {
                joints.push(Joint { sides, ..joint });
                joints.len() as u32 - 1
            }));
        }
        let rivals = self.rivals.into_iter().map(|rivals| Rivals {
            pieces: renumber(rivals.pieces),
            path: rivals.path.iter().filter_map(|&joint| number[joint as usize]).collect(),
        });
        let rivals = rivals.filter(|rivals| rivals.path.len() > 1).collect();
        (!joints.is_empty()).then_some(Self { pieces, joints, rivals, given: None })
    }
}
