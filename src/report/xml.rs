//! XML in memory, for reports and pictures. Whatever is written passes through `printable`.

use std::fmt::Display;

use quick_xml::Writer;
use quick_xml::escape::partial_escape;
use quick_xml::events::{BytesDecl, BytesEnd, BytesStart, BytesText, Event};

use super::printable;

pub(super) type Attributes<'a> = &'a [(&'a str, &'a dyn Display)];

#[derive(Default)]
pub(super) struct Xml {
    pub bytes: Vec<u8>,
}

impl Xml {
    /// The start of a file.
    pub fn declared() -> Self {
        let mut xml = Self::default();
        xml.write(Event::Decl(BytesDecl::new("1.0", Some("utf-8"), None))).end_line();
        xml
    }

    pub fn open(&mut self, name: &str, attributes: Attributes) -> &mut Self {
        self.write(Event::Start(tag(name, attributes)))
    }

    pub fn close(&mut self, name: &str) -> &mut Self {
        self.write(Event::End(BytesEnd::new(name)))
    }

    pub fn empty(&mut self, name: &str, attributes: Attributes) -> &mut Self {
        self.write(Event::Empty(tag(name, attributes)))
    }

    /// An element that holds only text.
    pub fn text(&mut self, name: &str, attributes: Attributes, text: &str) -> &mut Self {
        self.open(name, attributes).words(text).close(name)
    }

    pub fn words(&mut self, text: &str) -> &mut Self {
        self.write(Event::Text(BytesText::from_escaped(partial_escape(printable(text)))))
    }

    pub fn end_line(&mut self) -> &mut Self {
        self.write(Event::Text(BytesText::new("\n")))
    }

    pub fn write(&mut self, event: Event) -> &mut Self {
        Writer::new(&mut self.bytes).write_event(event).expect("memory takes any text");
        self
    }

    /// Opens a picture on a white ground.
    pub fn svg(width: f64, height: f64, font_size: u32, title: &str) -> Self {
        let mut xml = Self::default();
        let attributes: Attributes = &[
            ("xmlns", &"http://www.w3.org/2000/svg"),
            ("width", &width),
            ("height", &height),
            ("viewBox", &format!("0 0 {width} {height}")),
            ("font-family", &"sans-serif"),
            ("font-size", &font_size),
            ("stroke-linejoin", &"round"),
            ("stroke-linecap", &"round"),
        ];
        xml.open("svg", attributes).end_line().text("title", &[], title);
        xml.empty("rect", &[("width", &"100%"), ("height", &"100%"), ("fill", &"white")])
            .end_line();
        xml
    }
}

fn tag<'a>(name: &'a str, attributes: Attributes) -> BytesStart<'a> {
    let mut tag = BytesStart::new(name);
    for &(key, value) in attributes {
        tag.push_attribute((key, printable(&value.to_string()).as_str()));
    }
    tag
}
