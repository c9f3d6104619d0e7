//! Repairs a cell that is too large to compact as a whole: in a window round each error, with all
//! that is outside it, and all placed cells, held still.

use std::collections::BTreeMap;

use super::audit::{Audit, Harm};
use super::cell::{self, Change};
use super::compactor::colour_space;
use super::drawing::{Drawing, Extent};
use super::elements;
use super::limits::{Abstracted, Limits};
use super::planner::Task;
use super::window::{Mended, Surveyed, Window};
use crate::colour::Price;
use crate::db::{CellId, Layout};
use crate::decompose::conflict_graph;
use crate::definitions::own_outline;
use crate::engine::{Context, PassError, Settings};
use crate::findings::{Blocked, Repair};
use crate::geometry::{Layer, Rect, RectIndex};
use crate::threads;

/// How far the movable core of a window reaches round its error, in distances of the colouring: at first, and
/// when the colouring cannot avoid the place.
const RADII: [i64; 2] = [4, 9];

/// By place of an error: how often it was tried, and what was in the way.
type Failures = BTreeMap<Rect, (usize, String)>;

struct Block<'a, 'l> {
    settings: Settings<'a>,
    original: &'l Layout,
    cell: CellId,
    drawn: &'l Drawing,
    limits: Limits<'l>,
    /// As the repairs so far have left it.
    layout: Layout,
    drawing: Drawing,
    audit: Audit,
}

pub(super) fn repair(
    settings: Settings,
    layout: &Layout,
    cell: CellId,
    abstracted: &Abstracted,
    graphs: &[usize],
) -> Result<(Repair, Option<Change>), PassError> {
    let (drawn, bare) = Drawing::own(layout, cell)?;
    let placed = bare.cells[cell].layers().map(|gds| Ok((gds, bare.flatten(cell, gds.into())?)));
    let placed: Vec<_> = placed.collect::<Result<_, PassError>>()?;
    let mut block = Block {
        settings,
        original: layout,
        cell,
        drawn: &drawn,
        limits: Limits::new(settings, &drawn, abstracted)?,
        layout: layout.edited(|_| {})?,
        drawing: drawn.clone(),
        audit: Audit::of_cell(settings, layout, cell)?,
    };
    let outline = own_outline(settings, layout, cell)?;
    let bounds = outline.or_else(|| layout.bounds(cell)).unwrap_or_default();
    let (extent, mut repair) =
        (Extent { bounds, is_outline: outline.is_some() }, Repair::default());
    for &rule in graphs {
        let (mut failures, scale) =
            (Failures::new(), colour_space(settings, &settings.deck.rules[rule])?);
        // Each round mends an error or spends a try, so this ends.
        loop {
            let (errors, masks) = block.errors(rule, &failures)?;
            let windows = apart(&errors, &failures, scale);
            if windows.is_empty() {
                let blocked = |&at: &Rect| Blocked {
                    at: Some(settings.unit.place(at)),
                    reason: failures[&at].1.clone(),
                };
                repair.blocked.extend(errors.iter().map(blocked));
                break;
            }
            let surveyed = Surveyed::new(&block.drawing, &placed, extent, masks);
            let outcomes =
                threads::map(&windows, |window| window.repair(settings, &surveyed, rule));
            let mut mended = Vec::new();
            let mut fail = |window: &Window, why| {
                let failure = failures.entry(window.error).or_default();
                *failure = (failure.0 + 1, why);
            };
            for (window, outcome) in windows.iter().zip(outcomes) {
                match outcome? {
                    Ok(own) => mended.push((window, own)),
                    Err(why) => fail(window, why),
                }
            }
            block.keep(rule, &mut mended, &mut fail)?;
            repair.applied.extend(mended.into_iter().flat_map(|(_, own)| own.applied));
        }
    }
    let drawing = block.drawing;
    (repair.changed, repair.moved) =
        (!repair.applied.is_empty(), cell::moved(settings, &drawn, &drawing));
    let change = repair.changed.then_some([drawn, drawing]);
    Ok((repair, change))
}

/// Windows that do not see each other's cores, the least tried first.
fn apart(errors: &[Rect], failures: &Failures, scale: i64) -> Vec<Window> {
    let tries = |at: &Rect| failures.get(at).map_or(0, |failure| failure.0);
    let mut errors = errors.to_vec();
    errors.sort_by_key(tries);
    let window = |at: &Rect| Some(Window::new(*at, RADII.get(tries(at))? * scale, scale));
    let all: Vec<Window> = errors.iter().filter_map(window).collect();
    let (index, mut is_taken) =
        (RectIndex::new(all.iter().map(|it| it.core)), vec![false; all.len()]);
    for (at, window) in all.iter().enumerate() {
        is_taken[at] = index.touching(window.bounds).all(|other| !is_taken[other]);
    }
    all.into_iter().zip(is_taken).filter(|it| it.1).map(|it| it.0).collect()
}

impl Block<'_, '_> {
    /// The errors and masks of a colouring that avoids the places that have failed.
    fn errors(
        &self,
        rule: usize,
        failures: &Failures,
    ) -> Result<(Vec<Rect>, Vec<Layer>), PassError> {
        let context = Context::of_cell(self.settings, &self.layout, self.cell);
        let mut graph = conflict_graph(&context, &self.settings.deck.rules[rule])?
            .expect("the rule is a graph");
        let failed = RectIndex::new(failures.keys().copied());
        for edge in 0..graph.problem.edges.len() as u32 {
            let Some([a, b]) =
                graph.conflict(edge).map(|parts| parts.map(|it| graph.part(it).bounds()))
            else {
                continue;
            };
            if failed.touching(a.between(b)).next().is_some()
                && failures.contains_key(&graph.place_of(edge))
            {
                graph.problem.edges[edge as usize].price = Price::NoFix;
            }
        }
        let coloured = graph.solve(&[]);
        let tasks = Task::all(&coloured.graph, &coloured.solution).into_iter();
        let errors = tasks.map(|task| task.kind_and_place(&coloured.graph).1).collect();
        Ok((
            errors,
            coloured.parts_by_colour().iter().map(|mask| mask.layer.filtered(|_| true)).collect(),
        ))
    }

    /// Keeps as many of the changes as the audit of the whole cell allows, and leaves those in the list.
    fn keep(
        &mut self,
        rule: usize,
        mended: &mut Vec<(&Window, Mended)>,
        fail: &mut impl FnMut(&Window, String),
    ) -> Result<(), PassError> {
        while !mended.is_empty() {
            let drawing = Mended::apply(mended.iter().map(|it| &it.1), &self.drawing);
            let change = [self.drawn.clone(), drawing];
            let layout =
                self.original.edited(|editor| elements::redraw(editor, self.cell, &change))?;
            let (audit, [_, drawing]) =
                (Audit::of_cell(self.settings, &layout, self.cell)?, change);
            let (why, places) = self.objection(rule, &audit, &drawing, mended)?;
            let Some(why) = why else {
                (self.layout, self.drawing, self.audit) = (layout, drawing, audit);
                break;
            };
            let index = RectIndex::new(places);
            let blamed: Vec<_> =
                mended.extract_if(.., |it| index.touching(it.0.bounds).next().is_some()).collect();
            blamed.iter().for_each(|it| fail(it.0, why.clone()));
            if blamed.is_empty() && mended.len() == 1 {
                mended.drain(..).for_each(|it| fail(it.0, why.clone()));
            } else if blamed.is_empty() {
                // The others come up again in the next round.
                mended.truncate(mended.len() / 2);
            }
        }
        Ok(())
    }

    /// Why the changes cannot be kept together, if so, and where the harm is.
    fn objection(
        &self,
        rule: usize,
        audit: &Audit,
        drawing: &Drawing,
        mended: &[(&Window, Mended)],
    ) -> Result<(Option<String>, Vec<Rect>), PassError> {
        let drift = mended.iter().map(|it| it.0.core.width().max(it.0.core.height()) / 8).max();
        let applied = mended.iter().flat_map(|it| &it.1.applied);
        let widened = if applied.into_iter().any(|it| it.kind == "widen") { usize::MAX } else { 0 };
        let (mut why, mut places) = (None, Vec::new());
        for harm in audit.harms(&self.audit, drift, widened, Some(rule)) {
            why.get_or_insert_with(|| match &harm {
                Harm::Circuit => "held by the circuit, which would change".into(),
                Harm::Rule(rule, _) => {
                    format!("held by rule {}", self.settings.deck.rules[*rule].name)
                }
            });
            if let Harm::Rule(_, at) = harm {
                places.extend(at);
            }
        }
        if let Some((_, at)) = self.limits.broken(self.settings, drawing)? {
            (why, places) = (Some("held by the LEF macro or a frozen shape".into()), at);
        }
        let is_idle = audit.unresolved(rule) >= self.audit.unresolved(rule);
        Ok((why.or_else(|| is_idle.then(|| "mending it would only move the error".into())), places))
    }
}
