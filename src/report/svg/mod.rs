//! A picture of one cell: a panel for each graph and one for the checks, each with its legend.

mod elements;
mod names;

use std::fmt::Write as _;
use std::io::{self, Write};

use elements::{cycle, hatch, painted, place};
pub(crate) use names::picture_names;

use super::escape::xml;
use super::picture::{Entry, Patch, Picture, severity_colour};
use crate::findings::{CellFindings, Findings, Severity};
use crate::geometry::{Point, Rect};

const MARGIN: f64 = 20.0;
const LINE: f64 = 17.0;
const LETTER: f64 = 6.6;
const LEGEND_WIDTH: f64 = 230.0;
/// The most pixels that a panel's drawing takes, across and down.
const DRAWING: [f64; 2] = [1300.0, 460.0];
/// How many violations of a rule and kind are marked, in a whole cell and in one too large for that.
const MARKED: [usize; 2] = [200, 4];
const CAPTIONS: usize = 20;

pub(crate) fn write_svg(
    findings: &Findings,
    cell: &CellFindings,
    before: Option<&Findings>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let name = findings.name_of(cell.cell);
    let mut sheet = Sheet {
        body: String::new(),
        width: 0.0,
        bottom: MARGIN / 2.0,
        step: findings.layout.unit.to_micrometres(1),
    };
    let earlier = before.and_then(|before| {
        Some((before, before.cells.iter().find(|cell| before.name_of(cell.cell) == name)?))
    });
    let states = earlier.map(|(before, cell)| (before, cell, ", before repair")).into_iter();
    let states =
        states.chain([(findings, cell, if earlier.is_some() { ", after repair" } else { "" })]);
    let draw = |(findings, cell, state)| {
        (
            Picture::new(findings, cell, MARKED[usize::from(!Picture::is_whole(findings, cell))]),
            cell,
            state,
        )
    };
    let pictures: Vec<_> = states.map(draw).collect();
    // One scale for before and after, so that growth shows.
    let frame = pictures.iter().map(|drawn| drawn.0.bounds).reduce(Rect::hull).unwrap_or_default();
    for (picture, cell, state) in &pictures {
        for (heading, rules) in panels(cell) {
            let of_rules = |entry: &&Entry| rules.contains(&entry.rule);
            let found = cell
                .rules
                .iter()
                .filter(|rule| rules.contains(&rule.name))
                .flat_map(|rule| &rule.groups);
            let total: usize = found.map(|group| group.len).sum();
            let title = format!("{name}: {heading}{state}");
            let mut panel = Panel {
                picture,
                patch: &picture.patches[0],
                frame,
                rules: &rules,
                entries: Vec::new(),
                total,
            };
            if picture.whole {
                panel.entries = picture.entries.iter().filter(of_rules).collect();
            }
            sheet.panel(&title, &panel);
            for (entry, patch) in picture
                .entries
                .iter()
                .zip(&picture.patches[1..])
                .filter(|around| of_rules(&around.0))
            {
                let title = format!(
                    "{title}, around {}",
                    findings.layout.unit.point_text(entry.violation.at.centre())
                );
                sheet.panel(
                    &title,
                    &Panel {
                        picture,
                        patch,
                        frame: patch.window,
                        rules: &rules,
                        entries: vec![entry],
                        total: 0,
                    },
                );
            }
        }
    }
    let (width, height) = ((sheet.width + MARGIN).ceil(), sheet.bottom.ceil());
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" stroke-linejoin="round" stroke-linecap="round">"#
    )?;
    writeln!(
        out,
        r#"<title>{}</title><rect width="100%" height="100%" fill="white"/>"#,
        xml(name)
    )?;
    writeln!(out, r#"<defs>{}</defs>"#, hatch("hatch", 1.0))?;
    writeln!(out, "{}</svg>", sheet.body)
}

/// Each a heading and its rules.
fn panels<'a>(cell: &CellFindings<'a>) -> Vec<(String, Vec<&'a str>)> {
    let (graphs, others): (Vec<_>, Vec<_>) =
        cell.rules.iter().partition(|rule| rule.graph.is_some());
    let mut panels: Vec<_> = graphs
        .iter()
        .map(|rule| (format!("{} ({})", rule.name, rule.keyword), vec![rule.name]))
        .collect();
    let failing: Vec<&str> =
        others.iter().filter(|rule| !rule.groups.is_empty()).map(|rule| rule.name).collect();
    if !cell.nets.is_empty() || (graphs.is_empty() && failing.is_empty()) {
        let heading = if cell.nets.is_empty() { "checks" } else { "nets by interference" };
        panels.push((heading.into(), others.iter().map(|rule| rule.name).collect()));
    } else if !failing.is_empty() {
        panels.push(("checks".into(), failing));
    }
    panels
}

struct Panel<'p> {
    picture: &'p Picture<'p>,
    patch: &'p Patch,
    /// What the drawing spans.
    frame: Rect,
    rules: &'p [&'p str],
    entries: Vec<&'p Entry<'p>>,
    /// How many violations there are, marked or not.
    total: usize,
}

/// Panels, one under another.
struct Sheet {
    body: String,
    width: f64,
    bottom: f64,
    /// The database unit, in micrometres.
    step: f64,
}

impl Sheet {
    fn text(&mut self, [x, y]: [f64; 2], attributes: &str, text: &str) {
        _ = writeln!(self.body, r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, xml(text));
        self.width = self.width.max(x + LETTER * text.chars().count() as f64);
    }

    fn panel(&mut self, title: &str, panel: &Panel) {
        let Panel { picture, patch, frame, .. } = *panel;
        self.text([MARGIN, self.bottom + LINE], r#"font-size="13" font-weight="bold""#, title);
        let top = self.bottom + 2.0 * LINE;
        let size = [frame.width(), frame.height()].map(|side| side.max(1) as f64);
        let scale = (DRAWING[0] / size[0]).min(DRAWING[1] / size[1]);
        let pixel = |at: Point| {
            [MARGIN + (at.x - frame.left) as f64 * scale, top + (frame.top - at.y) as f64 * scale]
        };
        let shown: Vec<usize> = (0..picture.planes.len())
            .filter(|&at| {
                !patch.paths[at].is_empty()
                    && picture.planes[at].rules.iter().any(|rule| panel.rules.contains(rule))
            })
            .collect();
        let ([x, y], id) =
            (pixel(Point::new(patch.window.left, patch.window.top)), format!("hatch{top:.0}"));
        _ = writeln!(
            self.body,
            r#"<g transform="translate({x:.1} {y:.1}) scale({scale:e})"><defs>{}</defs>"#,
            hatch(&id, scale)
        );
        for &at in &shown {
            self.body += &painted(&patch.paths[at], picture.planes[at].paint, &id, scale);
        }
        self.body += "</g>\n";
        for label in picture.labels.iter().filter(|label| shown.contains(&label.plane)) {
            let [x, y] = pixel(label.at);
            self.text([x, y + 4.0], r#"font-size="11" text-anchor="middle""#, label.text);
        }
        for (entry, number) in panel.entries.iter().zip(1..) {
            self.mark(entry, (number <= CAPTIONS).then_some(number), &pixel);
        }
        let legend_end = self.legend([2.0 * MARGIN + size[0] * scale, top], panel, &shown);
        self.bottom = top + size[1] * scale + LINE;
        self.scale_bar(scale, size[0] * scale);
        self.bottom = self.bottom.max(legend_end) + LINE / 2.0;
        self.captions(panel);
    }

    fn mark(&mut self, entry: &Entry, number: Option<usize>, pixel: &dyn Fn(Point) -> [f64; 2]) {
        let (found, colour) = (&entry.violation, severity_colour(entry.severity));
        if !found.cycle.is_empty() && entry.severity == Severity::Error {
            let corners =
                entry.cycle().into_iter().map(pixel).map(|[x, y]| format!("{x:.1} {y:.1}"));
            self.body += &cycle(&format!("M{}z", corners.collect::<Vec<_>>().join("L")));
        }
        let ([left, bottom], [right, top]) = (pixel(found.at.low()), pixel(found.at.high()));
        self.body += &place(
            [left - 2.0, top - 2.0, right - left + 4.0, bottom - top + 4.0],
            colour,
            &xml(&found.message),
        );
        if let Some(number) = number {
            self.badge([right + 9.0, top - 9.0], number, colour);
        }
    }

    fn badge(&mut self, [x, y]: [f64; 2], number: usize, colour: &str) {
        _ = write!(
            self.body,
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="7.5" fill="{colour}" stroke="white"/>"#
        );
        self.text(
            [x, y + 3.5],
            r#"font-size="10" font-weight="bold" fill="white" text-anchor="middle""#,
            &number.to_string(),
        );
    }

    /// Returns where it ends.
    fn legend(&mut self, [x, mut y]: [f64; 2], panel: &Panel, shown: &[usize]) -> f64 {
        let mut item = |sheet: &mut Self, name: &str, swatch: &dyn Fn(f64) -> String| {
            sheet.body += &swatch(y);
            sheet.text([x + 28.0, y + 10.0], "", name);
            y += LINE + 2.0;
        };
        for plane in shown.iter().map(|&at| &panel.picture.planes[at]) {
            let shape = if plane.paint.fill.is_some() { "h20v12h-20z" } else { "m0 6h20" };
            item(self, &plane.name, &|y| {
                painted(&format!("M{x:.1} {y}{shape}"), plane.paint, "hatch", 1.0)
            });
        }
        if panel
            .entries
            .iter()
            .any(|entry| !entry.violation.cycle.is_empty() && entry.severity == Severity::Error)
        {
            item(self, "odd cycle, through its gaps", &|y| cycle(&format!("M{x:.1} {y}m0 6h20")));
        }
        for severity in Severity::ALL {
            let mut codes: Vec<&str> = panel
                .entries
                .iter()
                .filter(|entry| entry.severity == severity)
                .map(|entry| entry.code)
                .collect();
            codes.sort_unstable();
            codes.dedup();
            if !codes.is_empty() {
                let name = format!("{}: {}", severity.name(), codes.join(", "));
                item(self, &name, &|y| place([x, y, 20.0, 12.0], severity_colour(severity), ""));
            }
        }
        self.width = self.width.max(x + LEGEND_WIDTH);
        y
    }

    /// One, two or five times a power of ten.
    fn scale_bar(&mut self, scale: f64, drawing_width: f64) {
        let most = (drawing_width / 2.0).clamp(40.0, 160.0) / scale * self.step * 1000.0;
        let decade = 10f64.powi(most.log10().floor() as i32);
        let nanometres = [5.0, 2.0]
            .into_iter()
            .map(|times| times * decade)
            .find(|&length| length <= most)
            .unwrap_or(decade);
        let (pixels, y) = (nanometres / 1000.0 / self.step * scale, self.bottom);
        _ = writeln!(
            self.body,
            r#"<path d="M{MARGIN} {:.1}v4h{pixels:.1}v-4" fill="none" stroke="black"/>"#,
            y - 4.0
        );
        let length = if nanometres < 1000.0 {
            format!("{nanometres} nm")
        } else {
            format!("{} µm", nanometres / 1000.0)
        };
        self.text([MARGIN + pixels + 6.0, y + 2.0], "", &length);
    }

    fn captions(&mut self, panel: &Panel) {
        for (entry, number) in panel.entries.iter().zip(1..=CAPTIONS) {
            self.bottom += LINE + 1.0;
            self.badge([MARGIN + 7.0, self.bottom - 4.0], number, severity_colour(entry.severity));
            let rule =
                if panel.rules.len() > 1 { format!("{}: ", entry.rule) } else { String::new() };
            self.text(
                [MARGIN + 22.0, self.bottom],
                "",
                &format!("{rule}{}", entry.violation.message),
            );
            for (key, line) in entry
                .details
                .iter()
                .filter(|detail| ["in", "repeats", "fix", "waived"].contains(&detail.0))
            {
                self.bottom += LINE - 2.0;
                self.text(
                    [MARGIN + 22.0, self.bottom],
                    r##"fill="#4b5563""##,
                    &format!("{key}: {line}"),
                );
            }
        }
        let listed: usize = panel.entries.iter().take(CAPTIONS).map(|entry| entry.count).sum();
        if panel.total > listed {
            self.bottom += LINE;
            let rest = panel.total - listed;
            let text = if listed > 0 {
                format!("… and {rest} more")
            } else {
                format!("{rest} violations; too large to draw whole")
            };
            self.text([MARGIN, self.bottom], "", &text);
        }
        self.bottom += LINE;
    }
}
