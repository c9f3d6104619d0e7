//! Features: the parts of a layer that share a point, directly or through others.

use petgraph::unionfind::UnionFind;

use super::Groups;

/// Which feature each part belongs to. Features are numbered in the order of their first parts.
#[derive(Clone, Debug)]
pub(crate) struct Features {
    pub of_part: Vec<u32>,
    pub count: usize,
}

impl Features {
    pub fn new(parts: usize, touching: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut joined = UnionFind::new(parts);
        touching.into_iter().for_each(|(a, b)| _ = joined.union(a, b));
        let (mut of_part, mut count) = (vec![u32::MAX; parts], 0);
        for part in 0..parts {
            let root = joined.find_mut(part as u32) as usize;
            if of_part[root] == u32::MAX {
                of_part[root] = count;
                count += 1;
            }
            of_part[part] = of_part[root];
        }
        Self { of_part, count: count as usize }
    }

    /// The parts of each feature.
    pub fn members(&self) -> Groups {
        Groups::new(self.count, self.of_part.iter().copied().zip(0..))
    }
}
