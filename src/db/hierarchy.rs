//! Ties instances to their cells, and measures the tree without flattening it.

use std::collections::BTreeMap;

use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::{Cell, CellId, LayoutError};

/// From parent to child, with how many times it is placed there.
type Tree = DiGraph<(), u64>;

/// Instances arrive holding an index into `placed_names`. Returns the cells, children first.
pub(super) fn link(
    cells: &mut [Cell],
    placed_names: &[String],
) -> Result<Vec<CellId>, LayoutError> {
    let tree = resolve(cells, placed_names)?;
    let Ok(top_down) = toposort(&tree, None) else {
        let in_a_loop =
            |group: &&Vec<NodeIndex>| group.len() > 1 || tree.contains_edge(group[0], group[0]);
        let first =
            kosaraju_scc(&tree).iter().filter(in_a_loop).flatten().map(|cell| cell.index()).min();
        return Err(LayoutError::InsideItself(cells[first.unwrap_or(0)].name.clone()));
    };
    refuse_absolute_placements(cells, &top_down)?;
    for &id in top_down.iter().rev() {
        let cell = &cells[id.index()];
        let mut figures: BTreeMap<_, u64> =
            cell.figures.iter().map(|(&layer, own)| (layer, own.len() as u64)).collect();
        let mut labels = cell.labels.len() as u64;
        for edge in tree.edges(id) {
            let child = &mut cells[edge.target().index()];
            let add = |total: &mut u64, each: u64| {
                *total = total.saturating_add(each.saturating_mul(*edge.weight()))
            };
            child
                .flat_figures
                .iter()
                .for_each(|&(layer, count)| add(figures.entry(layer).or_default(), count));
            add(&mut labels, child.flat_labels);
            child.is_top = false;
        }
        let cell = &mut cells[id.index()];
        (cell.flat_figures, cell.flat_labels, cell.is_top) =
            (figures.into_iter().collect(), labels, true);
    }
    Ok(top_down.iter().rev().map(|cell| cell.index()).collect())
}

fn resolve(cells: &mut [Cell], placed_names: &[String]) -> Result<Tree, LayoutError> {
    if cells.is_empty() {
        return Err(LayoutError::NoCells);
    }
    let (mut by_name, mut tree) = (FxHashMap::default(), Tree::new());
    for cell in &*cells {
        if by_name.insert(cell.name.as_str(), tree.add_node(()).index()).is_some() {
            return Err(LayoutError::DefinedTwice(cell.name.clone()));
        }
    }
    let placed: Vec<Option<CellId>> =
        placed_names.iter().map(|name| by_name.get(name.as_str()).copied()).collect();
    // By child: its latest parent, and the edge from there.
    let mut latest = vec![None; cells.len()];
    for (parent, cell) in cells.iter_mut().enumerate() {
        for instance in &mut cell.instances {
            let missing = || LayoutError::MissingCell {
                parent: cell.name.clone(),
                child: placed_names[instance.cell].clone(),
            };
            instance.cell = placed[instance.cell].ok_or_else(missing)?;
            let edge = match latest[instance.cell] {
                Some((known, edge)) if known == parent => edge,
                _ => tree.add_edge(NodeIndex::new(parent), NodeIndex::new(instance.cell), 0),
            };
            latest[instance.cell] = Some((parent, edge));
            tree[edge] = tree[edge].saturating_add(instance.members());
        }
    }
    Ok(tree)
}

/// Tools disagree on what the absolute flags mean, so they pass only where they make no difference.
fn refuse_absolute_placements(cells: &[Cell], top_down: &[NodeIndex]) -> Result<(), LayoutError> {
    // By cell: whether it is anywhere magnified, and anywhere turned or mirrored.
    let mut altered = vec![[false; 2]; cells.len()];
    for id in top_down {
        let (cell, above) = (&cells[id.index()], altered[id.index()]);
        for instance in &cell.instances {
            let transform = &instance.transform;
            let own =
                [transform.magnification != 1.0, transform.degrees != 0.0 || transform.mirrored];
            for flag in 0..2 {
                if instance.absolute[flag] && above[flag] {
                    return Err(LayoutError::AbsolutePlacement(cell.name.clone()));
                }
                altered[instance.cell][flag] |= above[flag] || own[flag];
            }
        }
    }
    Ok(())
}
