//! A deck's passes in words, for `psmdrc plan`.

use super::{
    Budget, Colouring, Deck, Exact, Fix, FixKind, LayerId, LayerNode, LayerOp, Quantity, Routing,
    Rule, RuleKind, Unit,
};

fn length(value: Exact) -> Quantity {
    Quantity::new(value, Unit::Length)
}

impl Deck {
    /// One line for each pass, in the order in which they can run.
    pub fn plan_text(&self) -> String {
        let needed = self.layers.needed_for(self.rules.iter().flat_map(Rule::layers));
        let (mut loads, mut derives, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for id in self.layers.ids() {
            match (needed.binary_search(&id), &self.layers[id].op) {
                (Ok(_), LayerOp::Drawn(_)) => loads.push(self.layer_line(id)),
                (Ok(_), _) => derives.push(self.layer_line(id)),
                (Err(_), _) => others.push(self.layer_line(id)),
            }
        }
        let (graphs, checks): (Vec<_>, _) =
            self.rules.iter().partition(|r| r.colouring().is_some());
        let lines =
            |rules: Vec<&Rule>| rules.iter().flat_map(|rule| self.rule_lines(rule)).collect();
        let sections: [(&str, Vec<String>); 7] = [
            ("load", loads),
            ("derive", derives),
            ("check", lines(checks)),
            ("colour", lines(graphs)),
            ("route", self.routings.iter().map(|routing| self.routing_line(routing)).collect()),
            ("keep in a repair", self.repair_lines()),
            ("layers that no rule reads", others),
        ];
        let mut text = format!("deck: {}\n", self.title.as_deref().unwrap_or("(no title)"));
        for (heading, lines) in sections.iter().filter(|(_, lines)| !lines.is_empty()) {
            text += &format!("\n{heading}\n  {}\n", lines.join("\n  "));
        }
        text
    }

    fn name(&self, id: LayerId) -> &str {
        &self.layers[id].name
    }

    pub fn layer_line(&self, id: LayerId) -> String {
        match &self.layers[id] {
            LayerNode { name, expression, .. } if name == expression => name.clone(),
            LayerNode { name, expression, .. } => format!("{name} = {expression}"),
        }
    }

    pub fn rule_lines(&self, rule: &Rule) -> Vec<String> {
        let colouring = match &rule.kind {
            RuleKind::Check(check) => return vec![format!("{}: {}", rule.name, check.text())],
            RuleKind::Graph(graph) => graph,
        };
        let Colouring { layer, outputs, fixes, process, .. } = &**colouring;
        let outputs: Vec<_> = outputs.iter().map(ToString::to_string).collect();
        let heading = format!("{}: {} on {}", rule.name, rule.keyword(), self.name(*layer));
        let sizes =
            process.sizes().into_iter().map(|(key, size)| format!("{key} = {}", length(*size)));
        let mut lines = vec![
            format!("{heading}, to {}", outputs.join(", ")),
            format!("  {}", sizes.collect::<Vec<_>>().join(", ")),
        ];
        lines.extend(fixes.iter().map(|fix| self.fix_line(fix)));
        lines
    }

    fn fix_line(&self, fix: &Fix) -> String {
        let cost = Quantity::new(fix.cost, Unit::Number);
        let mut line = format!("  fix {} at cost {cost}", fix.kind.keyword());
        line += &match fix.kind {
            FixKind::Space { .. } => String::new(),
            FixKind::Widen { to } => format!(", to {}", length(*to)),
            FixKind::Stitch { overlap, .. } => format!(", overlapping by {}", length(*overlap)),
            FixKind::Split { length: span, .. } => format!(", {} long", length(*span)),
            FixKind::LayerMove { to, .. } => format!(", to {}", self.name(to.id)),
        };
        for (word, layer) in [("within", fix.within), ("avoiding", fix.avoid)] {
            line.extend(layer.map(|layer| format!(", {word} {}", self.name(layer))));
        }
        line
    }

    fn routing_line(&self, routing: &Routing) -> String {
        let amount = |budget| match budget {
            Budget::None => "none".to_owned(),
            Budget::Area(area) => Quantity::new(area, Unit::Area).to_string(),
            Budget::Fraction(share) => Quantity::new(share, Unit::Percent).to_string(),
        };
        let layers =
            routing.layers.iter().map(|layer| match (self.name(layer.drawn.id), layer.tracks) {
                (name, Some(tracks)) => format!("{name} at pitch {}", length(*tracks.pitch)),
                (name, None) => name.to_owned(),
            });
        let (layers, budget) = (Vec::from_iter(layers).join(", "), amount(*routing.budget));
        let mut line =
            format!("{}: {layers}; optics {}, budget {budget}", routing.name, routing.optics.name);
        line.extend(
            routing
                .net_budgets
                .iter()
                .map(|it| format!(", for {:?} {}", it.nets, amount(it.budget))),
        );
        line
    }

    fn repair_lines(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(self.grid.map(|grid| format!("grid {}", length(grid))));
        lines.extend(self.outline.map(|outline| format!("outline {}", self.name(outline.layer))));
        lines.extend(self.devices.iter().map(|&device| format!("device {}", self.name(device))));
        lines.extend(self.frozen.iter().map(|&layer| format!("freeze {}", self.name(layer))));
        lines.extend(self.connects.iter().map(|connect| {
            let layers = connect.layers().map(|layer| self.name(layer));
            format!("connect {}", layers.join(", "))
        }));
        lines
    }
}
