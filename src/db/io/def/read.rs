//! The statements and sections of a DEF file.

use std::collections::BTreeSet;

use num_rational::Ratio;

use super::design::{Component, Design, DesignError, Figure, Net, Pin, Technology};
use super::figures::{Canvas, Drafter, Shapes};
use super::syntax::{Mistake, Node, Rule};
use crate::geometry::{Layer, Rect};

/// What is only carried through, by where it stands.
const STATEMENTS: &str =
    "DIVIDERCHAR BUSBITCHARS NAMESCASESENSITIVE TECHNOLOGY ROW TRACKS GCELLGRID COMPONENTMASKSHIFT";
const SECTIONS: &str = "STYLES NONDEFAULTRULES REGIONS PINPROPERTIES SCANCHAINS GROUPS";
const OF_COMPONENTS: &str = "EEQMASTER SOURCE MASKSHIFT HALO WEIGHT REGION PROPERTY UNPLACED";
const OF_PINS: &str = "DIRECTION NETEXPR SUPPLYSENSITIVITY GROUNDSENSITIVITY USE UNPLACED";
const OF_NETS: &str =
    "XTALK SOURCE FIXEDBUMP FREQUENCY ORIGINAL USE PATTERN ESTCAP WEIGHT PROPERTY";
const OF_AREAS: &str = "COMPONENT PUSHDOWN EXCEPTPGNET DESIGNRULEWIDTH MASK OPC";

struct Reader<'t, 'a> {
    design: Design<'t>,
    drafter: Drafter<'t, 'a>,
    drawn: Canvas,
    blocked: Canvas,
    offset: usize,
    /// The names so far, each with its section.
    names: BTreeSet<(Rule, &'t str)>,
}

impl<'t> Design<'t> {
    pub fn read(text: &'t str, technology: &Technology) -> Result<Self, DesignError> {
        let mut reader = Reader {
            design: Self { text, ..Self::default() },
            drafter: Drafter { technology, scale: None, vias: Default::default(), corners: 0 },
            drawn: Canvas::default(),
            blocked: Canvas::default(),
            offset: 0,
            names: BTreeSet::new(),
        };
        reader.statements().map_err(|(offset, problem)| reader.design.error(offset, problem))?;
        let Reader { design, drafter, drawn, blocked, .. } = reader;
        match drafter.scale {
            _ if design.name.is_empty() => Err(DesignError("it has no `DESIGN` statement".into())),
            Some(scale) if !design.die.is_empty() => {
                let (drawn, blockages) = (drawn.finish(), blocked.finish());
                Ok(Self { scale, vias: drafter.vias, drawn, blockages, ..design })
            }
            _ => Err(DesignError("it has no `DIEAREA` to route within".into())),
        }
    }
}

impl<'t> Reader<'t, '_> {
    fn next(&mut self, rule: Rule) -> Result<Node<'t>, Mistake> {
        Node::parse(rule, self.design.text, self.offset).inspect(|it| self.offset = it.range().end)
    }

    fn statements(&mut self) -> Result<(), Mistake> {
        loop {
            let node =
                self.next(Rule::statement)?.children().next().expect("no statement is empty");
            match node.rule() {
                Rule::end => return ends(&node, "DESIGN"),
                Rule::design => self.design.name = node.word(0),
                Rule::version => self.design.version = node.children().next().map(|it| it.range()),
                Rule::units => self.units(&node)?,
                Rule::die => {
                    self.design.die = Layer::from_shapes(self.drafter.figure(&node)?.shapes())
                }
                Rule::heading => self.section(&node)?,
                Rule::plain => node.carry(STATEMENTS)?,
                _ => {}
            }
        }
    }

    fn units(&mut self, node: &Node) -> Result<(), Mistake> {
        let per_micrometre = node.children().try_fold(0, |_, it| it.number())?;
        if per_micrometre < 1 || self.drafter.scale.is_some() {
            return node.mistake("`UNITS` must be given once, and be above zero");
        }
        let scale =
            Ratio::new(1000, per_micrometre.into()) / self.drafter.technology.unit.nanometres();
        let [Ok(units), Ok(per)] = [*scale.numer(), *scale.denom()].map(i32::try_from) else {
            return node.mistake("these units do not go with the library's");
        };
        self.drafter.scale = Some([units.into(), per.into()]);
        Ok(())
    }

    fn section(&mut self, heading: &Node<'t>) -> Result<(), Mistake> {
        type Read<'t, R> = fn(&mut R, &Node<'t>) -> Result<(), Mistake>;
        let name = heading.keyword();
        let (rule, read): (Rule, Read<'t, Self>) = match name.as_str() {
            "VIAS" => (Rule::via, Self::via),
            "COMPONENTS" => (Rule::component, Self::component),
            "PINS" => (Rule::pin, Self::pin),
            "NETS" => (Rule::net, Self::net),
            "SPECIALNETS" => (Rule::special_net, Self::special_net),
            "BLOCKAGES" => (Rule::area, Self::blockage),
            "FILLS" => (Rule::area, Self::fill),
            _ => (heading.carry(SECTIONS).map(|()| Rule::entry)?, |_, _| Ok(())),
        };
        self.design.first_section.get_or_insert(heading.range().start);
        loop {
            let entry = self.next(rule)?;
            if let Some(end) = entry.all(Rule::end).next() {
                if rule == Rule::via {
                    let count = heading.all(Rule::number).next();
                    self.design.via_section = count.map(|it| (it.range(), end.range().start));
                }
                return ends(&end, &name);
            }
            let is_named = matches!(rule, Rule::via | Rule::component | Rule::pin | Rule::net);
            if let Some(word) = entry.all(Rule::word).next().filter(|_| is_named)
                && !self.names.insert((rule, word.text()))
            {
                return word.mistake(format!("{:.80} is in `{name}` twice", word.text()));
            }
            read(self, &entry)?;
        }
    }

    fn via(&mut self, entry: &Node<'t>) -> Result<(), Mistake> {
        let via = self.drafter.via(entry)?;
        self.drafter.vias.insert(entry.word(0), via);
        Ok(())
    }

    fn component(&mut self, entry: &Node<'t>) -> Result<(), Mistake> {
        entry.all(Rule::option).try_for_each(|option| option.carry(OF_COMPONENTS))?;
        let (name, cell, offset) = (entry.word(0), entry.word(1), start(entry));
        let Some(placement) = entry.all(Rule::placement).last() else {
            return Err((offset, format!("component {name:.80} is not placed")));
        };
        let place = self.drafter.placement(&placement)?;
        self.design.components.push(Component { offset, name, cell, place });
        Ok(())
    }

    fn pin(&mut self, entry: &Node<'t>) -> Result<(), Mistake> {
        let mut pin = Pin {
            offset: start(entry),
            is_special: false,
            name: entry.word(0),
            net: None,
            spots: Vec::new(),
        };
        let (mut port, mut place) = (Shapes::new(), None);
        for part in entry.children() {
            let keyword = part.keyword();
            match part.rule() {
                Rule::rect | Rule::polygon | Rule::vias => port.extend(self.drafter.shapes(&part)?),
                Rule::placement => place = Some(self.drafter.placement(&part)?),
                Rule::option if keyword != "PORT" => pin_option(&part, &mut pin)?,
                Rule::option | Rule::semicolon => {
                    part.refuse_groups()?;
                    let (port, place) = (std::mem::take(&mut port), place.take());
                    let placed =
                        port.iter().filter_map(|(layer, it)| Some((*layer, it.placed(place?))));
                    pin.spots.extend(self.drawn.draw(&part, placed.collect())?);
                }
                _ => {}
            }
        }
        self.design.pins.push(pin);
        Ok(())
    }

    fn net(&mut self, entry: &Node<'t>) -> Result<(), Mistake> {
        let (name, text) = (entry.word(0), start(entry)..self.offset - 1);
        if name == "MUSTJOIN" {
            return Err((text.start, "`MUSTJOIN` is not supported".into()));
        }
        let mut wiring = Vec::new();
        for option in entry.all(Rule::option) {
            match option.keyword().as_str() {
                "ROUTED" | "FIXED" | "COVER" | "NOSHIELD" => {
                    option.refuse_groups()?;
                    wiring.push(option.range());
                }
                _ => option.carry(OF_NETS)?,
            }
        }
        let connections = entry.all(Rule::connection).map(|it| connection(&it)).collect();
        self.design.nets.push(Net { name, connections, text, wiring });
        Ok(())
    }

    fn special_net(&mut self, entry: &Node<'t>) -> Result<(), Mistake> {
        let (name, cuts) = (entry.word(0), &self.drafter.technology.cuts);
        let metal = self.design.special.entry(name).or_default();
        for part in entry.children() {
            match part.rule() {
                Rule::connection => _ = self.design.special_pins.insert(connection(&part), name),
                Rule::wiring | Rule::rect | Rule::polygon | Rule::vias => {
                    let spots = self.drawn.draw(&part, self.drafter.shapes(&part)?)?;
                    metal.extend(spots.into_iter().filter(|it| !cuts.contains(&it.0)));
                }
                Rule::option => part.carry(&format!("VOLTAGE SHAPE MASK {OF_NETS}"))?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Those for cells, slots or fill do not concern wires.
    fn blockage(&mut self, entry: &Node<'t>) -> Result<(), Mistake> {
        let mut spacing = 0;
        for option in entry.all(Rule::qualifier) {
            match (option.keyword().as_str(), option.all(Rule::word).nth(1)) {
                ("SLOTS" | "FILLS", _) => return Ok(()),
                ("SPACING", Some(number)) => spacing = self.drafter.length(&number)?.max(0),
                _ => option.carry(OF_AREAS)?,
            }
        }
        for node in entry.all(Rule::figure) {
            let layer = self.drafter.layer(&node, entry.word(0))?;
            let shapes = self.drafter.figure(&node)?.shapes();
            let grown = |rect: Rect| (layer, Figure::Rect(rect.grown(spacing)));
            let cover =
                shapes.iter().flat_map(|it| it.rects().map_or(vec![it.bounds()], Vec::from));
            self.blocked.draw(&node, cover.map(grown).collect())?;
        }
        Ok(())
    }

    fn fill(&mut self, entry: &Node<'t>) -> Result<(), Mistake> {
        for part in entry.children() {
            let shapes = match part.rule() {
                Rule::qualifier => part.carry(OF_AREAS).map(|()| Shapes::new())?,
                Rule::figure => {
                    vec![(self.drafter.layer(&part, entry.word(0))?, self.drafter.figure(&part)?)]
                }
                Rule::fill_vias => self.drafter.shapes(&part)?,
                _ => continue,
            };
            self.drawn.draw(&part, shapes)?;
        }
        Ok(())
    }
}

fn pin_option<'t>(option: &Node<'t>, pin: &mut Pin<'t>) -> Result<(), Mistake> {
    match option.keyword().as_str() {
        "NET" => pin.net = Some(option.word(1)),
        "SPECIAL" => pin.is_special = true,
        keyword if keyword.starts_with("ANTENNA") => {}
        _ => {
            let is_rule = |it: &Node| {
                ["SPACING", "DESIGNRULEWIDTH"]
                    .iter()
                    .any(|rule| it.text().eq_ignore_ascii_case(rule))
            };
            return match option.all(Rule::word).find(is_rule) {
                Some(rule) => rule.mistake(format!("a pin's `{}` is not supported", rule.text())),
                None => option.carry(OF_PINS),
            };
        }
    }
    option.refuse_groups()
}

fn connection<'t>(node: &Node<'t>) -> [&'t str; 2] {
    [0, 1].map(|nth| node.children().nth(nth).map_or("", |it| it.text()))
}

/// Where an entry's name begins.
fn start(entry: &Node) -> usize {
    entry.children().next().map_or(0, |name| name.range().start)
}

fn ends(end: &Node, name: &str) -> Result<(), Mistake> {
    match end.keyword() == name {
        true => Ok(()),
        false => end.mistake(format!("expected `END {name}`")),
    }
}
