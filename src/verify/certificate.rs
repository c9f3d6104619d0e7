//! Checks a proof by arithmetic. `docs/certificates.md` says why it is a lower bound.

use rustc_hash::FxHashMap;

use super::graph::{Graph, Price};
use super::subgraph;
use crate::findings::{Case, Core, Cycle, Misfit, Proof, Subgraph, Vertex};

/// Every number is below this, so that no sum or product overflows.
const LARGEST: u64 = 1 << 48;

pub(super) struct Bound {
    /// In whole steps of cost, among the answers with no more unfixable conflicts than the masks.
    pub cost: u128,
    /// No answer is better than the masks.
    pub is_tight: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fix {
    Edge(usize),
    Removal(u32),
}

type Charges = FxHashMap<Fix, u128>;

struct Checker<'g> {
    graph: &'g Graph,
    vertices: FxHashMap<Vertex, u32>,
    edges: FxHashMap<[u32; 2], usize>,
    /// The case at hand: whether pairs differ, and whether features are removed.
    pairs: FxHashMap<[u32; 2], bool>,
    features: FxHashMap<u32, bool>,
}

fn number(value: u64) -> Result<u128, Misfit> {
    (1..LARGEST).contains(&value).then_some(value.into()).ok_or(Misfit::BadNumber)
}

/// `steps` of cost make one of the deck's. The masks cost so many steps, and leave so many conflicts without a fix.
pub(super) fn check(
    proof: &Proof,
    (graph, colours): (&Graph, usize),
    steps: i128,
    [cost, unfixable]: [u128; 2],
) -> Result<Bound, Misfit> {
    let (scale, heavy, steps) = (number(proof.scale)?, number(proof.unfixable)?, steps as u128);
    let has_cycles = !proof.cycles.is_empty() || !proof.cores.is_empty();
    if if colours == 2 { !proof.subgraphs.is_empty() } else { has_cycles } {
        return Err(Misfit::OtherColours);
    }
    let mut checker = Checker {
        graph,
        vertices: graph.vertices.iter().map(|it| it.0).zip(0..).collect(),
        edges: graph.edges.iter().map(|it| it.0).zip(0..).collect(),
        pairs: FxHashMap::default(),
        features: FxHashMap::default(),
    };
    let mut charges = Charges::default();
    let mut total = checker.packing(&proof.cycles, &mut charges)?;
    for Core { step, fineness, case } in &proof.cores {
        let (step, fineness, mut own) = (number(*step)?, number(*fineness)?, Charges::default());
        let rounded = |amount: u128| {
            amount.div_ceil(fineness).checked_mul(step).filter(|&it| it < u128::from(LARGEST))
        };
        total += rounded(checker.case(case, &mut own)?).ok_or(Misfit::BadNumber)?;
        for (fix, charge) in own {
            *charges.entry(fix).or_default() += rounded(charge).ok_or(Misfit::BadNumber)?;
        }
    }
    let amount = |price: u64| u128::from(price) * scale / steps;
    let price = |fix| match fix {
        Fix::Removal(feature) => graph.removals[feature as usize].map_or(0, amount),
        Fix::Edge(edge) => {
            if let Price::Fix(price) = graph.edges[edge].2 {
                amount(price)
            } else {
                heavy
            }
        }
    };
    for subgraph in &proof.subgraphs {
        total += checker.subgraph(subgraph, colours, &mut |fix| {
            *charges.entry(fix).or_default() += price(fix);
            price(fix)
        })?;
    }
    if charges.iter().any(|(&fix, &charge)| charge > price(fix)) {
        return Err(Misfit::Overloaded);
    }
    let bound = (total.saturating_sub(unfixable * heavy) * steps).div_ceil(scale);
    let prices = graph
        .edges
        .iter()
        .filter_map(|edge| if let Price::Fix(it) = edge.2 { Some(it) } else { None });
    let dearest: u128 = prices.chain(graph.removals.iter().flatten().copied()).map(amount).sum();
    let has_fewest = unfixable == 0 || total > (unfixable - 1) * heavy + dearest;
    Ok(Bound { cost: bound, is_tight: has_fewest && bound >= cost })
}

impl Checker<'_> {
    fn vertex(&self, name: &Vertex) -> Result<u32, Misfit> {
        self.vertices.get(name).copied().ok_or(Misfit::NoVertex)
    }

    fn feature(&self, vertex: u32) -> u32 {
        self.graph.vertices[vertex as usize].1
    }

    /// `charge` takes a fix for the subgraph alone, and gives its price.
    fn subgraph(
        &self,
        Subgraph { vertices, edges, removals }: &Subgraph,
        colours: usize,
        charge: &mut dyn FnMut(Fix) -> u128,
    ) -> Result<u128, Misfit> {
        let vertices = vertices.iter().map(|it| self.vertex(it)).collect::<Result<Vec<_>, _>>()?;
        let at = |place: u32| vertices.get(place as usize).copied().ok_or(Misfit::BadSubgraph);
        let is_removable =
            |vertex: u32| self.graph.removals[self.feature(vertex) as usize].is_some();
        // Any colour but the anchor's costs more than an answer that keeps them all.
        let values = |&vertex: &u32| {
            let anchor = self.graph.anchors.get(&vertex);
            let colours =
                (0..colours).map(|it| u128::from(anchor.is_some_and(|&own| own != it)) << 90);
            Vec::from_iter(colours.chain(is_removable(vertex).then_some(0)))
        };
        let mut own: Vec<Vec<u128>> = vertices.iter().map(values).collect();
        for &place in removals {
            let vertex =
                Some(at(place)?).filter(|&it| is_removable(it)).ok_or(Misfit::BadSubgraph)?;
            own[place as usize][colours] = charge(Fix::Removal(self.feature(vertex)));
        }
        let mut priced = Vec::new();
        for &[one, other] in edges {
            let [a, b] = [at(one)?, at(other)?];
            let edge = *self.edges.get(&[a.min(b), a.max(b)]).ok_or(Misfit::NoEdge)?;
            priced.push(([one as usize, other as usize], charge(Fix::Edge(edge))));
        }
        subgraph::least(own, &priced, colours).ok_or(Misfit::BadSubgraph)
    }

    /// The least that any of its cases proves. `most` takes the most that any charges each fix.
    fn case(&mut self, case: &Case, most: &mut Charges) -> Result<u128, Misfit> {
        let mut least = u128::MAX;
        match case {
            Case::Cycles(cycles) => {
                let mut charges = Charges::default();
                least = self.packing(cycles, &mut charges)?;
                for (fix, charge) in charges {
                    most.entry(fix).and_modify(|it| *it = charge.max(*it)).or_insert(charge);
                }
            }
            Case::Pair { of, same, differ } => {
                let [a, b] = [self.vertex(&of[0])?, self.vertex(&of[1])?];
                for (case, differ) in [(same, false), (differ, true)] {
                    self.pairs.insert([a.min(b), a.max(b)], differ);
                    least = least.min(self.case(case, most)?);
                }
                self.pairs.remove(&[a.min(b), a.max(b)]);
            }
            Case::Feature { at, kept, removed } => {
                let feature = self.feature(self.vertex(at)?);
                for (case, is_removed) in [(kept, false), (removed, true)] {
                    self.features.insert(feature, is_removed);
                    least = least.min(self.case(case, most)?);
                }
                self.features.remove(&feature);
            }
        }
        Ok(least)
    }

    fn packing(&self, cycles: &[Cycle], charges: &mut Charges) -> Result<u128, Misfit> {
        let mut total = 0;
        for (amount, names) in cycles {
            let vertices =
                names.iter().map(|name| self.vertex(name)).collect::<Result<Vec<_>, _>>()?;
            let amount = number(*amount)?;
            self.fixes_of(&vertices)?
                .into_iter()
                .for_each(|fix| *charges.entry(fix).or_default() += amount);
            total += amount;
        }
        Ok(total)
    }

    /// In the case at hand, every answer takes one of these.
    fn fixes_of(&self, cycle: &[u32]) -> Result<Vec<Fix>, Misfit> {
        let mut features: Vec<u32> = cycle.iter().map(|&vertex| self.feature(vertex)).collect();
        features.sort_unstable();
        features.dedup();
        features.retain(|it| {
            self.graph.removals[*it as usize].is_some() && self.features.get(it) != Some(&false)
        });
        let mut fixes: Vec<Fix> = features.into_iter().map(Fix::Removal).collect();
        let mut is_odd = false;
        if let [vertex] = *cycle {
            is_odd = self.features.get(&self.feature(vertex)) == Some(&true);
        } else {
            for (index, &a) in cycle.iter().enumerate() {
                let b = cycle[(index + 1) % cycle.len()];
                let pair = [a.min(b), a.max(b)];
                // A cycle of two goes out by what the case assumes, and back by the graph's edge.
                if let Some(differ) =
                    self.pairs.get(&pair).filter(|_| cycle.len() > 2 || index == 0)
                {
                    is_odd ^= differ;
                    continue;
                }
                let edge = *self.edges.get(&pair).ok_or(Misfit::NoEdge)?;
                let (_, differ, price) = self.graph.edges[edge];
                fixes.extend((price != Price::Fixed).then_some(Fix::Edge(edge)));
                is_odd ^= differ;
            }
        }
        if is_odd { Ok(fixes) } else { Err(Misfit::EvenCycle) }
    }
}
