//! The bytes of a file's records. Compressed blocks are inflated a piece at a time.

use std::io::{ErrorKind, Read};

use flate2::{Crc, Decompress, FlushDecompress, Status};

use super::record::MAGIC;
use crate::db::error::{LayoutError, Malformed};

const WINDOW_BYTES: usize = 1 << 17;

/// Why a record cannot be read.
pub(super) enum Fault {
    /// Yet to be given its place in the file.
    Problem(String),
    Error(Box<LayoutError>),
}

impl From<String> for Fault {
    fn from(problem: String) -> Self {
        Self::Problem(problem)
    }
}

impl From<&str> for Fault {
    fn from(problem: &str) -> Self {
        Self::Problem(problem.into())
    }
}

impl From<LayoutError> for Fault {
    fn from(error: LayoutError) -> Self {
        Self::Error(Box::new(error))
    }
}

impl Fault {
    pub fn at(self, offset: u64, cell: Option<String>) -> LayoutError {
        match self {
            Self::Problem(problem) => Malformed { offset, cell, problem }.into(),
            Self::Error(error) => *error,
        }
    }
}

#[derive(Default)]
struct Window {
    bytes: Vec<u8>,
    next: usize,
}

impl Window {
    fn rest(&self) -> &[u8] {
        &self.bytes[self.next..]
    }
}

/// The file as it is stored.
struct File<'a> {
    source: &'a mut (dyn Read + Send),
    /// Where its window begins.
    start: u64,
    /// Of all before that: with the magic bytes, and without.
    crcs: [Crc; 2],
    /// Without them.
    checksum: u32,
}

fn sum(from: u32, bytes: &[u8]) -> u32 {
    bytes.iter().fold(from, |sum, &byte| sum.wrapping_add(byte.into()))
}

impl File<'_> {
    /// Drops the bytes that were read.
    fn pass(&mut self, window: &mut Window) {
        let passed = &window.bytes[..window.next];
        self.crcs.iter_mut().for_each(|crc| crc.update(passed));
        self.checksum = sum(self.checksum, passed);
        self.start += passed.len() as u64;
        window.bytes.drain(..std::mem::take(&mut window.next));
    }

    /// For a window that is used up. False at the end of the file.
    fn advance(&mut self, window: &mut Window) -> Result<bool, LayoutError> {
        self.pass(window);
        window.bytes.resize(WINDOW_BYTES, 0);
        let read = loop {
            match self.source.read(&mut window.bytes) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                read => break read.map_err(|error| LayoutError::at_byte(self.start, error))?,
            }
        };
        window.bytes.truncate(read);
        Ok(read > 0)
    }
}

struct Block {
    offset: u64,
    /// As its record states them.
    inflated: u64,
    stored: u64,
    has_ended: bool,
}

pub(super) struct Input<'a> {
    file: File<'a>,
    /// On the block if there is one, and else on the file.
    window: Window,
    /// The other of the two.
    parked: Window,
    block: Option<Block>,
    inflater: Decompress,
    /// What the blocks so far add to the file's size.
    growth: u64,
    max_bytes: u64,
}

impl<'a> Input<'a> {
    /// Reads the magic bytes.
    pub fn new(source: &'a mut (dyn Read + Send), max_bytes: u64) -> Result<Self, LayoutError> {
        let mut magic = Vec::new();
        let read = source.take(MAGIC.len() as u64).read_to_end(&mut magic);
        let start = magic.len() as u64;
        read.map_err(|error| LayoutError::at_byte(start, error))?;
        if !MAGIC.starts_with(&magic) {
            let problem = "the line end after %SEMI-OASIS is wrong: was the file copied as text?";
            return Err(Fault::from(problem).at(11, None));
        }
        let mut crcs = [Crc::new(), Crc::new()];
        crcs[0].update(MAGIC);
        let (file, inflater) = (File { source, start, crcs, checksum: 0 }, Decompress::new(false));
        let (window, parked) = Default::default();
        Ok(Self { file, window, parked, block: None, inflater, growth: 0, max_bytes })
    }

    /// Of the next byte, or of the block that holds it.
    pub fn offset(&self) -> u64 {
        self.block.as_ref().map_or(self.file.start + self.window.next as u64, |block| block.offset)
    }

    pub fn is_in_block(&self) -> bool {
        self.block.is_some()
    }

    #[inline]
    pub fn byte(&mut self) -> Result<u8, Fault> {
        if self.window.next == self.window.bytes.len() {
            self.need_more()?;
        }
        self.window.next += 1;
        Ok(self.window.bytes[self.window.next - 1])
    }

    /// Memory is taken as the bytes arrive, since the count may be a lie.
    pub fn bytes(&mut self, count: usize) -> Result<Vec<u8>, Fault> {
        let mut bytes = Vec::new();
        while bytes.len() < count {
            if self.window.rest().is_empty() {
                self.need_more()?;
            }
            let piece = self.window.rest().len().min(count - bytes.len());
            bytes.extend_from_slice(&self.window.rest()[..piece]);
            self.window.next += piece;
        }
        Ok(bytes)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.byte()?;
        }
        Ok(bytes)
    }

    /// Leaves a block that is used up. Only between records may one end.
    #[inline]
    pub fn begin_record(&mut self) -> Result<(), Fault> {
        if self.block.is_some() && self.window.rest().is_empty() && !self.inflate()? {
            self.block = None;
            std::mem::swap(&mut self.window, &mut self.parked);
        }
        Ok(())
    }

    /// Goes on in the block whose record began at `offset`.
    pub fn enter_block(&mut self, offset: u64, inflated: u64, stored: u64) -> Result<(), Fault> {
        self.growth = self.growth.saturating_add(inflated.saturating_sub(stored));
        self.check_size(self.offset().saturating_add(stored))?;
        self.block = Some(Block { offset, inflated, stored, has_ended: false });
        self.inflater.reset(false);
        std::mem::swap(&mut self.window, &mut self.parked);
        Ok(())
    }

    /// The CRCs and the checksums of all that was read. Each comes with the magic bytes and
    /// without, since the standard is read both ways.
    pub fn signatures(&mut self) -> [[u32; 2]; 2] {
        self.file.pass(&mut self.window);
        let checksum = self.file.checksum;
        [self.file.crcs.each_ref().map(Crc::sum), [sum(checksum, MAGIC), checksum]]
    }

    /// Reads to the end, so that a damaged gzip file fails its checksum. True if all was zeros.
    pub fn finish(&mut self) -> Result<bool, Fault> {
        while self.window.rest().iter().all(|&byte| byte == 0) {
            self.window.next = self.window.bytes.len();
            if !self.advance()? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn check_size(&self, stored: u64) -> Result<(), LayoutError> {
        match stored.saturating_add(self.growth) > self.max_bytes {
            true => Err(LayoutError::TooLarge(self.max_bytes)),
            false => Ok(()),
        }
    }

    fn advance(&mut self) -> Result<bool, LayoutError> {
        let has_more = self.file.advance(&mut self.window)?;
        self.check_size(self.file.start + self.window.bytes.len() as u64)?;
        Ok(has_more)
    }

    #[cold]
    fn need_more(&mut self) -> Result<(), Fault> {
        match self.block.is_some() {
            true if !self.inflate()? => Err("a record runs past the end".into()),
            false if !self.advance()? => Err(LayoutError::CutShort(self.file.start).into()),
            _ => Ok(()),
        }
    }

    /// For a window that is used up. False at the end of the block.
    #[cold]
    fn inflate(&mut self) -> Result<bool, Fault> {
        const MISSTATED: &str = "the data is not of the stated size";
        let Self { file, window, parked, block: Some(block), inflater, .. } = self else {
            return Ok(false);
        };
        window.bytes.clear();
        window.next = 0;
        while window.bytes.is_empty() && !block.has_ended {
            let (taken, given) = (inflater.total_in(), inflater.total_out());
            let left = block.stored - taken;
            if left > 0 && parked.rest().is_empty() && !file.advance(parked)? {
                return Err(LayoutError::CutShort(file.start).into());
            }
            let stored = &parked.rest()[..left.min(parked.rest().len() as u64) as usize];
            // With a byte to spare, a block that is longer than it states shows itself.
            window.bytes.resize((block.inflated - given).min(WINDOW_BYTES as u64) as usize + 1, 0);
            let status = inflater.decompress(stored, &mut window.bytes, FlushDecompress::None);
            let status = status.map_err(|_| "the data is damaged, and cannot be inflated")?;
            let totals = (inflater.total_in(), inflater.total_out());
            parked.next += (totals.0 - taken) as usize;
            window.bytes.truncate((totals.1 - given) as usize);
            block.has_ended = status == Status::StreamEnd;
            let is_sound = match block.has_ended {
                true => totals == (block.stored, block.inflated),
                false => totals != (taken, given) && totals.1 <= block.inflated,
            };
            if !is_sound {
                return Err(MISSTATED.into());
            }
        }
        Ok(!window.bytes.is_empty())
    }
}
