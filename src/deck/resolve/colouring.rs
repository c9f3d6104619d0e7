//! The blocks of the three graph kinds.

use super::Resolver;
use super::settings::Settings;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Block, Expr};
use crate::deck::{
    Colouring, Exact, Fix, FixKind, GuardBand, LayerOp, Measure, ProcessSettings, RuleKind,
    ShifterRules, Spaces, Span, Spanned, Tips,
};

type Reader = fn(&mut Resolver, &Settings, &[Fix]) -> Option<ProcessSettings>;

/// Each process's keyword, the key of its outputs, and how to read its own settings.
const PROCESSES: [(&str, &str, Reader); 4] = [
    ("dark-field", "phases", |this, block, _| this.spaces(block).map(ProcessSettings::DarkField)),
    ("double-patterning", "masks", |this, block, _| {
        this.spaces(block).map(ProcessSettings::MultiPatterning)
    }),
    ("multi-patterning", "masks", |this, block, _| {
        this.spaces(block).map(ProcessSettings::MultiPatterning)
    }),
    ("bright-field", "phases", |this, block, fixes| {
        this.shifter_rules(block, fixes).map(ProcessSettings::BrightField)
    }),
];

impl Resolver {
    pub(super) fn graph(
        &mut self,
        keyword: &str,
        heading: Span,
        layer: &Expr,
        block: &Block,
    ) -> Option<RuleKind> {
        let known = PROCESSES.into_iter().find(|process| process.0 == keyword);
        let (owner, key, read) = known.expect("the grammar has no other kind of graph");
        let layer = self.layer(layer);
        let settings = &self.settings_beside_fixes(owner, heading, block);
        let most = if owner == "multi-patterning" { 4 } else { 2 };
        let outputs = self
            .required(settings, key, |this, list| this.layer_list(list, most, Self::output_layer));
        let most = outputs.as_ref().map_or(most, |outputs| outputs.len());
        let anchors = self
            .optional(settings, "anchors", |this, list| this.layer_list(list, most, Self::layer));
        let balance = self.optional(settings, "balance", Self::flag).is_some_and(|flag| *flag);
        // The outline may be declared further on: `attach_outline` replaces this stand-in.
        let guard_band = self.optional(settings, "guard-band", |this, distance| {
            Some(GuardBand { distance: this.length(distance)?, outline: layer? })
        });
        let fixes = self.fixes(settings, &block.fixes);
        let process = read(self, settings, &fixes);
        let layer = layer?;
        for fix in &fixes {
            if let FixKind::LayerMove { to, via, .. } = fix.kind
                && let LayerOp::Drawn(own) = self.deck.layers[layer].op
                && let Some(clash) = [to, via].iter().find(|target| own.matches(target.gds))
            {
                let fault = Fault::SharedLayer { layer: clash.gds.to_string() };
                self.errors.push(fault.at(fix.span).with(settings.heading));
            }
        }
        let (process, outputs) = (process?, outputs?.to_vec());
        let graph = Colouring {
            keyword: owner,
            layer,
            process,
            outputs,
            anchors,
            balance,
            guard_band,
            fixes,
        };
        Some(RuleKind::Graph(Box::new(graph)))
    }

    fn spaces(&mut self, settings: &Settings) -> Option<Spaces> {
        let min_space = self.required(settings, "b", Self::length);
        let same_colour_space = self.required(settings, "B", Self::positive_length);
        self.require_order(("b", min_space), ("B", same_colour_space), false);
        let tips = self.tips(settings, min_space, same_colour_space);
        let notch_space = self.optional(settings, "B-notch", Self::length).or(same_colour_space)?;
        Some(Spaces {
            min_space: min_space?,
            same_colour_space: same_colour_space?,
            notch_space,
            tips,
        })
    }

    fn tips(
        &mut self,
        settings: &Settings,
        min_space: Option<Spanned<Exact>>,
        default: Option<Spanned<Exact>>,
    ) -> Option<Tips> {
        const SPACES: [&str; 2] = ["B-tip-to-side", "B-tip-to-tip"];
        let length = self.optional(settings, "tip", Self::positive_length);
        let [to_side, to_tip] = SPACES.map(|key| {
            let space = self.optional(settings, key, Self::positive_length);
            self.require_order(("b", min_space), (key, space), false);
            space.or(default)
        });
        if settings.damaged {
            return None;
        }
        match (settings.span_of("tip"), SPACES.iter().find_map(|key| settings.span_of(key))) {
            (Some(span), None) => {
                let needs = "`B-tip-to-side` or `B-tip-to-tip`";
                self.report(Fault::Needs { what: "`tip`", needs }.at(span))
            }
            (None, Some(span)) => {
                self.report(Fault::Needs { what: "a space at line ends", needs: "`tip`" }.at(span))
            }
            (None, None) | (Some(_), Some(_)) => {
                Some(Tips { length: length?, to_side: to_side?, to_tip: to_tip? })
            }
        }
    }

    fn shifter_rules(&mut self, settings: &Settings, fixes: &[Fix]) -> Option<ShifterRules> {
        let zero = settings.default(Exact::ZERO);
        let critical_width = self.required(settings, "critical-width", Self::positive_length);
        let shifter_width = self.required(settings, "shifter-width", Self::positive_length);
        let shifter_space = self.required(settings, "shifter-space", Self::length);
        let extension = self.optional(settings, "shifter-extension", Self::length);
        let trim = self.optional(settings, "trim", Self::output_layer);
        let trim_margin = self.optional(settings, "trim-margin", Self::length);
        let within = self.optional(settings, "within", Self::layer);
        let widened = fixes
            .iter()
            .find_map(|fix| if let FixKind::Widen { to } = fix.kind { Some(to) } else { None });
        self.require_order(("critical-width", critical_width), ("to", widened), true);
        Some(ShifterRules {
            critical_width: critical_width?,
            shifter_width: shifter_width?,
            shifter_extension: extension.unwrap_or(zero),
            shifter_space: shifter_space?,
            trim,
            trim_margin: trim_margin.unwrap_or(zero),
            within,
        })
    }

    /// Gives each guard band and density check the deck's outline, wherever that was declared.
    pub(super) fn attach_outline(&mut self) {
        let surely_absent = !self.singles.contains_key("outline") && !self.names.incomplete;
        for rule in &mut self.deck.rules {
            let colouring = match &mut rule.kind {
                RuleKind::Check(check) => {
                    if let Measure::Density { outline, .. } = &mut check.measure {
                        *outline = self.deck.outline.map(|outline| outline.layer);
                    }
                    continue;
                }
                RuleKind::Graph(graph) => graph,
            };
            let Some(band) = &mut colouring.guard_band else { continue };
            if let Some(outline) = self.deck.outline {
                band.value.outline = outline.layer;
            } else if surely_absent {
                let fault = Fault::Needs { what: "`guard-band`", needs: "an `outline` statement" };
                self.errors.push(fault.at(band.span));
            }
        }
    }
}
