use std::sync::Arc;

use super::index::{Entry, SpanIndex, narrow};
use super::profile::{Level, Profile};
use super::slice::{Run, Slice};
use crate::db::cell::{CellId, Figure, Instance};
use crate::db::error::LayoutError;
use crate::db::flatten::{Flattener, Turned};
use crate::db::layout::Layout;
use crate::db::outline::{Form, Outline};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Direction, Layer, Point, Rect, Strip, Transform};
use crate::memo::Memo;

/// A run's steps are shorter than this, so that a signature can pack them.
const LONGEST_STEP: i64 = 1 << 30;

/// Cuts some layers of a cell into strips.
pub(crate) struct Slicer<'a> {
    pub layout: &'a Layout,
    pub cell: CellId,
    layers: Vec<LayerSelector>,
    /// A cell of no more shapes is taken whole.
    small: u64,
    /// By cell, its shapes once flattened.
    counts: Vec<u64>,
    /// By cell, whether a placement below it is not exact.
    is_rounded: Vec<bool>,
    indexes: Memo<(CellId, Direction), Arc<SpanIndex>>,
    turned: Turned,
}

enum Found<'a> {
    Run(Run),
    /// The figures that follow are this placement's.
    Large(Transform),
    /// With its span across the strip, as a line in its cell's coordinates.
    Figure(GdsLayer, &'a Figure, Rect),
}

impl<'a> Slicer<'a> {
    /// `None` if shapes may lie outside their placements' bounds, as a path of absolute width does in a shrunk cell.
    pub fn new(
        layout: &'a Layout,
        cell: CellId,
        layers: Vec<LayerSelector>,
        small: u64,
    ) -> Option<Self> {
        let counts: Vec<u64> = layout.cells.iter().map(|cell| cell.count_on_any(&layers)).collect();
        let (mut is_rounded, mut has_shrunk) = (vec![false; counts.len()], false);
        for &id in &layout.bottom_up {
            for instance in layout.cells[id].instances.iter().filter(|it| counts[it.cell] > 0) {
                is_rounded[id] |= is_rounded[instance.cell] || instance.transform.exact().is_none();
                has_shrunk |= instance.transform.magnification.abs() < 1.0;
            }
        }
        let is_absolute = |it: &Outline| matches!(it.drawn.form, Form::Path(it) if it.is_absolute);
        if has_shrunk && layout.outlines.iter().any(is_absolute) {
            return None;
        }
        let (indexes, turned) = Default::default();
        Some(Self { layout, cell, layers, small, counts, is_rounded, indexes, turned })
    }

    pub fn count(&self) -> u64 {
        self.counts[self.cell]
    }

    pub fn slice(&self, strip: Strip) -> Slice {
        let (mut runs, mut figures) = (Vec::new(), Vec::<(_, Vec<_>)>::new());
        self.visit(strip, |found| match found {
            Found::Run(run) => runs.push(run),
            Found::Large(transform) => figures.push((transform, Vec::new())),
            Found::Figure(layer, figure, _) => {
                figures.last_mut().expect("its cell came first").1.push((layer, *figure))
            }
        });
        Slice {
            strip,
            has_rounded_cells: runs.iter().any(|run| self.is_rounded[run.cell]),
            runs,
            figures,
        }
    }

    /// The parts that meet the slice's strip, each whole.
    pub fn flatten(&self, slice: &Slice, selector: LayerSelector) -> Result<Layer, LayoutError> {
        let mut flat = Flattener::new(self.layout, self.cell, selector, &self.turned)?;
        for run in &slice.runs {
            run.members().for_each(|member| flat.add_cell(run.cell, &member));
        }
        for (transform, figures) in &slice.figures {
            let own = figures.iter().filter(|it| selector.matches(it.0));
            flat.add_figures(own.map(|it| &it.1), transform);
        }
        flat.finish(Some(slice.strip))
    }

    /// Ascending. A small cell's shapes count at its origin, which is mostly on the border of its row.
    pub fn profile(&self, direction: Direction, reach: i64) -> Vec<Level> {
        let (mut profile, mut is_top) = (Profile::default(), true);
        let mut placement = (Transform::IDENTITY, None);
        self.visit(Strip::all(direction), |found| match found {
            Found::Run(mut run) => {
                let mut count = self.counts[run.cell];
                for axis in (0..2).filter(|&axis| direction.level(run.steps[axis]) == 0) {
                    count *= u64::from(std::mem::replace(&mut run.counts[axis], 1));
                }
                for member in run.members() {
                    let level = member.shift[usize::from(direction == Direction::Rows)];
                    profile.add_cells(narrow(level as i64), count);
                }
            }
            Found::Large(transform) => {
                if !std::mem::take(&mut is_top) {
                    profile.add_block(narrow(direction.level(transform.apply(Point::ORIGIN))));
                }
                placement = (transform, transform.exact());
            }
            Found::Figure(_, figure, span) => {
                let bounds = match placement {
                    (_, Some((turn, shift))) => turn.apply_to_rect(span).moved(shift),
                    (transform, None) => {
                        let own = self.layout.outlines[figure.outline as usize].bounds;
                        transform.apply_to_rect(own.unwrap_or_default().moved(figure.at))
                    }
                };
                let [low, high] = direction.span(bounds);
                profile.add_figure([low, high + reach].map(narrow));
            }
        });
        profile.levels()
    }

    fn visit(&self, strip: Strip, mut found: impl FnMut(Found<'a>)) {
        let extents = self.layout.extents();
        let mut waiting = vec![(self.cell, Transform::IDENTITY)];
        while let Some((id, transform)) = waiting.pop() {
            let (cell, extent) = (&self.layout.cells[id], &extents[id]);
            let Some(bounds) = extent.loaded else { continue };
            // Rounding may move a shape out of its bounds, in the units of either cell.
            let slack = 2 + 2 * (transform.magnification.min(1e9) as i64);
            let placed = transform.apply_to_rect(bounds).grown(slack);
            let Some(window) = strip.widened(slack, slack).clip(placed) else { continue };
            let window = transform.inverse().apply_to_rect(window).grown(2);
            let is_turned = (transform.degrees / 90.0).round() % 2.0 != 0.0;
            let is_upright = (strip.direction == Direction::Columns) != is_turned;
            let direction = Direction::BOTH[usize::from(is_upright)];

            found(Found::Large(transform));
            let lists = self.figure_lists(id);
            for Entry { span, element } in self.index(id, direction).between(direction.span(window))
            {
                let Some(&instance) = extent.instances.get(element as usize) else {
                    let (layer, figure) = nth(&lists, element as usize - extent.instances.len());
                    let [low, high] = span.map(|it| direction.step(it.into()));
                    found(Found::Figure(layer, figure, Rect::spanning(low, high)));
                    continue;
                };
                let instance = &cell.instances[instance as usize];
                self.runs(instance, window, &transform, |run| {
                    if self.counts[run.cell] <= self.small {
                        found(Found::Run(run));
                    } else {
                        waiting.extend(run.members().map(|member| (run.cell, member)));
                    }
                });
            }
        }
    }

    /// The members that may touch the window, which is in the coordinates of their parent.
    fn runs(
        &self,
        instance: &Instance,
        window: Rect,
        parent: &Transform,
        mut add: impl FnMut(Run),
    ) {
        let single = |member: &Transform| Run {
            cell: instance.cell,
            first: if *parent == Transform::IDENTITY { *member } else { parent.after(member) },
            counts: [1, 1],
            steps: [Point::ORIGIN; 2],
        };
        let Some(array) = &instance.array else { return add(single(&instance.transform)) };
        let [columns, rows] = self.layout.ranges_in(instance, window);
        if columns.is_empty() || rows.is_empty() {
            return;
        }
        let steps = array.steps();
        let is_plain = |&[x, y]: &[f64; 2]| {
            x * y == 0.0 && (x + y).fract() == 0.0 && (x + y).abs() < LONGEST_STEP as f64
        };
        if let Some((turn, _)) = parent.exact().filter(|_| steps.iter().all(is_plain)) {
            let first = single(&instance.member([*columns.start(), *rows.start()]));
            let counts = [columns, rows].map(|range| range.end() - range.start() + 1);
            let steps = steps.map(|[x, y]| turn.apply(Point::new(x as i64, y as i64)));
            return add(Run { counts, steps, ..first });
        }
        let bounds = self.layout.extents()[instance.cell].loaded.unwrap_or_default();
        let members = rows.flat_map(|row| columns.clone().map(move |column| [column, row]));
        for member in members.map(|member| instance.member(member)) {
            if member.apply_to_rect(bounds).grown(2).touches(window) {
                add(single(&member));
            }
        }
    }

    fn figure_lists(&self, cell: CellId) -> Vec<(GdsLayer, &'a [Figure])> {
        let lists = self.layout.cells[cell].figures.iter();
        let own = lists.filter(|list| self.layers.iter().any(|it| it.matches(*list.0)));
        own.map(|(&layer, figures)| (layer, figures.as_slice())).collect()
    }

    /// Its elements are the instances of the cell's extent, and then the figures.
    fn index(&self, id: CellId, direction: Direction) -> Arc<SpanIndex> {
        self.indexes.get(&(id, direction), || {
            let (cell, extent) = (&self.layout.cells[id], &self.layout.extents()[id]);
            let (lists, span) = (self.figure_lists(id), |it| direction.span(it).map(narrow));
            let placed = extent.instances.iter().zip(&extent.places).map(|(&it, &bounds)| {
                (self.counts[cell.instances[it as usize].cell] > 0).then_some(bounds)
            });
            let drawn = lists.iter().flat_map(|list| list.1);
            let drawn = drawn.map(|it| it.bounds(&self.layout.outlines));
            let entries = placed.chain(drawn).enumerate().filter_map(|(element, bounds)| {
                Some(Entry { span: span(bounds?), element: element as u32 })
            });
            let count = extent.instances.len() + lists.iter().map(|it| it.1.len()).sum::<usize>();
            Arc::new(SpanIndex::new(entries, count, span(extent.loaded.unwrap_or_default())))
        })
    }
}

fn nth<'a>(lists: &[(GdsLayer, &'a [Figure])], mut index: usize) -> (GdsLayer, &'a Figure) {
    for &(layer, figures) in lists {
        match figures.get(index) {
            Some(figure) => return (layer, figure),
            None => index -= figures.len(),
        }
    }
    unreachable!("the index was made from these lists")
}
