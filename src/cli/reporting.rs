//! The flags that say how to report, shared by every command that has findings.

use std::fs;
use std::io::{self, Read, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::output::{self, Output, Outputs};
use super::{Failure, Terminal, Verdict};
use crate::findings::{Findings, Library, Severity};
use crate::report::{self, TextOptions};
use crate::signoff::{self, Waivers};
use crate::{db, deck, masks};

const MOST_TEXT_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
    Yaml,
    Sarif,
    Junit,
}

#[derive(clap::Args)]
pub(super) struct ReportArgs {
    /// The report's format; JSON, YAML and SARIF hold every violation
    #[arg(long, default_value = "text")]
    format: Format,
    /// How many violations of each rule the text report shows
    #[arg(long, value_name = "N", default_value_t = 3)]
    show: usize,
    /// Write the masks to this file: OASIS if it ends in .oas, else GDSII
    #[arg(long, value_name = "FILE")]
    masks: Option<PathBuf>,
    /// Write the violations to this KLayout report database
    #[arg(long, value_name = "FILE.lyrdb")]
    markers: Option<PathBuf>,
    /// Write one page, which works offline, to browse the violations in
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Draw a picture of each cell in this folder
    #[arg(long, value_name = "DIR")]
    svg: Option<PathBuf>,
    /// Report the violations that this file lists as notes
    #[arg(long, value_name = "FILE")]
    waivers: Option<PathBuf>,
    /// Write a waiver for each error, as a start for --waivers
    #[arg(long, value_name = "FILE")]
    write_waivers: Option<PathBuf>,
}

/// A report whose files have been claimed.
pub(super) struct Reporter<'a> {
    args: &'a ReportArgs,
    waivers: Option<Waivers>,
    masks: Option<Output>,
    markers: Option<Output>,
    html: Option<Output>,
    starting_waivers: Option<Output>,
    /// By cell. Their names are not known until there are findings.
    pictures: Option<Vec<Output>>,
    outputs: Outputs,
}

impl ReportArgs {
    /// How many violations of a kind the outputs look at, if they look at nothing else.
    pub fn asked(&self) -> Option<usize> {
        let files =
            [&self.masks, &self.markers, &self.html, &self.svg, &self.waivers, &self.write_waivers];
        let is_brief = matches!(self.format, Format::Text) && files.iter().all(|it| it.is_none());
        is_brief.then(|| report::visited(self.show))
    }

    pub fn prepare(&self, mut outputs: Outputs) -> Result<Reporter<'_>, Failure> {
        let waivers = self.waivers.as_deref().map(read_waivers).transpose()?;
        self.waivers.iter().for_each(|path| outputs.protect(path));
        if let Some(folder) = &self.svg {
            fs::create_dir_all(folder).map_err(|error| {
                Failure::in_file(folder, format!("cannot be made a folder: {error}"))
            })?;
        }
        let mut claim =
            |path: &Option<PathBuf>| path.as_deref().map(|path| outputs.claim(path)).transpose();
        Ok(Reporter {
            args: self,
            waivers,
            masks: claim(&self.masks)?,
            markers: claim(&self.markers)?,
            html: claim(&self.html)?,
            starting_waivers: claim(&self.write_waivers)?,
            pictures: None,
            outputs,
        })
    }
}

/// A text file, plain or gzipped. `None` if it has more bytes than `most`.
pub(super) fn text_within(path: &Path, most: u64) -> io::Result<Option<String>> {
    let mut bytes = Vec::new();
    db::open(path)?.take(most + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= most).then(|| deck::decode(&bytes)))
}

/// A waiver file or a certificate.
pub(super) fn read_text(path: &Path) -> Result<String, Failure> {
    let text = text_within(path, MOST_TEXT_BYTES)
        .and_then(|text| text.ok_or_else(|| io::Error::other("it is larger than 1 GiB")));
    text.map_err(|error| Failure::in_file(path, format!("cannot be read: {error}")))
}

fn read_waivers(path: &Path) -> Result<Waivers, Failure> {
    signoff::read_waivers(&read_text(path)?).map_err(|error| Failure::in_file(path, error))
}

impl Reporter<'_> {
    /// For a command's own output.
    pub fn claim(&mut self, path: &Path) -> Result<Output, Failure> {
        self.outputs.claim(path)
    }

    pub fn outputs(&self) -> &Outputs {
        &self.outputs
    }

    /// To be called before anything is written, so that a refusal leaves every file as it was.
    pub fn claim_pictures(&mut self, findings: &Findings) -> Result<(), Failure> {
        let mut rules = findings.cells.iter().flat_map(|cell| &cell.rules);
        if let Some(masks) = self.masks.as_ref().filter(|_| !rules.any(|rule| rule.graph.is_some()))
        {
            return Err(Failure::in_file(
                &masks.name,
                "would hold no masks, as no conflict graph ran",
            ));
        }
        if let Some(folder) = self.args.svg.as_ref().filter(|_| self.pictures.is_none()) {
            let names = report::picture_names(findings).into_iter();
            let pictures = names.map(|name| self.outputs.claim(&folder.join(name)));
            self.pictures = Some(pictures.collect::<Result<_, _>>()?);
        }
        Ok(())
    }

    pub fn deliver(self, mut findings: Findings, terminal: &Terminal) -> Result<Verdict, Failure> {
        self.annotate(&mut findings, None);
        // The process is about to end, and freeing a chip's findings one by one only delays that.
        self.publish(&ManuallyDrop::new(findings), None, None, terminal)
    }

    /// `before` checks the layout as it was, and is called only if that is to be drawn.
    pub fn deliver_repair<'b>(
        self,
        mut findings: Findings,
        before: impl FnOnce(&Findings) -> Result<Findings<'b>, Failure>,
        terminal: &Terminal,
    ) -> Result<Verdict, Failure> {
        let mut before = (self.html.is_some() || self.args.svg.is_some())
            .then(|| before(&findings))
            .transpose()?;
        before.iter_mut().for_each(|before| self.annotate(before, None));
        self.annotate(&mut findings, None);
        self.publish(&findings, before.as_ref(), None, terminal)
    }

    /// Applies the waivers.
    pub fn annotate(&self, findings: &mut Findings, library: Option<&mut Library>) {
        if let Some(waivers) = &self.waivers {
            waivers.apply(findings, library);
        }
    }

    /// Files come first, so that a closed pipe loses none of them.
    pub fn publish(
        mut self,
        findings: &Findings,
        before: Option<&Findings>,
        library: Option<&Library>,
        terminal: &Terminal,
    ) -> Result<Verdict, Failure> {
        self.claim_pictures(findings)?;
        let pictures = self.pictures.take().unwrap_or_default();
        type Content<'c> = &'c dyn Fn(&mut dyn Write) -> io::Result<()>;
        let files: [(&str, &Option<Output>, Content); 4] = [
            ("masks", &self.masks, &|out| {
                let format = self.masks.as_ref().map_or(db::Format::Gdsii, Output::format);
                masks::flat(findings).map_err(io::Error::other)?.write(format, out)
            }),
            ("markers", &self.markers, &|out| report::write_markers(findings, out)),
            ("page", &self.html, &|out| report::write_html(findings, before, library, out)),
            ("waivers", &self.starting_waivers, &|out| {
                signoff::write_waivers(findings, library, self.waivers.as_ref(), out, |it, out| {
                    report::yaml(&[it], out)
                })
            }),
        ];
        let progress = &terminal.progress;
        progress.stage(
            "writing",
            pictures.len() + files.iter().filter(|file| file.1.is_some()).count(),
        );
        for (name, output, content) in files {
            if let Some(output) = output {
                output.write(content)?;
                progress.step(name);
            }
        }
        for (picture, cell) in pictures.iter().zip(&findings.cells) {
            picture.write(|out| report::write_svg(findings, cell, before, out))?;
            progress.step("pictures");
        }
        progress.clear();
        let options = TextOptions { colour: terminal.colour, shown: self.args.show };
        output::print(|out| match self.args.format {
            Format::Text => report::write_text(findings, library, options, out),
            Format::Json => report::write_json(findings, library, out),
            Format::Yaml => report::write_yaml(findings, library, out),
            Format::Sarif => report::write_sarif(findings, library, out),
            Format::Junit => report::write_junit(findings, library, self.args.show, out),
        })?;
        progress.step("report");
        let unsafe_pairs = library.map_or(0, |library| library.failing_and_waived()[0]);
        Ok(Verdict::failed_if(findings.count(Severity::Error) + unsafe_pairs > 0))
    }
}
