//! Flags that choose cells, rules and blocks by name.

use glob::Pattern;

use super::Failure;

/// By name, whether any pattern matches it. A pattern that matches nothing is surely a mistake.
pub(super) fn matching(
    flag: &str,
    patterns: &[String],
    noun: &str,
    names: &[&str],
) -> Result<Vec<bool>, Failure> {
    let mut matched = vec![false; names.len()];
    for pattern in patterns {
        let hits = matches_of(pattern, noun, names)
            .map_err(|why| Failure::new(format!("{flag} {why}")))?;
        hits.into_iter().for_each(|hit| matched[hit] = true);
    }
    Ok(matched)
}

/// The indices of the names that one pattern matches, or else the complaint.
pub(super) fn matches_of(pattern: &str, noun: &str, names: &[&str]) -> Result<Vec<usize>, String> {
    // A name such as `bus[3]` means itself, even where it is no valid glob.
    let exact = names.iter().position(|&name| name == pattern);
    let hits: Vec<usize> = exact.map(|at| vec![at]).unwrap_or_else(|| {
        let globs = globs(&pattern.replace("[^", "[!"));
        (0..names.len()).filter(|&at| globs.iter().any(|glob| glob.matches(names[at]))).collect()
    });
    if hits.is_empty() {
        let nearest = names.iter().min_by_key(|name| strsim::levenshtein(name, pattern));
        let hint = nearest.map_or(String::new(), |name| format!("; the nearest is {name}"));
        return Err(format!("{pattern} matches no {noun}{hint}"));
    }
    Ok(hits)
}

/// One glob for each choice in `{a,b}`, as a shell would make them.
fn globs(pattern: &str) -> Vec<Pattern> {
    let braces =
        pattern.split_once('}').and_then(|(head, tail)| Some((head.rsplit_once('{')?, tail)));
    let Some(((head, choices), tail)) = braces else {
        return Vec::from_iter(Pattern::new(pattern));
    };
    choices.split(',').flat_map(|choice| globs(&[head, choice, tail].concat())).collect()
}

/// The item that the flag names, or else the only one that there is.
pub(super) fn one_of<T: Copy>(
    items: Vec<(&str, T)>,
    name: Option<&str>,
    noun: &str,
    flag: &str,
) -> Result<T, Failure> {
    let names = items.iter().map(|item| item.0).collect::<Vec<_>>().join(", ");
    let why = match (name, items.as_slice()) {
        (_, []) => format!("the deck has no {noun}"),
        (None, [only]) => return Ok(only.1),
        (None, _) => format!("the deck has more than one {noun}; pick one with {flag}: {names}"),
        (Some(name), _) => match items.iter().find(|item| item.0 == name) {
            Some(item) => return Ok(item.1),
            None => format!("{flag} {name} names no {noun}; the deck has {names}"),
        },
    };
    Err(Failure::new(why))
}
