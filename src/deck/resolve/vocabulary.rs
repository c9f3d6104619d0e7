//! The words of the language, for an editor. They come from the resolver's tables, or from asking the
//! resolver about a deck of one line, so a new setting needs no entry here.

use super::drawing::SHAPES;
use super::functions::FUNCTIONS;
use super::resolver::Resolver;
use super::settings::owners_and_keys;
use crate::deck::error::Fault;
use crate::deck::syntax::KEYWORDS;
use crate::deck::{LayerOperator, PROPERTIES, SIGNATURES, Span, syntax};

pub(crate) const UNITS: [&str; 8] = ["nm", "um", "mm", "nm2", "um2", "mm2", "%", "deg"];

pub(crate) fn keywords() -> impl Iterator<Item = &'static str> {
    KEYWORDS.split(' ')
}

pub(crate) fn operators() -> impl Iterator<Item = &'static str> {
    LayerOperator::WORDS.into_iter().map(|it| it.0)
}

pub(crate) fn functions() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.into_iter().chain(["range"])
}

pub(crate) fn properties() -> impl Iterator<Item = &'static str> {
    PROPERTIES.iter().map(|it| it.0)
}

/// Each with how it is called.
pub(crate) fn shapes() -> impl Iterator<Item = (&'static str, String)> {
    SHAPES.into_iter().map(|it| (it.0, it.1.to_owned()))
}

/// Each with how it is called, and what it gives.
pub(crate) fn measures() -> impl Iterator<Item = (&'static str, String)> {
    let usage = |it: &crate::deck::Signature| format!("{}({})", it.name, it.operands.join(", "));
    SIGNATURES.iter().map(move |it| (it.name, format!("{}  # {}", usage(it), it.unit.noun())))
}

pub(crate) fn is_built_in(call: &str) -> bool {
    let mut all = functions().chain(properties()).chain(SIGNATURES.iter().map(|it| it.name));
    all.any(|name| name == call)
}

/// The settings of a block such as `fix stitch`, or the options of a measure or a function.
pub(crate) fn keys(owner: &str) -> impl Iterator<Item = &'static str> {
    owners_and_keys().filter(move |it| it.0 == owner).map(|it| it.1)
}

/// Those that a block of this kind may offer.
pub(crate) fn fixes(owner: &str) -> Vec<&'static str> {
    let choices = |fault| match fault {
        Fault::UnknownWord { what: "fix", choices, .. } => Some(choices),
        _ => None,
    };
    faults(&format!("{owner} p on 1/0 {{ fix p }}"))
        .find_map(|it| choices(it.0))
        .unwrap_or_default()
}

/// What a setting takes.
pub(crate) enum Takes {
    Words(Vec<&'static str>),
    Value(&'static str),
}

pub(crate) fn takes(owner: &str, key: &str) -> Option<Takes> {
    keys(owner).find(|&it| it == key)?;
    let signature = SIGNATURES.iter().find(|it| it.name == owner);
    let operands = "1/0, ".repeat(signature.map_or(1, |it| it.operands.len()));
    let graphs = keywords().filter(|_| owner.starts_with("fix "));
    let mut forms = Vec::from_iter(graphs.map(|it| format!("{it} p on 1/0 {{ {owner} {{ @ }} }}")));
    forms.extend([
        format!("check p: {owner}({operands}@) >= 0"),
        format!("layer p = {owner}(1/0, @)"),
        format!("layer p = {owner}(edges(1/0), @)"),
        format!("layer p = {owner}(1/0, \"\", @)"),
        format!("{owner} p on 1/0 {{ @ }}"),
        format!("{owner} p {{ @ }}"),
    ]);
    // The complaint about a plain number says what is wanted, and else that about a list does.
    ["1", "[]"].into_iter().find_map(|value| {
        forms.iter().find_map(|form| {
            let start = form.find('@')? + key.len() + " = ".len();
            let mut faults = faults(&form.replace('@', &format!("{key} = {value}")));
            match faults.find(|it| it.1.is_some_and(|span| span.start == start))?.0 {
                Fault::UnknownWord { choices, .. } => Some(Takes::Words(choices)),
                Fault::MissingUnit { unit, .. } => Some(Takes::Value(unit.noun())),
                Fault::WrongType { expected, .. } => Some(Takes::Value(expected)),
                _ => None,
            }
        })
    })
}

/// Whether a name so spelled may be read as a word of the language in some places.
pub(crate) fn is_word(name: &str) -> bool {
    let is_choice =
        |(owner, key)| matches!(takes(owner, key), Some(Takes::Words(it)) if it.contains(&name));
    properties().chain(["none"]).any(|it| it == name) || owners_and_keys().any(is_choice)
}

/// What kind of quantity the text is, and its value in each usual unit.
pub(crate) fn quantity(text: &str) -> Option<(&'static str, String)> {
    let mut resolver = Resolver::default();
    let file = resolver.deck.sources.add(String::new(), None, text.to_owned());
    let value = syntax::value(Span::start_of(file), text, &mut resolver.errors)?;
    resolver.quantity(&value).map(|it| (it.unit.noun(), it.in_each_unit()))
}

fn faults(deck: &str) -> impl Iterator<Item = (Fault, Option<Span>)> + use<> {
    let mut resolver = Resolver::default();
    resolver.read_text(String::new(), None, deck);
    resolver.errors.into_iter().map(|error| (error.fault, error.span))
}
