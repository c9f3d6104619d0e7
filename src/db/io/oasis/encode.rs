//! The values that records are made of, as bytes.

use super::record::{COMPASS, id, property};
use crate::db::attributes::{Alphabet, Property, Value};
use crate::geometry::Point;

#[derive(Default)]
pub(super) struct Encoder(pub Vec<u8>);

/// The lowest bit is the sign.
fn with_sign(value: i64) -> u64 {
    value.unsigned_abs() << 1 | u64::from(value < 0)
}

/// The length and the direction of a step at a multiple of 45 degrees.
fn on_compass(step: Point) -> Option<(u64, u64)> {
    let length = step.x.abs().max(step.y.abs());
    let direction = COMPASS.iter().position(|&unit| unit * length == step)?;
    Some((length as u64, direction as u64))
}

impl Encoder {
    pub fn byte(&mut self, byte: u8) -> &mut Self {
        self.0.push(byte);
        self
    }

    pub fn unsigned(&mut self, mut value: u64) -> &mut Self {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.byte(value as u8)
    }

    pub fn signed(&mut self, value: i64) -> &mut Self {
        self.unsigned(with_sign(value))
    }

    pub fn string(&mut self, bytes: &[u8]) -> &mut Self {
        self.unsigned(bytes.len() as u64).0.extend_from_slice(bytes);
        self
    }

    pub fn real(&mut self, value: f64) -> &mut Self {
        if value.fract() == 0.0 && value.abs() < 1e9 {
            return self.byte(u8::from(value < 0.0)).unsigned(value.abs() as u64);
        }
        self.byte(7).0.extend(value.to_le_bytes());
        self
    }

    /// A displacement in any direction.
    pub fn delta(&mut self, step: Point) -> &mut Self {
        match on_compass(step) {
            Some((length, direction)) => self.unsigned(length << 4 | direction << 1),
            None => self.unsigned(with_sign(step.x) << 1 | 1).signed(step.y),
        }
    }

    /// In the shortest type that holds them. The first point is the origin, and is not stated.
    pub fn point_list(&mut self, points: &[Point], is_ring: bool) {
        let closing = is_ring.then(|| points[0] - points[points.len() - 1]);
        let steps: Vec<Point> = points.windows(2).map(|it| it[1] - it[0]).chain(closing).collect();
        let stated = &steps[..points.len() - 1];
        let takes_turns = |first: usize| {
            let is_in_turn = |(index, step): (usize, &Point)| {
                [step.y, step.x][(index + first) % 2] == 0 && *step != Point::ORIGIN
            };
            steps.iter().enumerate().all(is_in_turn) && (!is_ring || steps.len().is_multiple_of(2))
        };
        if let Some(first) = (0..2).find(|&first| takes_turns(first)) {
            let stated = &stated[..stated.len() - usize::from(is_ring)];
            self.byte(first as u8).unsigned(stated.len() as u64);
            return stated.iter().for_each(|step| _ = self.signed(step.x + step.y));
        }
        let compass: Option<Vec<_>> = steps.iter().map(|&step| on_compass(step)).collect();
        if let Some(compass) = compass {
            // The type is also the number of bits that give the direction.
            let kind = if compass.iter().all(|step| step.1 < 4) { 2 } else { 3 };
            self.byte(kind).unsigned(stated.len() as u64);
            for (length, direction) in &compass[..stated.len()] {
                self.unsigned(length << kind | direction);
            }
        } else {
            self.byte(4).unsigned(stated.len() as u64);
            stated.iter().for_each(|&step| _ = self.delta(step));
        }
    }

    /// A record for each, which leans on no table and no modal variable.
    pub fn properties(&mut self, properties: &[Property]) {
        for property in properties {
            match property {
                Property::Numbered { key, value } => {
                    self.property(property::OF_GDSII, true, 2);
                    self.byte(8).unsigned((*key).into()).byte(11).string(value);
                }
                Property::Named { name, is_standard, values } => {
                    self.property(name, *is_standard, values.len());
                    values.iter().for_each(|value| self.value(value));
                }
            }
        }
    }

    fn property(&mut self, name: &[u8], is_standard: bool, values: usize) {
        let count = values.min(property::MANY.into()) as u8;
        let info = count << 4 | property::NAME | (u8::from(is_standard) * property::STANDARD);
        self.byte(id::PROPERTY).byte(info).string(name);
        if count == property::MANY {
            self.unsigned(values as u64);
        }
    }

    fn value(&mut self, value: &Value) {
        match *value {
            Value::Real(bits) => self.real(f64::from_bits(bits)),
            Value::Unsigned(value) => self.byte(8).unsigned(value),
            Value::Signed(value) => self.byte(9).signed(value),
            Value::Text(Alphabet::Printable, ref text) => self.byte(10).string(text),
            Value::Text(Alphabet::Binary, ref text) => self.byte(11).string(text),
            Value::Text(Alphabet::Name, ref text) => self.byte(12).string(text),
        };
    }
}
