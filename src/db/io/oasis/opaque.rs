//! Records that mean nothing here, spelled so that they can be written back alone.

use super::elements::Record;
use super::encode::Encoder;
use super::input::{Fault, Input};
use super::record::{bit, id};
use crate::gds_layer::GdsLayer;

/// An XELEMENT.
pub(super) fn private_element(input: &mut Input) -> Result<Vec<u8>, Fault> {
    let mut out = Encoder::default();
    out.byte(id::XELEMENT).unsigned(input.unsigned()?).string(&input.string()?);
    Ok(out.0)
}

/// A LAYERNAME or an XNAME.
pub(super) fn unused_name(kind: u8, input: &mut Input) -> Result<Vec<u8>, Fault> {
    let mut out = Encoder::default();
    out.byte(kind);
    if let id::XNAME | id::XNAME_NUMBERED = kind {
        out.unsigned(input.unsigned()?).string(&input.string()?);
        if kind == id::XNAME_NUMBERED {
            out.unsigned(input.unsigned()?);
        }
        return Ok(out.0);
    }
    out.string(&input.string()?);
    // A range of layers, and one of datatypes.
    for _ in 0..2 {
        let range = input.unsigned()?;
        let bounds = match range {
            0 => 0,
            1..=3 => 1,
            4 => 2,
            _ => return Err(format!("there is no range of layers of type {range}").into()),
        };
        out.unsigned(range);
        for _ in 0..bounds {
            out.unsigned(input.unsigned()?);
        }
    }
    Ok(out.0)
}

/// An XGEOMETRY with all its fields, and its place as absolute.
pub(super) fn private_shape(
    layer: GdsLayer,
    attribute: u64,
    data: &[u8],
    record: &Record,
) -> Vec<u8> {
    let repetition = record.repetition.as_ref().filter(|it| it.members() > 1);
    let info = bit::LAYER | bit::DATATYPE | bit::X | bit::Y;
    let mut out = Encoder::default();
    out.byte(id::XGEOMETRY).byte(repetition.map_or(info, |_| info | bit::REPETITION));
    out.unsigned(attribute).unsigned(layer.layer.into()).unsigned(layer.datatype.into());
    out.string(data).signed(record.at.x).signed(record.at.y);
    repetition.inspect(|repetition| repetition.write(&mut out));
    out.0
}
