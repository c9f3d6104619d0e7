//! One `routing` block of a deck, on one cell.

use std::collections::{BTreeMap, BTreeSet};

use num_integer::Integer;

use super::nets::Netlist;
use super::problem::{Colouring, Cut, Metal, PinLabel, Problem, RouteError, Stack, Tracks};
use super::run::route;
use super::special::refuse_shorts_and_opens;
use super::wiring::Route;
use crate::db::def::{Design, Element};
use crate::db::{CellId, Label, Layout, LayoutError, Nets, part_at};
use crate::deck::{
    Axis, Budget, Deck, Exact, LayerId, NetBudget, Routing, RoutingLayer, Rule, Spanned,
};
use crate::engine::{Context, PassError, Settings, real};
use crate::findings::Net;
use crate::gds_layer::GdsLayer;
use crate::geometry::{Boolean, Layer, LayerBuilder, Point, Rect, Shape};

/// What is the same for every cell that a run routes.
pub(crate) struct Job<'a> {
    pub settings: Settings<'a>,
    pub layout: &'a Layout,
    pub design: Option<&'a Design<'a>>,
    pub routing: &'a Routing,
    pub budget: Budget,
    pub net_budgets: &'a [NetBudget],
    /// Those that colour a routing layer are kept free of new odd cycles.
    pub rules: &'a [&'a Rule],
}

pub(crate) struct RoutedCell {
    /// In the order of their names.
    pub nets: Vec<Net>,
    routes: Vec<Route>,
    stack: Stack,
}

impl RoutedCell {
    /// The wires and vias to add to the cell.
    pub fn added(&self, routing: &Routing) -> Vec<(GdsLayer, Layer)> {
        let on = |(index, layer): (usize, &RoutingLayer)| {
            let rects = self.routes.iter().filter_map(|route| route.shapes.get(index)).flatten();
            (layer.drawn.gds, Layer::from_shapes(rects.copied().filter_map(Shape::rectangle)))
        };
        routing.layers.iter().enumerate().map(on).filter(|it| !it.1.is_empty()).collect()
    }

    /// The same as DEF states it, by net.
    pub fn wiring<'a>(
        &'a self,
        deck: &'a Deck,
        routing: &'a Routing,
    ) -> BTreeMap<&'a str, Vec<Element<'a>>> {
        let named = |index: usize| {
            let RoutingLayer { drawn, name, .. } = &routing.layers[index];
            (drawn.gds, name.as_deref().unwrap_or(&deck.layers[drawn.id].name))
        };
        let elements = |route: &Route| {
            let wires =
                route.wires.iter().map(|&(level, ends)| Element::Wire(named(2 * level), ends));
            let vias = route.vias.iter().map(|via| {
                let cut = self.stack.cuts[via.level];
                let shapes = [via.pad, cut.square, cut.pads[1]];
                Element::Via(
                    std::array::from_fn(|nth| (named(2 * via.level + nth), shapes[nth])),
                    via.at,
                )
            });
            let patches =
                route.patches.iter().map(|&(level, rect)| Element::Patch(named(2 * level), rect));
            wires.chain(vias).chain(patches).collect()
        };
        self.nets
            .iter()
            .map(|net| net.name.as_str())
            .zip(self.routes.iter().map(elements))
            .collect()
    }
}

/// The labels of a cell, at any depth, that have the layer number of one of the routing's metals.
pub(crate) fn labelled_pins(
    layout: &Layout,
    cell: CellId,
    routing: &Routing,
) -> Result<Vec<Label>, LayoutError> {
    let numbers = BTreeSet::from_iter(routing.metals().map(|metal| metal.drawn.gds.layer));
    let labels = numbers.into_iter().map(|number| layout.flat_labels(cell, number));
    Ok(labels.collect::<Result<Vec<_>, _>>()?.concat())
}

impl Job<'_> {
    /// Joins the shapes under labels with the same text.
    pub fn route(&self, cell: CellId, pins: Vec<Label>) -> Result<RoutedCell, PassError> {
        let Self { settings, layout, routing, .. } = *self;
        let refuse = |message: String| PassError::Deck { span: routing.span, message };
        let outline = settings
            .deck
            .outline
            .ok_or_else(|| refuse("routing needs the deck to name an `outline`".into()))?;
        let stack = self.stack()?;
        if pins.is_empty() {
            return Ok(RoutedCell { nets: Vec::new(), routes: Vec::new(), stack });
        }
        layout.admit(cell)?;
        let context = Context::of_cell(settings, layout, cell);
        let merged = routing.layers.iter().map(|it| context.merged(it.drawn.id));
        let merged = merged.collect::<Result<Vec<_>, _>>()?;
        let layers = Vec::from_iter(merged.iter().map(|layer| &**layer));
        let drawn = Nets::extract(self.stacks().into_iter(), [], |id| context.merged(id))?;
        let outline = match self.design {
            Some(design) => design.die.merged().into(),
            None => context.merged(outline.layer)?,
        };
        let keep_outs = routing.layers.iter().map(|layer| self.keep_out(&context, layer, &outline));
        let mut problem = Problem {
            stack,
            outline: &outline,
            drawn_nets: routing.metals().map(|metal| drawn.on(metal.drawn.id)).collect(),
            keep_outs: keep_outs.collect::<Result<_, _>>()?,
            labels: pins.into_iter().map(|label| self.on_level(label, &layers)).collect(),
            colourings: self.colourings(&context, &layers)?,
            layers,
            response: &settings.response(&routing.optics)?,
        };
        let in_cell = |why| refuse(format!("cannot route {}: {why}", layout.cells[cell].name));
        if let Some(design) = self.design {
            refuse_shorts_and_opens(design, &problem, &drawn, settings).map_err(in_cell)?;
            problem.label_straps();
        }
        let (mut nets, routes): (Vec<Net>, _) = self
            .within_budgets(&problem)
            .map_err(|it| in_cell(it.to_string()))?
            .into_iter()
            .unzip();
        let index = settings.deck.routings.iter().take_while(|it| it.name != routing.name).count();
        nets.iter_mut().for_each(|net| net.routing = index);
        Ok(RoutedCell { nets, routes, stack: problem.stack })
    }

    /// A net keeps the tightest of the budgets that cover it.
    fn within_budgets(&self, problem: &Problem) -> Result<Vec<(Net, Route)>, RouteError> {
        let netlist = Netlist::new(problem);
        let mut all = self.net_budgets.iter().map(|it| it.budget).chain([self.budget]);
        let mut worst = 0.0;
        if all.any(|budget| matches!(budget, Budget::Fraction(_))) {
            let plain = route(problem, &netlist, &vec![f64::INFINITY; netlist.nets.len()])?;
            worst = plain.iter().filter_map(|it| it.0.worst_cost()).fold(0.0, f64::max);
        }
        let area = |budget| match budget {
            Budget::None => f64::INFINITY,
            Budget::Area(area) => real(area) / self.settings.square_unit(),
            Budget::Fraction(fraction) => real(fraction) * worst,
        };
        let budgets = netlist.nets.iter().map(|net| {
            let named = self.net_budgets.iter().filter(|it| it.covers(&net.name));
            named.map(|it| area(it.budget)).fold(area(self.budget), f64::min)
        });
        route(problem, &netlist, &Vec::from_iter(budgets))
    }

    fn stack(&self) -> Result<Stack, PassError> {
        let settings = self.settings;
        let step = settings.grid().lcm(&self.design.map_or(1, Design::step));
        let in_steps = |length: Spanned<Exact>, steps: i64, what: &str| {
            Some(settings.whole(length)?).filter(|units| units % (steps * step) == 0).ok_or_else(
                || {
                    let grid = settings.unit.length_text(step as f64);
                    PassError::Deck {
                        span: length.span,
                        message: format!("{what} must be a multiple of the {grid} grid"),
                    }
                },
            )
        };
        let mut stack = Stack { metals: Vec::new(), cuts: Vec::new(), step };
        for layer in self.routing.metals() {
            let (width, tracks) = match layer.tracks {
                None => (settings.length(layer.width)?.ceil(), None),
                Some(tracks) => (
                    in_steps(layer.width, 2, "half of `width`")?,
                    Some(Tracks {
                        are_vertical: tracks.direction == Axis::Vertical,
                        pitch: in_steps(tracks.pitch, 1, "`pitch`")?,
                        offset: in_steps(tracks.offset, 1, "`offset`")?,
                    }),
                ),
            };
            stack.metals.push(Metal { width, space: settings.length(layer.space)?.ceil(), tracks });
        }
        for (layer, metals) in
            self.routing.layers.iter().skip(1).step_by(2).zip(stack.metals.windows(2))
        {
            let half = in_steps(layer.width, 2, "half of `size`")? / 2;
            let mut pads = [Rect::default(); 2];
            for ((pad, metal), [along, across]) in pads.iter_mut().zip(metals).zip(layer.enclosures)
            {
                let least = (metal.width + 1) / 2;
                let reach = |by| {
                    Ok::<_, PassError>(Integer::next_multiple_of(
                        &least.max(half + settings.on_grid(by)?),
                        &step,
                    ))
                };
                let corner = Point::new(reach(along)?, reach(across)?);
                let corner = if metal.tracks.is_some_and(|it| it.are_vertical) {
                    corner.transposed()
                } else {
                    corner
                };
                *pad = Rect::spanning(-corner, corner);
            }
            stack.cuts.push(Cut {
                square: Rect::default().grown(half),
                space: settings.length(layer.space)?.ceil(),
                pads,
            });
        }
        Ok(stack)
    }

    /// Each cut with the two layers that it joins: the routing's own, and the deck's.
    fn stacks(&self) -> BTreeSet<[LayerId; 3]> {
        let own = self
            .routing
            .layers
            .windows(3)
            .step_by(2)
            .map(|it| [0, 1, 2].map(|nth| it[nth].drawn.id));
        self.settings.deck.connects.iter().map(|connect| connect.layers()).chain(own).collect()
    }

    /// The design's blockages, and where a new shape would make a contact or a device that the router
    /// does not mean to.
    fn keep_out(
        &self,
        context: &Context,
        layer: &RoutingLayer,
        outline: &Layer,
    ) -> Result<Layer, PassError> {
        let (deck, id, mut all) = (self.settings.deck, layer.drawn.id, LayerBuilder::default());
        let is_made_of =
            |layer: LayerId, id: LayerId| deck.layers.needed_for([layer]).contains(&id);
        let is_wire = |layer| self.routing.metals().any(|metal| is_made_of(layer, metal.drawn.id));
        let mut shunned = BTreeSet::new();
        for [lower, cut, upper] in self.stacks() {
            for conductor in [lower, upper] {
                if is_made_of(conductor, id) {
                    shunned.insert(cut);
                } else if is_made_of(cut, id) {
                    shunned.insert(if is_wire(conductor) { cut } else { conductor });
                }
            }
        }
        for other in shunned {
            all.add_layer(&*context.layer(other)?);
        }
        let flooded =
            context.with_layer(id, Layer::from_shapes(outline.bounds().and_then(Shape::rectangle)));
        for &device in deck.devices.iter().filter(|&&device| is_made_of(device, id)) {
            all.add_layer(&*flooded.layer(device)?);
        }
        // What a wire covers already is part of a pin or an obstacle.
        let all = all.finish();
        let all = if is_wire(id) {
            all.combine(Boolean::Not, &*context.layer(id)?)
        } else {
            all.merged()
        };
        let blocked = self.design.and_then(|design| design.blockages.get(&layer.drawn.gds));
        Ok(blocked.map(|blocked| all.combine(Boolean::Or, blocked)).unwrap_or(all))
    }

    /// Where metals share a layer number, the shape decides, and then the datatype.
    fn on_level(&self, label: Label, layers: &[&Layer]) -> PinLabel {
        let metals = self.routing.metals().map(|metal| metal.drawn.gds).enumerate();
        let numbered = metals.filter(|(_, gds)| gds.layer == label.layer.layer);
        let misfit = |&(level, gds): &(usize, GdsLayer)| {
            (part_at(layers[2 * level], label.at).is_none(), gds != label.layer)
        };
        PinLabel {
            level: numbered.min_by_key(misfit).map_or(0, |it| it.0),
            text: label.text,
            at: label.at,
        }
    }

    /// A rule on a layer made from a routing layer is held on all of it, and with its largest space.
    fn colourings(
        &self,
        context: &Context,
        layers: &[&Layer],
    ) -> Result<Vec<Colouring>, PassError> {
        let (settings, mut colourings) = (self.settings, Vec::new());
        for graph in self.rules.iter().filter_map(|rule| rule.colouring()) {
            let Some(spaces) = graph.process.spaces() else { continue };
            let tips = spaces.tips.iter().flat_map(|tips| [tips.to_side, tips.to_tip]);
            let space = tips.fold(spaces.same_colour_space, |a, b| if *b > *a { b } else { a });
            let sources = settings.deck.layers.needed_for([graph.layer]);
            for layer in
                (0..layers.len()).filter(|&it| sources.contains(&self.routing.layers[it].drawn.id))
            {
                let mut anchors = Vec::new();
                for (&marker, second) in graph.anchor_layers().iter().zip([false, true]) {
                    let under = layers[layer]
                        .neighbours_in(&*context.layer(marker)?, 0, |a, b| a.overlaps(b));
                    let parts = (0..under.len()).filter(|&part| !under[part].is_empty());
                    anchors.extend(parts.map(|part| (part, second)));
                }
                colourings.push(Colouring {
                    layer,
                    space: settings.length(space)?.ceil(),
                    anchors,
                });
            }
        }
        Ok(colourings)
    }
}
