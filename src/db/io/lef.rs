//! The macros of a LEF file, as far as a repair can change them. A file is rewritten by replacing
//! stretches of its bytes, so all else comes through as it was.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::ops::Range;

/// In micrometres.
pub(crate) type Place = [f64; 2];

pub(crate) struct Lef {
    bytes: Vec<u8>,
    pub macros: Vec<Macro>,
    /// Every name of a layer in the file, once.
    pub layers: BTreeSet<String>,
}

#[derive(Default)]
pub(crate) struct Macro {
    /// Its `FOREIGN`, or else its own name.
    pub cell: String,
    pub origin: Place,
    /// The width and height, each with its text.
    pub size: Vec<(f64, Range<usize>)>,
    pub groups: Vec<Group>,
    /// Where the `END` of its `OBS` begins, and its own.
    pub obstructions_end: Option<usize>,
    pub end: usize,
    /// A statement that draws or places something, and is not read.
    pub unread: Option<String>,
}

/// The shapes after one `LAYER`.
pub(crate) struct Group {
    /// `None` among the obstructions.
    pub pin: Option<String>,
    pub layer: String,
    pub figures: Vec<Figure>,
}

/// A `RECT` or a `POLYGON`.
pub(crate) struct Figure {
    pub ring: Vec<Place>,
    /// Its `MASK` with a space after it, or nothing.
    pub mask: String,
    pub text: Range<usize>,
}

/// A stretch of the file, and what takes its place.
pub(crate) type Replacement = (Range<usize>, String);

impl Lef {
    pub fn read(bytes: Vec<u8>) -> Result<Self, String> {
        let at = if bytes.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 };
        let (mut words, mut macros) = (Words { bytes: &bytes, at }, Vec::new());
        let mut layers = BTreeSet::new();
        while let Some(word) = words.next() {
            match words.keyword(&word).as_str() {
                "MACRO" => macros.push(words.read_macro()?),
                "LAYER" => layers.extend(words.next().map(|name| words.text(&name))),
                // These blocks may hold the word MACRO.
                "PROPERTYDEFINITIONS" => words.skip_past("PROPERTYDEFINITIONS")?,
                "BEGINEXT" => words.skip_past("ENDEXT")?,
                _ => {}
            }
        }
        if macros.is_empty() {
            return Err("has no MACRO; give the cells' LEF, as plain text".into());
        }
        layers.extend(macros.iter().flat_map(|it| &it.groups).map(|it| it.layer.clone()));
        Ok(Self { bytes, macros, layers })
    }

    /// The line break and indentation before what begins here, or a space if that is within a line.
    pub fn break_before(&self, at: usize) -> String {
        let indent = self.bytes[..at].iter().rev().take_while(|byte| b" \t".contains(byte)).count();
        let line_end =
            [&b"\r\n"[..], b"\n"].into_iter().find(|end| self.bytes[..at - indent].ends_with(end));
        line_end.map_or(" ".into(), |end| {
            String::from_utf8_lossy(&self.bytes[at - indent - end.len()..at]).into()
        })
    }

    /// A statement, with the line that it stands on if it is alone there.
    pub fn with_its_line(&self, text: &Range<usize>) -> Range<usize> {
        let before = self.break_before(text.start);
        let is_alone =
            before != " " && self.bytes.get(text.end).is_some_and(|it| b"\r\n".contains(it));
        text.start - if is_alone { before.len() } else { 0 }..text.end
    }

    pub fn write(&self, mut replacements: Vec<Replacement>, out: &mut dyn Write) -> io::Result<()> {
        replacements.sort_by_key(|(old, _)| (old.start, old.end));
        let mut done = 0;
        for (old, new) in replacements {
            out.write_all(&self.bytes[done..old.start])?;
            out.write_all(new.as_bytes())?;
            done = old.end;
        }
        out.write_all(&self.bytes[done..])
    }
}

type Word = Range<usize>;

struct Words<'b> {
    bytes: &'b [u8],
    at: usize,
}

impl Words<'_> {
    fn pass(&mut self, passes: impl Fn(u8) -> bool) {
        self.at += self.bytes[self.at..].iter().take_while(|&&byte| passes(byte)).count();
    }

    fn next(&mut self) -> Option<Word> {
        self.pass(|byte| byte.is_ascii_whitespace());
        while self.bytes.get(self.at) == Some(&b'#') {
            self.pass(|byte| byte != b'\n');
            self.pass(|byte| byte.is_ascii_whitespace());
        }
        let (start, first) = (self.at, *self.bytes.get(self.at)?);
        self.at += 1;
        match first {
            b';' => {}
            b'"' => {
                self.pass(|byte| byte != b'"');
                self.at = (self.at + 1).min(self.bytes.len());
            }
            _ => self.pass(|byte| !byte.is_ascii_whitespace() && byte != b';'),
        }
        Some(start..self.at)
    }

    fn sure(&mut self) -> Result<Word, String> {
        self.next().ok_or_else(|| "ends in the middle of a macro or block".into())
    }

    fn text(&self, word: &Word) -> String {
        String::from_utf8_lossy(&self.bytes[word.clone()]).into()
    }

    fn keyword(&self, word: &Word) -> String {
        self.text(word).to_ascii_uppercase()
    }

    fn fault(&self, word: &Word, what: &str) -> String {
        let line = 1 + self.bytes[..word.start].iter().filter(|&&byte| byte == b'\n').count();
        format!("line {line}: `{}` {what}", self.text(word))
    }

    fn skip_past(&mut self, keyword: &str) -> Result<(), String> {
        while self.sure().map(|word| self.keyword(&word))? != keyword {}
        Ok(())
    }

    /// The rest of a statement, without brackets.
    fn operands(&mut self) -> Result<Vec<Word>, String> {
        let mut words = Vec::new();
        loop {
            let word = self.sure()?;
            match &self.bytes[word.clone()] {
                b";" => return Ok(words),
                b"(" | b")" => {}
                _ => words.push(word),
            }
        }
    }

    fn number(&self, word: &Word) -> Result<f64, String> {
        let number = self.text(word).parse().ok().filter(|number: &f64| number.abs() < 1e5);
        number.ok_or_else(|| self.fault(word, "is no length below 100,000 micrometres"))
    }

    fn places(&self, words: &[Word]) -> Result<Vec<Place>, String> {
        words
            .chunks(2)
            .map(|pair| match pair {
                [x, y] => Ok([self.number(x)?, self.number(y)?]),
                _ => Err(self.fault(&pair[0], "is half a point")),
            })
            .collect()
    }

    fn read_macro(&mut self) -> Result<Macro, String> {
        let name = self.sure()?;
        let (mut this, mut pin) = (Macro { cell: self.text(&name), ..Macro::default() }, None);
        let mut has_foreign = false;
        loop {
            let word = self.sure()?;
            match self.keyword(&word).as_str() {
                "PIN" => pin = Some(self.sure().map(|name| self.text(&name))?),
                "PORT" => _ = self.read_shapes(&mut this, pin.clone())?,
                "OBS" => this.obstructions_end = Some(self.read_shapes(&mut this, None)?),
                "DENSITY" => self.skip_past("END")?,
                "TIMING" => self.skip_past("TIMING")?,
                "END" => {
                    let (closed, open) = (self.sure()?, pin.take());
                    if self.text(&closed) != open.clone().unwrap_or_else(|| self.text(&name)) {
                        return Err(self.fault(&closed, "is not the name of what this END closes"));
                    } else if open.is_none() {
                        return Ok(Macro { end: word.start, ..this });
                    }
                }
                ";" => {}
                keyword => match (keyword, &self.operands()?[..]) {
                    ("FOREIGN", [cell, place @ ..]) if pin.is_none() => {
                        this.cell = self.text(cell);
                        if std::mem::replace(&mut has_foreign, true) {
                            this.unread = Some("second FOREIGN".into());
                        } else if place.get(2).is_some_and(|turn| self.keyword(turn) != "N") {
                            this.unread = Some("turned FOREIGN".into());
                        }
                    }
                    ("ORIGIN", [x, y]) => this.origin = [self.number(x)?, self.number(y)?],
                    ("SIZE", [x, _, y]) => {
                        this.size = vec![(self.number(x)?, x.clone()), (self.number(y)?, y.clone())]
                    }
                    ("ORIGIN" | "SIZE", _) => return Err(self.fault(&word, "needs two lengths")),
                    _ => {}
                },
            }
        }
    }

    /// Returns where their `END` begins.
    fn read_shapes(&mut self, this: &mut Macro, pin: Option<String>) -> Result<usize, String> {
        let first = this.groups.len();
        loop {
            let word = self.sure()?;
            let keyword = self.keyword(&word);
            if keyword == "END" {
                return Ok(word.start);
            }
            let mut operands = self.operands()?;
            let mut mask = String::new();
            if operands.len() > 2 && self.keyword(&operands[0]) == "MASK" {
                mask = operands.drain(..2).map(|it| self.text(&it) + " ").collect();
            }
            let is_iterated = operands.first().is_some_and(|it| self.keyword(it) == "ITERATE");
            match (keyword.as_str(), &operands[..]) {
                ("LAYER", [layer, ..]) => this.groups.push(Group {
                    pin: pin.clone(),
                    layer: self.text(layer),
                    figures: Vec::new(),
                }),
                ("RECT" | "POLYGON", _) if !is_iterated => {
                    let ring = match self.places(&operands)?[..] {
                        [[a, b], [c, d]] if keyword == "RECT" => {
                            vec![[a, b], [c, b], [c, d], [a, d]]
                        }
                        ref ring @ [_, _, _, ..] if keyword == "POLYGON" => ring.to_vec(),
                        _ => return Err(self.fault(&word, "has the wrong number of points")),
                    };
                    let group = this.groups[first..]
                        .last_mut()
                        .ok_or_else(|| self.fault(&word, "comes before any LAYER"))?;
                    group.figures.push(Figure { ring, mask, text: word.start..self.at });
                }
                ("CLASS" | "WIDTH", _) => {}
                _ => {
                    this.unread =
                        Some(format!("{keyword}{}", if is_iterated { " ITERATE" } else { "" }))
                }
            }
        }
    }
}
