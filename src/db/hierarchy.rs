//! Orders the cells, and counts what they hold without flattening them.

use std::collections::BTreeMap;

use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::cell::{Cell, CellId};
use super::error::LayoutError;

/// From parent to child, with how many times it is placed there.
type Tree = DiGraph<(), u64>;

/// Returns the cells, children first.
pub(super) fn link(cells: &mut [Cell]) -> Result<Vec<CellId>, LayoutError> {
    let tree = tree(cells);
    let Ok(top_down) = toposort(&tree, None) else {
        let in_a_loop =
            |group: &&Vec<NodeIndex>| group.len() > 1 || tree.contains_edge(group[0], group[0]);
        let first =
            kosaraju_scc(&tree).iter().filter(in_a_loop).flatten().map(|cell| cell.index()).min();
        return Err(LayoutError::InsideItself(cells[first.unwrap_or(0)].name.clone()));
    };
    for &id in top_down.iter().rev() {
        let cell = &mut cells[id.index()];
        let mut figures: BTreeMap<_, u64> =
            cell.figures.iter().map(|(&layer, own)| (layer, own.len() as u64)).collect();
        let (mut labels, mut oddities) = (cell.labels.len() as u64, cell.oddities.clone());
        for edge in tree.edges(id) {
            let child = &mut cells[edge.target().index()];
            let add = |total: &mut u64, each: u64| {
                *total = total.saturating_add(each.saturating_mul(*edge.weight()))
            };
            for &(layer, count) in &child.flat_figures {
                add(figures.entry(layer).or_default(), count);
            }
            add(&mut labels, child.flat_labels);
            for (&key, oddity) in &child.oddities {
                oddities.entry(key).or_insert_with(|| oddity.clone());
            }
            child.is_top = false;
        }
        // A layer with an unreadable shape must not pass for empty.
        oddities.keys().filter(|key| !key.1).for_each(|key| _ = figures.entry(key.0).or_insert(1));
        let cell = &mut cells[id.index()];
        (cell.flat_figures, cell.flat_labels) = (figures.into_iter().collect(), labels);
        (cell.oddities, cell.is_top) = (oddities, true);
    }
    refuse_absolute_placements(cells, &top_down)?;
    Ok(top_down.iter().rev().map(|cell| cell.index()).collect())
}

fn tree(cells: &[Cell]) -> Tree {
    let mut tree = Tree::new();
    let nodes: Vec<NodeIndex> = cells.iter().map(|_| tree.add_node(())).collect();
    // By child: its latest parent, and the edge from there.
    let mut latest = vec![None; cells.len()];
    for (&parent, cell) in nodes.iter().zip(cells) {
        for instance in &cell.instances {
            let edge = match latest[instance.cell] {
                Some((known, edge)) if known == parent => edge,
                _ => tree.add_edge(parent, nodes[instance.cell], 0),
            };
            latest[instance.cell] = Some((parent, edge));
            tree[edge] = tree[edge].saturating_add(instance.members());
        }
    }
    tree
}

/// Tools disagree on what the absolute flags mean, so they pass only where they make no difference.
fn refuse_absolute_placements(cells: &[Cell], top_down: &[NodeIndex]) -> Result<(), LayoutError> {
    // By cell: whether it is anywhere magnified, and anywhere turned or mirrored.
    let mut altered = vec![[false; 2]; cells.len()];
    for id in top_down {
        let (cell, above) = (&cells[id.index()], altered[id.index()]);
        for instance in &cell.instances {
            let (transform, child) = (&instance.transform, &cells[instance.cell]);
            let own =
                [transform.magnification != 1.0, transform.degrees != 0.0 || transform.mirrored];
            let matters = !child.flat_figures.is_empty() || child.flat_labels > 0;
            for flag in 0..2 {
                if instance.absolute[flag] && above[flag] && matters {
                    return Err(LayoutError::AbsolutePlacement(cell.name.clone()));
                }
                altered[instance.cell][flag] |= above[flag] || own[flag];
            }
        }
    }
    Ok(())
}
