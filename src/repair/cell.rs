//! Repairs one cell, step by step until no step helps. As a step depends on the geometry alone, a
//! repaired cell is one that a second repair leaves as it is.

use super::compactor::Reason;
use super::drawing::{Drawing, Figure};
use super::limits::{Abstracted, Limits};
use super::step::{Obstacle, State, Step};
use crate::engine::{PassError, Settings};
use crate::findings::{Applied, Blocked, Moved, Repair};
use crate::gds_layer::GdsLayer;

/// The drawing before and after.
pub(super) type Change = [Drawing; 2];

/// `graphs` are indices into the deck's rules.
pub(super) fn repair(
    settings: Settings,
    drawn: Drawing,
    abstracted: &Abstracted,
    graphs: &[usize],
    growable: [bool; 2],
) -> Result<(Repair, Option<Change>), PassError> {
    let limits = Limits::new(settings, &drawn, abstracted)?;
    let has_placed = drawn.figures().any(|figure| figure.pinned);
    let growable = growable.map(|grows| grows && !has_placed);
    let mut state = State::of(settings, drawn.clone())?;
    let blocked = loop {
        let (errors, mut blocked) = (state.audit.total(), Vec::new());
        for &rule in graphs {
            if state.audit.unresolved(rule) > 0 {
                match (Step {
                    settings,
                    rule,
                    growable,
                    start: &state,
                    limits: &limits,
                    may_move: true,
                })
                .take()?
                {
                    Ok(better) => state = better,
                    Err(obstacles) => blocked.extend(obstacles),
                }
            }
        }
        if state.audit.total() == errors {
            break blocked;
        }
    };
    let applied = state.applied.iter().map(|&(rule, (kind, at))| Applied {
        rule: settings.deck.rules[rule].name.clone(),
        kind,
        at: settings.unit.place(at),
    });
    let blocked = blocked.iter().map(|obstacle| Blocked {
        at: Some(settings.unit.place(obstacle.0)),
        reason: explain(settings, &state.drawing, obstacle, has_placed),
    });
    let repair = Repair {
        changed: !state.applied.is_empty(),
        applied: applied.collect(),
        moved: moved(settings, &drawn, &state.drawing),
        blocked: blocked.collect(),
        ..Repair::default()
    };
    let change = repair.changed.then_some([drawn, state.drawing]);
    Ok((repair, change))
}

fn layer_name(settings: Settings, layer: GdsLayer) -> String {
    let (deck, all) = (settings.deck, settings.deck.layers.ids());
    let named = deck.drawn_under(all).into_iter().find(|drawn| drawn.1.matches(layer));
    named.map_or_else(|| layer.to_string(), |(id, _)| deck.layers[id].name.clone())
}

pub(super) fn moved(settings: Settings, old: &Drawing, new: &Drawing) -> Vec<Moved> {
    let changed = new.layers.iter().map(|layer| {
        // A window has a second layer for what placed cells draw.
        let before = old.layers.iter().filter(|before| before.gds == layer.gds);
        let is_same = |figure: &&Figure| {
            let mut drawn =
                before.clone().filter_map(|it| it.figures.get(*figure.origins.first()? as usize));
            drawn.any(|drawn| drawn.shape == figure.shape)
        };
        let shapes = layer.figures.len() - layer.figures.iter().filter(is_same).count();
        Moved { layer: layer_name(settings, layer.gds), shapes }
    });
    changed.filter(|moved| moved.shapes > 0).collect()
}

fn explain(
    settings: Settings,
    drawing: &Drawing,
    (_, reasons): &Obstacle,
    has_placed: bool,
) -> String {
    let name = |layer: u32| layer_name(settings, drawing.layers[layer as usize].gds);
    let mut reasons = reasons.clone();
    reasons.extend((has_placed && !reasons.is_empty()).then_some(Reason::Placed));
    reasons.sort_unstable();
    let mut causes: Vec<String> = Vec::new();
    for reason in reasons {
        let cause = match reason {
            Reason::Size => "the limits on growth".into(),
            Reason::Outline => "the outline".into(),
            Reason::Device => "the size of a device".into(),
            Reason::Cut => "a cut".into(),
            Reason::Frozen => "a frozen shape".into(),
            Reason::Pin => "the area of a pin, or its room for a via".into(),
            Reason::Unnamed => "a layer that the LEF file does not name".into(),
            Reason::Window => "the wires around".into(),
            Reason::Slanted => "a slanted shape".into(),
            Reason::Rule(rule) => format!("rule {}", settings.deck.rules[rule as usize].name),
            Reason::Drawn([a, b]) if a == b => format!("the least drawn distance on {}", name(a)),
            Reason::Drawn([a, b]) => format!("the drawn distance from {} to {}", name(a), name(b)),
            Reason::Colour(_) => "the space that the colours need".into(),
            Reason::Shape => "the form of a shape".into(),
            Reason::Placed => "the shapes of placed cells".into(),
            Reason::Circuit => "the circuit, which would change".into(),
        };
        if !causes.contains(&cause) {
            causes.push(cause);
        }
    }
    match causes.is_empty() {
        true => "the deck offers no fix here".into(),
        false => format!("held by {}", causes.join(", ")),
    }
}
