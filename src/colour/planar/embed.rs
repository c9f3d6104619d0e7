//! The left-right planarity test with embedding (Brandes, "The Left-Right Planarity Test"), without recursion.

use super::sides::Sides;
use super::tree::{Directed, Event, NONE, Tree};
use crate::colour::Node;

/// The faces of a drawing without crossings. Each connected part has an outer face of its own.
pub(crate) struct Faces {
    pub count: usize,
    /// By edge, the face on either side.
    pub beside: Vec<[u32; 2]>,
}

impl Faces {
    /// For a graph without loops or parallel edges. None if it is not planar.
    pub(crate) fn new(nodes: usize, edges: &[(Node, Node)]) -> Option<Self> {
        if nodes > 2 && edges.len() > 3 * nodes - 6 {
            return None;
        }
        let mut tree = Tree::orient(nodes, edges);
        tree.sort_outgoing();
        let left = Sides::assign(&tree)?;
        tree.arcs
            .iter_mut()
            .zip(&left)
            .filter(|(_, left)| **left)
            .for_each(|(arc, _)| arc.nesting = -arc.nesting);
        tree.sort_outgoing();
        let clockwise = tree.rotations(&left);

        let mut faces = Self { count: 0, beside: vec![[NONE; 2]; edges.len()] };
        let of_half = faces.beside.as_flattened_mut();
        for mut half in 0..of_half.len() {
            let new = of_half[half] == NONE;
            while of_half[half] == NONE {
                of_half[half] = faces.count as u32;
                half = clockwise[half ^ 1] as usize;
            }
            faces.count += usize::from(new);
        }
        Some(faces)
    }

    /// By face, whether an odd number of the edges round it ask for different colours.
    pub(crate) fn odd(&self, differ: impl Iterator<Item = bool>) -> Vec<bool> {
        let mut odd = vec![false; self.count];
        self.beside.iter().zip(differ).for_each(|(faces, differ)| {
            faces.iter().for_each(|&face| odd[face as usize] ^= differ)
        });
        odd
    }
}

impl Tree {
    /// By half edge (twice the edge, plus 1 at its target), the next one clockwise round its node.
    fn rotations(&self, left: &[bool]) -> Vec<u32> {
        let mut rings = Rings {
            next: (0..2 * self.arcs.len() as u32).collect(),
            previous: (0..2 * self.arcs.len() as u32).collect(),
        };
        for (node, &parent) in self.parent.iter().enumerate() {
            let halves = (parent != NONE).then(|| 2 * parent + 1).into_iter();
            halves
                .chain(self.out_of(node as Node).iter().map(|edge| 2 * edge))
                .reduce(|last, half| rings.insert_after(last, half));
        }
        // By node, the half edges beside which returning edges go in, on the left and on the right.
        let mut beside = vec![[NONE; 2]; self.parent.len()];
        for event in self.walk() {
            let Event::Enter(edge) = event else { continue };
            let Directed { from, to, .. } = self.arcs[edge as usize];
            let [on_left, on_right] = beside[to as usize];
            if self.is_tree_edge(edge) {
                beside[from as usize] = [2 * edge; 2];
            } else if left[edge as usize] {
                beside[to as usize][0] =
                    rings.insert_after(rings.previous[on_left as usize], 2 * edge + 1);
            } else {
                rings.insert_after(on_right, 2 * edge + 1);
            }
        }
        rings.next
    }
}

struct Rings {
    next: Vec<u32>,
    previous: Vec<u32>,
}

impl Rings {
    fn insert_after(&mut self, before: u32, half: u32) -> u32 {
        let after = std::mem::replace(&mut self.next[before as usize], half);
        (self.previous[half as usize], self.next[half as usize]) = (before, after);
        self.previous[after as usize] = half;
        half
    }
}
