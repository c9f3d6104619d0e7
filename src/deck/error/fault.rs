//! The kinds of deck error. `wording` puts each into words.

use crate::deck::{Quantity, Span, Unit};

#[derive(Debug)]
pub(in crate::deck) struct DeckError {
    pub fault: Fault,
    /// Absent when the fault concerns the deck's own file as a whole.
    pub span: Option<Span>,
    /// A second place that the fault involves.
    pub related: Option<Span>,
    /// For a fault inside a template or a loop, the outermost statement that led there.
    pub used_at: Option<Span>,
}

impl DeckError {
    pub fn new(fault: Fault, span: Option<Span>) -> Self {
        Self { fault, span, related: None, used_at: None }
    }

    pub fn with(self, related: Span) -> Self {
        Self { related: Some(related), ..self }
    }
}

impl Fault {
    pub fn at(self, span: Span) -> DeckError {
        DeckError::new(self, Some(span))
    }
}

#[derive(Debug)]
pub(in crate::deck) enum Fault {
    // Files
    Unreadable { path: String, cause: String },
    NotText { path: String },
    EncodingUnclear { path: String },
    DeckTooLarge,
    IncludeCycle { chain: Vec<String> },
    IncludesTooDeep,
    IncludeWithoutFile,
    BadVersion,
    NeedsNewerVersion { version: String },

    // Syntax
    Syntax { expected: String, found: String, hint: Option<&'static str> },
    UnknownStatement { word: String, near: Option<String> },
    SettingOutsideBlock { word: String },
    UnclosedBlock,
    NestedTooDeeply,

    // Templates and loops
    ExpandsTooFar,
    TemplatesTooDeep,
    OnlyAtTop,
    BadSplice { name: String },

    // Examples
    OnlyInExample,
    NotInExample,
    NoRuleMatches { glob: String },
    CannotFail,

    // Names
    UnknownName { name: String, near: Option<String> },
    DefinedTwice { name: String },
    Reserved { name: String },
    UnknownOverride { name: String, near: Option<String> },
    OverrideUnit { name: String, unit: Unit },
    UnknownWord { what: &'static str, word: String, choices: Vec<&'static str> },

    // Values
    WrongType { expected: &'static str, found: &'static str },
    MissingUnit { number: Quantity, unit: Unit },
    UnknownUnit { unit: String },
    CommaInNumber { number: String },
    UnitsClash { operator: char, left: Unit, right: Unit },
    DivisionByZero,
    NumberOutOfRange,
    OutOfBounds { value: Quantity, must_be: &'static str },
    GdsLayerAsNumber { text: String },
    GdsLayerOutOfRange,
    MixedOperators { left_first: String, right_first: String },
    WrongOperands { usage: String },
    GateNotBelow { gate: String, layer: String },

    // Settings
    UnknownSetting { key: String, owner: &'static str, known: Vec<&'static str> },
    MisplacedSetting { key: String, owner: &'static str, owners: Vec<&'static str> },
    GivenTwice { what: String },
    MissingSetting { key: &'static str, owner: &'static str },
    Needs { what: &'static str, needs: &'static str },
    Excludes { first: &'static str, second: &'static str },
    Misordered { smaller: &'static str, larger: &'static str, strictly: bool },
    SharedLayer { layer: String },
    MisplacedFix { fix: String, owner: &'static str, allowed: Vec<&'static str> },
    RegionalSetting { key: String },
    CostsTooFine,
    NotConnected { layer: String },
    WrongComparison { measure: &'static str, allowed: &'static str },
}
