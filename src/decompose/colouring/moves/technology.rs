//! What the deck asks of a moved wire, and whether there is room for one.

use std::cell::OnceCell;
use std::sync::Arc;

use super::sites::{Pad, Site, sites, stretch_between, terminals_past};
use super::{Move, are_near, guards};
use crate::deck::{
    Distance, DrawnLayer, Fix, FixKind, LayerId, LayerOp, Measure, PairFilter, RuleKind, Sides,
};
use crate::decompose::colouring::ConflictGraph;
use crate::engine::{Context, PassError, Settings};
use crate::geometry::{Detour, Layer, Length, Placed, Point, Rect, RectIndex, Shape};

/// A feature with more corners than this is a mesh or a rail, not a wire.
const MOST_CORNERS: usize = 64;
/// How many pairs of via sites are tried, the farthest apart first.
const PAIRS: usize = 48;
/// How many tracks a detour may stray from the box around its vias.
const DETOUR_TRACKS: i64 = 4;

pub(super) struct Technology {
    pub drawn: Arc<Layer>,
    /// With all that a wire there must keep clear of.
    to: (DrawnLayer, Arc<Layer>),
    via: (DrawnLayer, Arc<Layer>),
    devices: Vec<Arc<Layer>>,
    /// Other conductors that a via would join.
    bystanders: Vec<Arc<Layer>>,
    outline: Option<Arc<Layer>>,
    /// Cuts with the margin that they need, labels and pins.
    terminals: (Vec<(Rect, i64)>, RectIndex),
    pad: Pad,
    /// On the other layer: around a via, and the wire's width.
    landing: i64,
    width: i64,
    /// On the wire's layer, the via layer and the other layer.
    spaces: [i64; 3],
    /// Between the two ends that stay.
    apart: Length,
}

/// The largest least distance that the deck's checks ask, without conditions, of what `applies`.
fn demanded(
    settings: Settings,
    applies: impl Fn(Distance) -> bool,
) -> Result<Option<i64>, PassError> {
    let mut most = None;
    for rule in &settings.deck.rules {
        if let RuleKind::Check(check) = &rule.kind
            && let Measure::Distance(
                distance,
                PairFilter { wider_than: None, parallel_run: None, .. },
            ) = check.measure
            && check.comparison.has_minimum()
            && applies(distance)
        {
            most = most.max(Some(settings.on_grid(check.limit)?));
        }
    }
    Ok(most)
}

impl Technology {
    /// `None` if the graph's layer is computed, as then nothing says where to draw.
    pub fn new(
        context: &Context,
        graph: &ConflictGraph,
        fix: &Fix,
    ) -> Result<Option<Self>, PassError> {
        let (settings, layer) = (context.settings, graph.colouring.layer);
        let deck = settings.deck;
        let (FixKind::LayerMove { to, via, via_size }, LayerOp::Drawn(selector)) =
            (fix.kind, deck.layers[layer].op)
        else {
            return Ok(None);
        };
        let uses = |id: LayerId, drawn: LayerId| deck.layers.needed_for([id]).contains(&drawn);
        let around = |cut: LayerId, outer: LayerId, all_sides: bool| {
            let margin = demanded(settings, |distance| {
                matches!(distance, Distance::Enclosure { inner, outer: other, sides }
                    if uses(inner, cut) && uses(other, outer) && (sides == Sides::All || !all_sides))
            });
            margin.map(|margin| margin.unwrap_or(0))
        };
        let space = |id| demanded(settings, |distance| distance == Distance::Space(id));
        let width = |id| demanded(settings, |distance| distance == Distance::Width(id));
        let size = settings.on_grid(via_size)?;
        let least = match &graph.rule.kind {
            RuleKind::TwoColour(deck) => settings.length(deck.min_space)?.ceil(),
            _ => 1,
        };

        let (mut terminals, mut bystanders) = (Vec::new(), Vec::new());
        for connect in &deck.connects {
            let conductors = [connect.lower, connect.upper];
            if conductors.contains(&layer) {
                let margin = around(connect.cut, layer, false)?;
                terminals
                    .extend(context.layer(connect.cut)?.iter().map(|cut| (cut.bounds(), margin)));
            }
            for other in conductors
                .into_iter()
                .filter(|&id| connect.cut == via.id && id != layer && id != to.id)
            {
                bystanders.push(context.layer(other)?);
            }
        }
        let drawn = context.merged(layer)?;
        let labels = context.artwork.label_places(selector.layer)?.into_iter();
        terminals.extend(labels.map(|at| (Rect::spanning(at, at), settings.grid())));
        let pins = guards::pins(context, graph.rule, selector.layer, &drawn)?;
        terminals.extend(pins.into_iter().map(|pin| (pin, 0)));
        let index = RectIndex::new(terminals.iter().map(|terminal| terminal.0));
        let wire_width = width(to.id)?.unwrap_or(size);
        let wire_space = space(to.id)?.unwrap_or(wire_width);
        let strays = size + (DETOUR_TRACKS + 1) * (wire_width + wire_space);
        let window = drawn.bounds().unwrap_or_default().grown(strays);
        Ok(Some(Self {
            drawn,
            to: (to, guards::obstacles_on(context, to.id, window)?),
            via: (via, context.layer(via.id)?),
            devices: deck.devices.iter().map(|&id| context.layer(id)).collect::<Result<_, _>>()?,
            bystanders,
            outline: deck.outline.map(|outline| context.merged(outline.layer)).transpose()?,
            terminals: (terminals, index),
            pad: Pad {
                via: size,
                along: around(via.id, layer, false)?,
                across: around(via.id, layer, true)?,
                grid: settings.grid(),
            },
            landing: around(via.id, to.id, false)?,
            width: wire_width,
            spaces: [
                space(layer)?.unwrap_or(0).max(least),
                space(via.id)?.unwrap_or(size),
                wire_space,
            ],
            apart: graph.spacing.widest(),
        }))
    }

    /// Two moves further apart than this cannot clash.
    pub fn reach(&self) -> i64 {
        self.spaces.into_iter().fold(0, i64::max)
    }

    pub fn clash(&self, a: &Move, b: &Move) -> bool {
        let pairs = [(&a.pads[..], &b.pads[..]), (&a.vias, &b.vias), (&a.wire, &b.wire)];
        let mut pairs = pairs.into_iter().zip(self.spaces);
        pairs.any(|((a, b), space)| a.iter().any(|&a| b.iter().any(|&b| are_near(a, b, space))))
    }

    /// The longest legal move of a feature, or of the critical `body` within it.
    pub fn best_move(&self, index: usize, body: Option<Rect>) -> Option<Move> {
        let feature = self.drawn.get(index);
        let bounds = feature.bounds();
        if feature.shape.points().len() > MOST_CORNERS
            || self.devices.iter().any(|devices| meets(devices, feature))
        {
            return None;
        }
        // What reaches the outline goes on in the next cell.
        let frames = self
            .outline
            .iter()
            .flat_map(|outline| outline.parts_in(bounds).map(|part| outline.get(part).bounds()));
        let frame = frames.reduce(Rect::hull);
        frame.is_none_or(|frame| frame.covers(bounds.grown(1))).then_some(())?;

        let terminals =
            self.terminals.1.touching(bounds).map(|terminal| self.terminals.0[terminal]);
        let terminals = terminals.filter(|terminal| feature.touches_rect(terminal.0));
        let terminals: Vec<Rect> = terminals.map(|(rect, margin)| rect.grown(margin)).collect();
        let mut sites = sites(feature, body, &terminals, self.pad)?;
        sites.retain(|site| self.has_room(index, site));
        let mut pairs: Vec<(i64, usize, usize)> = Vec::new();
        for (second, b) in sites.iter().enumerate() {
            for (first, a) in sites[..second].iter().enumerate() {
                let way = a.via.gaps(b.via);
                pairs.extend((!are_near(a.via, b.via, self.spaces[1])).then_some((
                    -way.x - way.y,
                    first,
                    second,
                )));
            }
        }
        pairs.sort_unstable();
        let known = vec![OnceCell::new(); sites.len()];
        let past = |site: usize| {
            known[site].get_or_init(|| terminals_past(feature, sites[site], &terminals))
        };
        let spans_no_terminal = |&(_, a, b): &(i64, usize, usize)| {
            terminals.is_empty() || past(a).iter().zip(past(b)).all(|(a, b)| !(a & b))
        };
        pairs.into_iter().take(PAIRS).filter(spans_no_terminal).find_map(|(_, a, b)| {
            let ends = [sites[a], sites[b]];
            let (erased, remains) = stretch_between(feature, ends, &terminals)?;
            remains[0]
                .placed()
                .distance_below(remains[1].placed(), self.apart)
                .is_none()
                .then_some(())?;
            let (pads, vias) = (ends.map(|end| end.pad), ends.map(|end| end.via));
            Some(Move {
                erased,
                pads,
                via: self.via.0,
                vias,
                to: self.to.0,
                wire: self.wire(vias, frame)?,
                remains,
            })
        })
    }

    fn has_room(&self, feature: usize, site: &Site) -> bool {
        let is_clear = |layer: &Layer, rect: Rect, space: i64, except: Option<usize>| {
            let (Some(shape), limit) = (Shape::rectangle(rect), Length::whole(space)) else {
                return false;
            };
            let mut others = layer.parts_in(rect.grown(space)).filter(|&part| Some(part) != except);
            others.all(|part| layer.get(part).distance_below(shape.placed(), limit).is_none())
        };
        is_clear(&self.drawn, site.pad, self.spaces[0], Some(feature))
            && is_clear(&self.via.1, site.via, self.spaces[1], None)
            && is_clear(&self.to.1, self.landing_on(site.via), self.spaces[2], None)
            && self.bystanders.iter().all(|layer| is_clear(layer, site.pad, 0, None))
    }

    fn centre(&self, via: Rect) -> Point {
        let half = self.pad.via / 2 / self.pad.grid * self.pad.grid;
        via.low() + Point::new(half, half)
    }

    /// It covers the end of the wire too, so that the two leave no step narrower than the wire.
    fn landing_on(&self, via: Rect) -> Rect {
        let half = num_integer::Integer::next_multiple_of(&((self.width + 1) / 2), &self.pad.grid);
        via.grown(self.landing).hull(Rect::spanning(self.centre(via), self.centre(via)).grown(half))
    }

    fn wire(&self, vias: [Rect; 2], frame: Option<Rect>) -> Option<Vec<Rect>> {
        let (space, other) = (self.spaces[2], &self.to.1);
        let window = vias[0].hull(vias[1]).grown(DETOUR_TRACKS * (self.width + space));
        let window =
            frame.map_or(Some(window), |frame| window.intersection(frame.grown(-space / 2)))?;
        let mut obstacles = Vec::new();
        for part in other.parts_in(window.grown(space)).map(|part| other.get(part)) {
            part.each_rect_in(window.grown(space), |rect| obstacles.push(rect));
            obstacles.extend((!part.shape.is_rectilinear()).then(|| part.bounds()));
        }
        let detour =
            Detour { width: self.width, space, grid: self.pad.grid, window, obstacles: &obstacles };
        let mut wire = detour.between(self.centre(vias[0]), self.centre(vias[1]))?;
        let landings = vias.map(|via| self.landing_on(via));
        wire.extend(landings);
        // A run that passes close to a landing without touching it would leave a notch.
        let is_notch = |a: Rect, b: Rect| {
            let gaps = a.gaps(b);
            let between = a.between(b);
            gaps.x.min(gaps.y) == 0
                && (1..space).contains(&gaps.x.max(gaps.y))
                && !wire.iter().any(|run| run.covers(between))
        };
        let is_sound = !wire.iter().any(|&a| wire.iter().any(|&b| is_notch(a, b)));
        (is_sound && landings.iter().all(|&landing| window.covers(landing))).then_some(wire)
    }
}

fn meets(layer: &Layer, shape: Placed) -> bool {
    layer.parts_in(shape.bounds()).any(|part| layer.get(part).overlaps(shape))
}
