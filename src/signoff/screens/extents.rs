//! A check finds nothing new if its layers, derived from each cell alone, are what they are in the
//! pair, and stay out of each other's reach. The bounds of each layer mostly show that.

use super::meeting::{Extent, Meeting};
use crate::db::{CellId, Layout};
use crate::deck::{Antenna, Deck, Distance, LayerId, Measure, PairFilter, Rule, RuleKind};
use crate::engine::{Context, Pass, PassError, Settings};
use crate::geometry::Rect;
use crate::signoff::arrangement::{Arrangement, Turn};
use crate::threads;

pub(in crate::signoff) struct Extents<'a> {
    deck: &'a Deck,
    /// Operands first.
    layers: Vec<LayerId>,
    /// The gates of antenna rules, and the layers that conduct to each other or along themselves.
    gates: Vec<LayerId>,
    joins: Vec<[LayerId; 2]>,
    /// By cell and turn: the extent of each layer, and then for each of `gates` of what its nets hold of each layer.
    extents: Vec<[Vec<Extent>; 4]>,
    /// By rule; `None` where bounds show nothing.
    subjects: Vec<Option<Subject<'a>>>,
}

struct Subject<'a> {
    /// The one that is measured comes first.
    layers: Vec<LayerId>,
    reach: i64,
    kind: Kind<'a>,
}

enum Kind<'a> {
    /// The second layer counts only where it is, and not by its lengths, widths or nets.
    Plain {
        is_mutual: bool,
    },
    Antenna(&'a Antenna),
    Other,
}

impl<'a> Extents<'a> {
    pub fn new(
        settings: Settings<'a>,
        layout: &Layout,
        cells: &[(CellId, Rect)],
        rules: impl Iterator<Item = &'a Rule>,
    ) -> Result<Self, PassError> {
        let deck = settings.deck;
        let subjects = rules.map(|rule| subject(settings, rule)).collect::<Result<Vec<_>, _>>()?;
        let layers =
            deck.layers.needed_for(subjects.iter().flatten().flat_map(|it| it.layers.clone()));
        let mut gates = Vec::new();
        for subject in subjects.iter().flatten() {
            match subject.kind {
                Kind::Antenna(antenna) if !gates.contains(&antenna.gate) => {
                    gates.push(antenna.gate)
                }
                _ => {}
            }
        }
        let extents = threads::map(cells, |&(cell, outline)| {
            let drawn = extents_in(&Context::of_cell(settings, layout, cell), &layers, &gates)?;
            let turned = |turn: Turn, it: &Extent| Extent {
                boxes: it.boxes.iter().map(|&it| turn.rect(it, outline)).collect(),
                ..*it
            };
            Ok(Turn::all().map(|turn| drawn.iter().map(|it| turned(turn, it)).collect()))
        });
        let extents = extents.into_iter().collect::<Result<_, PassError>>()?;
        let joins =
            deck.joins(None).into_iter().flat_map(|[a, b]| [[a, b], [b, a], [a, a], [b, b]]);
        Ok(Self { deck, layers, gates, joins: joins.collect(), extents, subjects })
    }

    /// By rule, whether it surely finds nothing new.
    pub fn keep_apart(&self, pair: &Arrangement) -> impl Iterator<Item = bool> {
        let extents = pair.of_each(&self.extents).map(Vec::as_slice);
        let meeting = Meeting::new(extents, pair.at, &self.deck.layers, &self.layers);
        let is_apart = move |Subject { layers, reach, kind }: &Subject| match *kind {
            Kind::Plain { is_mutual } => {
                meeting.isolates(layers[0], layers[1], *reach)
                    || is_mutual && meeting.isolates(layers[1], layers[0], *reach)
            }
            Kind::Antenna(antenna) => {
                let is_joined = |cell: usize| {
                    let gate = self.gates.iter().take_while(|&&it| it != antenna.gate).count();
                    let gated = &extents[cell][(1 + gate) * self.deck.layers.len()..];
                    self.joins.iter().any(|&[own, other]| {
                        meeting
                            .intruding(cell, &gated[own.index()].boxes, other, 0)
                            .next()
                            .is_some()
                    })
                };
                antenna.layers.iter().all(|&id| meeting.is_kept(id) && meeting.is_empty(id))
                    || layers.iter().all(|&id| meeting.is_kept(id))
                        && !is_joined(0)
                        && !is_joined(1)
            }
            Kind::Other => meeting.leaves(layers[0], &layers[1..], *reach),
        };
        self.subjects.iter().map(move |subject| subject.as_ref().is_some_and(&is_apart))
    }
}

fn extents_in(
    context: &Context,
    layers: &[LayerId],
    gates: &[LayerId],
) -> Result<Vec<Extent>, PassError> {
    let deck = context.settings.deck;
    let mut extents = vec![Extent::default(); (1 + gates.len()) * deck.layers.len()];
    for &id in layers {
        let are_rectangles = !deck.layers[id].is_edges
            && context.merged(id)?.iter().all(|it| it.shape.is_rectangle());
        extents[id.index()] = Extent::of(context.places(id)?, are_rectangles);
    }
    for (&gate, extents) in gates.iter().zip(extents.chunks_mut(deck.layers.len()).skip(1)) {
        let nets = context.nets(None)?;
        let mut has_gate = vec![false; nets.count()];
        context
            .nets_on(&nets, gate)?
            .into_iter()
            .flatten()
            .for_each(|net| has_gate[net as usize] = true);
        for (id, layer, on) in nets.layers() {
            let gated = layer.iter().zip(on).filter(|it| has_gate[*it.1 as usize]);
            extents[id.index()] = Extent::of(gated.map(|it| it.0.bounds()).collect(), false);
        }
    }
    Ok(extents)
}

fn subject<'a>(settings: Settings, rule: &'a Rule) -> Result<Option<Subject<'a>>, PassError> {
    let RuleKind::Check(check) = &rule.kind else { return Ok(None) };
    if !settings.deck.graphs_under(rule.layers()).is_empty() {
        return Ok(None);
    }
    let (layers, kind) = match check.measure {
        // Rails may join two nets far from the seam, and a neighbour's shape may part one.
        Measure::Distance(_, PairFilter { same_net: Some(_), .. }) => return Ok(None),
        Measure::Distance(distance, filter @ PairFilter { metric, direction, abutting, .. })
            if filter == PairFilter { metric, direction, abutting, ..PairFilter::default() }
                && !matches!(distance, Distance::Extension { .. }) =>
        {
            let is_mutual = matches!(distance, Distance::Separation(..) | Distance::Overlap(..))
                && !check.comparison.has_maximum();
            (check.measure.layers(), Kind::Plain { is_mutual })
        }
        Measure::Antenna(ref antenna) => (rule.layers(), Kind::Antenna(antenna)),
        _ => (check.measure.layers(), Kind::Other),
    };
    Ok(rule.reach(settings)?.map(|reach| Subject { layers, reach: reach.distance, kind }))
}
