//! The records, other than its points, that state an element of the database.

use gds21::GdsFloat64;
use smallvec::SmallVec;

use super::records::{kind, push_record, records_in};
use crate::db::attributes::{Attributes, Opaque, Property};
use crate::db::cell::{Instance, Label};
use crate::db::outline::Form;
use crate::db::path::Ends;
use crate::gds_layer::GdsLayer;

/// Kinds and bodies. Those that would only state a default are left out.
#[derive(Default)]
pub(super) struct Fields(pub SmallVec<[(u16, SmallVec<[u8; 8]>); 8]>);

/// The properties that stand outside any element, where KLayout puts those of cells and libraries.
pub(in crate::db::io) fn loose_properties(opaque: &[Opaque]) -> Vec<Property> {
    let is_property = |it: &&Opaque| {
        matches!(records_in(&it.bytes).next(), Some((kind::PROPATTR | kind::PROPVALUE, _)))
    };
    let records: Vec<u8> =
        opaque.iter().filter(is_property).flat_map(|it| &it.bytes).copied().collect();
    Fields::default().rest_of(&records).properties().to_vec()
}

impl Fields {
    pub fn with(mut self, is_stated: bool, kind: u16, body: impl AsRef<[u8]>) -> Self {
        self.0.extend(is_stated.then(|| (kind, body.as_ref().into())));
        self
    }

    fn on_layer(opening: u16, typed: u16, gds: GdsLayer) -> Self {
        let fields = Self::default().with(true, opening, []);
        let fields = fields.with(true, kind::LAYER, gds.layer.to_be_bytes());
        fields.with(true, typed, gds.datatype.to_be_bytes())
    }

    pub fn of_shape(layer: GdsLayer, form: Form) -> Self {
        let stroke = match form {
            Form::Polygon => return Self::on_layer(kind::BOUNDARY, kind::DATATYPE, layer),
            Form::Box => return Self::on_layer(kind::BOX, kind::BOXTYPE, layer),
            Form::Path(stroke) => stroke,
        };
        let (ends, [begin, end]) = match stroke.ends {
            Ends::Flush => (0, [0; 2]),
            Ends::Round => (1, [0; 2]),
            Ends::HalfWidth => (2, [0; 2]),
            Ends::Extended(past) => (4, past),
        };
        let width = if stroke.is_absolute { stroke.width.wrapping_neg() } else { stroke.width };
        Self::on_layer(kind::PATH, kind::DATATYPE, layer)
            .with(ends != 0, kind::PATHTYPE, [0, ends])
            .with(width != 0, kind::WIDTH, width.to_be_bytes())
            .with(begin != 0, kind::BGNEXTN, begin.to_be_bytes())
            .with(end != 0, kind::ENDEXTN, end.to_be_bytes())
    }

    pub fn of_label(label: &Label) -> Self {
        let text = label.text_bytes();
        Self::on_layer(kind::TEXT, kind::TEXTTYPE, label.layer).with(true, kind::STRING, text)
    }

    /// An array's counts must fit in 16 bits.
    pub fn of_instance(name: &[u8], instance: &Instance) -> Self {
        let (transform, array) = (&instance.transform, instance.array.as_ref());
        let [a, b] = instance.absolute.map(u8::from);
        let flags = [u8::from(transform.mirrored) << 7, a << 2 | b << 1];
        let (magnified, turned) = (transform.magnification != 1.0, transform.degrees != 0.0);
        let counts = array.map_or([0; 2], |array| array.counts).map(|it| (it as u16).to_be_bytes());
        Self::default()
            .with(true, if array.is_some() { kind::AREF } else { kind::SREF }, [])
            .with(true, kind::SNAME, name)
            .with(flags != [0; 2] || magnified || turned, kind::STRANS, flags)
            .with(magnified, kind::MAG, GdsFloat64::encode(transform.magnification).to_be_bytes())
            .with(turned, kind::ANGLE, GdsFloat64::encode(transform.degrees).to_be_bytes())
            .with(array.is_some(), kind::COLROW, counts.as_flattened())
    }

    /// What the element's records hold beyond these fields.
    pub fn rest_of(&self, element: &[u8]) -> Attributes {
        let (mut properties, mut opaque) = (Vec::new(), Vec::new());
        let mut records = records_in(element).peekable();
        while let Some((record, body)) = records.next() {
            if let (kind::PROPATTR, &[a, b]) = (record, body)
                && let Some((_, value)) = records.next_if(|next| next.0 == kind::PROPVALUE)
            {
                let value = value.strip_suffix(&[0]).unwrap_or(value).to_vec();
                properties.push(Property::Numbered { key: u16::from_be_bytes([a, b]), value });
            } else if !matches!(record, kind::XY | kind::SNAME | kind::STRING | kind::ENDEL)
                && !self.0.iter().any(|field| (field.0, &field.1[..]) == (record, body))
            {
                push_record(&mut opaque, record, body);
            }
        }
        Attributes::new(properties, opaque)
    }

    /// Undoes [`Self::rest_of`]: the records in the order of the standard, with an empty XY.
    pub fn joined(mut self, attributes: &Attributes) -> Self {
        let opaque = records_in(attributes.opaque());
        self.0.retain(|field| opaque.clone().all(|record| record.0 != field.0));
        self.0.extend(opaque.chain([(kind::XY, &[][..])]).map(|(kind, body)| (kind, body.into())));
        self.0[1..].sort_by_key(|field| kind::rank(field.0));
        for property in attributes.properties() {
            let Property::Numbered { key, value } = property else { continue };
            self = self.with(true, kind::PROPATTR, key.to_be_bytes());
            self = self.with(true, kind::PROPVALUE, value);
        }
        self.with(true, kind::ENDEL, [])
    }
}
