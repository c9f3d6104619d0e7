//! `psmdrc image`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::patterns::one_of;
use super::session::{Inputs, Session};
use super::{Failure, Terminal, Verdict, output};
use crate::db::Unit;
use crate::deck::{Deck, Rule};
use crate::engine;
use crate::findings::{MaskRole, ORDINALS};
use crate::geometry::{Point, Rect};
use crate::imaging::{Subject, phase};
use crate::optics::{self, AerialImage, Camera};
use crate::report::aerial::{Picture, ink};
use crate::report::printable;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("subject").required(true))]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Write the picture to this PNG file
    #[arg(short, long, value_name = "FILE.png")]
    output: PathBuf,
    /// Image this layer as drawn: openings, all in phase
    #[arg(long, value_name = "NAME", group = "subject")]
    layer: Option<String>,
    /// Image the masks of this conflict graph, with their phases
    #[arg(long, value_name = "RULE", group = "subject")]
    rule: Option<String>,
    /// Take the layer as opaque on a clear field
    #[arg(long, conflicts_with = "rule")]
    opaque: bool,
    /// The `optics` block to use, if the deck has several
    #[arg(long, value_name = "NAME")]
    optics: Option<String>,
    /// What to show, in micrometres [default: all the shapes]
    #[arg(long, value_name = "LEFT,BOTTOM,RIGHT,TOP", value_parser = corners, allow_hyphen_values = true)]
    window: Option<[f64; 4]>,
    /// The picture's longer side, in pixels
    #[arg(long, value_name = "N", default_value_t = 1024, value_parser = clap::value_parser!(u32).range(1..=optics::MAX_PICTURE_SIDE))]
    size: u32,
    /// Draw the contour at this intensity, where a clear field has 1
    #[arg(long, value_name = "INTENSITY", default_value = "0.3", value_parser = intensity)]
    threshold: f32,
    /// Draw the intensity alone, without edges or contour
    #[arg(long, conflicts_with = "threshold")]
    bare: bool,
}

fn corners(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|n| n.trim().parse().ok()).collect();
    let corners = numbers.and_then(|numbers| <[f64; 4]>::try_from(numbers).ok());
    corners
        .filter(|[left, bottom, right, top]| left < right && bottom < top)
        .ok_or("write the lower left and the upper right in micrometres, such as 0,0,1.5,1.4")
}

fn intensity(text: &str) -> Result<f32, &'static str> {
    text.parse()
        .ok()
        .filter(|&level: &f32| level > 0.0 && level.is_finite())
        .ok_or("write a positive number")
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<Verdict, Failure> {
    let session = Session::open(&args.inputs, terminal)?;
    let deck = &session.deck;
    let blocks = deck.optics.iter().map(|optics| (optics.name.as_str(), optics));
    let optics = one_of(blocks.collect(), args.optics.as_deref(), "`optics` block", "--optics")?;
    let subject = args.subject(deck, &session.chosen_rules()?)?;
    let output = session.outputs().claim(&args.output)?;
    let layout = session.read_layout(&match subject {
        Subject::Layer(layer) => engine::wanted_layers(deck, &[], [layer]),
        Subject::Masks(rule) => engine::wanted_layers(deck, &[rule], []),
    })?;
    let [cell] = session.cells(&layout)?[..] else {
        return Err(Failure::new("a picture shows one cell: pick it with --cell"));
    };
    let masks = subject
        .masks(session.settings(&layout), &layout, cell)
        .map_err(|error| session.pass_failure(error))?;

    let mut optics = session.settings(&layout).optics(optics);
    let name = &layout.cells[cell].name;
    let drawn = masks.iter().filter_map(|(_, layer)| layer.bounds()).reduce(Rect::hull);
    let drawn =
        drawn.ok_or_else(|| Failure::new(format!("{name} has no shapes there to image")))?;
    let window = match args.window {
        Some(corners) => in_units(corners, layout.unit)?,
        None => drawn.grown(optics.cutoff().recip().min(i32::MAX.into()) as i64),
    };
    optics.pixel = window.width().max(window.height()) as f64 / f64::from(args.size);
    let camera = Camera::new(&optics, window)
        .map_err(|error| Failure::new(format!("{error}: pick a smaller one with --window")))?;
    terminal.progress.stage("imaging", 1);
    let image = subject.expose(&camera, &masks, args.opaque);
    terminal.progress.step("imaging");

    let outlines =
        masks.iter().filter(|_| !args.bare).map(|(role, layer)| (*role, layer)).collect();
    let threshold = (!args.bare).then_some(args.threshold);
    let picture = Picture { image: &image, window, pixel: optics.pixel, outlines, threshold };
    output.write(|out| picture.write_png(out))?;
    terminal.progress.clear();
    // A pipe may be the standard output, where a caption would spoil the picture.
    if !output.is_stream() {
        output::print(|out| caption(subject, name, &picture, layout.unit, out))?;
    }
    Ok(Verdict::Passed)
}

fn in_units(micrometres: [f64; 4], unit: Unit) -> Result<Rect, Failure> {
    let [left, bottom, right, top] =
        micrometres.map(|at| (at / unit.to_micrometres(1)).round() as i32);
    let corner = |x: i32, y: i32| Point::new(x.into(), y.into());
    Some(Rect::spanning(corner(left, bottom), corner(right, top)))
        .filter(|window| window.area() > 0)
        .ok_or_else(|| Failure::new("--window has no area in the layout's coordinates"))
}

impl Args {
    fn subject<'a>(&self, deck: &'a Deck, rules: &[&'a Rule]) -> Result<Subject<'a>, Failure> {
        if self.layer.is_some() {
            let layers = deck
                .layers
                .ids()
                .filter(|&id| !deck.layers[id].is_edges)
                .map(|id| (deck.layers[id].name.as_str(), id));
            return one_of(layers.collect(), self.layer.as_deref(), "layer", "--layer")
                .map(Subject::Layer);
        }
        let graphs = rules.iter().copied().filter(|rule| rule.colouring().is_some());
        let graphs = graphs.map(|rule| (rule.name.as_str(), rule)).collect();
        one_of(graphs, self.rule.as_deref(), "conflict graph", "--rule").map(Subject::Masks)
    }
}

fn caption(
    subject: Subject,
    cell: &str,
    picture: &Picture,
    unit: Unit,
    out: &mut dyn Write,
) -> io::Result<()> {
    let [low, high] = [picture.window.low(), picture.window.high()].map(|at| unit.point_text(at));
    let AerialImage { width, height, intensity } = picture.image;
    let peak = intensity.iter().copied().fold(0.0, f32::max);
    writeln!(out, "{}: {low} to {high} um in {width} by {height} pixels", printable(cell))?;
    writeln!(out, "grey: intensity, up to {peak:.2} of a clear field")?;
    for &(role, _) in picture.outlines.iter().filter(|(_, layer)| !layer.is_empty()) {
        let what = match (subject, role, phase(role)) {
            (Subject::Layer(_), ..) => "the layer".into(),
            (_, MaskRole::Colour(index), _) if subject.is_multi_patterning() => {
                format!("the {} mask", ORDINALS[index])
            }
            (.., Some(degrees)) => format!("phase {degrees}deg"),
            (.., None) => "the trim mask".into(),
        };
        writeln!(out, "{}: {what}", ink(role).1)?;
    }
    picture.threshold.map_or(Ok(()), |level| writeln!(out, "yellow: intensity {level}"))
}
