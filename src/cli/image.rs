//! `psmdrc image`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::patterns::one_of;
use super::session::{Inputs, Session};
use super::{Failure, Terminal, Verdict, output};
use crate::db::Unit;
use crate::deck::{Deck, Rule};
use crate::engine::{self, Subject, phase, real};
use crate::findings::{MaskRole, ORDINALS};
use crate::geometry::{Point, Rect};
use crate::optics::{self, AerialImage, Camera};
use crate::report::aerial::{Picture, ink};
use crate::report::{printable, write_profile};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("subject").required(true))]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Write the picture to this PNG file
    #[arg(short, long, value_name = "FILE.png", required_unless_present = "cut")]
    output: Option<PathBuf>,
    /// Report width, contrast and image slope along this line, in micrometres
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = line, allow_hyphen_values = true)]
    cut: Option<[f64; 4]>,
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
    /// The intensity at which the resist prints, where a clear field has the dose [default: the deck's]
    #[arg(long, value_name = "INTENSITY", value_parser = intensity)]
    threshold: Option<f32>,
    /// Draw the intensity alone, without edges or contour
    #[arg(long, conflicts_with = "threshold")]
    bare: bool,
}

fn line(text: &str) -> Result<[f64; 4], &'static str> {
    let number = |text: &str| text.trim().parse().ok().filter(|it: &f64| !it.is_nan());
    let numbers: Option<Vec<f64>> = text.split(',').map(number).collect();
    numbers
        .and_then(|it| it.try_into().ok())
        .ok_or("write its two ends in micrometres, such as 0,0.6,0.57,0.6")
}

fn corners(text: &str) -> Result<[f64; 4], &'static str> {
    line(text)
        .ok()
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
    let output = args.output.as_ref().map(|path| session.outputs().claim(path)).transpose()?;
    if args.cut.is_some() && output.as_ref().is_some_and(|it| it.is_stream()) {
        return Err(Failure::new(
            "the figures of --cut could spoil a picture in a pipe: write it to a file",
        ));
    }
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

    let threshold = args.threshold.unwrap_or(real(optics.threshold) as f32);
    let (optics, name) = (session.settings(&layout).optics(optics), &layout.cells[cell].name);
    let drawn = masks.iter().filter_map(|(_, layer)| layer.bounds()).reduce(Rect::hull);
    let drawn =
        drawn.ok_or_else(|| Failure::new(format!("{name} has no shapes there to image")))?;
    let resists = subject.resists(&masks, args.opaque);
    let camera = |[a, b]: [Point; 2], flag: &str| {
        let camera = Camera::new(&optics, &resists, Rect::spanning(a, b));
        camera.map_err(|error| Failure::new(format!("{error}: pick a smaller one with {flag}")))
    };
    let cut = match args.cut.map(|ends| in_units(ends, layout.unit)) {
        Some([from, to]) if from == to => {
            return Err(Failure::new("--cut has no length in the layout's coordinates"));
        }
        Some(ends) => Some((ends, camera(ends, "--cut")?)),
        None => None,
    };
    terminal.progress.stage("imaging", 1);
    if let Some(output) = output {
        let whole = drawn.grown(optics.cutoff().recip().min(i32::MAX.into()) as i64);
        let [low, high] =
            args.window.map_or([whole.low(), whole.high()], |it| in_units(it, layout.unit));
        let window = Some(Rect::spanning(low, high)).filter(|window| window.area() > 0);
        let window = window
            .ok_or_else(|| Failure::new("--window has no area in the layout's coordinates"))?;
        let pixel = window.width().max(window.height()) as f64 / f64::from(args.size);
        let image = &camera([low, high], "--window")?.picture(window, pixel);
        let outlines =
            masks.iter().filter(|_| !args.bare).map(|(role, layer)| (*role, layer)).collect();
        let picture = Picture {
            image,
            window,
            pixel,
            outlines,
            threshold: (!args.bare).then_some(threshold),
        };
        output.write(|out| picture.write_png(out))?;
        terminal.progress.clear();
        // A pipe may be the standard output, where a caption would spoil the picture.
        if !output.is_stream() {
            output::print(|out| caption(subject, name, &picture, layout.unit, out))?;
        }
    }
    let profile = cut.map(|(ends, camera)| (ends, camera.profile(ends)));
    terminal.progress.step("imaging");
    terminal.progress.clear();
    if let Some((ends, profile)) = profile {
        output::print(|out| write_profile(name, ends, &profile, threshold, layout.unit, out))?;
    }
    Ok(Verdict::Passed)
}

fn in_units(micrometres: [f64; 4], unit: Unit) -> [Point; 2] {
    let [x0, y0, x1, y1] =
        micrometres.map(|at| i64::from((at / unit.to_micrometres(1)).round() as i32));
    [Point::new(x0, y0), Point::new(x1, y1)]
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
