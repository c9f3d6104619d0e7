//! Names, which a record spells out or takes by number from a table anywhere in the file.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::input::{Fault, Input};
use crate::db::name;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Name {
    Number(u64),
    Spelled(Rc<[u8]>),
}

impl Name {
    pub fn read(input: &mut Input, is_number: bool) -> Result<Self, Fault> {
        match is_number {
            true => input.unsigned().map(Self::Number),
            false => input.string().map(|bytes| Self::Spelled(bytes.into())),
        }
    }
}

pub(super) struct Table {
    /// The name of its records.
    record: &'static str,
    names: FxHashMap<u64, Box<[u8]>>,
    /// Whether its records state their numbers.
    is_numbered: Option<bool>,
}

impl Table {
    pub fn new(record: &'static str) -> Self {
        Self { record, names: FxHashMap::default(), is_numbered: None }
    }

    /// Reads a record of the table, and gives its number. If not `is_needed`, the name is not kept.
    pub fn read(
        &mut self,
        input: &mut Input,
        is_numbered: bool,
        is_needed: bool,
    ) -> Result<u64, Fault> {
        let (record, name) = (self.record, input.string()?);
        if *self.is_numbered.get_or_insert(is_numbered) != is_numbered {
            return Err(format!("some {record} records have numbers, and some have none").into());
        }
        let number = if is_numbered { input.unsigned()? } else { self.names.len() as u64 };
        if is_needed && **self.names.entry(number).or_insert_with(|| name[..].into()) != name[..] {
            return Err(format!("two {record} records have the number {number}").into());
        }
        Ok(number)
    }

    pub fn get<'a>(&'a self, name: &'a Name) -> Result<&'a [u8], Fault> {
        match name {
            Name::Spelled(bytes) => Ok(bytes),
            Name::Number(number) => match self.names.get(number) {
                Some(bytes) => Ok(bytes),
                None => Err(format!("no {} record has the number {number}", self.record).into()),
            },
        }
    }

    /// For a message. One that the file has not yet given is shown by its number.
    pub fn shown(&self, name: &Name) -> String {
        match (self.get(name), name) {
            (Err(_), Name::Number(number)) => format!("#{number}"),
            (bytes, _) => name::decode(bytes.unwrap_or_default()).0,
        }
    }
}

pub(super) struct Tables {
    pub cells: Table,
    pub texts: Table,
    pub property_names: Table,
    pub property_strings: Table,
}

impl Default for Tables {
    fn default() -> Self {
        let [cells, texts, property_names, property_strings] =
            ["CELLNAME", "TEXTSTRING", "PROPNAME", "PROPSTRING"].map(Table::new);
        Self { cells, texts, property_names, property_strings }
    }
}
