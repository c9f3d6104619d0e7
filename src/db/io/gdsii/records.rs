//! GDSII records: two bytes of length, a kind, a data type, and a body.

use std::io::{ErrorKind, Read};

use crate::db::error::{LayoutError, Malformed};
use crate::geometry::Point;

/// Record kinds, with their usual data type in the low byte.
pub(super) mod kind {
    macro_rules! kinds {
        ($($name:ident = $code:literal,)*) => {
            $(pub const $name: u16 = $code;)*

            pub fn name(kind: u16) -> Option<&'static str> {
                [$(($code, stringify!($name))),*].into_iter().find(|known| known.0 == kind).map(|known| known.1)
            }
        };
    }

    kinds! {
        HEADER = 0x0002, BGNLIB = 0x0102, LIBNAME = 0x0206, UNITS = 0x0305,
        ENDLIB = 0x0400, BGNSTR = 0x0502, STRNAME = 0x0606, ENDSTR = 0x0700,
        BOUNDARY = 0x0800, PATH = 0x0900, SREF = 0x0A00, AREF = 0x0B00,
        TEXT = 0x0C00, LAYER = 0x0D02, DATATYPE = 0x0E02, WIDTH = 0x0F03,
        XY = 0x1003, ENDEL = 0x1100, SNAME = 0x1206, COLROW = 0x1302,
        NODE = 0x1500, TEXTTYPE = 0x1602, STRING = 0x1906, STRANS = 0x1A01,
        MAG = 0x1B05, ANGLE = 0x1C05, PATHTYPE = 0x2102, NODETYPE = 0x2A02,
        BOX = 0x2D00, BOXTYPE = 0x2E02, BGNEXTN = 0x3003, ENDEXTN = 0x3103,
        PRESENTATION = 0x1701, ELFLAGS = 0x2601, PLEX = 0x2F03,
        PROPATTR = 0x2B02, PROPVALUE = 0x2C06,
    }

    /// Whether the record only annotates: a property, a flag, an optional header, or an obsolete one.
    pub fn is_annotation(kind: u16) -> bool {
        matches!(kind >> 8, 0x17 | 0x18 | 0x1F | 0x20 | 0x22..=0x29 | 0x2B | 0x2C | 0x2F | 0x32..=0x3B)
    }

    /// Whether the record opens or closes a library, a cell or an element.
    pub fn is_structural(kind: u16) -> bool {
        matches!(kind >> 8, 0..=0x0C | 0x11 | 0x15 | 0x2D)
    }

    /// Where the standard puts the record in an element.
    pub fn rank(kind: u16) -> usize {
        #[rustfmt::skip]
        const ORDER: [u16; 18] = [
            ELFLAGS, PLEX, SNAME, LAYER, DATATYPE, TEXTTYPE, BOXTYPE, PRESENTATION, PATHTYPE,
            WIDTH, BGNEXTN, ENDEXTN, STRANS, MAG, ANGLE, COLROW, XY, STRING,
        ];
        ORDER.iter().position(|&known| known == kind).unwrap_or(ORDER.len())
    }
}

const READ_BYTES: usize = 1 << 18;

pub(super) fn push_record(bytes: &mut Vec<u8>, kind: u16, body: &[u8]) {
    let padding = body.len() % 2;
    bytes.extend(((body.len() + padding + 4) as u16).to_be_bytes());
    bytes.extend(kind.to_be_bytes());
    bytes.extend_from_slice(body);
    bytes.resize(bytes.len() + padding, 0);
}

/// The kinds and bodies of records that are known to be whole.
pub(super) fn records_in(mut bytes: &[u8]) -> impl Iterator<Item = (u16, &[u8])> + Clone {
    std::iter::from_fn(move || {
        let &[a, b, c, d] = bytes.first_chunk()?;
        let record;
        (record, bytes) = bytes.split_at(usize::from(u16::from_be_bytes([a, b])));
        Some((u16::from_be_bytes([c, d]), &record[4..]))
    })
}

/// A string record without its padding.
pub(super) fn unpadded(body: &[u8]) -> &[u8] {
    body.split(|&byte| byte == 0).next().unwrap_or_default()
}

pub(super) fn find(bytes: &[u8], kind: u16) -> Option<&[u8]> {
    records_in(bytes).find(|record| record.0 == kind).map(|record| record.1)
}

/// The points of all of an element's XY records.
pub(super) fn points_in(bytes: &[u8]) -> impl Iterator<Item = Point> {
    let bodies = records_in(bytes).filter(|record| record.0 == kind::XY);
    let pairs = bodies.flat_map(|record| record.1.as_chunks::<4>().0.as_chunks::<2>().0);
    pairs.map(|&[x, y]| Point::new(i32::from_be_bytes(x).into(), i32::from_be_bytes(y).into()))
}

/// Reads records one by one, keeping all those since the last [`Self::release`] in one piece.
pub(super) struct Records<'a> {
    source: &'a mut (dyn Read + Send),
    buffer: Vec<u8>,
    /// `buffer[kept..next]` has been handed out, and `buffer[next..filled]` not yet.
    kept: usize,
    next: usize,
    filled: usize,
    /// Where in the file the buffer begins.
    start: u64,
    max_bytes: u64,
}

impl<'a> Records<'a> {
    pub fn new(source: &'a mut (dyn Read + Send), max_bytes: u64) -> Self {
        Self { source, buffer: Vec::new(), kept: 0, next: 0, filled: 0, start: 0, max_bytes }
    }

    /// Where in the file the kept records begin.
    pub fn offset(&self) -> u64 {
        self.start + self.kept as u64
    }

    pub fn kept(&self) -> &[u8] {
        &self.buffer[self.kept..self.next]
    }

    pub fn release(&mut self) {
        self.kept = self.next;
    }

    #[inline]
    pub fn next(&mut self) -> Result<(u16, &[u8]), LayoutError> {
        self.need(4)?;
        let head = &self.buffer[self.next..self.next + 4];
        let (length, kind) = (
            usize::from(u16::from_be_bytes([head[0], head[1]])),
            u16::from_be_bytes([head[2], head[3]]),
        );
        if length < 4 || length % 2 == 1 {
            let problem = format!("a record cannot be {length} bytes long");
            let offset = self.start + self.next as u64;
            return Err(Malformed { offset, cell: None, problem }.into());
        }
        self.need(length)?;
        self.next += length;
        Ok((kind, &self.buffer[self.next - length + 4..self.next]))
    }

    /// Reads what follows ENDLIB, so that a damaged gzip file fails its checksum.
    /// Returns whether it is mere padding, and not another library.
    pub fn finish(&mut self) -> Result<bool, LayoutError> {
        loop {
            self.release();
            let more = self.fill(8)?;
            let rest = &self.buffer[self.next..self.filled];
            if rest.windows(8).any(|bytes| bytes[..4] == [0, 6, 0, 2] && bytes[6..] == [0, 28]) {
                return Ok(false);
            }
            if !more {
                return Ok(true);
            }
            self.next = self.filled - 7;
        }
    }

    #[inline]
    fn need(&mut self, count: usize) -> Result<(), LayoutError> {
        if self.filled - self.next >= count || self.fill(count)? {
            return Ok(());
        }
        Err(LayoutError::CutShort(self.start + self.filled as u64))
    }

    /// False if the source ends before `count` unread bytes are there.
    #[cold]
    fn fill(&mut self, count: usize) -> Result<bool, LayoutError> {
        if self.kept > 0 {
            self.buffer.copy_within(self.kept..self.filled, 0);
            self.start += self.kept as u64;
            (self.next, self.filled, self.kept) =
                (self.next - self.kept, self.filled - self.kept, 0);
        }
        while self.filled - self.next < count {
            self.buffer.resize(self.buffer.len().max(self.filled + READ_BYTES), 0);
            match self.source.read(&mut self.buffer[self.filled..]) {
                Ok(0) => return Ok(false),
                Ok(read) => self.filled += read,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    return Err(LayoutError::at_byte(self.start + self.filled as u64, error));
                }
            }
            if self.start + self.filled as u64 > self.max_bytes {
                return Err(LayoutError::TooLarge(self.max_bytes));
            }
        }
        Ok(true)
    }
}
