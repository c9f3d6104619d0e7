//! A DEF file again, with new wiring in place of its nets' old.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;

use super::design::{Design, Figure, Net, Via};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Point, Rect};

/// A layer, and its name in the file.
type Named<'a> = (GdsLayer, &'a str);
/// The pad below, the cut and the pad above, about the via's centre.
type ViaShapes<'a> = [(Named<'a>, Rect); 3];

/// A piece of a net's wiring. Coordinates are multiples of [`Design::step`].
pub(crate) enum Element<'a> {
    /// Of the layer's default width.
    Wire(Named<'a>, [Point; 2]),
    Via(ViaShapes<'a>, Point),
    Patch(Named<'a>, Rect),
}

impl Design<'_> {
    /// `wiring` is by the name of the net.
    pub fn write(
        &self,
        wiring: &BTreeMap<&str, Vec<Element>>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (names, definitions) = self.via_names(wiring.values().flatten());
        let mut edits: Vec<(Range<usize>, String)> = Vec::new();
        let has_patches = wiring.values().flatten().any(|it| matches!(it, Element::Patch(..)));
        let is_older = |it: &Range<usize>| has_patches && &self.text[it.clone()] < "5.8";
        edits.extend(self.version.clone().filter(is_older).map(|it| (it, "5.8".into())));
        let (count, added) =
            ((self.vias.len() + definitions.len()).to_string(), definitions.concat());
        match (&self.via_section, self.first_section) {
            _ if definitions.is_empty() => {}
            (Some((number, end)), _) => {
                edits.extend([(number.clone(), count), (*end..*end, added)])
            }
            (None, at) => {
                edits.extend(at.map(|at| (at..at, format!("VIAS {count} ;\n{added}END VIAS\n"))))
            }
        }
        for net in &self.nets {
            let elements = wiring.get(net.name).map_or(&[][..], Vec::as_slice);
            if !(elements.is_empty() && net.wiring.is_empty()) {
                edits.push((net.text.clone(), self.rewired(net, elements, &names)));
            }
        }
        edits.sort_by_key(|edit| edit.0.start);
        let (mut done, newline) = (0, if self.text.contains("\r\n") { "\r\n" } else { "\n" });
        for (range, text) in edits {
            let text = text.replace("\r\n", "\n").replace('\n', newline);
            write!(out, "{}{text}", &self.text[done..range.start])?;
            done = range.end;
        }
        out.write_all(&self.text.as_bytes()[done..])
    }

    /// A name for each kind of via, and the entries that `VIAS` lacks for them.
    fn via_names<'a: 'e, 'e>(
        &self,
        elements: impl Iterator<Item = &'e Element<'a>>,
    ) -> (BTreeMap<ViaShapes<'a>, String>, Vec<String>) {
        let (mut names, mut definitions) = (BTreeMap::new(), Vec::new());
        for element in elements {
            let Element::Via(shapes, _) = *element else { continue };
            if names.contains_key(&shapes) {
                continue;
            }
            let via: Via =
                shapes.iter().map(|&(layer, rect)| (layer.0, Figure::Rect(rect))).collect();
            let is_free = |name: &String| {
                !names.values().any(|it| it == name)
                    && self.vias.get(name.as_str()).is_none_or(|it| *it == via)
            };
            let numbered = (1..u32::MAX).map(|number| format!("psmdrc_{}_{number}", shapes[1].0.1));
            let name = { numbered }.find(is_free).unwrap_or_default();
            if !self.vias.contains_key(name.as_str()) {
                let rect = |(layer, it): (Named, Rect)| {
                    format!(
                        " + RECT {} ( {} ) ( {} )",
                        layer.1,
                        self.place(it.low()),
                        self.place(it.high())
                    )
                };
                definitions.push(format!("    - {name}{} ;\n", shapes.map(rect).concat()));
            }
            names.insert(shapes, name);
        }
        (names, definitions)
    }

    /// Each part begins a line, since the one before may end in a comment.
    fn rewired(
        &self,
        net: &Net,
        elements: &[Element],
        vias: &BTreeMap<ViaShapes, String>,
    ) -> String {
        let starts = [net.text.start].into_iter().chain(net.wiring.iter().map(|it| it.end));
        let ends = net.wiring.iter().map(|it| it.start).chain([net.text.end]);
        let kept = starts.zip(ends).map(|(start, end)| self.text[start..end].trim());
        let mut lines: Vec<String> = kept.filter(|it| !it.is_empty()).map(String::from).collect();
        for (index, element) in elements.iter().enumerate() {
            let (layer, at, rest) = match *element {
                Element::Wire(layer, [from, to]) => {
                    (layer, from, format!("( {} )", self.place(to)))
                }
                Element::Via(shapes, at) => (shapes[0].0, at, vias[&shapes].clone()),
                Element::Patch(layer, rect) => (
                    layer,
                    rect.low(),
                    format!("RECT ( 0 0 {} )", self.place(rect.high() - rect.low())),
                ),
            };
            let word = if index == 0 { "+ ROUTED" } else { "NEW" };
            lines.push(format!("{word} {} ( {} ) {rest}", layer.1, self.place(at)));
        }
        lines.join("\n      ") + if elements.is_empty() { "\n      " } else { " " }
    }

    fn place(&self, point: Point) -> String {
        let [x, y] = [point.x, point.y].map(|at| at / self.scale[0] * self.scale[1]);
        format!("{x} {y}")
    }
}
