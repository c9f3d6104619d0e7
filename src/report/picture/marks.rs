//! One rule's violations in a picture.

use super::density::Density;
use super::sample::Sample;
use crate::findings::{CellFindings, Findings, RuleFindings};
use crate::geometry::Rect;
use crate::report::entry::Entry;

/// More marks than this hide where they gather.
const CROWD: usize = 500;
const SURROUNDINGS_UM: f64 = 0.7;
/// From the middle of a violation to the edge of its window, at most.
const WIDEST_WINDOW_UM: f64 = 3.0;

/// How much a format shows.
#[derive(Clone, Copy)]
pub(in crate::report) struct Listing {
    /// How many violations of each rule and kind. It is told whether the cell is drawn whole.
    pub room: fn(&Findings, &CellFindings, bool) -> usize,
    /// Whether an error of a placed cell may be shown in more than one placement.
    pub with_repeats: bool,
}

pub(in crate::report) struct Marks<'a> {
    pub rule: &'a str,
    /// First those that differ and then their repeats, each the gravest first.
    pub entries: Vec<Entry<'a>>,
    pub different: usize,
    /// Of all its violations, unless the cell is drawn whole and has few.
    pub density: Option<Density>,
}

impl<'a> Marks<'a> {
    /// By rule of the cell. `area` is what the cell's shapes span.
    pub(super) fn of(
        findings: &Findings<'a>,
        cell: &CellFindings<'a>,
        listing: Listing,
        (area, whole): (Rect, bool),
    ) -> Vec<Self> {
        let room = (listing.room)(findings, cell, whole);
        let marks = |rule: &RuleFindings<'a>| {
            let total: usize = rule.groups.iter().map(|group| group.len).sum();
            let has_density = !whole || total > CROWD.min(room);
            let (mut entries, mut densities) = (Vec::new(), Vec::new());
            for sample in rule.groups.iter().map(Sample::of) {
                let subject = (cell.cell, rule.name);
                entries.extend(sample.entries(findings, subject, room, listing.with_repeats));
                densities.extend(has_density.then(|| Density::of(&sample, area)));
            }
            entries.sort_by_key(|(entry, is_repeat)| (*is_repeat, entry.severity));
            Self {
                rule: rule.name,
                different: entries.partition_point(|(_, is_repeat)| !is_repeat),
                entries: entries.into_iter().map(|it| it.0).collect(),
                density: densities.into_iter().reduce(Density::plus),
            }
        };
        cell.rules.iter().map(marks).collect()
    }

    /// What to draw around each entry. `step` is the database unit in micrometres.
    pub(super) fn windows(&self, step: f64) -> impl Iterator<Item = Rect> {
        let [margin, widest] =
            [SURROUNDINGS_UM, WIDEST_WINDOW_UM].map(|um| (um / step).ceil() as i64);
        self.entries.iter().map(move |Entry { violation, .. }| {
            let centre = violation.at.centre();
            let all = violation.cycle.iter().map(|step| step.at).fold(violation.at, Rect::hull);
            all.grown(margin).between(Rect::spanning(centre, centre).grown(widest))
        })
    }
}
