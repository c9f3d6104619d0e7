//! A file's bytes, whether or not they are gzipped.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::sync::mpsc::{Receiver, sync_channel};

use flate2::bufread::GzDecoder;

/// Compression is told from the content, not from the name.
pub(crate) fn open(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    let (mut file, mut magic) = (File::open(path)?, Vec::new());
    file.by_ref().take(2).read_to_end(&mut magic)?;
    let gzipped = magic == [0x1f, 0x8b];
    let whole = BufReader::with_capacity(1 << 15, io::Cursor::new(magic).chain(file));
    Ok(if gzipped {
        Box::new(Ahead::of(Members(Some(GzDecoder::new(whole))))?)
    } else {
        Box::new(whole)
    })
}

/// Reads on a thread of its own, since inflating a file takes as long as walking its records.
struct Ahead {
    blocks: Receiver<io::Result<Vec<u8>>>,
    block: io::Cursor<Vec<u8>>,
}

impl Ahead {
    fn of(mut source: impl Read + Send + 'static) -> io::Result<Self> {
        const BLOCK_BYTES: usize = 1 << 17;
        let (done, blocks) = sync_channel(16);
        let work = move || loop {
            let mut block = Vec::with_capacity(BLOCK_BYTES);
            let read = source.by_ref().take(BLOCK_BYTES as u64).read_to_end(&mut block);
            // What came before an error goes first, so that the error is told at its own byte.
            if done.send(Ok(block)).is_err() || !matches!(read, Ok(BLOCK_BYTES)) {
                _ = done.send(read.map(|_| Vec::new()));
                return;
            }
        };
        std::thread::Builder::new().spawn(work)?;
        Ok(Self { blocks, block: io::Cursor::default() })
    }
}

impl Read for Ahead {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.block.fill_buf()?.is_empty()
            && let Ok(block) = self.blocks.recv()
        {
            self.block = io::Cursor::new(block?);
        }
        self.block.read(buffer)
    }
}

/// Gzip members end to end. Unlike `MultiGzDecoder`, it passes the zeros that fill out a block.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let read = member.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            let rest = member.get_mut().fill_buf()?;
            match rest.iter().take_while(|&&byte| byte == 0).count() {
                0 if rest.is_empty() => self.0 = None,
                0 => self.0 = self.0.take().map(|member| GzDecoder::new(member.into_inner())),
                zeros => member.get_mut().consume(zeros),
            }
        }
        Ok(0)
    }
}
