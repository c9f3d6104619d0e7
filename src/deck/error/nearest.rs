//! Suggestions for a mistyped word.

/// The candidate that `word` is most likely a slip for, if any is close.
pub(in crate::deck) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    const LONGEST: usize = 64;
    let folded = word.to_lowercase();
    let allowed = word.chars().count().div_ceil(3);
    let comparable =
        |other: &&str| word.len() <= LONGEST && other.len().abs_diff(word.len()) <= allowed;
    candidates
        .into_iter()
        .filter(comparable)
        .map(|other| (strsim::osa_distance(&folded, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= allowed && distance < word.len())
        .min()
        .map(|(_, other)| other.to_owned())
}
