//! The one place that ties each kind of rule to its pass.

use crate::checks;
use crate::deck::{Deck, LayerOp, Rule, RuleKind};
use crate::decompose;
use crate::engine::{Context, Given, Pass, PassError, Reach, Settings};
use crate::findings::RuleFindings;
use crate::gds_layer::LayerSelector;
use crate::verify;

impl Pass for Rule {
    fn run<'a>(&'a self, context: &Context<'a, '_>) -> Result<RuleFindings<'a>, PassError> {
        match &self.kind {
            RuleKind::Check(check) => checks::run(context, self, check),
            RuleKind::Graph(graph) => match context.settings.given {
                Given::Written(_, certificate) => verify::run(context, self, graph, certificate),
                Given::Nothing | Given::Earlier(_) => decompose::run(context, self, graph),
            },
        }
    }

    fn run_on_cell<'a>(
        rules: &[&'a Self],
        mut context: Context<'a, '_>,
        done: &dyn Fn(&RuleFindings),
    ) -> Result<Vec<RuleFindings<'a>>, PassError> {
        let (mut checks, mut all) = (checks::Jobs::new(&context, rules)?, Vec::new());
        let is_large = context.is_large();
        for (done_before, &rule) in rules.iter().enumerate() {
            if is_large {
                context.keep_for(&rules[done_before..]);
            }
            let findings = match &rule.kind {
                RuleKind::Check(check) => checks.run(&context, rule, check)?,
                RuleKind::Graph(graph) => decompose::run_in_tiles(&context, rule, graph)?,
            };
            if !context.settings.tiling.share.is_task() {
                all.push(findings.map_or_else(|| context.run(rule), Ok).inspect(done)?);
            }
        }
        Ok(all)
    }

    fn reach(&self, settings: Settings) -> Result<Option<Reach>, PassError> {
        match &self.kind {
            RuleKind::Check(check) => checks::reach(settings, check),
            RuleKind::Graph(graph) => decompose::reach(settings, graph).map(Some),
        }
    }

    fn also_reads(&self, deck: &Deck) -> Vec<LayerSelector> {
        let mut layers = decompose::guarding_layers(deck, self);
        for id in deck.layers.needed_for(self.layers()) {
            if let LayerOp::Labelled(_, _, on) = &deck.layers[id].op {
                layers.extend(on.iter().map(|&it| LayerSelector { datatype: None, ..it }));
            }
        }
        layers
    }

    fn forbids_its_layer(&self) -> bool {
        matches!(&self.kind, RuleKind::Check(check) if checks::forbids(check))
    }
}
