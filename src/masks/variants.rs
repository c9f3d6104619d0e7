//! The different ways in which the placements of each cell are coloured.

use rustc_hash::FxHashMap;

use super::placements::{self, Claims};
use crate::db::{CellId, Layout};
use crate::findings::{CellFindings, Findings};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Groups, Layer, LayerBuilder, Part};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub cell: CellId,
    /// Its own part of the masks, in its own coordinates, ascending.
    pub parts: Vec<(GdsLayer, Part)>,
    /// The variants that it places, by instance and member.
    pub children: Vec<usize>,
}

pub(crate) struct Variants<'l> {
    pub(super) layout: &'l Layout,
    /// The drawn layers of the graphs. Only the cells that bear them have variants.
    pub(super) layers: Vec<LayerSelector>,
    /// Children first, each with how often it is placed.
    pub(super) all: Vec<(Variant, usize)>,
    /// Those of the cells that were checked.
    pub(super) roots: Vec<usize>,
    /// Holds the shapes of the parts.
    pub(super) shapes: Layer,
}

impl<'l> Variants<'l> {
    pub fn new(findings: &Findings<'l>) -> Self {
        let (deck, layout) = (findings.deck, findings.layout);
        let graphs = deck.rules.iter().filter_map(|rule| rule.colouring());
        let layers =
            deck.drawn_under(graphs.map(|graph| graph.layer)).into_iter().map(|it| it.1).collect();
        let mut this =
            Self { layout, layers, all: Vec::new(), roots: Vec::new(), shapes: Layer::default() };
        let (mut shapes, mut known) = (LayerBuilder::default(), FxHashMap::default());
        findings.cells.iter().for_each(|cell| this.add(findings, cell, &mut shapes, &mut known));
        Self { shapes: shapes.finish(), ..this }
    }

    fn add(
        &mut self,
        findings: &Findings,
        cell: &CellFindings,
        shapes: &mut LayerBuilder,
        known: &mut FxHashMap<Variant, usize>,
    ) {
        let placements = placements::below(self.layout, cell.cell, &self.layers);
        let (mut parts, mut numbers) = (Vec::new(), Vec::new());
        for rule in &cell.rules {
            let graph = findings.rule_named(rule.name).and_then(|rule| rule.colouring());
            let Some((graph, (_, decomposition))) = graph.zip(rule.graph.as_ref()) else {
                continue;
            };
            let drawn: Vec<_> =
                findings.deck.drawn_under([graph.layer]).into_iter().map(|it| it.1).collect();
            let reach = (graph.process.mask_reach() / self.layout.unit.nanometres())
                .ceil()
                .to_integer() as i64;
            let claims = Claims::new(self.layout, &placements, &drawn, reach);
            for mask in decomposition.masks() {
                let mut turned = FxHashMap::default();
                for (placement, part) in claims.owners(&mask.layer) {
                    let part = mask.layer.parts()[part as usize];
                    let back = placements[placement as usize].transform.inverse().exact();
                    let (turn, shift) = back.expect("only an exact placement has parts");
                    let own = *turned.entry((part.shape, turn)).or_insert_with(|| {
                        shapes.intern(turn.apply_to_shape(mask.layer.place(part).shape))
                    });
                    parts.push((
                        placement,
                        (numbers.len(), Part { at: own.at + turn.apply(part.at) + shift, ..own }),
                    ));
                }
                numbers.push(mask.number);
            }
        }
        let (parts, mut variant_of) =
            (Groups::new(placements.len(), parts.iter().copied()), vec![0; placements.len()]);
        for (index, placement) in placements.iter().enumerate().rev() {
            let mut parts =
                Vec::from_iter(parts[index].iter().map(|&(mask, part)| (numbers[mask], part)));
            parts.sort_unstable();
            let variant = Variant {
                cell: placement.cell,
                parts,
                children: variant_of[placement.children.clone()].to_vec(),
            };
            variant_of[index] = *known.entry(variant).or_insert_with_key(|variant| {
                self.all.push((variant.clone(), 0));
                self.all.len() - 1
            });
            self.all[variant_of[index]].1 += 1;
        }
        self.roots.push(variant_of[0]);
    }

    /// Whether some cell is coloured in more than one way.
    pub fn differ(&self) -> bool {
        let mut has_one = vec![false; self.layout.cells.len()];
        self.all.iter().any(|(variant, _)| std::mem::replace(&mut has_one[variant.cell], true))
    }
}
