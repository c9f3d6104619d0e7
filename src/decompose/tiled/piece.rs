//! Solves what is certain among some features, and makes its colours agree with the pieces below.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::border;
use super::rest::Rest;
use crate::colour::{self, Colour, Cost, Glued, Node};
use crate::deck::{Colouring, Rule, Spaces, Spanned};
use crate::decompose::colouring::{ConflictGraph, Counts};
use crate::decompose::decomposed::Decomposed;
use crate::decompose::features::{Neighbours, least_space, too_close};
use crate::decompose::multi_patterning::MultiPatterning;
use crate::decompose::violations;
use crate::definitions::{Spacing, notches};
use crate::engine::{Artwork, Context, PassError, Settings, Tiler};
use crate::findings::{Code, GraphSummary, Violations};
use crate::gds_layer::LayerSelector;
use crate::geometry::{Layer, LayerBuilder, Length, Part, Point, Rect, Strip};

/// A text report asks for the places of thousands of conflicts. Where those are spread over many
/// pieces, it should not have to solve them all again.
const FEW_CONFLICTS: usize = 1 << 11;

/// The places and widths of the gaps below `b`, and of the notches.
type Narrow = [Vec<(Rect, f64)>; 2];

/// What the pieces of one graph share.
pub(super) struct Graph<'a> {
    pub settings: Settings<'a>,
    pub tiler: Tiler<'a>,
    pub rule: &'a Rule,
    pub colouring: &'a Colouring,
    pub reach: i64,
    layer: LayerSelector,
    pub spacing: Spacing,
    pub least: Spanned<Length>,
    /// The tile that was tried last, until it is solved.
    probe: Mutex<Option<Parted>>,
}

/// What the pieces above, and the summary, need of a piece.
#[derive(Serialize, Deserialize)]
pub(super) struct Outcome {
    pub rest: Rest,
    pub unresolved: usize,
    pub narrow: Narrow,
    /// The places of the unresolved conflicts, if they are few.
    pub places: Vec<Rect>,
    pub counts: [usize; 2],
    /// The cost and its lower bound.
    pub costs: [Cost; 2],
    pub optimal: bool,
    pub handed_over: usize,
}

pub(super) struct Piece<'a> {
    pub solved: Arc<Decomposed<'a>>,
    conflicts: Option<Violations<'a>>,
    /// By node.
    pub waits: Vec<bool>,
    /// How many parts it was given.
    pub size: usize,
    /// By claim of the input, and of the rest.
    pub input_nodes: Vec<Node>,
    pub rest_nodes: Vec<Node>,
    /// The glued groups are the graph's connected parts, given by node, and then the input's ties.
    pub group_of: Vec<u32>,
    pub first_tie: usize,
    pub glued: Glued,
    /// By the root of glued groups, their tie in the rest.
    pub ties: FxHashMap<u32, u32>,
}

/// The input as the graph sees it.
struct Parted {
    strip: Strip,
    input: Rest,
    layer: Layer,
    neighbours: Neighbours,
    waits: Vec<bool>,
    input_nodes: Vec<Node>,
}

impl<'a> Graph<'a> {
    pub fn new(
        settings: Settings<'a>,
        tiler: Tiler<'a>,
        (rule, colouring, spaces): (&'a Rule, &'a Colouring, &Spaces),
        layer: LayerSelector,
        reach: i64,
    ) -> Result<Self, PassError> {
        let (spacing, least) = (Spacing::of(settings, colouring)?, least_space(settings, spaces)?);
        Ok(Self {
            settings,
            tiler,
            rule,
            colouring,
            reach,
            layer,
            spacing,
            least,
            probe: Mutex::default(),
        })
    }

    /// The tile's own parts, and the earlier ones that reach them.
    fn drawn(&self, tile: Strip) -> Result<Option<Parted>, PassError> {
        let probe = self.probe.lock().expect("no holder panics").take_if(|it| it.strip == tile);
        if probe.is_some() {
            return Ok(probe);
        }
        let layer = self.tiler.window(tile.widened(self.reach, 0)).shapes(self.layer)?;
        Ok(self.parted(Rest { layer, ..Rest::default() }, tile))
    }

    /// The share of the tile's parts that it would pass on.
    pub fn waiting_share(&self, tile: Strip) -> Result<f64, PassError> {
        let Some(parted) = self.drawn(tile)? else { return Ok(f64::INFINITY) };
        let waiting = parted.input_nodes.iter().filter(|&&node| parted.waits[node as usize]);
        let share = waiting.count() as f64 / parted.input_nodes.len().max(1) as f64;
        *self.probe.lock().expect("no holder panics") = Some(parted);
        Ok(share)
    }

    /// `None` if merging could round a feature differently from one piece to the next.
    fn parted(&self, rest: Rest, strip: Strip) -> Option<Parted> {
        let input = &rest.layer;
        let merges = self.spacing.needs_outlines(self.colouring, input);
        if merges && !input.is_rectilinear() {
            return None;
        }
        let merged = merges.then(|| input.features());
        let layer = match &merged {
            Some(features) => input.united(features.members().iter()),
            None => input.moved(Point::ORIGIN),
        };
        let neighbours = Neighbours::new(&layer, &self.spacing, *self.least);
        let has_two = self.colouring.outputs.len() == 2;
        let waits = border::waiting(&layer, &neighbours, (strip, self.reach), has_two);
        let input_nodes =
            merged.map_or_else(|| neighbours.features.of_part.clone(), |it| it.of_part);
        Some(Parted { strip, input: rest, layer, neighbours, waits, input_nodes })
    }

    /// From the rests below, or else as a tile. The piece is moved `by` so much, but its outcome is not.
    /// `None` if the graph must be solved whole.
    pub fn solve(
        &self,
        below: Option<Rest>,
        strip: Strip,
        by: Point,
    ) -> Result<Option<(Piece<'a>, Outcome)>, PassError> {
        let parted =
            below.map_or_else(|| self.drawn(strip), |rest| Ok(self.parted(rest, strip)))?;
        let Some(Parted { input, layer, neighbours, waits, input_nodes, .. }) = parted else {
            return Ok(None);
        };
        let (solved, narrow) = self.coloured(layer, neighbours, &waits, by)?;
        let (graph, solution) = (&solved.coloured.graph, &solved.coloured.solution);

        let group_of = colour::parts(&graph.problem, solution);
        let first_tie = group_of.iter().max().map_or(0, |&last| last as usize + 1);
        let below = input.claims.iter().flat_map(|&(part, tie, colour)| {
            let node = input_nodes[part as usize];
            let own = (group_of[node as usize], node, solution.colour(node));
            [(first_tie as u32 + tie, node, colour), own]
        });
        let mut claims = Vec::from_iter(below);
        claims.dedup();
        let counts = [first_tie + input.ties as usize, graph.problem.nodes];
        let Some(glued) = colour::glue(graph.problem.colours, counts, &claims) else {
            return Ok(None);
        };

        let mut found = violations::findings(solved.clone()).groups;
        let conflicts = found.pop_if(|it| it.code == Code::OddCycle);
        assert!(found.is_empty(), "the graph is plain");
        let few = conflicts.iter().filter(|it| it.len <= FEW_CONFLICTS);
        let mut outcome = Outcome {
            rest: Rest::default(),
            unresolved: conflicts.as_ref().map_or(0, |it| it.len),
            narrow,
            places: few.flat_map(Violations::places).map(|at| at.moved(-by)).collect(),
            counts: [graph.drawn.features, graph.drawn.conflicts],
            costs: [solution.cost, solution.lower_bound],
            optimal: solution.optimal,
            handed_over: solution.handed_over,
        };
        let (rest_nodes, ties) = Default::default();
        let mut piece = Piece {
            solved,
            conflicts,
            waits,
            size: input_nodes.len(),
            input_nodes: input.claims.iter().map(|it| input_nodes[it.0 as usize]).collect(),
            rest_nodes,
            group_of,
            first_tie,
            glued,
            ties,
        };
        outcome.rest = piece.pass_on(&input.layer, &input_nodes);
        Ok(Some((piece, outcome)))
    }

    fn coloured(
        &self,
        mut layer: Layer,
        neighbours: Neighbours,
        waits: &[bool],
        by: Point,
    ) -> Result<(Arc<Decomposed<'a>>, Narrow), PassError> {
        let Neighbours { features, mut conflicts, mut within } = neighbours;
        let part_waits = |part: u32| waits[features.of_part[part as usize] as usize];
        conflicts.retain(|near| !near.parts.into_iter().all(part_waits));
        within.retain(|pair| !part_waits(pair[0]));
        let mut notches = notches(&layer, &features, &within, *self.spacing.notch());
        notches.retain(|it| !waits[it.0 as usize]);
        let gaps = too_close(&layer, &conflicts, *self.least);
        let narrow = [
            gaps.iter().map(|gap| (gap.at, gap.distance.approximate())).collect(),
            notches.iter().map(|(_, notch)| (notch.at, notch.gap)).collect(),
        ];
        if by != Point::ORIGIN {
            layer = layer.moved(by);
        }

        let (layout, cell) = self.tiler.origin();
        let context = Context::of_cell(self.settings, layout, cell);
        let mut graph = ConflictGraph::new(&context, self.rule, self.colouring)?;
        let own = waits.iter().filter(|&&waits| !waits).count();
        graph.drawn = Counts { features: own, conflicts: conflicts.len() };
        graph.set_nodes(layer.into(), features);
        graph.add_conflicts(conflicts);
        // Without cuts, dark field is no different.
        let process = Box::new(MultiPatterning::default());
        Ok((Arc::new(Decomposed { process, coloured: graph.solve(&[]) }), narrow))
    }

    pub fn summary<'o>(&self, outcomes: impl Iterator<Item = &'o Outcome> + Clone) -> GraphSummary {
        let sum = |part: &dyn Fn(&Outcome) -> usize| outcomes.clone().map(part).sum::<usize>();
        let [cost, lower_bound] = [0, 1].map(|nth| {
            outcomes.clone().map(|it| it.costs[nth]).sum::<Cost>() as f64
                / self.colouring.cost_scale() as f64
        });
        let unresolved = sum(&|it| it.unresolved);
        GraphSummary {
            features: sum(&|it| it.counts[0]),
            conflicts: sum(&|it| it.counts[1]),
            cost,
            lower_bound,
            optimal: outcomes.clone().all(|it| it.optimal),
            unresolved,
            fixes: [if self.colouring.fixes.is_empty() { 0 } else { unresolved }, 0, 0, 0, 0],
            solver: self.settings.solver.method.name(),
            handed_over: sum(&|it| it.handed_over),
            shares: None,
        }
    }
}

impl<'a> Piece<'a> {
    /// The unresolved ones, of which it must have some.
    pub fn conflicts(&self) -> &Violations<'a> {
        self.conflicts.as_ref().expect("its outcome counted some")
    }

    /// Once glued to the pieces below.
    pub fn colour(&self, orders: &[Vec<Colour>], node: Node) -> Colour {
        let order = self.glued.orders[self.group_of[node as usize] as usize];
        orders[usize::from(order)][self.solved.coloured.solution.colour(node).index()]
    }

    /// `nodes` are those of the input's parts. Each part of the rest has one claim.
    fn pass_on(&mut self, input: &Layer, nodes: &[Node]) -> Rest {
        let parts = nodes.iter().copied().zip(input.parts().iter().copied());
        let parts: Vec<(Node, Part)> = parts.filter(|it| self.waits[it.0 as usize]).collect();
        let orders = self.solved.coloured.graph.problem.colours.orders();
        let (mut builder, mut claims) = (LayerBuilder::default(), Vec::new());
        let mut shapes = vec![None; input.shapes().len()];
        for &(node, part) in &parts {
            let intern = || builder.intern(input.shapes()[part.shape as usize].clone());
            let shape = *shapes[part.shape as usize].get_or_insert_with(intern);
            builder.place(shape, part.at);
            let (root, next) =
                (self.glued.roots[self.group_of[node as usize] as usize], self.ties.len());
            let tie = *self.ties.entry(root).or_insert(next as u32);
            claims.push((claims.len() as u32, tie, self.colour(&orders, node)));
        }
        self.rest_nodes = parts.into_iter().map(|it| it.0).collect();
        Rest { layer: builder.finish(), claims, ties: self.ties.len() as u32 }
    }
}
