//! The findings, masks and proof of the whole graph, from those of its pieces.

use std::sync::Arc;

use super::piece::{Outcome, Piece};
use super::tree::Tree;
use crate::colour::{Colour, Colours, Node};
use crate::decompose::proof;
use crate::findings::{
    Code, Decomposition, Finding, Link, Mask, MaskRole, Proof, RuleFindings, Severity, Violation,
    Violations,
};
use crate::geometry::{LayerBuilder, Point, Rect};
use crate::threads;

pub(super) fn findings(tree: Tree) -> RuleFindings {
    let (unit, tree) = (tree.graph.settings.unit, Arc::new(tree));
    let conflicts = group(
        &tree,
        Code::OddCycle,
        |outcome| outcome.unresolved,
        |tree, place, index| {
            let solved =
                || tree.with_piece(tree.places[place].first, |it| (it.conflicts().place)(index));
            tree.outcome(place)
                .places
                .get(index)
                .copied()
                .unwrap_or_else(solved)
                .moved(tree.shift(place))
        },
        |tree, place, index| tree.with_piece(place, |it| (it.conflicts().get)(index)),
    );
    let narrow = |nth: usize, code, limit, finding| {
        let gap = move |tree: &Tree, place: usize, index: usize| {
            let (at, gap) = tree.outcome(place).narrow[nth][index];
            (at.moved(tree.shift(place)), gap)
        };
        group(
            &tree,
            code,
            |outcome| outcome.narrow[nth].len(),
            move |tree, place, index| gap(tree, place, index).0,
            move |tree, place, index| {
                Violation::narrow(gap(tree, place, index), unit, limit, finding)
            },
        )
    };
    let (least, notch) = (tree.graph.least, tree.graph.spacing.notch());
    let groups = [
        conflicts,
        narrow(0, Code::TooClose, least, Finding::too_close),
        narrow(1, Code::SelfConflict { is_weighed: false }, notch, Finding::self_conflict),
    ];
    let (rule, summary) =
        (tree.graph.rule, tree.graph.summary((0..tree.places.len()).map(|it| tree.outcome(it))));
    RuleFindings {
        graph: Some((summary, tree.clone())),
        tiles: Some(tree.tiles),
        ..RuleFindings::new(&rule.name, rule.keyword(), groups)
    }
}

/// The errors of one kind, piece after piece. `at` and `get` are given a piece, and an index among its own.
fn group<'a>(
    tree: &Arc<Tree<'a>>,
    code: Code,
    count: impl Fn(&Outcome) -> usize,
    at: impl Fn(&Tree<'a>, usize, usize) -> Rect + Send + Sync + 'a,
    get: impl Fn(&Tree<'a>, usize, usize) -> Violation + Send + Sync + 'a,
) -> Violations<'a> {
    let (mut starts, mut len) = (Vec::new(), 0);
    for place in 0..tree.places.len() {
        starts.push(len);
        len += count(tree.outcome(place));
    }
    let locate = move |index: usize| {
        let place = starts.partition_point(|&start| start <= index) - 1;
        (place, index - starts[place])
    };
    let (tree, again, locate_again) = (tree.clone(), tree.clone(), locate.clone());
    Violations {
        code,
        severity: Severity::Error,
        len,
        is_waived: false,
        place: Arc::new(move |index| {
            let (place, index) = locate(index);
            at(&tree, place, index)
        }),
        get: Arc::new(move |index| {
            let (place, index) = locate_again(index);
            get(&again, place, index)
        }),
    }
}

/// What the pieces above have decided about a piece's rest.
#[derive(Default)]
struct Decided {
    /// By tie, the last name of each colour.
    names: Vec<Vec<Colour>>,
    /// By part, the least corner of its whole feature.
    corners: Vec<Point>,
}

/// A piece within the whole graph.
struct Settled<'p, 'a> {
    piece: &'p Piece<'a>,
    orders: &'p [Vec<Colour>],
    decided: &'p Decided,
    /// By node.
    corners: Vec<Point>,
}

impl<'p, 'a> Settled<'p, 'a> {
    fn new(piece: &'p Piece<'a>, orders: &'p [Vec<Colour>], decided: &'p Decided) -> Self {
        let graph = &piece.solved.coloured.graph;
        let mut corners = proof::least_corners(graph, graph.problem.nodes, |node| node);
        for (&node, &corner) in piece.rest_nodes.iter().zip(&decided.corners) {
            corners[node as usize] = corner;
        }
        Self { piece, orders, decided, corners }
    }

    fn renamed(&self, group: usize, glued: Colour) -> Colour {
        let tie = self.piece.ties.get(&self.piece.glued.roots[group]);
        tie.map_or(glued, |&tie| self.decided.names[tie as usize][glued.index()])
    }

    fn colour(&self, node: Node) -> Colour {
        self.renamed(
            self.piece.group_of[node as usize] as usize,
            self.piece.colour(self.orders, node),
        )
    }

    /// For the pieces below, given the parts and the ties of each one's rest.
    fn decisions(&self, rests: impl Iterator<Item = (usize, usize)>) -> Vec<Decided> {
        let piece = self.piece;
        let mut corners = piece.input_nodes.iter().map(|&node| self.corners[node as usize]);
        let mut names = (piece.first_tie..piece.glued.orders.len()).map(|group| {
            let order = &self.orders[usize::from(piece.glued.orders[group])];
            order.iter().map(|&colour| self.renamed(group, colour)).collect()
        });
        Vec::from_iter(rests.map(|(parts, ties)| Decided {
            names: names.by_ref().take(ties).collect(),
            corners: corners.by_ref().take(parts).collect(),
        }))
    }
}

impl<'a> Tree<'a> {
    /// Holds the piece only while it is read.
    fn visit<T>(&self, place: usize, read: impl FnOnce(&Piece<'a>) -> T) -> T {
        match self.store.kept(place) {
            Some(piece) => read(piece),
            None => read(&self.solved_again(place)),
        }
    }

    /// `read` of every piece, from the root down.
    fn each_settled<T: Send>(&self, read: &(dyn Fn(&Settled) -> T + Sync)) -> Vec<T> {
        let orders = Colours::new(self.graph.colouring.outputs.len()).orders();
        let (mut level, mut all) = (vec![(self.places.len() - 1, Decided::default())], Vec::new());
        while !level.is_empty() {
            let done = threads::each_alone(level.len(), &|nth| {
                let (place, decided) = &level[nth];
                self.visit(*place, |piece| {
                    let (settled, below) =
                        (Settled::new(piece, &orders, decided), &self.places[*place].below);
                    let rests = below.clone().map(|it| &self.outcome(it).rest);
                    let next =
                        settled.decisions(rests.map(|it| (it.layer.len(), it.ties as usize)));
                    (read(&settled), Vec::from_iter(below.clone().zip(next)))
                })
            });
            let (results, next): (Vec<T>, Vec<_>) = done.into_iter().unzip();
            all.extend(results);
            level = next.into_iter().flatten().collect();
        }
        all
    }
}

impl Decomposition for Tree<'_> {
    fn masks(&self) -> Vec<Mask> {
        let outputs = &self.graph.colouring.outputs;
        let pieces = self.each_settled(&|settled| {
            let graph = &settled.piece.solved.coloured.graph;
            let mask_of = |&node: &Node| {
                (!settled.piece.waits[node as usize]).then(|| settled.colour(node).index())
            };
            let masks = Vec::from_iter(graph.node_of.iter().map(mask_of));
            Vec::from_iter(
                (0..outputs.len()).map(|mask| graph.layer.filtered(|it| masks[it] == Some(mask))),
            )
        });
        threads::each(outputs.len(), |index| {
            let mut builder = LayerBuilder::default();
            pieces.iter().for_each(|masks| builder.add_layer(&masks[index]));
            Mask {
                role: MaskRole::Colour(index),
                number: outputs[index],
                layer: builder.finish().into(),
            }
        })
    }

    fn proof(&self) -> Option<Proof> {
        let proofs = self.each_settled(&|Settled { piece, corners, .. }| {
            let coloured = &piece.solved.coloured;
            proof::of(coloured, &|part| {
                Some(corners[coloured.graph.node_of[part as usize] as usize])
            })
        });
        proofs.into_iter().reduce(|mut all, more| {
            all.unfixable = all.unfixable.max(more.unfixable);
            all.cycles.extend(more.cycles);
            all.cores.extend(more.cores);
            all.subgraphs.extend(more.subgraphs);
            all
        })
    }

    fn gaps_like(&self, gap: Rect) -> Vec<Rect> {
        let (mut gaps, mut waiting) = (Vec::new(), vec![self.places.len() - 1]);
        while let Some(place) = waiting.pop() {
            if self.places[place].strip.widened(self.graph.reach, self.graph.reach).meets(gap) {
                gaps.extend(self.with_piece(place, |piece| piece.solved.gaps_like(gap)));
                waiting.extend(self.places[place].below.clone());
            }
        }
        gaps
    }

    fn links(&self, wanted: &(dyn Fn(Rect) -> bool + Sync)) -> Vec<Link> {
        let links = |place| self.visit(place, |piece| piece.solved.links(wanted));
        threads::each_alone(self.places.len(), &links).into_iter().flatten().collect()
    }
}
