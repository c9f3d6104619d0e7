//! `psmdrc verify`.

use std::path::{Path, PathBuf};

use super::reporting::{ReportArgs, read_text};
use super::session::{Inputs, Session};
use super::{Failure, Terminal, Verdict};
use crate::engine::{self, Given};
use crate::findings::Certificate;

#[derive(clap::Args)]
#[command(mut_arg("solver", |it| it.hide(true)), mut_arg("effort", |it| it.hide(true)), mut_arg("masks", |it| it.hide(true)))]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The masks: GDSII or OASIS with the layout's cell names, flat or not
    #[arg(value_name = "MASKS", value_hint = clap::ValueHint::FilePath)]
    written: PathBuf,
    /// Check this proof of the lower bounds too, from `check --certificate`
    #[arg(long, value_name = "FILE.json")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<Verdict, Failure> {
    let mut session = Session::open(&args.inputs, terminal)?;
    session.given = Some(&args.written);
    let (rules, mut outputs) = (session.rules()?, session.outputs());
    if rules.iter().all(|rule| rule.colouring().is_none()) {
        return Err(Failure::in_file(
            &args.written,
            "would not be judged, as no conflict graph would run",
        ));
    }
    args.certificate.iter().for_each(|path| outputs.protect(path));
    let reporter = args.report.prepare(outputs)?;
    let certificate = args.certificate.as_deref().map(read_certificate).transpose()?;
    let outline = session.deck.outline.map(|outline| outline.layer);
    let layout = session.read_layout(&engine::wanted_layers(&session.deck, &rules, outline))?;
    let cells = session.cells(&layout)?;
    let masks = session.read_masks(&layout, &cells, &rules)?.expect("the masks are given");
    let given = Given::Written(&masks, certificate.as_ref());
    reporter.deliver(session.check_given(given, &layout, &cells, &rules)?, terminal)
}

fn read_certificate(path: &Path) -> Result<Certificate, Failure> {
    #[derive(serde::Deserialize)]
    struct Heading {
        format: u32,
    }
    let text = read_text(path)?;
    let read = serde_json::from_str::<Certificate>(&text);
    let format = read
        .as_ref()
        .map(|it| it.format)
        .or_else(|_| serde_json::from_str(&text).map(|it: Heading| it.format));
    match (format, read) {
        (Ok(other), _) if other != Certificate::FORMAT => {
            Err(format!("has format {other}, but this psmdrc reads format {}", Certificate::FORMAT))
        }
        (_, read) => read.map_err(|error| format!("is no certificate: {error}")),
    }
    .map_err(|why| Failure::in_file(path, why))
}
