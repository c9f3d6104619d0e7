use std::fmt;
use std::str::FromStr;

/// What a submitted job is to do.
#[derive(Clone)]
pub(in crate::cli) struct Role {
    /// Otherwise it joins the tasks.
    pub is_task: bool,
    /// Whether the report will be shown in colour.
    pub colour: bool,
    /// Of the inputs, when it was submitted.
    pub fingerprint: String,
}

impl fmt::Display for Role {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{},{},{}", self.is_task, self.colour, self.fingerprint)
    }
}

impl FromStr for Role {
    type Err = std::str::ParseBoolError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut words = text.split(',');
        let mut next = || words.next().unwrap_or_default();
        Ok(Self { is_task: next().parse()?, colour: next().parse()?, fingerprint: next().into() })
    }
}
