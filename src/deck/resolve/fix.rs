//! `fix` blocks.

use super::Resolver;
use super::settings::Settings;
use crate::deck::error::Fault;
use crate::deck::syntax::tree;
use crate::deck::{Exact, Fix, FixKind, LayerOp, LayerOperator, SpaceMethod, Spanned};

type Reader = fn(&mut Resolver, &Settings) -> Option<FixKind>;

/// Each fix, the owner of its settings, the graph kinds that it is limited to, and how to read it.
const FIXES: [(&str, &str, &[&str], Reader); 5] = [
    ("space", "fix space", &[], |this, settings| {
        let method = this.optional(settings, "method", Resolver::space_method);
        Some(FixKind::Space { method: method.map(|method| *method).unwrap_or_default() })
    }),
    ("widen", "fix widen", &["bright-field"], |this, settings| {
        Some(FixKind::Widen { to: this.required(settings, "to", Resolver::positive_length)? })
    }),
    ("stitch", "fix stitch", &["double-patterning", "multi-patterning"], |this, settings| {
        let overlap = this.required(settings, "overlap", Resolver::length);
        let width = this.required(settings, "width", Resolver::positive_length);
        let most = this.optional(settings, "max-overlap", |this, it| {
            match this.excerpt(it.span) == "none" {
                true => Some(None),
                false => this.length(it).map(Some),
            }
        });
        let stated = most.and_then(|most| Some(Spanned::new(most.value?, most.span)));
        this.require_order(("overlap", overlap), ("max-overlap", stated), false);
        let most =
            if most.is_some() { stated } else { overlap.map(|it| Spanned::new(*it * 2, it.span)) };
        Some(FixKind::Stitch { overlap: overlap?, most, width: width? })
    }),
    ("split", "fix split", &["dark-field"], |this, settings| {
        let length = this.required(settings, "length", Resolver::positive_length);
        let steps = this.required(settings, "steps", |this, it| {
            this.layer_list(it, 2, Resolver::output_layer)?.try_into().ok()
        });
        Some(FixKind::Split { length: length?, steps: steps? })
    }),
    ("layer-move", "fix layer-move", &[], |this, settings| {
        let [to, via] =
            ["to", "via"].map(|key| this.required(settings, key, Resolver::drawn_layer));
        this.require_distinct(&[to, via]);
        let via_size = this.required(settings, "via-size", Resolver::positive_length)?;
        Some(FixKind::LayerMove { to: *to?, via: *via?, via_size })
    }),
];

impl Resolver {
    pub(super) fn fixes(&mut self, graph: &Settings, written: &[tree::Fix]) -> Vec<Fix> {
        let blocks: Vec<_> =
            written.iter().filter_map(|fix| self.fix_settings(graph, fix)).collect();
        let mut fixes = Vec::new();
        for (_, owner, _, read) in FIXES {
            let of_kind = blocks.iter().filter(|settings| settings.owner == owner);
            fixes.extend(self.fixes_of_one_kind(of_kind.collect(), read));
        }
        fixes.sort_by_key(|fix| fix.span);
        if !fits_whole_costs(&fixes) {
            self.errors.push(Fault::CostsTooFine.at(graph.heading));
        }
        fixes
    }

    fn fix_settings<'a>(&mut self, graph: &Settings, fix: &'a tree::Fix) -> Option<Settings<'a>> {
        let applies = |only: &[&str]| only.is_empty() || only.contains(&graph.owner);
        let allowed = FIXES.iter().filter(|fix| applies(fix.2)).map(|fix| fix.0).collect();
        let word = fix.kind.value.to_owned();
        let fault = match FIXES.iter().find(|known| known.0 == word) {
            Some(&(_, owner, only, _)) if applies(only) => {
                return Some(self.settings(owner, fix.span, &fix.block));
            }
            Some(_) => Fault::MisplacedFix { fix: word, owner: graph.owner, allowed },
            None => Fault::UnknownWord { what: "fix", word, choices: allowed },
        };
        self.report(fault.at(fix.kind.span))
    }

    /// The plain block, or else the first, gives the settings of them all.
    fn fixes_of_one_kind(&mut self, blocks: Vec<&Settings>, read: Reader) -> Vec<Fix> {
        let is_plain = |settings: &&Settings| settings.get("within").is_none() && !settings.damaged;
        let plain = blocks.iter().copied().find(is_plain);
        let Some(base) = plain.or(blocks.first().copied()) else { return Vec::new() };
        let kind = read(self, base);
        let everywhere = plain.and_then(|plain| self.optional(plain, "avoid", Self::layer));
        let mut fixes = Vec::new();
        for settings in blocks {
            let span = settings.heading;
            let cost =
                self.optional(settings, "cost", Self::positive_number).map_or(Exact::ONE, |c| *c);
            let within = self.optional(settings, "within", Self::layer).map(|layer| *layer);
            let mut avoid = everywhere.map(|layer| *layer);
            if !is_plain(&settings) {
                self.require_same_settings(settings, base);
                if let Some(here) = self.optional(settings, "avoid", Self::layer) {
                    let union = |other| LayerOp::Binary(LayerOperator::Or, other, *here);
                    let text = self.excerpt(here.span);
                    avoid = Some(avoid.map_or(*here, |other| {
                        self.deck.layers.intern(union(other), text, here.span)
                    }));
                }
            } else if span != base.heading {
                let fault = Fault::GivenTwice { what: settings.owner.to_owned() };
                self.errors.push(fault.at(span).with(base.heading));
            }
            fixes.extend(kind.map(|kind| Fix { kind, cost, within, avoid, span }));
        }
        fixes
    }

    fn require_same_settings(&mut self, regional: &Settings, base: &Settings) {
        let own = |key| ["cost", "within", "avoid"].contains(&key);
        for setting in regional.given.iter().filter(|setting| !own(setting.key.value)) {
            let (key, value) = (setting.key.value, &setting.value);
            let same = base.get(key).is_some_and(|original| {
                let spelling = |value: &tree::Expr| self.excerpt(value.span).replace(' ', "");
                let is_length = key != "method" && key != "steps" && key != "via";
                let is_length =
                    is_length && [value, &original.value].iter().all(|it| spelling(it) != "none");
                let is_length = is_length && (key, base.owner) != ("to", "fix layer-move");
                spelling(value) == spelling(&original.value)
                    || is_length && self.length(value) == self.length(&original.value)
            });
            if !same {
                let fault = Fault::RegionalSetting { key: key.to_owned() };
                let original = base.span_of(key).unwrap_or(base.heading);
                self.errors.push(fault.at(setting.span()).with(original));
            }
        }
    }

    fn space_method(&mut self, expr: &tree::Expr) -> Option<SpaceMethod> {
        use SpaceMethod::*;
        self.choice(
            expr,
            "method",
            &[("iterative", Iterative), ("one-shot", OneShot), ("gaps", Gaps)],
        )
    }
}

/// Whether the costs, scaled to whole numbers, all stay within [`Fix::MAX_COST`].
fn fits_whole_costs(fixes: &[Fix]) -> bool {
    let scale = fixes.iter().try_fold(1, |scale, fix| {
        Some(num_integer::lcm(scale, *fix.cost.denom())).filter(|&scale| scale <= Fix::MAX_COST)
    });
    scale.is_some_and(|scale| fixes.iter().all(|fix| fix.cost * scale <= Fix::MAX_COST.into()))
}
