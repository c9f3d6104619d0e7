//! `routing` blocks.

use super::Resolver;
use super::settings::Settings;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Block, Expr, ExprKind};
use crate::deck::{
    Axis, Budget, DrawnLayer, Exact, NetBudget, Quantity, Routing, RoutingLayer, Span, Spanned,
    Tracks, Unit,
};

/// The settings that stand for a stack of two like metals.
const PAIR: [&str; 5] = ["horizontal", "vertical", "via", "width", "pitch"];

impl Resolver {
    pub(super) fn routing(&mut self, name: &str, span: Span, block: &Block) -> Option<Routing> {
        let settings = self.settings("routing", span, block);
        let layers =
            match (settings.span_of("stack"), PAIR.iter().find_map(|it| settings.span_of(it))) {
                (Some(stack), Some(pair)) => {
                    let fault = Fault::Excludes {
                        first: "`stack`",
                        second: "the settings of two like layers",
                    };
                    self.report(fault.at(stack).with(pair))
                }
                (None, Some(_)) => self.pair(&settings),
                (_, None) => self.required(&settings, "stack", Self::stack).map(|it| it.value),
            };
        let budget = self.optional(&settings, "budget", Self::budget);
        let net_budgets = self.optional(&settings, "net-budgets", Self::net_budgets);
        let optics = self.required(&settings, "optics", Self::named_optics)?;
        Some(Routing {
            name: name.to_owned(),
            span,
            layers: layers?,
            optics: optics.value,
            budget: budget.unwrap_or(settings.default(Budget::None)),
            net_budgets: net_budgets.map(|it| it.value).unwrap_or_default(),
        })
    }

    fn pair(&mut self, settings: &Settings) -> Option<Vec<RoutingLayer>> {
        let drawn = ["horizontal", "vertical", "via"]
            .map(|key| self.required(settings, key, Self::drawn_layer));
        self.require_distinct(&drawn);
        let width = self.required(settings, "width", Self::positive_length);
        let pitch = self.required(settings, "pitch", Self::positive_length);
        self.require_order(("width", width), ("pitch", pitch), true);
        let (width, pitch, zero) = (width?, pitch?, settings.default(Exact::ZERO));
        let layer = |drawn: Spanned<DrawnLayer>, direction: Option<Axis>| RoutingLayer {
            drawn: *drawn,
            name: None,
            width,
            space: Spanned::new(*pitch - *width, pitch.span),
            tracks: direction.map(|direction| Tracks { direction, pitch, offset: zero }),
            enclosures: [[zero; 2]; 2],
        };
        let [horizontal, vertical, via] = drawn;
        Some(vec![
            layer(horizontal?, Some(Axis::Horizontal)),
            layer(via?, None),
            layer(vertical?, Some(Axis::Vertical)),
        ])
    }

    fn stack(&mut self, expr: &Expr) -> Option<Vec<RoutingLayer>> {
        const STACK: &str =
            "a list of metals, two or more with tracks, and a `via` between each two";
        let ExprKind::List(items) = &expr.value else { return self.unexpected(STACK, expr) };
        let layers = items.iter().enumerate().map(|(index, item)| self.routing_layer(index, item));
        let layers: Vec<RoutingLayer> =
            Vec::from_iter(layers).into_iter().collect::<Option<_>>()?;
        let placed = || layers.iter().zip(items.iter().map(|item| item.span));
        self.require_distinct(&Vec::from_iter(
            placed().map(|(it, at)| Some(Spanned::new(it.drawn, at))),
        ));
        let directions =
            Vec::from_iter(placed().filter_map(|(it, at)| Some((it.tracks?.direction, at))));
        if let Some(alike) = directions.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return self.wrong_type(
                "tracks across those of the metal below",
                "tracks along them",
                alike[1].1,
            );
        }
        match layers.len() % 2 == 1 && directions.len() >= 2 {
            true => Some(layers),
            false => self.wrong_type(STACK, "a list that stops short", expr.span),
        }
    }

    fn routing_layer(&mut self, index: usize, expr: &Expr) -> Option<RoutingLayer> {
        let (kinds, expected): (&[&'static str], _) = match index {
            0 => {
                (&["pins", "horizontal", "vertical"], "`pins(…)`, `horizontal(…)` or `vertical(…)`")
            }
            _ if index % 2 == 1 => (&["via"], "`via(…)`"),
            _ => (&["horizontal", "vertical"], "`horizontal(…)` or `vertical(…)`"),
        };
        let ExprKind::Call(call) = &expr.value else { return self.unexpected(expected, expr) };
        let Some(&kind) = kinds.iter().find(|&&it| it == call.name.value) else {
            return self.wrong_type(expected, "another call", call.name.span);
        };
        let options = self.settings(kind, expr.span, &call.options);
        let [drawn] = self.exactly(call, &format!("{kind}(layer, settings)"), expr.span)?;
        let (drawn, zero) = (self.drawn_layer(drawn), options.default(Exact::ZERO));
        let name = self.optional(&options, "name", Self::text).map(|it| it.to_string());
        let width = self.required(
            &options,
            if kind == "via" { "size" } else { "width" },
            Self::positive_length,
        );
        let enclosures =
            ["below", "above"].map(|key| self.optional(&options, key, Self::enclosure)).map(
                |given| given.map_or([zero; 2], |it| it.value.map(|by| Spanned::new(by, it.span))),
            );
        let (space, tracks) = match kind {
            "pins" | "via" => (self.required(&options, "space", Self::positive_length)?, None),
            _ => {
                let offset = self.optional(&options, "offset", Self::length).unwrap_or(zero);
                let space = self.optional(&options, "space", Self::positive_length);
                let pitch = self.required(&options, "pitch", Self::positive_length);
                self.require_order(("width", width), ("pitch", pitch), true);
                let (pitch, direction) =
                    (pitch?, if kind == "vertical" { Axis::Vertical } else { Axis::Horizontal });
                let between = *pitch - *width?;
                let space = space.unwrap_or(Spanned::new(between, pitch.span));
                self.bounded(
                    Quantity::new(*space, Unit::Length),
                    *space <= between,
                    "at most `pitch` less `width`",
                    space.span,
                )?;
                (space, Some(Tracks { direction, pitch, offset }))
            }
        };
        Some(RoutingLayer { drawn: drawn?, name, width: width?, space, tracks, enclosures })
    }

    /// Along the tracks, and across them.
    fn enclosure(&mut self, expr: &Expr) -> Option<[Exact; 2]> {
        match &expr.value {
            ExprKind::List(items) => match &items[..] {
                [along, across] => Some([self.length(along)?, self.length(across)?]),
                _ => self.wrong_type("`[along, across]`", "a list of another length", expr.span),
            },
            _ => Some([self.length(expr)?, Exact::ZERO]),
        }
    }

    pub(super) fn budget(&mut self, expr: &Expr) -> Option<Budget> {
        if matches!(expr.value, ExprKind::Name("none")) {
            return Some(Budget::None);
        }
        if self.quantity(expr)?.unit == Unit::Percent {
            return self.measured(expr, Unit::Percent).map(Budget::Fraction);
        }
        self.measured(expr, Unit::Area).map(Budget::Area)
    }

    fn net_budgets(&mut self, expr: &Expr) -> Option<Vec<NetBudget>> {
        const PAIRS: &str = "pairs such as `[[\"clk*\", 4000nm2]]`";
        let ExprKind::List(items) = &expr.value else { return self.unexpected(PAIRS, expr) };
        let pair = |item: &Expr| match &item.value {
            ExprKind::List(pair) if pair.len() == 2 => {
                Some(NetBudget::new(&self.text(&pair[0])?, self.budget(&pair[1])?))
            }
            _ => self.unexpected(PAIRS, item),
        };
        items.iter().map(pair).collect()
    }
}
