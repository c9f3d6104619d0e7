//! The dual solution as it changes: a region round each odd face, and blossoms round cycles of regions.
//!
//! An outermost region grows, shrinks or stands still. It has a label, which every face within it bears, and
//! a potential that changes at that rate. A blossom takes over its largest child's label and potential, so
//! only the smaller children are visited when it forms or is expanded.

use super::moats::{Moat, Moats};
use super::queue::{Queue, Time};
use crate::colour::two::dual::Dual;
use crate::colour::two::network::{FORBIDDEN, Weight};

pub(super) const NONE: u32 = u32::MAX;

/// A tight path between two odd faces, or from one to the boundary.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub from: u32,
    pub to: u32,
    /// An edge or, counted on from those, a pair in `Regions::joined`.
    pub path: u32,
}

impl Link {
    pub(super) fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }
}

pub(super) enum Event {
    /// A growing region, at `from`, meets another or the boundary.
    Collision(Link),
    /// The shrinking region with this label has no radius left.
    Collapse(u32),
}

#[derive(Clone, Copy)]
struct Face {
    /// `NONE` outside all regions.
    label: u32,
    /// The odd face from which it was reached, and by which path.
    source: u32,
    path: u32,
    /// The face that its region reached before it.
    earlier: u32,
    /// The label's potential when it was reached.
    arrival: Time,
}

/// The first ones are numbered as their odd faces.
#[derive(Clone, Default)]
struct Region {
    label: u32,
    parent: u32,
    /// The last face that it reached itself, and not through a child.
    last: u32,
    /// Faces and regions within it.
    size: u32,
    /// The label's potential when it had no radius.
    start: Time,
    /// A blossom's children, each with the link to the next.
    cycle: Vec<(u32, Link)>,
}

#[derive(Clone, Copy)]
struct Label {
    region: u32,
    rate: i8,
    /// What the potential would have been at time 0.
    intercept: Time,
}

pub(super) struct Regions<'a> {
    dual: &'a Dual,
    /// No region enters this face, and it takes any number of links: its parity comes right with the others'.
    boundary: u32,
    faces: Vec<Face>,
    regions: Vec<Region>,
    spare: Vec<u32>,
    labels: Vec<Label>,
    /// Paths that are two earlier ones together.
    joined: Vec<[u32; 2]>,
    /// Edges that may become tight, then labels that may lose a face.
    queue: Queue,
    stack: Vec<u32>,
    pub work: u64,
}

impl<'a> Regions<'a> {
    /// A growing region at each odd face. None if times could overflow.
    pub(super) fn new(dual: &'a Dual) -> Option<Self> {
        let mut weights = dual.weights.iter().filter(|&&weight| weight != FORBIDDEN);
        weights.try_fold(1 << 60, |room: Weight, &weight| room.checked_sub(weight))?;
        let all = 0..dual.odd.len() as u32;
        let boundary = all.clone().max_by_key(|&face| dual.adjacency.of(face).len())?;
        let face = |source: u32| {
            let label = if dual.odd[source as usize] && source != boundary { source } else { NONE };
            Face { label, source, path: NONE, earlier: NONE, arrival: 0 }
        };
        let region =
            |it| Region { label: it, parent: NONE, last: it, size: 1, ..Region::default() };
        let mut regions = Self {
            dual,
            boundary,
            faces: all.clone().map(face).collect(),
            regions: all.clone().map(region).collect(),
            spare: Vec::new(),
            labels: all.map(|region| Label { region, rate: 1, intercept: 0 }).collect(),
            joined: Vec::new(),
            queue: Queue::new(dual.weights.len() + dual.odd.len()),
            stack: Vec::new(),
            work: 0,
        };
        let edges = (0..regions.edges()).filter(|&edge| dual.weights[edge as usize] != FORBIDDEN);
        edges.for_each(|edge| regions.watch(edge));
        Some(regions)
    }

    fn edges(&self) -> u32 {
        self.dual.weights.len() as u32
    }

    pub(super) fn label_of(&self, face: u32) -> u32 {
        self.faces[face as usize].label
    }

    pub(super) fn rate(&self, label: u32) -> i8 {
        self.labels[label as usize].rate
    }

    fn potential(&self, label: u32) -> Time {
        let Label { rate, intercept, .. } = self.labels[label as usize];
        intercept + Time::from(rate) * self.queue.now
    }

    fn set_label(&mut self, region: u32, rate: i8, potential: Time) {
        let intercept = potential - Time::from(rate) * self.queue.now;
        self.labels[self.regions[region as usize].label as usize] =
            Label { region, rate, intercept };
    }

    /// Events that a lower rate puts off are left in the queue, and looked at again when they come up.
    pub(super) fn set_rate(&mut self, label: u32, rate: i8) {
        let before = self.labels[label as usize];
        self.set_label(before.region, rate, self.potential(label));
        if rate > before.rate {
            self.each_face(before.region, 0, Self::watch_round);
        } else if rate < 0 {
            self.watch(self.edges() + label);
        }
    }

    /// Visits the faces within a region, and adds `shift` to every potential that is recorded there.
    fn each_face(&mut self, region: u32, shift: Time, visit: impl Fn(&mut Self, u32)) {
        self.work += u64::from(self.regions[region as usize].size);
        self.stack.push(region);
        while let Some(region) = self.stack.pop() {
            let region = &mut self.regions[region as usize];
            region.start += shift;
            self.stack.extend(region.cycle.iter().map(|&(child, _)| child));
            let mut face = region.last;
            while face != NONE {
                self.faces[face as usize].arrival += shift;
                visit(self, face);
                face = self.faces[face as usize].earlier;
            }
        }
    }

    fn watch_round(&mut self, face: u32) {
        let arcs = self.dual.adjacency.of(face);
        self.work += arcs.len() as u64;
        arcs.iter().for_each(|arc| self.watch(arc.label));
    }

    fn watch(&mut self, event: u32) {
        if let Some(wait) = self.wait(event) {
            self.queue.push(event, wait);
        }
    }

    /// How long it is until the event, if it comes at the present rates.
    fn wait(&self, event: u32) -> Option<Time> {
        if let Some(label) = event.checked_sub(self.edges()) {
            let Label { region, rate, .. } = self.labels[label as usize];
            let Region { last, start, .. } = self.regions[region as usize];
            let next = self.faces.get(last as usize).map_or(start, |face| face.arrival);
            return (rate < 0).then(|| self.potential(label) - next);
        }
        let [a, b] = self.dual.beside[event as usize].map(|face| &self.faces[face as usize]);
        if a.label == b.label {
            return None;
        }
        let (mut slack, mut rate) = (2 * self.dual.weights[event as usize] as Time, 0);
        for face in [a, b].into_iter().filter(|face| face.label != NONE) {
            slack -= self.potential(face.label) - face.arrival;
            rate += self.rate(face.label);
        }
        (rate > 0).then(|| slack >> (rate - 1))
    }

    /// Lets regions take and give up faces until something happens that the trees must answer.
    pub(super) fn next_event(&mut self) -> Option<Event> {
        // Paths are numbered in 32 bits.
        while self.joined.len() < 1 << 30 {
            let event = self.queue.pop()?;
            let found = match (self.wait(event), event.checked_sub(self.edges())) {
                (Some(0), None) => self.cross(event),
                (Some(0), Some(label)) => self.retreat(label),
                (wait, _) => {
                    wait.into_iter().for_each(|wait| self.queue.push(event, wait));
                    None
                }
            };
            if found.is_some() {
                return found;
            }
        }
        None
    }

    fn cross(&mut self, edge: u32) -> Option<Event> {
        let [mut near, mut far] = self.dual.beside[edge as usize];
        if self.label_of(near) == NONE || self.rate(self.label_of(near)) <= 0 {
            (near, far) = (far, near);
        }
        let (Face { label, source, path, .. }, there) =
            (self.faces[near as usize], self.faces[far as usize]);
        let path = self.join(path, edge);
        if there.label != NONE || far == self.boundary {
            let path = self.join(path, there.path);
            return Some(Event::Collision(Link { from: source, to: there.source, path }));
        }
        let arrival = self.potential(label);
        let region = &mut self.regions[self.labels[label as usize].region as usize];
        let earlier = std::mem::replace(&mut region.last, far);
        region.size += 1;
        self.faces[far as usize] = Face { label, source, path, earlier, arrival };
        self.watch_round(far);
        None
    }

    fn retreat(&mut self, label: u32) -> Option<Event> {
        let index = self.labels[label as usize].region;
        let region = &mut self.regions[index as usize];
        let face = region.last;
        if face == NONE || face == index {
            return Some(Event::Collapse(label));
        }
        (region.last, region.size) = (self.faces[face as usize].earlier, region.size - 1);
        self.faces[face as usize].label = NONE;
        self.watch_round(face);
        self.watch(self.edges() + label);
        None
    }

    /// Both paths as one. Either may be `NONE`.
    pub(super) fn join(&mut self, one: u32, other: u32) -> u32 {
        if one == NONE || other == NONE {
            return one.min(other);
        }
        self.joined.push([one, other]);
        self.edges() + self.joined.len() as u32 - 1
    }

    /// Makes a growing blossom of an odd cycle, given by the link from each region to the next. Returns its label.
    pub(super) fn form_blossom(&mut self, links: &[Link]) -> u32 {
        let child = |&link: &Link| (self.labels[self.label_of(link.from) as usize].region, link);
        let cycle: Vec<(u32, Link)> = links.iter().map(child).collect();
        let children = || cycle.iter().map(|&(child, _)| &self.regions[child as usize]);
        let label = children().max_by_key(|child| child.size).map_or(NONE, |child| child.label);
        let (size, start) = (children().map(|it| it.size).sum::<u32>() + 1, self.potential(label));
        let blossom = self.spare.pop().unwrap_or_else(|| {
            self.regions.push(Region::default());
            self.regions.len() as u32 - 1
        });
        for &(child, _) in &cycle {
            let own = self.regions[child as usize].label;
            self.set_rate(own, 1);
            self.regions[child as usize].parent = blossom;
            if own != label {
                self.relabel(child, label, start - self.potential(own));
            }
        }
        self.regions[blossom as usize] =
            Region { label, parent: NONE, last: NONE, size, start, cycle };
        self.labels[label as usize].region = blossom;
        label
    }

    fn relabel(&mut self, region: u32, label: u32, shift: Time) {
        self.each_face(region, shift, |this, face| this.faces[face as usize].label = label);
    }

    /// Leaves the children of a collapsed blossom shrinking, and returns its links. None for a lone face.
    pub(super) fn expand_blossom(&mut self, label: u32) -> Option<Vec<Link>> {
        let (blossom, potential) = (self.labels[label as usize].region, self.potential(label));
        let cycle = std::mem::take(&mut self.regions[blossom as usize].cycle);
        cycle.first()?;
        self.spare.push(blossom);
        for &(child, _) in &cycle {
            let own = self.regions[child as usize].label;
            self.regions[child as usize].parent = NONE;
            self.set_label(child, -1, potential);
            if own != label {
                self.relabel(child, own, 0);
            }
        }
        Some(cycle.into_iter().map(|(_, link)| link).collect())
    }

    /// By edge, whether it is in the join, given the links that match the outermost regions.
    pub(super) fn edges_of(&self, mates: Vec<Link>) -> Vec<bool> {
        let mut is_used = vec![false; self.edges() as usize + self.joined.len()];
        let mut links: Vec<(Link, u32)> = mates.into_iter().map(|link| (link, NONE)).collect();
        while let Some((link, within)) = links.pop() {
            is_used[link.path as usize] ^= true;
            // In each blossom round an end, the children after the one that holds it pair up.
            for mut child in [link.from, link.to] {
                while let blossom = self.regions[child as usize].parent
                    && blossom != within
                {
                    let cycle = &self.regions[blossom as usize].cycle;
                    let onward = cycle.iter().cycle().skip_while(|it| it.0 != child).skip(1);
                    links.extend(onward.step_by(2).take(cycle.len() / 2).map(|it| (it.1, blossom)));
                    child = blossom;
                }
            }
        }
        for halves in self.joined.iter().rev() {
            if is_used.pop() == Some(true) {
                halves.iter().for_each(|&half| is_used[half as usize] ^= true);
            }
        }
        is_used
    }

    /// Each stretch of growth between two arrivals is a moat round what the region then held.
    pub(super) fn moats(&self) -> Moats {
        let (mut moats, mut innermost) =
            (vec![Moat { parent: 0, width: 0 }], vec![0; self.faces.len()]);
        let mut dig = |parent: u32, width: Time| {
            moats.extend((width > 0).then_some(Moat { parent, width: width as Weight }));
            if width > 0 { moats.len() as u32 - 1 } else { parent }
        };
        let outermost =
            self.outermost().map(|it| (self.labels[it as usize].region, self.potential(it), 0));
        let mut stack: Vec<(u32, Time, u32)> = outermost.collect();
        while let Some((region, mut end, mut moat)) = stack.pop() {
            let Region { mut last, start, ref cycle, .. } = self.regions[region as usize];
            while let Some(face) = self.faces.get(last as usize) {
                moat = dig(moat, end - face.arrival);
                innermost[last as usize] = moat;
                (last, end) = (face.earlier, face.arrival);
            }
            moat = dig(moat, end - start);
            stack.extend(cycle.iter().map(|&(child, _)| (child, start, moat)));
        }
        Moats { moats, innermost }
    }

    /// The labels in use.
    pub(super) fn outermost(&self) -> impl Iterator<Item = u32> {
        (0..self.faces.len() as u32).filter(|&face| self.label_of(face) == face)
    }
}
