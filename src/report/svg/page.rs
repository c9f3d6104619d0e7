//! Panels one under another, each a drawing with its legend, scale and captions.

use std::collections::BTreeSet;

use super::elements::{cycle, hatch, painted, place, tenths};
use crate::findings::Severity;
use crate::geometry::{Point, Rect};
use crate::report::entry::Entry;
use crate::report::picture::{Band, Paint, Patch, Picture, severity_colour};
use crate::report::xml::{Attributes, Xml};

const MARGIN: f64 = 20.0;
const LINE: f64 = 17.0;
const LETTER: f64 = 6.6;
const LEGEND_WIDTH: f64 = 230.0;
/// The most pixels that a panel's drawing takes, across and down.
const DRAWING: [f64; 2] = [1300.0, 460.0];
const CAPTIONS: usize = 20;

pub(super) struct Panel<'p> {
    pub picture: &'p Picture<'p>,
    pub patch: &'p Patch,
    /// What the drawing spans.
    pub frame: Rect,
    pub rules: &'p [&'p str],
    pub entries: Vec<&'p Entry<'p>>,
    /// How many violations there are, marked or not.
    pub total: usize,
    /// What is counted, and the squares by their counts.
    pub density: Option<(String, Vec<Band>)>,
}

pub(super) struct Page {
    body: Xml,
    width: f64,
    bottom: f64,
    /// The database unit, in micrometres.
    step: f64,
}

fn shows_cycle(entry: &Entry) -> bool {
    !entry.violation.cycle.is_empty() && entry.severity == Severity::Error
}

impl Page {
    pub fn new(step: f64) -> Self {
        Self { body: Xml::default(), width: 0.0, bottom: MARGIN / 2.0, step }
    }

    pub fn finish(mut self, title: &str) -> Vec<u8> {
        let mut xml = Xml::svg((self.width + MARGIN).ceil(), self.bottom.ceil(), 12, title);
        hatch(&mut xml, "hatch", 1.0);
        xml.bytes.append(&mut self.body.close("svg").end_line().bytes);
        xml.bytes
    }

    fn text(&mut self, [x, y]: [f64; 2], style: Attributes, text: &str) {
        let at: Attributes = &[("x", &tenths(x)), ("y", &tenths(y))];
        self.body.text("text", &[at, style].concat(), text).end_line();
        self.width = self.width.max(x + LETTER * text.chars().count() as f64);
    }

    pub fn panel(&mut self, title: &str, panel: &Panel) {
        let Panel { picture, patch, frame, rules, .. } = *panel;
        self.text(
            [MARGIN, self.bottom + LINE],
            &[("font-size", &13), ("font-weight", &"bold")],
            title,
        );
        let top = self.bottom + 2.0 * LINE;
        let size = [frame.width(), frame.height()].map(|side| side.max(1) as f64);
        let scale = (DRAWING[0] / size[0]).min(DRAWING[1] / size[1]);
        let pixel = |at: Point| {
            [MARGIN + (at.x - frame.left) as f64 * scale, top + (frame.top - at.y) as f64 * scale]
        };
        let shown: Vec<usize> = (0..picture.planes.len())
            .filter(|&at| !patch.paths[at].is_empty())
            .filter(|&at| picture.planes[at].rules.iter().any(|rule| rules.contains(rule)))
            .collect();
        let [x, y] = pixel(Point::new(patch.window.left, patch.window.top));
        let transform = format!("translate({x:.1} {y:.1}) scale({scale:e})");
        let id = format!("hatch{top:.0}");
        hatch(self.body.open("g", &[("transform", &transform)]), &id, scale);
        for band in panel.density.iter().flat_map(|it| &it.1) {
            painted(&mut self.body, &band.path, band.paint, &id, scale);
        }
        for &at in &shown {
            painted(&mut self.body, &patch.paths[at], picture.planes[at].paint, &id, scale);
        }
        self.body.close("g").end_line();
        for label in picture.labels.iter().filter(|label| shown.contains(&label.plane)) {
            let [x, y] = pixel(label.at);
            self.text([x, y + 4.0], &[("font-size", &11), ("text-anchor", &"middle")], label.text);
        }
        for (entry, number) in panel.entries.iter().zip(1..) {
            self.mark(entry, number, &pixel);
        }
        let legend_end = self.legend([2.0 * MARGIN + size[0] * scale, top], panel, &shown);
        self.bottom = top + size[1] * scale + LINE;
        self.scale_bar(scale, size[0] * scale);
        self.bottom = self.bottom.max(legend_end) + LINE / 2.0;
        self.captions(panel);
    }

    fn mark(&mut self, entry: &Entry, number: usize, pixel: &dyn Fn(Point) -> [f64; 2]) {
        let found = &entry.violation;
        if shows_cycle(entry) {
            let corners = entry.cycle().into_iter().map(|gap| pixel(gap).map(tenths).join(" "));
            cycle(&mut self.body, &format!("M{}z", corners.collect::<Vec<_>>().join("L")));
        }
        let ([left, bottom], [right, top]) = (pixel(found.at.low()), pixel(found.at.high()));
        let around = [left - 2.0, top - 2.0, right - left + 4.0, bottom - top + 4.0];
        place(&mut self.body, around, entry.severity, &entry.message);
        if number <= CAPTIONS {
            self.badge([right + 9.0, top - 9.0], number, entry.severity);
        }
    }

    fn badge(&mut self, [x, y]: [f64; 2], number: usize, severity: Severity) {
        let ([cx, cy], fill) = ([x, y].map(tenths), severity_colour(severity));
        let disc: Attributes =
            &[("cx", &cx), ("cy", &cy), ("r", &7.5), ("fill", &fill), ("stroke", &"white")];
        self.body.empty("circle", disc);
        let style: Attributes = &[
            ("font-size", &10),
            ("font-weight", &"bold"),
            ("fill", &"white"),
            ("text-anchor", &"middle"),
        ];
        self.text([x, y + 3.5], style, &number.to_string());
    }

    /// Returns where it ends.
    fn legend(&mut self, [x, mut y]: [f64; 2], panel: &Panel, shown: &[usize]) -> f64 {
        let name = |page: &mut Self, y: f64, name: &str| {
            page.text([x + 28.0, y + 10.0], &[], name);
            y + LINE + 2.0
        };
        let swatch = |page: &mut Self, y: f64, paint: Paint, text: &str| {
            let shape = if paint.fill.is_some() { "h20v12h-20z" } else { "m0 6h20" };
            painted(&mut page.body, &format!("M{x:.1} {y}{shape}"), paint, "hatch", 1.0);
            name(page, y, text)
        };
        if let Some((title, bands)) = &panel.density {
            self.text([x, y + 10.0], &[], title);
            y = bands
                .iter()
                .fold(y + LINE + 2.0, |y, band| swatch(self, y, band.paint, &band.name));
        }
        let mut named = BTreeSet::new();
        for plane in shown.iter().map(|&at| &panel.picture.planes[at]) {
            if named.insert(&plane.name) {
                y = swatch(self, y, plane.paint, &plane.name);
            }
        }
        if panel.entries.iter().any(|entry| shows_cycle(entry)) {
            cycle(&mut self.body, &format!("M{x:.1} {y}m0 6h20"));
            y = name(self, y, "odd cycle, through its gaps");
        }
        for severity in Severity::ALL {
            let entries = panel.entries.iter().filter(|entry| entry.severity == severity);
            let codes = Vec::from_iter(entries.map(|entry| entry.code).collect::<BTreeSet<_>>());
            if !codes.is_empty() {
                place(&mut self.body, [x, y, 20.0, 12.0], severity, "");
                y = name(self, y, &format!("{}: {}", severity.name(), codes.join(", ")));
            }
        }
        self.width = self.width.max(x + LEGEND_WIDTH);
        y
    }

    /// One, two or five times a power of ten.
    fn scale_bar(&mut self, scale: f64, drawing_width: f64) {
        let most = (drawing_width / 2.0).clamp(40.0, 160.0) / scale * self.step * 1000.0;
        let decade = 10f64.powi(most.log10().floor() as i32);
        let fitting = [5.0 * decade, 2.0 * decade].into_iter().find(|&length| length <= most);
        let nanometres = fitting.unwrap_or(decade);
        let (pixels, y) = (nanometres / 1000.0 / self.step * scale, self.bottom);
        let bar = format!("M{MARGIN} {:.1}v4h{pixels:.1}v-4", y - 4.0);
        self.body.empty("path", &[("d", &bar), ("fill", &"none"), ("stroke", &"black")]).end_line();
        let length = match nanometres < 1000.0 {
            true => format!("{nanometres} nm"),
            false => format!("{} µm", nanometres / 1000.0),
        };
        self.text([MARGIN + pixels + 6.0, y + 2.0], &[], &length);
    }

    fn captions(&mut self, panel: &Panel) {
        const SHOWN: [&str; 4] = ["in", "repeats", "fix", "waived"];
        for (entry, number) in panel.entries.iter().zip(1..=CAPTIONS) {
            self.bottom += LINE + 1.0;
            self.badge([MARGIN + 7.0, self.bottom - 4.0], number, entry.severity);
            let rule = if panel.rules.len() > 1 { format!("{}: ", entry.rule) } else { "".into() };
            self.text([MARGIN + 22.0, self.bottom], &[], &(rule + &entry.message));
            for (key, line) in entry.details.iter().filter(|(key, _)| SHOWN.contains(key)) {
                self.bottom += LINE - 2.0;
                let detail = format!("{key}: {line}");
                self.text([MARGIN + 22.0, self.bottom], &[("fill", &"#4b5563")], &detail);
            }
        }
        let listed: usize = panel.entries.iter().take(CAPTIONS).map(|entry| entry.count).sum();
        if panel.total > listed {
            self.bottom += LINE;
            let text = match listed {
                0 => format!("{} violations; too large to draw whole", panel.total),
                _ => format!("… and {} more", panel.total - listed),
            };
            self.text([MARGIN, self.bottom], &[], &text);
        }
        self.bottom += LINE;
    }
}
