//! Judges written masks and certificates from the definitions. Knows nothing of `decompose` or `colour`.
//!
//! `features` and `shifters` each measure one kind of mask, and build the drawn layer's `graph`,
//! against which `certificate` checks the proof.

mod certificate;
mod cover;
mod cuts;
mod features;
mod graph;
mod polygons;
mod shifters;
mod subgraph;
mod verdict;

use std::sync::Arc;

use crate::deck::{Colouring, ProcessSettings, Rule};
use crate::definitions::Spacing;
use crate::engine::{Context, PassError};
use crate::findings::{
    Certificate, Code, Decomposition, Finding, GraphSummary, Link, Mask, MaskRole, Misfit, Proof,
    RuleFindings, Violations,
};
use crate::geometry::{Features, Groups, Layer, Rect};

pub(crate) fn run<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
    colouring: &'a Colouring,
    certificate: Option<&Certificate>,
) -> Result<RuleFindings<'a>, PassError> {
    let masks: Vec<Arc<Layer>> =
        context.given_masks(colouring)?.into_iter().map(Arc::new).collect();
    let (mut verdict, graph) = match &colouring.process {
        ProcessSettings::DarkField(deck) | ProcessSettings::MultiPatterning(deck) => {
            features::judge(context, (rule, colouring), deck, &masks, certificate.is_some())?
        }
        ProcessSettings::BrightField(deck) => {
            shifters::judge(context, (rule, colouring), deck, &masks)?
        }
    };
    let (cost, unfixable, scale) = (verdict.cost, verdict.unfixable, colouring.cost_scale());
    let mut bound = certificate::Bound { cost: 0, is_tight: cost == 0 && unfixable == 0 };
    if let Some(certificate) = certificate {
        let proof =
            context.cell_name().and_then(|cell| certificate.cells.get(cell)?.get(&rule.name));
        match proof.ok_or(Misfit::Absent).and_then(|it| {
            certificate::check(it, (&graph, colouring.outputs.len()), scale, [cost, unfixable])
        }) {
            Ok(proved) => bound = proved,
            Err(misfit) => {
                let whole = vec![context.layer(colouring.layer)?.bounds().unwrap_or_default()];
                verdict.errors.push(Violations::at(
                    Code::BadCertificate,
                    whole,
                    Finding::BadCertificate(misfit),
                    rule.span,
                ));
            }
        }
    }
    let summary = GraphSummary {
        cost: cost as f64 / scale as f64,
        lower_bound: bound.cost as f64 / scale as f64,
        optimal: bound.is_tight && verdict.is_whole,
        solver: "none",
        ..verdict.summary
    };
    let role = |index: usize| match index.checked_sub(colouring.outputs.len()) {
        None => MaskRole::Colour(index),
        Some(_) if colouring.process.shifters().is_some() => MaskRole::Trim,
        Some(step) => MaskRole::Step(60 + 60 * step as u8),
    };
    let masks = masks.into_iter().zip(colouring.written()).enumerate();
    let masks = masks.map(|(index, (layer, number))| Mask { role: role(index), number, layer });
    Ok(RuleFindings {
        graph: Some((
            summary,
            Arc::new(Written {
                masks: masks.collect(),
                spacing: Spacing::of(context.settings, colouring)?,
                members: verdict.parts.as_ref().map(|it| it.1.members()),
                parts: verdict.parts,
            }),
        )),
        ..RuleFindings::new(&rule.name, rule.keyword(), verdict.errors)
    })
}

struct Written {
    masks: Vec<Mask>,
    spacing: Spacing,
    parts: Option<(Arc<Layer>, Features)>,
    members: Option<Groups>,
}

impl Decomposition for Written {
    fn masks(&self) -> Vec<Mask> {
        self.masks.clone()
    }

    fn proof(&self) -> Option<Proof> {
        None
    }

    fn gaps_like(&self, gap: Rect) -> Vec<Rect> {
        let Some(((layer, features), members)) = self.parts.as_ref().zip(self.members.as_ref())
        else {
            return Vec::new();
        };
        self.spacing.gaps_like(gap, layer, &features.of_part, |it| &members[it as usize])
    }

    fn links(&self, _: &(dyn Fn(Rect) -> bool + Sync)) -> Vec<Link> {
        Vec::new()
    }
}
