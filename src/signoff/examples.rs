//! Runs a deck on its own examples.

use crate::db::{Cell, CellId, Label, Layout, LayoutError, Unit};
use crate::deck::{Example, Expectation, Rule};
use crate::engine::{self, Context, PassError, Settings};
use crate::findings::{Amiss, Severity, Trial, Violations};
use crate::geometry::{Layer, Point, Shape};

/// A cell for each example, in order and by its name.
pub(crate) fn draw_examples(examples: &[&Example]) -> Result<Layout, LayoutError> {
    let per_nanometre = Example::UNITS_PER_NANOMETRE as f64;
    let unit = Unit::new([1e-3 / per_nanometre, 1e-9 / per_nanometre]);
    let mut layout = Layout::new(unit.expect("it is a sane unit"));
    let point = |&[x, y]: &[i64; 2]| Point::new(x, y);
    for example in examples {
        let mut cell = Cell::default();
        cell.name.clone_from(&example.name);
        cell.labels.extend(example.drawings.iter().filter_map(|drawing| {
            Some(Label::new(drawing.layer, point(&drawing.points[0]), drawing.text.clone()?))
        }));
        layout.cells.push(cell);
    }
    layout.edited(|editor| {
        for (cell, example) in examples.iter().enumerate() {
            for drawing in example.drawings.iter().filter(|it| it.text.is_none()) {
                let shapes = Shape::from_ring(&Vec::from_iter(drawing.points.iter().map(point)));
                editor.draw(cell, drawing.layer, &Layer::from_shapes(shapes), &[]);
            }
        }
    })
}

pub(crate) fn try_example<'a>(
    settings: Settings<'a>,
    example: &'a Example,
    layout: &'a Layout,
    cell: CellId,
) -> Result<Trial<'a>, PassError> {
    layout.admit(cell)?;
    let (deck, context) = (settings.deck, Context::of_cell(settings, layout, cell));
    let meets_a_shape = |rule: &Rule| engine::meets_a_shape(deck, rule, &layout.cells[cell]);
    let (mut amiss, mut ran) = (Vec::new(), Vec::new());
    for (index, rule) in deck.rules.iter().enumerate().filter(|it| example.judges(it.0, it.1)) {
        ran.push(rule);
        let mut groups = context.run(rule)?.groups;
        groups.retain(|group| group.severity != Severity::Note);
        let expectations =
            Vec::from_iter(example.expectations.iter().filter(|it| it.rule == index));
        for &expected in &expectations {
            let found = groups.iter().filter(|it| counts(expected, it)).map(|it| it.len).sum();
            if expected.must_break() && expected.count.map_or(found == 0, |count| found != count) {
                amiss.push(Amiss::Count(expected, found));
            } else if !expected.must_break() && !meets_a_shape(rule) {
                amiss.push(Amiss::NothingChecked(Some(expected)));
            }
        }
        let must_pass = expectations.iter().any(|it| !it.must_break());
        groups.retain(|group| must_pass || !expectations.iter().any(|it| counts(it, group)));
        amiss.extend(groups.iter().map(|group| {
            let (code, count, first) = (group.code, group.len, Box::new((group.get)(0)));
            Amiss::Unexpected { rule, code, count, first }
        }));
    }
    if amiss.is_empty() && example.expectations.is_empty() && !ran.into_iter().any(meets_a_shape) {
        amiss.push(Amiss::NothingChecked(None));
    }
    Ok(Trial { example, layout, cell, amiss })
}

fn counts(expected: &Expectation, group: &Violations) -> bool {
    expected.code.as_ref().is_none_or(|code| code == group.code.name())
}
