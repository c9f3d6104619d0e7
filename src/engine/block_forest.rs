use std::collections::BTreeSet;

use petgraph::csr::Csr;

/// The biconnected blocks of a graph, as trees. Nodes are ranked in depth-first order.
#[derive(Default)]
pub(super) struct BlockForest {
    /// By node.
    rank: Vec<u32>,
    /// By rank.
    node: Vec<u32>,
    /// By rank, the rank of its tree's root.
    root: Vec<u32>,
    /// By rank, the block that leads towards the root; for a root, no block.
    block: Vec<u32>,
    /// The ranks in each block, beginning with the one that it hangs on.
    members: Vec<Vec<u32>>,
}

impl BlockForest {
    const NONE: u32 = u32::MAX;

    /// Hopcroft and Tarjan's search, without recursion.
    pub fn new(nodes: usize, edges: &[[u32; 2]]) -> Self {
        let mut arcs: Vec<_> = edges.iter().flat_map(|&[a, b]| [(a, b), (b, a)]).collect();
        arcs.sort_unstable();
        arcs.dedup();
        let graph: Csr = Csr::from_sorted_edges(&arcs).expect("the arcs are sorted");
        let neighbours = |node: u32| match (node as usize) < graph.node_count() {
            true => graph.neighbors_slice(node).iter(),
            false => [].iter(),
        };
        let unset = vec![Self::NONE; nodes];
        let mut forest = Self { rank: unset.clone(), block: unset, ..Self::default() };
        for start in 0..nodes as u32 {
            let root = forest.node.len() as u32;
            // The rank of each node on the way down, the least rank that it leads back to, and its arcs left.
            let (mut path, mut open, mut next) = (Vec::new(), Vec::new(), Some(start));
            loop {
                if let Some(node) = next.filter(|&node| forest.rank[node as usize] == Self::NONE) {
                    let rank = forest.node.len() as u32;
                    forest.rank[node as usize] = rank;
                    forest.node.push(node);
                    forest.root.push(root);
                    open.push(rank);
                    path.push((rank, rank, neighbours(node)));
                }
                let Some((rank, low, left)) = path.last_mut() else { break };
                next = left.next().copied();
                if let Some(next) = next {
                    *low = forest.rank[next as usize].min(*low);
                    continue;
                }
                let (rank, low) = (*rank, *low);
                path.pop();
                let Some((parent, parents_low, _)) = path.last_mut() else { break };
                *parents_low = low.min(*parents_low);
                if low >= *parent {
                    let closed = open.split_off(open.partition_point(|&other| other < rank));
                    let block = forest.members.len() as u32;
                    closed.iter().for_each(|&member| forest.block[member as usize] = block);
                    forest.members.push([*parent].into_iter().chain(closed).collect());
                }
            }
        }
        forest
    }

    /// The nodes given, and those of every block on a path between two of them.
    pub fn between(&self, ends: &[u32]) -> Vec<u32> {
        let mut found: Vec<u32> = ends.iter().map(|&end| self.rank[end as usize]).collect();
        let (mut climbing, mut blocks) = (BTreeSet::from_iter(found.clone()), BTreeSet::new());
        while let Some(deepest) = climbing.pop_last() {
            if climbing.last().is_some_and(|&other| other >= self.root[deepest as usize]) {
                let block = self.block[deepest as usize] as usize;
                climbing.insert(self.members[block][0]);
                blocks.insert(block);
            }
        }
        found.extend(blocks.into_iter().flat_map(|block| &self.members[block]));
        self.nodes_of(found)
    }

    /// Every node that is connected to one of those given.
    pub fn trees_of(&self, nodes: &[u32]) -> Vec<u32> {
        let roots = nodes.iter().map(|&node| self.root[self.rank[node as usize] as usize]);
        let tree = |root: u32| root..self.root.partition_point(|&other| other <= root) as u32;
        self.nodes_of(BTreeSet::from_iter(roots).into_iter().flat_map(tree).collect())
    }

    fn nodes_of(&self, mut ranks: Vec<u32>) -> Vec<u32> {
        ranks.iter_mut().for_each(|rank| *rank = self.node[*rank as usize]);
        ranks.sort_unstable();
        ranks.dedup();
        ranks
    }
}

#[cfg(test)]
mod tests {
    use petgraph::unionfind::UnionFind;

    use super::BlockForest;

    /// A node lies between others unless one further node, or none, parts it from all but one of them.
    #[test]
    fn finds_what_lies_between_nodes() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut node = || random.u32(0..9);
            let edges = Vec::from_iter((0..9).map(|_| [node(), node()]).filter(|[a, b]| a != b));
            let ends = std::collections::BTreeSet::from([node(), node(), node()]);
            let reaches_an_end = |from: u32, without: u32| {
                let mut parts = UnionFind::new(9);
                for &[a, b] in edges.iter().filter(|edge| !edge.contains(&without)) {
                    parts.union(a, b);
                }
                ends.iter().any(|&end| end != without && parts.equiv(from, end))
            };
            let is_between = |&it: &u32| (0..=9).all(|cut| cut == it || reaches_an_end(it, cut));
            let (forest, ends) = (BlockForest::new(9, &edges), Vec::from_iter(ends.clone()));
            assert_eq!(
                forest.between(&ends),
                Vec::from_iter((0..9).filter(is_between)),
                "{edges:?}"
            );
            assert_eq!(
                forest.trees_of(&ends),
                Vec::from_iter((0..9).filter(|&it| reaches_an_end(it, 9)))
            );
        }
    }
}
