//! The router on random layouts, held to plain geometry and direct imaging. Units are nanometres.

use petgraph::algo::is_bipartite_undirected;
use petgraph::graph::UnGraph;

use super::nets::Netlist;
use super::occupancy::Occupancy;
use super::problem::*;
use super::relax::Router;
use super::run::{self, image};
use crate::findings::Net;
use crate::geometry::{Features, Layer, Length, Placed, Point, Rect, Shape};
use crate::optics::{Illumination, Response, Source};

const TRACKS: i64 = 30;

struct Sample {
    width: i64,
    pitch: i64,
    outline: Layer,
    layers: [Layer; 2],
    parts: [Vec<u32>; 2],
    vias: Layer,
    labels: Vec<PinLabel>,
    response: Response,
}

impl Sample {
    /// Untidy samples have obstacles, slanted at even seeds, and pins of any size off the grid.
    fn new(
        seed: u64,
        (width, pitch): (i64, i64),
        untidy: bool,
        illumination: Illumination,
    ) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut shapes, mut labels) = ([Vec::<Shape>::new(), Vec::new()], Vec::new());
        for i in 0..60 {
            let mut at = Point::new(random.i64(1..TRACKS), random.i64(1..TRACKS)) * pitch;
            let (mut level, mut rect) = (0, Rect::spanning(at, at).grown(width / 2));
            if untidy {
                level = random.usize(..2);
                at = at + Point::new(random.i64(0..pitch), random.i64(0..pitch));
                let size = Point::new(random.i64(0..2 * pitch), random.i64(0..2 * pitch));
                rect = Rect::spanning(at, at + size).grown(width / 2);
            }
            let is_pin = !untidy || i % 4 != 0;
            let ring = &rect.corners()[..if is_pin || seed % 2 == 1 { 4 } else { 3 }];
            let room = rect.grown(pitch);
            if shapes[level].iter().all(|other| !other.bounds().touches(room)) {
                shapes[level].extend(Shape::from_ring(ring));
                let text = format!("n{}", random.u32(..18));
                labels.extend(is_pin.then_some(PinLabel { text, level, at }));
            }
        }
        let optics = crate::optics::tests::optics(illumination);
        Self {
            width,
            pitch,
            outline: layer_of([Rect::new(0, 0, TRACKS * pitch, TRACKS * pitch)
                .grown(4 * pitch * i64::from(untidy))]),
            layers: shapes.map(|shapes| Layer::from_shapes(shapes).merged()),
            parts: [(0..60).collect(), (60..120).collect()],
            vias: Layer::default(),
            labels,
            response: Response::new(&optics).unwrap(),
        }
    }

    fn problem(&self) -> Problem<'_> {
        let (width, pitch, space) = (self.width, self.pitch, self.pitch - self.width);
        let metal = |are_vertical| Metal {
            width,
            space,
            tracks: Some(Tracks { are_vertical, pitch, offset: 0 }),
        };
        let square = Rect::default().grown(width / 2);
        let cuts = vec![Cut { square, space, pads: [square; 2] }];
        Problem {
            stack: Stack { metals: vec![metal(false), metal(true)], cuts, step: 1 },
            outline: &self.outline,
            layers: vec![&self.layers[0], &self.vias, &self.layers[1]],
            drawn_nets: vec![&self.parts[0], &self.parts[1]],
            keep_outs: (0..3).map(|_| Layer::default()).collect(),
            labels: self.labels.clone(),
            colourings: Vec::new(),
            response: &self.response,
        }
    }

    fn drawn(&self, routed: &[Net]) -> [Layer; 2] {
        [0, 1].map(|level| {
            let wires = routed.iter().filter_map(|net| net.wires.get(level)).flatten();
            let fixed = self.layers[level].iter().map(Placed::to_shape);
            Layer::from_shapes(wires.filter_map(|&wire| Shape::rectangle(wire)).chain(fixed))
                .merged()
        })
    }
}

fn route(problem: &Problem, budget: f64) -> Vec<Net> {
    let netlist = Netlist::new(problem);
    let routed = run::route(problem, &netlist, &vec![budget; netlist.nets.len()]).unwrap();
    routed.into_iter().map(|it| it.0).collect()
}

fn layer_of(rects: impl IntoIterator<Item = Rect>) -> Layer {
    Layer::from_shapes(rects.into_iter().filter_map(Shape::rectangle)).merged()
}

fn close_pairs(layer: &Layer, limit: i64) -> Vec<(u32, u32)> {
    let pairs = (0..layer.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    let is_close =
        |&(a, b): &_| layer.get(a).distance_below(layer.get(b), Length::whole(limit)).is_some();
    pairs.filter(is_close).map(|(a, b)| (a as u32, b as u32)).collect()
}

fn routed_count(routed: &[Net]) -> usize {
    routed.iter().filter(|net| !net.wires.iter().all(Vec::is_empty)).count()
}

#[test]
fn table_costs_are_within_two_percent_of_direct_ones() {
    use Illumination::{Coherent, Incoherent, Partial};
    for (sizes, untidy, light) in [
        ((140, 280), false, Coherent),
        ((140, 280), false, Incoherent),
        ((140, 280), false, Partial(Source::ring(0.0, 0.5))),
        ((140, 280), false, Partial(Source { opening: 0.7, ..Source::ring(0.5, 0.8) })),
        ((70, 140), false, Coherent),
        ((280, 420), false, Coherent),
        ((140, 280), true, Coherent),
    ] {
        let sample = Sample::new(1, sizes, untidy, light);
        let problem = sample.problem();
        let netlist = Netlist::new(&problem);
        let budgets = vec![f32::INFINITY; netlist.nets.len()];
        let mut router = Router::new(Occupancy::new(&problem, &netlist).unwrap(), &budgets);
        router.route_all();
        let mut direct = vec![vec![0.0; 2]; budgets.len()];
        image(&problem, &mut router.occupancy, &mut direct).unwrap();
        assert!(direct.iter().flatten().filter(|&&cost| cost > 500.0).count() >= 10);
        for (net, direct) in direct.into_iter().enumerate() {
            for (level, direct) in direct.into_iter().enumerate() {
                let table = router.occupancy.cost(net, level);
                let error = (f64::from(table) - direct).abs();
                assert!(error <= 0.02 * direct + 0.5, "{table} for {direct}: {sizes:?} {light:?}");
            }
        }
    }
}

#[test]
fn routed_nets_are_whole_apart_and_within_the_budget() {
    for seed in 0..12 {
        let sizes = [(140, 280), (100, 260), (120, 190)][seed as usize % 3];
        let sample = Sample::new(seed, sizes, seed > 2, Illumination::Coherent);
        let routed = route(&sample.problem(), 6000.0);
        assert!(routed_count(&routed) >= 5, "seed {seed}");
        assert!(routed.iter().filter_map(Net::worst_cost).all(|cost| cost <= 6000.0));

        let drawn = sample.drawn(&routed);
        let space = sample.pitch - sample.width;
        assert!(drawn.iter().all(|layer| close_pairs(layer, space).is_empty()), "seed {seed}");
        let under = |level: usize, at: Point| {
            let part = drawn[level].iter().position(|part| part.contains(at)).unwrap();
            (level * drawn[0].len() + part) as u32
        };
        let vias = routed.iter().flat_map(|net| &net.vias);
        let joins = vias.map(|via| (under(0, via.centre()), under(1, via.centre())));
        let conductors = Features::new(drawn[0].len() + drawn[1].len(), joins);
        let conductor =
            |label: &PinLabel| conductors.of_part[under(label.level, label.at) as usize];
        for (i, a) in sample.labels.iter().enumerate() {
            let net = routed.iter().find(|net| net.name == a.text).unwrap();
            for b in &sample.labels[..i] {
                let should_join = a.text == b.text && net.failure.is_none();
                assert_eq!(conductor(a) == conductor(b), should_join, "seed {seed}: {a:?} {b:?}");
            }
        }
    }
}

#[test]
fn a_coloured_layer_stays_colourable() {
    let is_colourable = |layer: &Layer| {
        let graph = UnGraph::<(), ()>::from_edges(close_pairs(layer, 210));
        graph.node_indices().all(|node| is_bipartite_undirected(&graph, node))
    };
    let mut spoilt_when_ignored = 0;
    for seed in 0..6 {
        let sample = Sample::new(seed, (140, 280), false, Illumination::Coherent);
        let mut problem = sample.problem();
        let plain = route(&problem, f64::INFINITY);
        spoilt_when_ignored += usize::from(!sample.drawn(&plain).iter().all(is_colourable));

        let rule = |layer| Colouring { layer, space: 210, anchors: Vec::new() };
        problem.colourings = vec![rule(0), rule(2)];
        let routed = route(&problem, f64::INFINITY);
        assert!(sample.drawn(&routed).iter().all(is_colourable), "seed {seed}");
        assert!(routed_count(&routed) + 2 >= routed_count(&plain), "seed {seed}");
    }
    assert!(spoilt_when_ignored >= 4);
}
