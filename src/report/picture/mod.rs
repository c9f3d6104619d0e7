//! What there is to see in a cell: the one description that the SVG and the page both draw.

mod changes;
mod density;
mod marks;
mod paint;
mod path;
mod planes;
mod sample;

pub(super) use density::{Band, Density};
pub(super) use marks::{Listing, Marks};
pub(super) use paint::{Paint, severity_colour};
use planes::{Plane, Source};

use crate::findings::{CellFindings, Findings};
use crate::geometry::{Point, Rect};
use crate::threads;

/// A cell with more shapes than this is drawn only around its violations.
const WHOLE_SHAPES: u64 = 20_000;

/// A cell as one run found it.
pub(super) type State<'s, 'a> = (&'s Findings<'a>, &'s CellFindings<'a>);

pub(super) struct Picture<'a> {
    /// Of its shapes and its entries.
    pub bounds: Rect,
    pub whole: bool,
    pub planes: Vec<Plane<'a>>,
    /// All of the cell or, if it is not drawn whole, what shows from afar. Densities share its window.
    pub overview: Patch,
    pub labels: Vec<Label<'a>>,
    /// By rule of the cell, as is the next.
    pub marks: Vec<Marks<'a>>,
    /// If it is not drawn whole: around each entry, and then around those of its other state.
    pub patches: Vec<Vec<Patch>>,
}

pub(super) struct Patch {
    pub window: Rect,
    /// By plane: SVG path data in database units, right and down from the window's upper left.
    pub paths: Vec<String>,
}

pub(super) struct Label<'a> {
    pub plane: usize,
    pub at: Point,
    pub text: &'a str,
}

/// How many shapes the cell has on each layer of the deck that has any.
pub(super) fn shape_counts((findings, cell): State) -> Vec<u64> {
    let drawn = findings.deck.drawn_under(findings.deck.layers.ids()).into_iter();
    let counts = drawn.map(|(_, selector)| findings.layout.cells[cell.cell].count_on(selector));
    counts.filter(|&count| count > 0).collect()
}

fn fits_whole(state: State) -> bool {
    !state.1.nets.is_empty()
        || shape_counts(state).into_iter().fold(0, u64::saturating_add) <= WHOLE_SHAPES
}

impl<'a> Picture<'a> {
    /// The cell before its repair, if that is given, and as it is now.
    pub fn of(
        before: Option<State<'_, 'a>>,
        now: State<'_, 'a>,
        listing: Listing,
    ) -> (Option<Self>, Self) {
        let whole = fits_whole(now) && before.is_none_or(fits_whole);
        let mut sources = planes::sources(now.0, now.1);
        let earlier = before.map(|before| {
            let mut earlier = planes::sources(before.0, before.1);
            let changes = changes::changes(&earlier, &sources);
            earlier.extend(changes.iter().cloned());
            sources.extend(changes);
            Draft::new(before, earlier, listing, whole)
        });
        let draft = Draft::new(now, sources, listing, whole);
        let patches = draft.patches(earlier.as_ref());
        let earlier = earlier.map(|earlier| (earlier.patches(Some(&draft)), earlier));
        (earlier.map(|(patches, earlier)| earlier.finish(patches)), draft.finish(patches))
    }
}

/// A picture whose geometry is not yet cut into patches.
struct Draft<'s, 'a> {
    state: State<'s, 'a>,
    whole: bool,
    area: Rect,
    sources: Vec<Source<'a>>,
    marks: Vec<Marks<'a>>,
}

impl<'s, 'a> Draft<'s, 'a> {
    fn new(
        state: State<'s, 'a>,
        mut sources: Vec<Source<'a>>,
        listing: Listing,
        whole: bool,
    ) -> Self {
        sources.retain(|source| !source.content.is_empty());
        let extents = sources.iter().filter_map(|source| source.content.bounds());
        let area = extents.reduce(Rect::hull).unwrap_or_default().grown(1);
        Self {
            state,
            whole,
            area,
            sources,
            marks: Marks::of(state.0, state.1, listing, (area, whole)),
        }
    }

    /// Each holds the planes that can be shown with its rule.
    fn patches(&self, other: Option<&Self>) -> Vec<Vec<Patch>> {
        let (step, mut windows) = (self.state.0.layout.unit.to_micrometres(1), Vec::new());
        for (index, own) in self.marks.iter().enumerate().filter(|_| !self.whole) {
            let theirs = other.iter().flat_map(|it| &it.marks).filter(|it| it.rule == own.rule);
            let all = [own].into_iter().chain(theirs).flat_map(|marks| marks.windows(step));
            windows.extend(all.map(|window| (index, window)));
        }
        let shows = |Source { plane, .. }: &Source, index: usize| {
            plane.drawn
                || plane.change_of.is_some()
                || plane.rules.contains(&self.marks[index].rule)
        };
        let mut by_plane = threads::map(&self.sources, |source| {
            let wanted =
                Vec::from_iter(windows.iter().filter(|it| shows(source, it.0)).map(|it| it.1));
            source.content.paths(&wanted).into_iter()
        });
        let mut patches = Vec::from_iter(self.marks.iter().map(|_| Vec::new()));
        for (index, window) in windows {
            let paths = self.sources.iter().zip(&mut by_plane).map(|(source, paths)| {
                shows(source, index).then(|| paths.next()).flatten().unwrap_or_default()
            });
            patches[index].push(Patch { window, paths: paths.collect() });
        }
        patches
    }

    fn finish(self, patches: Vec<Vec<Patch>>) -> Picture<'a> {
        let Self { state: (findings, cell), whole, area, sources, marks } = self;
        let paths = threads::map(&sources, |source| match whole {
            true => source.content.paths(&[area]).concat(),
            false => source.overview(area),
        });
        let own_labels = findings.layout.cells[cell.cell].labels.iter().filter(|_| whole);
        let labels = own_labels.filter_map(|label| {
            let plane =
                sources.iter().position(|source| source.labelled == Some(label.layer.layer))?;
            Some(Label { plane, at: label.at, text: &label.text })
        });
        let places = marks.iter().flat_map(|it| &it.entries).map(|entry| entry.violation.at);
        Picture {
            bounds: places.fold(area.grown(-1), Rect::hull),
            whole,
            overview: Patch { window: area, paths },
            labels: labels.collect(),
            planes: sources.into_iter().map(|source| source.plane).collect(),
            marks,
            patches,
        }
    }
}
