//! Properties as a file states them, before their names are known.

use std::rc::Rc;

use super::input::{Fault, Input};
use super::names::{Name, Tables};
use super::record::property;
use crate::db::attributes::{Alphabet, Property, Value};

/// These describe the file that they were read from, and would be wrong in any other.
const OF_ONE_FILE: [&str; 9] = [
    "S_MAX_SIGNED_INTEGER_WIDTH",
    "S_MAX_UNSIGNED_INTEGER_WIDTH",
    "S_MAX_STRING_LENGTH",
    "S_POLYGON_MAX_VERTICES",
    "S_PATH_MAX_VERTICES",
    "S_TOP_CELL",
    "S_BOUNDING_BOXES_AVAILABLE",
    "S_BOUNDING_BOX",
    "S_CELL_OFFSET",
];

enum StatedValue {
    Number(Value),
    Text(Alphabet, Name),
}

#[derive(Clone)]
pub(super) struct Stated {
    name: Name,
    is_standard: bool,
    values: Rc<[StatedValue]>,
}

impl Stated {
    /// What the record leaves out is as in the `last` one.
    pub fn read(input: &mut Input, last: Option<&Self>) -> Result<Self, Fault> {
        let info = input.byte()?;
        let last = || last.ok_or("a property leans on an earlier one, and there is none");
        let name = match info & property::NAME {
            0 => last()?.name.clone(),
            _ => Name::read(input, info & property::BY_NUMBER != 0)?,
        };
        let values = if info & property::SAME_VALUES != 0 {
            last()?.values.clone()
        } else {
            let count =
                if info >> 4 == property::MANY { input.count()? } else { (info >> 4).into() };
            (0..count).map(|_| value(input)).collect::<Result<_, _>>()?
        };
        Ok(Self { name, is_standard: info & property::STANDARD != 0, values })
    }

    /// `spend` is told of the bytes before they are copied.
    pub fn resolve(
        &self,
        tables: &Tables,
        spend: &mut dyn FnMut(usize) -> Result<(), Fault>,
    ) -> Result<Option<Property>, Fault> {
        let name = tables.property_names.get(&self.name)?;
        spend(name.len() + self.values.len() * size_of::<Value>())?;
        let resolve = |value: &StatedValue| match value {
            StatedValue::Number(number) => Ok(number.clone()),
            StatedValue::Text(alphabet, text) => {
                let text = tables.property_strings.get(text)?;
                spend(text.len()).map(|()| Value::Text(*alphabet, text.to_vec()))
            }
        };
        let values: Vec<Value> = self.values.iter().map(resolve).collect::<Result<_, _>>()?;
        if let (property::OF_GDSII, [Value::Unsigned(key), Value::Text(_, text)]) = (name, &*values)
            && let Ok(key) = u16::try_from(*key)
        {
            // Some writers bring the padding of GDSII along.
            let value = text.strip_suffix(&[0]).unwrap_or(text).to_vec();
            return Ok(Some(Property::Numbered { key, value }));
        }
        let is_kept = OF_ONE_FILE.iter().all(|stale| stale.as_bytes() != name);
        let is_standard = self.is_standard;
        Ok(is_kept.then(|| Property::Named { name: name.to_vec(), is_standard, values }))
    }
}

fn value(input: &mut Input) -> Result<StatedValue, Fault> {
    Ok(match input.unsigned()? {
        kind @ 0..=7 => StatedValue::Number(Value::Real(input.real_of(kind)?.to_bits())),
        8 => StatedValue::Number(Value::Unsigned(input.unsigned()?)),
        9 => {
            let value = input.unsigned()?;
            let sign = if value & 1 == 1 { -1 } else { 1 };
            StatedValue::Number(Value::Signed(sign * (value >> 1) as i64))
        }
        kind @ 10..=15 => {
            let alphabets = [Alphabet::Printable, Alphabet::Binary, Alphabet::Name];
            StatedValue::Text(alphabets[(kind as usize - 10) % 3], Name::read(input, kind >= 13)?)
        }
        kind => return Err(format!("there is no property value of type {kind}").into()),
    })
}
