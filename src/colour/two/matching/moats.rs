//! The dual solution of a T-join, and its checker, which trusts nothing that the matcher did.
//!
//! A moat runs round a set of faces of which an odd number are odd, so every join crosses it. In the conflict
//! graph the edges that it crosses hold an odd cycle, so moats are a weighted packing of odd cycles.

use crate::colour::two::dual::Dual;
use crate::colour::two::network::{FORBIDDEN, Weight};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Moat {
    /// The moat next outside, which comes earlier in the list.
    pub parent: u32,
    /// In halves of a weight.
    pub width: Weight,
}

/// Nested moats. The first stands for the whole graph, and its width does not count.
#[derive(Clone, Debug)]
pub(crate) struct Moats {
    pub moats: Vec<Moat>,
    /// By face, the innermost moat round it.
    pub innermost: Vec<u32>,
}

/// A moat's place among those round it.
#[derive(Clone, Copy, Default)]
struct Nesting {
    parent: usize,
    /// An outer moat, chosen so that any is reached in few steps (Myers' skew-binary jumps).
    jump: usize,
    level: usize,
    /// The width of this moat and all round it.
    depth: u128,
}

impl Moats {
    /// Whether the edges are a join, the moats fit within the weights, and both weigh the same.
    pub(crate) fn prove(&self, dual: &Dual, join: &[bool]) -> bool {
        let weight = weight_of_join(dual, join);
        weight.is_some() && weight.map(|weight| 2 * weight) == self.packed(dual)
    }

    /// The total width, if every moat is odd and those that cross an edge fit within its weight.
    fn packed(&self, dual: &Dual) -> Option<u128> {
        let mut nest = vec![Nesting::default()];
        for moat in self.moats.iter().skip(1) {
            let (parent, outer) = (moat.parent as usize, *nest.get(moat.parent as usize)?);
            let (near, far) = (nest[outer.jump], nest[nest[outer.jump].jump]);
            let jump =
                if outer.level - near.level == near.level - far.level { near.jump } else { parent };
            let depth = outer.depth + u128::from(moat.width);
            nest.push(Nesting { parent, jump, level: outer.level + 1, depth });
        }

        let mut is_odd = vec![false; nest.len()];
        for (face, &odd) in dual.odd.iter().enumerate() {
            *is_odd.get_mut(*self.innermost.get(face)? as usize)? ^= odd;
        }
        for moat in (1..nest.len()).rev() {
            is_odd[moat].then_some(())?;
            is_odd[nest[moat].parent] ^= true;
        }

        let fits = |(faces, &weight): (&[u32; 2], &Weight)| {
            let [a, b] = faces.map(|face| self.innermost[face as usize] as usize);
            let load = nest[a].depth + nest[b].depth - 2 * nest[round_both(&nest, a, b)].depth;
            weight == FORBIDDEN || load <= 2 * u128::from(weight)
        };
        let total = self.moats.iter().skip(1).map(|moat| u128::from(moat.width)).sum();
        dual.beside.iter().zip(&dual.weights).all(fits).then_some(total)
    }
}

/// The innermost moat that is, or is round, each of two.
fn round_both(nest: &[Nesting], mut a: usize, mut b: usize) -> usize {
    while a != b {
        if nest[a].level < nest[b].level {
            (a, b) = (b, a);
        }
        let (one, other) = (nest[a], nest[b]);
        (a, b) = if one.level > other.level {
            (if nest[one.jump].level >= other.level { one.jump } else { one.parent }, b)
        } else if one.jump == other.jump {
            (one.parent, other.parent)
        } else {
            (one.jump, other.jump)
        };
    }
    a
}

/// None unless the edges may all break, and an odd number of them meet at the odd faces alone.
fn weight_of_join(dual: &Dual, join: &[bool]) -> Option<u128> {
    let (mut odd, mut total) = (dual.odd.clone(), 0);
    for ((faces, &weight), _) in dual.beside.iter().zip(&dual.weights).zip(join).filter(|it| *it.1)
    {
        faces.iter().for_each(|&face| odd[face as usize] ^= true);
        total += u128::from((weight != FORBIDDEN).then_some(weight)?);
    }
    (!odd.contains(&true)).then_some(total)
}
