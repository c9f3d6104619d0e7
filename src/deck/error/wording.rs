//! Every deck error in words: what is wrong, where, and the way out.

use super::{DeckError, Fault, nearest};
use crate::deck::{Fix, Sources, Span, Unit, limits, shipped};

/// Everything that is wrong with a deck.
#[derive(Debug)]
pub(crate) struct DeckErrors {
    pub(in crate::deck) errors: Vec<DeckError>,
    pub sources: Sources,
}

impl DeckErrors {
    /// Each error's message, its places with their labels, and the way out.
    pub fn worded(&self) -> impl Iterator<Item = (String, Vec<(Span, &str)>, String)> {
        self.errors.iter().take(limits::ERRORS).map(|error| {
            let Wording { message, label, related, help } = error.fault.wording();
            let used_at = error.used_at.filter(|&at| error.span.is_some_and(|own| !at.holds(own)));
            let places =
                [(error.span, label), (error.related, related), (used_at, "reached from here")]
                    .into_iter();
            (message, places.filter_map(|(span, label)| Some((span?, label))).collect(), help)
        })
    }

    /// The closing line, if there are several.
    pub fn tally(&self) -> Option<String> {
        let count = self.errors.len();
        if count > limits::ERRORS {
            return Some(format!("stopped after {} errors in the deck", limits::ERRORS));
        }
        (count > 1).then(|| format!("{count} errors in the deck"))
    }
}

struct Wording {
    message: String,
    label: &'static str,
    /// The label of the error's second span.
    related: &'static str,
    help: String,
}

fn say(message: impl Into<String>, label: &'static str, help: impl Into<String>) -> Wording {
    Wording { message: message.into(), label, related: "", help: help.into() }
}

fn suggest(near: &Option<String>, otherwise: impl Into<String>) -> String {
    near.as_ref().map_or_else(|| otherwise.into(), |near| format!("did you mean `{near}`?"))
}

fn listed(words: &[&str]) -> String {
    words.iter().map(|word| format!("`{word}`")).collect::<Vec<_>>().join(", ")
}

impl Wording {
    fn and(self, related: &'static str) -> Self {
        Self { related, ..self }
    }
}

impl Fault {
    fn wording(&self) -> Wording {
        match self {
            Self::Unreadable { path, cause } => say(
                format!("cannot read the deck {path}: {cause}"),
                "included here",
                shipped::advice(path).unwrap_or_else(|| {
                    "check the path; an `include` is relative to the file that holds it".into()
                }),
            ),
            Self::EncodingUnclear { path } => say(
                format!("{path} is in no encoding in which it could be written back whole"),
                "this file",
                "save it as UTF-8",
            ),
            Self::NotText { path } => say(
                format!("{path} is not a text file in UTF-8, or in UTF-16 with a byte-order mark"),
                "included here",
                "save it as UTF-8; on the command line the deck comes first, then the layout",
            ),
            Self::DeckTooLarge => say(
                format!("the deck is larger than the limit of {} MiB", limits::BYTES >> 20),
                "this file passes the limit",
                "split it into decks that run separately",
            ),
            Self::IncludeCycle { chain } => say(
                format!("include cycle: {}", chain.join(" → ")),
                "this closes the cycle",
                "move what the files share into one that includes neither",
            ),
            Self::IncludesTooDeep => say(
                format!("includes nest deeper than the limit of {}", limits::INCLUDE_DEPTH),
                "one too many",
                "include the files one after another from the top deck",
            ),
            Self::IncludeWithoutFile => say(
                "a deck that is not a file cannot include one",
                "relative to nothing",
                "load the deck from a file",
            ),
            Self::BadVersion => {
                say("this is not a version", "expected numbers", "write `requires \"0.1.0\"`")
            }
            Self::NeedsNewerVersion { version } => say(
                format!(
                    "this deck needs psmdrc {version} or newer, and this is {}",
                    env!("CARGO_PKG_VERSION")
                ),
                "required here",
                "install a newer psmdrc",
            ),
            Self::Syntax { expected, found, hint } => say(
                format!("expected {expected}, found {found}"),
                "the deck stops making sense here",
                hint.map_or_else(|| format!("write {expected} here"), str::to_owned),
            ),
            Self::UnknownStatement { word, near } => say(
                format!("unknown statement `{word}`"),
                "no statement begins with this",
                suggest(near, "if the line is a comment, start it with `#`"),
            ),
            Self::SettingOutsideBlock { word } => say(
                format!("`{word}` is outside any block"),
                "not a statement",
                "move it between `{` and `}`, or define a name with `let` or `layer`",
            ),
            Self::UnclosedBlock => {
                say("this block is never closed", "opened here", "add `}` after its last setting")
            }
            Self::NestedTooDeeply => say(
                format!("brackets nest deeper than the limit of {}", limits::NESTING),
                "one too many",
                "close the open brackets, or name the inner parts with `let` or `layer`",
            ),
            Self::ExpandsTooFar => say(
                format!("templates and loops expand past the limit of {} MiB", limits::BYTES >> 20),
                "this passes the limit",
                "use shorter ranges, or split the deck into several that run separately",
            ),
            Self::TemplatesTooDeep => say(
                format!("templates nest deeper than the limit of {}", limits::TEMPLATE_DEPTH),
                "one too many",
                "a template may not use itself; write a `for` loop",
            ),
            Self::OnlyAtTop => say(
                "this statement cannot be inside a template or a loop",
                "would be repeated",
                "move it to the top level",
            ),
            Self::BadSplice { name } => say(
                format!("`$` gives `{name}` here, which is no name"),
                "in this name",
                "splice whole numbers, or text of letters, digits, `.`, `_` and `-`; a name holds at most 200 bytes",
            ),
            Self::OnlyInExample => say(
                "this statement is outside any example",
                "means nothing here",
                "put it inside `example NAME { … }`",
            ),
            Self::NotInExample => say(
                "this statement cannot be inside an example",
                "would change the deck",
                "move it to the top level",
            ),
            Self::NoRuleMatches { glob } => say(
                format!("`{glob}` matches no rule and no group"),
                "none is defined above this line",
                "include the deck first; `*` and `?` are wild",
            ),
            Self::CannotFail => say(
                "this example allows every rule to break, so it cannot fail",
                "tests nothing",
                "name a rule with `breaks` or `passes`",
            ),
            Self::NotConnected { layer } => say(
                format!("`{layer}` has no nets"),
                "is in no `connect`, and is no part of a layer that is",
                "name it in a `connect` above this line, or select it from a layer that is connected",
            ),
            Self::UnknownName { name, near } => say(
                format!("unknown name `{name}`"),
                "not defined above this line",
                suggest(
                    near,
                    match name.contains('-') {
                        true => "define it before its use; to subtract, put spaces around `-`",
                        false => "define it before its use, or include the file that does",
                    },
                ),
            ),
            Self::DefinedTwice { name } => {
                say(format!("`{name}` is defined twice"), "defined again", "rename or remove one")
                    .and("first defined here")
            }
            Self::Reserved { name } => say(
                format!("`{name}` is a reserved word"),
                "cannot be a name",
                format!("choose another name, such as `{name}1`"),
            ),
            Self::UnknownOverride { name, near } => say(
                format!("--set {name}: the deck has no constant of this name"),
                "no `let` defines this",
                suggest(near, "--set replaces the value of a `let` statement"),
            ),
            Self::OverrideUnit { name, unit } => say(
                format!("--set {name} needs {}", unit.noun()),
                "this has the wrong unit",
                format!("write it as the deck does, such as `--set {name}=10{}`", unit.suffix()),
            )
            .and("the deck's value"),
            Self::UnknownWord { what, word, choices } => say(
                format!("unknown {what} `{word}`"),
                "not one of the choices",
                suggest(
                    &nearest(word, choices.iter().copied()),
                    format!("use {}", listed(choices)),
                ),
            ),
            Self::WrongType { expected, found } => say(
                format!("expected {expected}, found {found}"),
                "the wrong kind of value",
                match expected.contains("layer") && found.contains("number") {
                    true => "a GDS layer is its number and datatype, with no spaces: `9/0`".into(),
                    false => format!("write {expected} here"),
                },
            ),
            Self::MissingUnit { number, unit } => say(
                format!("missing unit: {number} should be {}", unit.noun()),
                "has no unit",
                match unit {
                    Unit::Length => format!("write `{number}nm` or `{number}um`"),
                    Unit::Area => format!("write `{number}nm2` or `{number}um2`"),
                    _ => format!("write `{number}{}`", unit.suffix()),
                },
            ),
            Self::UnknownUnit { unit } => say(
                format!("unknown unit `{unit}`"),
                "in this quantity",
                "the units are `nm`, `um`, `mm`, `nm2`, `um2`, `mm2`, `%` and `deg`",
            ),
            Self::CommaInNumber { number } => say(
                format!("the comma in `{number}` could mark decimals or thousands"),
                "ambiguous",
                format!(
                    "write `{}` or `{}`; between two numbers, put a space after it",
                    number.replace(',', "."),
                    number.replace(',', "")
                ),
            ),
            Self::UnitsClash { operator, left, right } => say(
                format!("`{operator}` cannot combine {} with {}", left.noun(), right.noun()),
                "the units do not fit",
                "give each term of a sum its unit, and scale by plain numbers",
            ),
            Self::DivisionByZero => {
                say("division by zero", "divides by zero", "change the divisor")
            }
            Self::NumberOutOfRange => say(
                "this number is too large or too fine",
                "out of range",
                "keep lengths within 10 mm, and use at most nine decimals",
            ),
            Self::OutOfBounds { value, must_be } => say(
                format!("this is {value}, but must be {must_be}"),
                "out of range",
                format!("make it {must_be}"),
            ),
            Self::GdsLayerAsNumber { text } => say(
                format!("`{text}` is a GDS layer, not a number"),
                "a layer and a datatype",
                format!(
                    "to divide, write `{}`; to name a layer, use `layer`",
                    text.replace('/', " / ")
                ),
            ),
            Self::GdsLayerOutOfRange => {
                say("no such GDS layer", "out of range", "layers and datatypes run from 0 to 65535")
            }
            Self::MixedOperators { left_first, right_first } => say(
                "different layer operators need parentheses",
                "could apply first or second",
                format!("write `{left_first}` or `{right_first}`"),
            ),
            Self::WrongOperands { usage } => {
                say("wrong number of operands", "in this call", format!("write `{usage}`"))
            }
            Self::UnknownSetting { key, owner, known } => say(
                format!("unknown setting `{key}` in `{owner}`"),
                "no such setting",
                suggest(
                    &nearest(key, known.iter().copied()),
                    match known.is_empty() {
                        true => "it takes none; a condition compares with `==`".to_owned(),
                        false => format!("it takes {}", listed(known)),
                    },
                ),
            ),
            Self::MisplacedSetting { key, owner, owners } => say(
                format!("`{key}` is not a setting of `{owner}`"),
                "in the wrong kind of block",
                format!("remove it; it belongs to {}", listed(owners)),
            ),
            Self::GivenTwice { what } => {
                say(format!("`{what}` is given twice"), "given again", "remove one of the two")
                    .and("first given here")
            }
            Self::MissingSetting { key, owner } => say(
                format!("`{owner}` needs the setting `{key}`"),
                "incomplete",
                format!("add `{key} = …`"),
            ),
            Self::GateNotBelow { gate, layer } => say(
                format!("no `connect` leads down from {layer} to {gate}"),
                "this could never fail",
                "write each `connect` with its lower layer first",
            ),
            Self::Needs { what, needs } => say(
                format!("{what} needs {needs}"),
                "means nothing alone",
                format!("add {needs}, or remove this"),
            ),
            Self::Excludes { first, second } => {
                say(format!("{first} excludes {second}"), "this", "remove one of the two")
                    .and("cannot go with this")
            }
            Self::Misordered { smaller, larger, strictly } => say(
                format!(
                    "`{smaller}` is {} `{larger}`",
                    if *strictly { "not below" } else { "above" }
                ),
                "must be the smaller",
                format!("lower `{smaller}` or raise `{larger}`; they may have been exchanged"),
            )
            .and("must be the larger"),
            Self::SharedLayer { layer } => say(
                format!("two outputs are on layer {layer}"),
                "written again",
                "give each output a layer or datatype of its own",
            )
            .and("first written here"),
            Self::MisplacedFix { fix, owner, allowed } => say(
                format!("`fix {fix}` does not apply to `{owner}`"),
                "in the wrong kind of block",
                match allowed.is_empty() {
                    true => "move it into the block of a conflict graph".to_owned(),
                    false => format!("the fixes here are {}", listed(allowed)),
                },
            ),
            Self::RegionalSetting { key } => say(
                format!("a fix with `within` changes the cost there, not `{key}`"),
                "differs",
                "remove this setting",
            )
            .and("from the value that holds everywhere"),
            Self::CostsTooFine => say(
                "the costs of this graph are too large or too finely divided",
                "in this graph",
                format!("use whole costs of at most {}", Fix::MAX_COST),
            ),
            Self::WrongComparison { measure, allowed } => say(
                format!("{measure} cannot be compared this way"),
                "not defined here",
                format!("use {allowed}"),
            ),
        }
    }
}
