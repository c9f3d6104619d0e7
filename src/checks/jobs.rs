//! A cell's checks as jobs: one for each tile where tiles can judge the check, and else one in all.

use std::collections::BTreeMap;

use super::hits::Hits;
use super::measure::hits;
use super::tiled::{self, Local};
use super::violations::Checked;
use crate::deck::{Check, Measure, Rule, RuleKind};
use crate::engine::{self, Context, PassError, Tiler};
use crate::findings::RuleFindings;
use crate::gds_layer::LayerSelector;

pub(crate) struct Jobs<'a> {
    /// Checks that read the same layers share their tiles.
    waiting: BTreeMap<Vec<LayerSelector>, Vec<Local<'a>>>,
    /// By name, the checks that were given to tiles, with what these found if they could judge it.
    tiled: BTreeMap<&'a str, Option<(Hits, [usize; 2])>>,
    turn: usize,
}

impl<'a> Jobs<'a> {
    pub fn new(context: &Context<'a, '_>, rules: &[&'a Rule]) -> Result<Self, PassError> {
        let (settings, mut waiting) = (context.settings, BTreeMap::<_, Vec<_>>::new());
        let may_be_large = context.is_large();
        for &rule in rules.iter().filter(|_| may_be_large) {
            if let RuleKind::Check(check) = &rule.kind
                && let Some(local) = Local::of(settings, rule, check)?
            {
                waiting.entry(engine::drawn_for(settings.deck, &[rule])).or_default().push(local);
            }
        }
        let turn = context.origin.map_or(0, |origin| origin.1);
        Ok(Self { waiting, tiled: BTreeMap::new(), turn })
    }

    /// `None` if the check is no job, or another task's.
    pub fn run(
        &mut self,
        context: &Context<'a, '_>,
        rule: &'a Rule,
        check: &'a Check,
    ) -> Result<Option<RuleFindings<'a>>, PassError> {
        let settings = context.settings;
        let name = (&*format!("{:?} {}", context.cell_name(), rule.name), self.turn);
        self.turn += 1;
        let is_first = |_: &_, group: &mut Vec<Local>| std::ptr::eq(group[0].rule, rule);
        for (layers, group) in self.waiting.extract_if(.., is_first) {
            let tiler = context.origin.and_then(|it| Tiler::new(settings.tiling, it, layers, 0));
            if let Some(tiler) = tiler {
                self.tiled.extend(tiled::run(settings, name, &tiler, group)?);
            }
        }
        let checked = Checked::new(context, rule, check);
        if let Some(found) = self.tiled.remove(rule.name.as_str()) {
            let findings =
                |(hits, tiles)| RuleFindings { tiles: Some(tiles), ..checked.findings_of(hits) };
            return Ok(found.map(findings));
        }
        // Masks are known only where the tiles are joined.
        if matches!(check.measure, Measure::Interference { .. })
            || !settings.deck.graphs_under(rule.layers()).is_empty()
        {
            return Ok(None);
        }
        let whole = (&*format!("{}, whole", name.0), name.1);
        let found = settings.tiling.share.job(whole, || hits(context, check))?;
        Ok(found.map(|hits| checked.findings_of(hits)))
    }
}
