//! Which settings each block and measure takes, and how to read them.

use super::Resolver;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Block, Expr, Setting};
use crate::deck::{Exact, SIGNATURES, Span, Spanned};

/// Owners, and keys that they take. An owner takes the keys of every row that names it.
const KEYS: &[(&[&str], &[&str])] = &[
    (&["outline"], &["grow", "step"]),
    (&["grow", "shrink"], &["x", "y", "left", "right", "bottom", "top"]),
    (&["grow"], &["inward", "outward", "along"]),
    (&["labelled"], &["on"]),
    (&["breaks"], &["count", "code"]),
    (&["dark-field", "bright-field"], &["phases"]),
    (&["double-patterning", "multi-patterning"], &["masks"]),
    (
        &["dark-field", "double-patterning", "multi-patterning"],
        &["b", "B", "B-notch", "tip", "B-tip-to-side", "B-tip-to-tip", "balance"],
    ),
    (&["bright-field"], &["critical-width", "shifter-width", "shifter-extension", "shifter-space"]),
    (&["bright-field"], &["trim", "trim-margin", "within"]),
    (
        &["dark-field", "bright-field", "double-patterning", "multi-patterning"],
        &["anchors", "guard-band"],
    ),
    (
        &["fix space", "fix widen", "fix stitch", "fix split", "fix layer-move"],
        &["cost", "within", "avoid"],
    ),
    (&["fix space"], &["method"]),
    (&["fix widen"], &["to"]),
    (&["fix stitch"], &["overlap", "max-overlap", "width"]),
    (&["fix split"], &["length", "steps"]),
    (&["fix layer-move"], &["to", "via", "via-size"]),
    (&["optics"], &["wavelength", "na", "pixel", "illumination", "sigma", "range"]),
    (&["optics"], &["sigma-in", "poles", "opening", "index", "defocus", "dose", "threshold"]),
    (&["optics"], &["focus-tolerance", "dose-tolerance"]),
    (&["printed"], &["opaque", "window"]),
    (&["routing"], &["stack", "horizontal", "vertical", "via", "width", "pitch"]),
    (&["routing"], &["optics", "budget", "net-budgets"]),
    (&["horizontal", "vertical", "pins"], &["width", "space", "name"]),
    (&["horizontal", "vertical"], &["pitch", "offset"]),
    (&["via"], &["size", "space", "below", "above", "name"]),
];

/// Each owner with each key that it takes, the measures and their options included.
pub(super) fn owners_and_keys() -> impl Iterator<Item = (&'static str, &'static str)> {
    let blocks = KEYS.iter().flat_map(|&(owners, keys)| {
        owners.iter().flat_map(move |&owner| keys.iter().map(move |&key| (owner, key)))
    });
    blocks.chain(SIGNATURES.iter().flat_map(|it| it.keys().map(|key| (it.name, key))))
}

/// The settings of one block that its owner takes, each once.
pub(super) struct Settings<'a> {
    pub owner: &'static str,
    pub heading: Span,
    pub given: Vec<&'a Setting<'a>>,
    /// Something in the block was not understood, and may be what now seems missing.
    pub damaged: bool,
}

impl<'a> Settings<'a> {
    pub fn get(&self, key: &str) -> Option<&'a Setting<'a>> {
        self.given.iter().copied().find(|setting| setting.key.value == key)
    }

    pub fn span_of(&self, key: &str) -> Option<Span> {
        self.get(key).map(Setting::span)
    }

    /// A default value, which points at the heading.
    pub fn default<T>(&self, value: T) -> Spanned<T> {
        Spanned::new(value, self.heading)
    }
}

impl Resolver {
    /// The settings of a block that holds no fixes.
    pub(super) fn settings<'a>(
        &mut self,
        owner: &'static str,
        heading: Span,
        block: &'a Block,
    ) -> Settings<'a> {
        for fix in &block.fixes {
            let fault = Fault::MisplacedFix { fix: fix.kind.value.into(), owner, allowed: vec![] };
            self.errors.push(fault.at(fix.span));
        }
        self.settings_beside_fixes(owner, heading, block)
    }

    pub(super) fn settings_beside_fixes<'a>(
        &mut self,
        owner: &'static str,
        heading: Span,
        block: &'a Block,
    ) -> Settings<'a> {
        let known: Vec<_> = owners_and_keys().filter(|it| it.0 == owner).map(|it| it.1).collect();
        let mut settings = Settings { owner, heading, given: Vec::new(), damaged: block.damaged };
        for setting in &block.settings {
            let (key, span) = (setting.key.value, setting.key.span);
            if let Some(first) = settings.get(key) {
                let fault = Fault::GivenTwice { what: key.to_owned() };
                self.errors.push(fault.at(setting.span()).with(first.span()));
            } else if known.contains(&key) {
                settings.given.push(setting);
            } else {
                let owners: Vec<_> =
                    owners_and_keys().filter(|it| it.1 == key).map(|it| it.0).collect();
                let key = key.to_owned();
                settings.damaged |= owners.is_empty();
                self.errors.push(match owners.is_empty() {
                    true => Fault::UnknownSetting { key, owner, known: known.clone() }.at(span),
                    false => Fault::MisplacedSetting { key, owner, owners }.at(span),
                });
            }
        }
        settings
    }

    pub(super) fn optional<T>(
        &mut self,
        settings: &Settings,
        key: &str,
        read: impl FnOnce(&mut Self, &Expr) -> Option<T>,
    ) -> Option<Spanned<T>> {
        let setting = settings.get(key)?;
        Some(Spanned::new(read(self, &setting.value)?, setting.span()))
    }

    pub(super) fn required<T>(
        &mut self,
        settings: &Settings,
        key: &'static str,
        read: impl FnOnce(&mut Self, &Expr) -> Option<T>,
    ) -> Option<Spanned<T>> {
        if settings.get(key).is_none() && !settings.damaged {
            self.errors
                .push(Fault::MissingSetting { key, owner: settings.owner }.at(settings.heading));
        }
        self.optional(settings, key, read)
    }

    /// Reports two settings of which the first is the larger or, if `strictly`, as large.
    pub(super) fn require_order(
        &mut self,
        (smaller, low): (&'static str, Option<Spanned<Exact>>),
        (larger, high): (&'static str, Option<Spanned<Exact>>),
        strictly: bool,
    ) {
        if let (Some(low), Some(high)) = (low, high)
            && (*low > *high || strictly && *low == *high)
        {
            let fault = Fault::Misordered { smaller, larger, strictly };
            self.errors.push(fault.at(low.span).with(high.span));
        }
    }
}
