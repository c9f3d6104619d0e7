//! Whether there is room to move a wire, and along which way.

use std::cell::OnceCell;
use std::sync::Arc;

use super::detour::Detour;
use super::guards;
use super::rules::{MoveRules, enclosure};
use super::sites::{Site, sites, stretch_between, terminals_past};
use crate::decompose::colouring::{ConflictGraph, Move};
use crate::definitions::meets;
use crate::engine::{Context, PassError};
use crate::geometry::{Distance, Layer, Length, Point, Rect, RectIndex, Shape};

/// A feature with more corners than this is a mesh or a rail, not a wire.
const MOST_CORNERS: usize = 64;
/// How many pairs of via sites are tried, the farthest apart first.
const PAIRS: usize = 48;

pub(super) struct MoveFinder {
    pub drawn: Arc<Layer>,
    pub rules: MoveRules,
    /// All that a wire on the other layer must keep clear of.
    obstacles: Arc<Layer>,
    vias: Arc<Layer>,
    devices: Vec<Arc<Layer>>,
    /// Other conductors that a via would join.
    bystanders: Vec<Arc<Layer>>,
    outline: Option<Arc<Layer>>,
    /// Cuts with the margin that they need, labels and pins.
    terminals: (Vec<(Rect, i64)>, RectIndex),
    /// Between the two ends that stay.
    apart: Length,
}

impl MoveFinder {
    pub fn new(
        context: &Context,
        graph: &ConflictGraph,
        rules: MoveRules,
    ) -> Result<Self, PassError> {
        let (settings, layer) = (context.settings, graph.colouring.layer);
        let (deck, MoveRules { number, to, via, .. }) = (settings.deck, rules);
        let (mut terminals, mut bystanders) = (Vec::new(), Vec::new());
        for connect in &deck.connects {
            let conductors = [connect.lower, connect.upper];
            if conductors.contains(&layer) {
                let margin = enclosure(settings, connect.cut, layer, false)?;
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
        let labels = context.artwork.labels(number)?.into_iter().map(|label| label.at);
        terminals.extend(labels.map(|at| (Rect::spanning(at, at), settings.grid())));
        let pins = guards::pins(context, graph.rule, number, &drawn)?;
        terminals.extend(pins.into_iter().map(|pin| (pin, 0)));
        let index = RectIndex::new(terminals.iter().map(|terminal| terminal.0));
        let window = drawn.bounds().unwrap_or_default().grown(rules.range());
        Ok(Self {
            drawn,
            rules,
            obstacles: guards::obstacles_on(context, to.id, window)?,
            vias: context.layer(via.id)?,
            devices: deck.devices.iter().map(|&id| context.layer(id)).collect::<Result<_, _>>()?,
            bystanders,
            outline: deck.outline.map(|outline| context.merged(outline.layer)).transpose()?,
            terminals: (terminals, index),
            apart: graph.spacing.widest(),
        })
    }

    pub fn clash(&self, a: &Move, b: &Move) -> bool {
        let pairs = [(&a.pads[..], &b.pads[..]), (&a.vias, &b.vias), (&a.wire, &b.wire)];
        let mut pairs = pairs.into_iter().zip(self.rules.spaces);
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
        let mut sites = sites(feature, body, &terminals, self.rules.pad)?;
        sites.retain(|site| self.has_room(index, site));
        let mut pairs: Vec<(i64, usize, usize)> = Vec::new();
        for (second, b) in sites.iter().enumerate() {
            for (first, a) in sites[..second].iter().enumerate() {
                let way = a.via.gaps(b.via);
                let fits = !are_near(a.via, b.via, self.rules.spaces[1])
                    && way.x.min(way.y) <= self.rules.most_across();
                pairs.extend(fits.then_some((-way.x - way.y, first, second)));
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
                via: self.rules.via,
                vias,
                to: self.rules.to,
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
        is_clear(&self.drawn, site.pad, self.rules.spaces[0], Some(feature))
            && is_clear(&self.vias, site.via, self.rules.spaces[1], None)
            && is_clear(&self.obstacles, self.landing_on(site.via), self.rules.spaces[2], None)
            && self.bystanders.iter().all(|layer| is_clear(layer, site.pad, 0, None))
    }

    fn centre(&self, via: Rect) -> Point {
        let half = self.rules.pad.via / 2 / self.rules.pad.grid * self.rules.pad.grid;
        via.low() + Point::new(half, half)
    }

    /// It covers the end of the wire too, so that the two leave no step narrower than the wire.
    fn landing_on(&self, via: Rect) -> Rect {
        let half = num_integer::Integer::next_multiple_of(
            &((self.rules.width + 1) / 2),
            &self.rules.pad.grid,
        );
        via.grown(self.rules.landing)
            .hull(Rect::spanning(self.centre(via), self.centre(via)).grown(half))
    }

    fn wire(&self, vias: [Rect; 2], frame: Option<Rect>) -> Option<Vec<Rect>> {
        let (space, other) = (self.rules.spaces[2], &self.obstacles);
        let window = vias[0].hull(vias[1]).grown(self.rules.detour());
        let window =
            frame.map_or(Some(window), |frame| window.intersection(frame.grown(-space / 2)))?;
        let mut obstacles = Vec::new();
        for part in other.parts_in(window.grown(space)).map(|part| other.get(part)) {
            part.each_rect_in(window.grown(space), |rect| obstacles.push(rect));
            obstacles.extend((!part.shape.is_rectilinear()).then(|| part.bounds()));
        }
        let detour = Detour {
            width: self.rules.width,
            space,
            grid: self.rules.pad.grid,
            window,
            obstacles: &obstacles,
        };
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

/// Whether two boxes are nearer than `space`.
fn are_near(a: Rect, b: Rect, space: i64) -> bool {
    a.touches(b) || Distance::of(a.gaps(b)).is_below(Length::whole(space))
}
