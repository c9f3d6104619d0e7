//! Formatting one file, which need not be a whole deck. It keeps its encoding and its line ends.

use std::io::{self, Read};
use std::path::Path;

use super::error::{DeckError, DeckErrors, Fault};
use super::{Sources, syntax, text_file};

/// A file's bytes as they are, and formatted.
pub(crate) fn formatted_file(
    path: &Path,
    source: io::Result<impl Read>,
) -> Result<[Vec<u8>; 2], DeckErrors> {
    let old = text_file::bytes(path, source).map_err(refusal)?;
    let old_text = text_file::decode(&old);
    text_file::admit(path, &old_text, old.len()).map_err(refusal)?;
    let new_text = formatted(path, &old_text)?;
    if new_text == old_text {
        return Ok([old.clone(), old]);
    }
    let new = text_file::encode_like(&old, &new_text);
    text_file::admit(path, &new_text, new.len()).map_err(refusal)?;
    // A legacy encoding is a guess, which must neither lose a byte nor come out otherwise next time.
    if text_file::encode_like(&old, &old_text) != old || text_file::decode(&new) != new_text {
        return Err(refusal(Fault::EncodingUnclear { path: path.display().to_string() }));
    }
    Ok([old, new])
}

pub(crate) fn formatted(path: &Path, written: &str) -> Result<String, DeckErrors> {
    let (text, mut sources, mut errors) =
        (text_file::normalised(written), Sources::default(), Vec::new());
    let file = sources.add(path.display().to_string(), None, text.clone());
    syntax::statements(file, &text, &mut errors);
    if !errors.is_empty() {
        return Err(DeckErrors { errors, sources });
    }
    let text = syntax::laid_out(&text).expect("blanks between tokens mean nothing");
    let ends_in_return = written.split_once('\n').is_some_and(|it| it.0.ends_with('\r'));
    Ok(if ends_in_return { text.replace('\n', "\r\n") } else { text })
}

fn refusal(fault: Fault) -> DeckErrors {
    DeckErrors { errors: vec![DeckError::new(fault, None)], sources: Sources::default() }
}
