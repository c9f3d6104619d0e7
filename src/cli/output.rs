//! Outputs appear whole or not at all, and never replace an input.

use std::ffi::CString;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::iter::successors;
use std::path::{Path, PathBuf, is_separator};
use std::sync::Mutex;
use std::time::Duration;

use flate2::Compression;
use flate2::write::GzEncoder;
use same_file::Handle;

use super::Failure;
use crate::db::Format;

const BUFFER_BYTES: usize = 1 << 16;
/// Links to a file that is yet to be made are followed this far.
const MOST_LINKS: usize = 40;

/// The latest draft's path. Outputs are written one at a time.
static DRAFT: Mutex<Option<CString>> = Mutex::new(None);

/// For a process that is about to die: gives the draft to delete, and lets no other be begun.
/// It neither allocates nor waits for long, so a signal handler or an allocator may call it.
pub fn abandon_draft() -> Option<CString> {
    for _ in 0..1000 {
        if let Ok(mut draft) = DRAFT.try_lock() {
            let path = draft.take();
            std::mem::forget(draft);
            return path;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    None
}

fn begin_draft(path: &Path) -> io::Result<File> {
    let name = CString::new(path.as_os_str().as_encoded_bytes())?;
    let mut draft = DRAFT.lock().expect("nothing panics under this lock");
    File::create_new(path).inspect(|_| *draft = Some(name))
}

/// The files that a run reads or has promised to write.
pub(super) struct Outputs {
    inputs: Vec<PathBuf>,
    claimed: Vec<PathBuf>,
}

/// A file that may be written.
pub(super) struct Output {
    /// As the user spelled it.
    pub name: PathBuf,
    /// With links resolved, so that writing through a link keeps it.
    target: PathBuf,
}

impl Outputs {
    pub fn beside<'a>(inputs: impl IntoIterator<Item = &'a Path>) -> Self {
        let mut outputs = Self { inputs: Vec::new(), claimed: Vec::new() };
        inputs.into_iter().for_each(|input| outputs.protect(input));
        outputs
    }

    /// Adds an input.
    pub fn protect(&mut self, input: &Path) {
        self.inputs.extend(input.canonicalize());
    }

    /// A claimed pipe or device, if there is one.
    pub fn stream(&self) -> Option<&Path> {
        self.claimed.iter().map(PathBuf::as_path).find(|path| is_stream(path))
    }

    /// To be called before the work starts, so that a bad path wastes none.
    pub fn claim(&mut self, path: &Path) -> Result<Output, Failure> {
        let target = resolve(path)
            .map_err(|error| Failure::in_file(path, format!("cannot be written: {error}")))?;
        let refusal = if target.is_dir() || path.to_string_lossy().ends_with(is_separator) {
            "is a folder"
        } else if path == Path::new("-") {
            "is no file name; write /dev/stdout for the standard output"
        } else if !is_stream(&target) && is_printed_to(&target) {
            "takes this run's standard output or error, and will not be replaced"
        } else if self.inputs.contains(&target) {
            "is an input of this run, and will not be replaced"
        } else if self.claimed.contains(&target) && !is_stream(&target) {
            "is named for two outputs"
        } else {
            self.claimed.push(target.clone());
            return Ok(Output { name: path.into(), target });
        };
        Err(Failure::in_file(path, refusal))
    }
}

fn resolve(path: &Path) -> io::Result<PathBuf> {
    if is_stream(path) {
        return Ok(path.into());
    }
    path.canonicalize().or_else(|error| {
        let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
        let path =
            successors(Some(path.to_owned()), follow).take(MOST_LINKS).last().unwrap_or_default();
        let (folder, name) = path.parent().zip(path.file_name()).ok_or(error)?;
        Ok(Path::new(".").join(folder).canonicalize()?.join(name))
    })
}

/// A pipe or a device is written in place.
fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn is_printed_to(path: &Path) -> bool {
    Handle::from_path(path).is_ok_and(|file| {
        [Handle::stdout(), Handle::stderr()].iter().flatten().any(|it| *it == file)
    })
}

impl Output {
    pub fn is_stream(&self) -> bool {
        is_stream(&self.target)
    }

    /// For a layout.
    pub fn format(&self) -> Format {
        Format::named_by(&self.name)
    }

    /// A name that ends in `.gz` is compressed.
    pub fn write(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.try_write(content)
            .map_err(|error| Failure::in_file(&self.name, format!("cannot be written: {error}")))
    }

    fn try_write(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        if self.is_stream() {
            return self.fill(&File::options().write(true).open(&self.target)?, content);
        }
        let draft = tempfile::Builder::new()
            .prefix(".psmdrc-")
            .suffix(".part")
            .make_in(self.target.parent().unwrap_or(&self.target), begin_draft)?;
        if let Ok(old) = fs::metadata(&self.target) {
            draft.as_file().set_permissions(old.permissions())?;
        }
        self.fill(draft.as_file(), content)?;
        draft.as_file().sync_all()?;
        draft.persist(&self.target)?;
        Ok(())
    }

    fn fill(
        &self,
        file: &File,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        if self.name.extension().is_some_and(|extension| extension == "gz") {
            let mut encoder = GzEncoder::new(file, Compression::fast());
            buffered(&mut encoder, content)?;
            encoder.try_finish()
        } else {
            buffered(file, content)
        }
    }
}

fn buffered(
    sink: impl Write,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, sink);
    content(&mut out)?;
    out.flush()
}

/// Writes to standard output. A reader that has gone, such as `head`, is no failure.
pub(super) fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    match buffered(io::stdout(), content) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write the report: {error}")))
        }
        Ok(()) | Err(_) => Ok(()),
    }
}
