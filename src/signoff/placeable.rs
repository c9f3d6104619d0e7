//! Which cells can be coloured however they are placed in rows. docs/library.md has the argument.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::intrusion::on_neighbours;
use super::mirroring::is_lopsided;
use crate::db::{CellId, Layout};
use crate::deck::{Colouring, Rule};
use crate::definitions::Border;
use crate::engine::{Context, PassError, RailColours, Settings, Surroundings};
use crate::findings::{Code, Hindrance, Placeable, Severity, Unplaceable, Violation};
use crate::geometry::Rect;
use crate::threads;

/// A cell's verdict under one graph: how many things are in the way, and the first.
type Verdict = Option<(usize, Hindrance)>;

/// `None` if there is no graph among the rules.
pub(super) fn mark<'a>(
    settings: Settings<'a>,
    layout: &Layout,
    cells: &[(CellId, Rect)],
    rules: &[&'a Rule],
) -> Result<Option<Placeable<'a>>, PassError> {
    let all = &settings.deck.rules;
    let mut marks =
        Placeable { rail_colours: vec![None; all.len()], cells: vec![None; cells.len()] };
    let height = commonest(cells.iter().map(|cell| cell.1.height())).unwrap_or(0);
    for (index, rule) in all.iter().enumerate() {
        let is_chosen = rules.iter().any(|&chosen| std::ptr::eq(chosen, rule));
        let Some(graph) = rule.colouring().filter(|_| is_chosen) else { continue };
        let context = |cell| Context::of_cell(settings, layout, cell);
        let borders = threads::map(cells, |&(cell, _)| Border::of(&context(cell), graph));
        let borders: Vec<_> = borders.into_iter().collect::<Result<_, _>>()?;
        let in_rows = borders.iter().flatten().filter(|it| it.outline.height() == height);
        let profile = commonest(in_rows.map(Border::profile));
        let is_lopsided = is_lopsided(settings, rule, cells)?;
        let misfits = threads::each(cells.len(), |at| match borders[at] {
            _ if is_lopsided => Ok(Some(Hindrance::Lopsided)),
            None => Ok(Some(Hindrance::Outline)),
            Some(border) if border.outline.height() != height => {
                Ok(Some(Hindrance::Height(height)))
            }
            Some(border) if Some(border.profile()) != profile => Ok(Some(Hindrance::Rails)),
            Some(border) => on_neighbours(&context(cells[at].0), rule, graph, border),
        });
        let misfits: Vec<_> = misfits.into_iter().collect::<Result<_, _>>()?;

        let mut tried = Vec::new();
        for colours in rail_colourings(graph) {
            let mut by_rule = vec![None; all.len()];
            by_rule[index] = Some(colours);
            let settings = Settings { surroundings: Surroundings::Rows(&by_rule), ..settings };
            let verdicts = threads::each(cells.len(), |at| match &misfits[at] {
                Some(misfit) => Ok(Some((0, misfit.clone()))),
                None => coloured(&Context::of_cell(settings, layout, cells[at].0), rule),
            });
            tried.push((colours, verdicts.into_iter().collect::<Result<Vec<_>, _>>()?));
        }
        let shortfall = |(_, verdicts): &(_, Vec<Verdict>)| {
            let errors = verdicts.iter().flatten().map(|verdict| verdict.0);
            (errors.clone().count(), errors.sum::<usize>())
        };
        let (colours, verdicts) =
            tried.into_iter().min_by_key(shortfall).expect("rails have colours");
        marks.rail_colours[index] = Some(colours);
        for (mark, verdict) in marks.cells.iter_mut().zip(verdicts) {
            let found = verdict.map(|(_, hindrance)| Unplaceable { rule: &rule.name, hindrance });
            let both = mark.take().into_iter().chain(found);
            *mark = both.min_by_key(|it| it.hindrance.yields_to_repair());
        }
    }
    Ok(marks.rail_colours.iter().any(Option::is_some).then_some(marks))
}

fn commonest<T: Ord>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts.into_iter().min_by_key(|count| Reverse(count.1)).map(|count| count.0)
}

/// Without anchors the masks are interchangeable, so the two rails either agree or differ.
pub(super) fn rail_colourings(graph: &Colouring) -> Vec<RailColours> {
    let masks = 0..graph.outputs.len();
    match graph.anchors {
        _ if graph.process.shifters().is_some() => vec![[0, 0]],
        None => vec![[0, 0], [0, 1]],
        Some(_) => {
            masks.clone().flat_map(|low| masks.clone().map(move |high| [low, high])).collect()
        }
    }
}

fn coloured<'a>(context: &Context<'a, '_>, rule: &'a Rule) -> Result<Verdict, PassError> {
    let found = context.run(rule)?;
    let errors = found.groups.iter().filter(|it| it.severity == Severity::Error && it.len > 0);
    let first = errors.clone().min_by_key(|group| group.code != Code::GuardBand);
    let first = first.map(|group| Violation { fix: None, ..(group.get)(0) });
    Ok(first.map(|first| (errors.map(|group| group.len).sum(), Hindrance::Error(Box::new(first)))))
}
