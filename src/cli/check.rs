//! `psmdrc check`.

use std::io;
use std::path::PathBuf;

use super::reporting::ReportArgs;
use super::session::{Inputs, Session};
use super::slurm::{Role, SlurmArgs, Work};
use super::{Failure, Terminal, Verdict};
use crate::db::{CellId, Layout, Wanted};
use crate::deck::Rule;
use crate::engine::{self, Given, MaskFile, Share};
use crate::findings::{CellFindings, Findings, Severity};
use crate::masks::Variants;
use crate::report;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// Write the whole design with its masks, hierarchy kept, to this file: OASIS if it ends in .oas, else GDSII
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the proof of each lower bound to this file, for `verify`
    #[arg(long, value_name = "FILE.json")]
    certificate: Option<PathBuf>,
    /// Keep the colours of an earlier run's masks wherever that costs nothing
    #[arg(long, value_name = "MASKS")]
    keep: Option<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    slurm: SlurmArgs,
}

pub(super) fn run(
    args: &Args,
    role: Option<&Role>,
    terminal: &Terminal,
) -> Result<Verdict, Failure> {
    let results;
    let mut session = Session::open(&args.inputs, terminal)?;
    session.given = args.keep.as_deref();
    session.asked =
        args.report.asked().filter(|_| args.output.is_none() && args.certificate.is_none());
    let outline = session.deck.outline.map(|outline| outline.layer);
    let wanted = match args.output {
        Some(_) => Wanted::All,
        None => engine::wanted_layers(&session.deck, &session.rules()?, outline),
    };
    let work = Work::open(&args.slurm, role, &session, &wanted)?;
    if let Some((work, role)) = work.as_ref().zip(role) {
        results = work.results_for(role)?;
        session.share = Share::Join(&results);
    }
    let (rules, mut reporter) = (session.rules()?, args.report.prepare(session.outputs())?);
    if let Some(path) = [&args.output, &args.certificate, &args.keep].into_iter().flatten().next()
        && rules.iter().all(|rule| rule.colouring().is_none())
    {
        return Err(Failure::in_file(path, "is about masks, but no conflict graph would run"));
    }
    let output = args.output.as_deref().map(|path| reporter.claim(path)).transpose()?;
    let certificate = args.certificate.as_deref().map(|path| reporter.claim(path)).transpose()?;
    match (&work, role) {
        (Some(work), None) => return work.submit(reporter.outputs(), terminal),
        (Some(work), Some(Role { is_task: true, .. })) => return work.run_task(&session, &wanted),
        _ => {}
    }
    let layout = session.read_layout(&wanted)?;
    let cells = session.cells(&layout)?;
    if output.is_some() {
        refuse_used_masks(&session, &layout, &rules)?;
    }

    let (earlier, alike) =
        (session.read_masks(&layout, &cells, &rules)?, std::cell::OnceCell::new());
    let mut findings = match &earlier {
        Some(masks) => check_keeping(&session, masks, &layout, &cells, &rules)?,
        None => session.check(&layout, &cells, &rules)?,
    };
    let mut variants = output.as_ref().map(|_| Variants::new(&findings));
    if let Some(first) = variants.as_ref().filter(|it| earlier.is_none() && it.differ()) {
        // Colouring alike would undo a balance.
        let graphs =
            rules.iter().filter_map(|rule| rule.colouring()).filter(|graph| !graph.balance);
        let commonest =
            first.commonest(&Vec::from_iter(graphs.flat_map(|graph| graph.outputs.clone())));
        let commonest = MaskFile::new(commonest.map_err(|error| session.layout_failure(error))?);
        let given = Given::Earlier(alike.get_or_init(|| commonest));
        findings = no_worse(session.check_given(given, &layout, &cells, &rules)?, findings);
        variants = Some(Variants::new(&findings));
    }
    reporter.claim_pictures(&findings)?;
    if let Some((output, variants)) = output.zip(variants) {
        output.write(|out| {
            variants.design().map_err(io::Error::other)?.write(output.format(), out)
        })?;
        terminal.progress.step("design");
    }
    if let Some(certificate) = certificate {
        certificate.write(|out| report::write_certificate(&findings, out))?;
        terminal.progress.step("certificate");
    }
    reporter.deliver(findings, terminal)
}

/// With the colours of the masks, wherever that costs nothing.
pub(super) fn check_keeping<'s>(
    session: &'s Session,
    masks: &'s MaskFile,
    layout: &'s Layout,
    cells: &[CellId],
    rules: &[&'s Rule],
) -> Result<Findings<'s>, Failure> {
    let kept = session.check_given(Given::Earlier(masks), layout, cells, rules)?;
    match kept.cells.iter().any(|cell| check_errors(cell) > 0) {
        true => Ok(no_worse(kept, session.check(layout, cells, rules)?)),
        false => Ok(kept),
    }
}

fn check_errors(cell: &CellFindings) -> usize {
    let checks = cell.rules.iter().filter(|rule| rule.graph.is_none());
    checks.map(|rule| rule.count(Severity::Error)).sum()
}

/// A cell keeps its preferred colours unless they break more checks on the masks than the plain ones do.
fn no_worse<'a>(mut preferred: Findings<'a>, plain: Findings<'a>) -> Findings<'a> {
    for (cell, plain) in preferred.cells.iter_mut().zip(plain.cells) {
        if check_errors(&plain) < check_errors(cell) {
            *cell = plain;
        }
    }
    preferred
}

/// Old shapes among the new masks would be printed too, and erasing them would lose them.
fn refuse_used_masks(session: &Session, layout: &Layout, rules: &[&Rule]) -> Result<(), Failure> {
    for (rule, layer) in rules
        .iter()
        .filter_map(|it| Some((it, it.colouring()?)))
        .flat_map(|(rule, graph)| graph.written().into_iter().map(move |it| (rule, it)))
    {
        if let Some(cell) = layout.cells.iter().find(|cell| cell.draws_on(layer.into())) {
            let (cell, rule) = (&cell.name, &rule.name);
            let why = format!(
                "{cell} already has shapes on {layer}, where -o would write a mask of {rule}; use --masks, or give the graph other layers"
            );
            return Err(Failure::in_file(&session.inputs.layout, why));
        }
    }
    Ok(())
}
