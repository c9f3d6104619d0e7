//! What each name stood for when it was read. In a template or a loop that is once for each pass.

use super::namespace::Meaning;
use crate::deck::Span;

#[derive(Default)]
pub(super) struct Trace {
    /// Definitions too.
    pub mentions: Vec<Mention>,
    /// What looks like a name, but was a word of the language, such as `horizontal`.
    pub words: Vec<Span>,
}

pub(crate) struct Mention {
    pub span: Span,
    /// With its splices made.
    pub name: String,
    pub definition: Span,
    pub(super) meaning: Option<Meaning>,
}

impl Mention {
    pub fn is_rule(&self) -> bool {
        matches!(self.meaning, Some(Meaning::Rule))
    }

    pub fn is_layer(&self) -> bool {
        matches!(self.meaning, Some(Meaning::Layer(_)))
    }

    /// `None` unless it is a template: whether it gives a value, and its parameters.
    pub fn template(&self) -> Option<(bool, Vec<&str>)> {
        let Some(Meaning::Template(template)) = &self.meaning else { return None };
        Some((template.is_function, template.parameters.iter().map(|it| it.as_str()).collect()))
    }
}
