//! The exact search, by elimination, of one component at a time.

use rustc_hash::{FxHashMap, FxHashSet};

use super::elimination::minimise;
use super::tally::{FORBIDDEN, Tally, Weight, peeled, weight};
use crate::colour::{Edge, Node};
use crate::geometry::Groups;

#[derive(Clone, Copy)]
enum Term {
    Edge(u32),
    Bundle(usize),
    Path(usize),
    Removal(u32),
    Exclusion([u32; 2]),
    /// A long bundle is paid for each colour by a further choice, which each of its edges needs to break.
    Payment {
        choice: u32,
        price: Weight,
    },
    Covered {
        edge: u32,
        first_payment: u32,
    },
}

/// Up to this many edges, a bundle's one table is smaller than those that its payments bring.
const SHORT_BUNDLE: usize = 3;

pub(super) struct Search<'t> {
    tally: &'t Tally<'t>,
    /// By component.
    terms: Vec<Vec<Term>>,
    candidates_of: Groups,
}

impl<'t> Search<'t> {
    pub fn new(tally: &'t Tally) -> Self {
        let (problem, mut is_bundled) = (tally.problem, vec![false; tally.problem.edges.len()]);
        tally.bundles.iter().flatten().for_each(|&edge| is_bundled[edge as usize] = true);
        let edges = (0..is_bundled.len() as u32).filter(|&it| !is_bundled[it as usize]);
        let exclusions =
            problem.exclusions.iter().map(|&(a, b)| [a, b].map(|it| tally.choice_of(it)));
        let terms = (edges.map(|it| (tally.edge(it).a, Term::Edge(it))))
            .chain(
                tally.bundles.iter().zip(0..).map(|(it, n)| (tally.edge(it[0]).a, Term::Bundle(n))),
            )
            .chain(
                problem.exclusive_paths.iter().zip(0..).map(|(it, n)| (it.ends[0], Term::Path(n))),
            )
            .chain(
                (0..problem.removals.len() as u32)
                    .map(|it| (tally.choice_of(it), Term::Removal(it))),
            )
            .chain(exclusions.map(|pair| (pair[0], Term::Exclusion(pair))));
        let mut search = Self {
            tally,
            terms: vec![Vec::new(); tally.components.count],
            candidates_of: tally.candidates_of(),
        };
        terms.for_each(|(choice, term)| search.terms[tally.component(choice)].push(term));
        search
    }

    /// Pieces of one colour are at first taken for one polygon, which keeps the tables small and can only
    /// lower the weight. Where the answer shows that to be wrong, the candidates between them are followed.
    pub fn least(
        &self,
        component: usize,
        choices: &mut Vec<bool>,
        mut work: u64,
    ) -> Option<Weight> {
        let (tally, terms) = (self.tally, &self.terms[component]);
        let mut followed: Vec<Option<Vec<u32>>> = vec![None; terms.len()];
        choices.resize(self.first_payment(tally.bundles.len()) as usize, false);
        loop {
            let mut parts = Vec::new();
            for (&term, followed) in terms.iter().zip(&followed) {
                match (term, followed) {
                    (Term::Bundle(it), None) => {
                        parts.extend(self.parts(it).into_iter().map(|it| (it, None)))
                    }
                    _ => parts.push((term, followed.as_deref())),
                }
            }
            let scope = |&(term, followed): &(Term, Option<&[u32]>)| match term {
                Term::Edge(edge) => tally.scope(&[edge]),
                Term::Bundle(it) => {
                    tally.scope(&[&tally.bundles[it], followed.unwrap_or_default()].concat())
                }
                Term::Path(it) => tally.scope(&tally.problem.exclusive_paths[it].edges),
                Term::Removal(it) => vec![tally.choice_of(it)],
                Term::Exclusion(pair) => pair.to_vec(),
                Term::Payment { choice, .. } => vec![choice],
                Term::Covered { edge, first_payment } => {
                    [tally.scope(&[edge]), vec![first_payment, first_payment + 1]].concat()
                }
            };
            let scopes: Vec<_> = parts.iter().map(scope).collect();
            let weigh =
                |term: usize, choices: &[bool]| self.weigh(parts[term].0, parts[term].1, choices);
            let least =
                minimise(&scopes, weigh, choices, &mut work).filter(|&it| it < FORBIDDEN)?;
            let mut is_exact = true;
            for (&term, followed) in terms.iter().zip(&mut followed) {
                let (Term::Bundle(bundle), None) = (term, &followed) else { continue };
                let rough = self.weigh(term, None, choices);
                let between = (rough > 0).then(|| self.candidates_between(&tally.bundles[bundle]));
                if self.weigh(term, between.as_deref(), choices) > rough {
                    (*followed, is_exact) = (between, false);
                }
            }
            if is_exact {
                return Some(least);
            }
        }
    }

    fn first_payment(&self, bundle: usize) -> u32 {
        (self.tally.components.of_part.len() + 2 * bundle) as u32
    }

    /// Terms whose least sum is the bundle's weight, if its pieces of one colour are one polygon.
    fn parts(&self, bundle: usize) -> Vec<Term> {
        let (edges, first_payment) = (&self.tally.bundles[bundle], self.first_payment(bundle));
        let price = weight(self.tally.edge(edges[0]).price);
        if edges.len() <= SHORT_BUNDLE
            || edges.iter().any(|&it| weight(self.tally.edge(it).price) != price)
        {
            return vec![Term::Bundle(bundle)];
        }
        let payments = [0, 1].map(|colour| Term::Payment { choice: first_payment + colour, price });
        edges.iter().map(|&edge| Term::Covered { edge, first_payment }).chain(payments).collect()
    }

    fn weigh(&self, term: Term, followed: Option<&[u32]>, choices: &[bool]) -> Weight {
        let (tally, only_if) =
            (self.tally, |holds: bool, weight: Weight| if holds { weight } else { 0 });
        match term {
            Term::Edge(it) => only_if(tally.is_broken(it, choices), weight(tally.edge(it).price)),
            Term::Bundle(it) => self.weigh_bundle(&tally.bundles[it], followed, choices),
            Term::Path(it) => only_if(
                tally.is_overcut(&tally.problem.exclusive_paths[it].edges, choices),
                FORBIDDEN,
            ),
            Term::Removal(it) => only_if(
                choices[tally.choice_of(it) as usize],
                tally.problem.removals[it as usize].cost.into(),
            ),
            Term::Exclusion(pair) => {
                only_if(pair.iter().all(|&it| choices[it as usize]), FORBIDDEN)
            }
            Term::Payment { choice, price } => only_if(choices[choice as usize], price),
            Term::Covered { edge, first_payment } => {
                let payment =
                    first_payment as usize + usize::from(choices[tally.edge(edge).a as usize]);
                only_if(tally.is_broken(edge, choices) && !choices[payment], FORBIDDEN)
            }
        }
    }

    fn weigh_bundle(&self, bundle: &[u32], followed: Option<&[u32]>, choices: &[bool]) -> Weight {
        let broken = bundle
            .iter()
            .filter(|&&it| self.tally.is_broken(it, choices))
            .map(|&it| self.tally.edge(it));
        let Some(candidates) = followed else {
            let mut least = [None::<Weight>; 2];
            for Edge { a, price, .. } in broken {
                let least = &mut least[usize::from(choices[a as usize])];
                *least = Some(least.map_or(weight(price), |it| it.min(weight(price))));
            }
            return least.into_iter().flatten().sum();
        };
        let whole = candidates.iter().filter(|&&it| !self.tally.is_broken(it, choices));
        // Each candidate that is not cut gives one of its polygons the other's name.
        let mut renamed: Vec<[Node; 2]> = Vec::new();
        let polygon = |renamed: &[[Node; 2]], node| {
            renamed.iter().fold(node, |it, &[from, to]| if it == from { to } else { it })
        };
        for Edge { a, b, .. } in whole.map(|&it| self.tally.edge(it)) {
            renamed.push([a, b].map(|node| polygon(&renamed, node)));
        }
        let mut paid = FxHashSet::default();
        let first = broken.filter(|edge| {
            let [a, b] = [edge.a, edge.b].map(|node| polygon(&renamed, node));
            paid.insert([a.min(b), a.max(b)])
        });
        first.map(|edge| weight(edge.price)).sum()
    }

    /// All the candidates that decide which of a bundle's pieces hang together.
    fn candidates_between(&self, bundle: &[u32]) -> Vec<u32> {
        let ends = |&edge: &u32| [self.tally.edge(edge).a, self.tally.edge(edge).b];
        let (mut numbers, mut candidates) = (FxHashMap::default(), Vec::new());
        let mut waiting: Vec<Node> = bundle.iter().flat_map(ends).collect();
        while let Some(piece) = waiting.pop() {
            if !numbers.contains_key(&piece) {
                numbers.insert(piece, numbers.len() as Node);
                candidates.extend(
                    self.candidates_of[piece as usize].iter().filter(|it| ends(it)[0] == piece),
                );
                waiting.extend(self.candidates_of[piece as usize].iter().flat_map(ends));
            }
        }
        let numbered = |edge: &u32| ends(edge).map(|piece| numbers[&piece]);
        let kept: FxHashSet<Node> = bundle.iter().flat_map(numbered).collect();
        let is_peeled =
            peeled(numbers.len(), candidates.iter().map(numbered), |it| kept.contains(&it));
        candidates.retain(|it| numbered(it).iter().all(|&piece| !is_peeled[piece as usize]));
        candidates
    }
}
