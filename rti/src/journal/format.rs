//! The `.tlog` file: the only module that knows its bytes, and the only user of `bincode`.
//!
//! ```text
//! file   = "TIDELOCK" "TLOG" version:u32 record*
//! record = length:u32 length-check:u32 entries check:u64       (numbers little-endian)
//! ```
//!
//! A check is XXH3 seeded with the previous record's, so a record that is moved or missing shows.
//! The length has a check of its own, which tells a damaged file from one that was cut short.
//!
//! In format 1, one recorder wrote all inputs in their order. In format 2, each federation has its
//! own, so a record holds the entries of one federation, or of none, and starts with its clock.
//! The entries of one federation are in order, and so are the calls of one session.

use super::RecordingError;
use crate::Limits;
use std::io::{self, Read, Write};
use xxhash_rust::xxh3::xxh3_64_with_seed;

const MAGIC: &[u8; 12] = b"TIDELOCKTLOG";
/// The most that one entry may claim to hold.
const ENTRY_LIMIT: usize = 1 << 31;

/// A version of the format.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Format {
    V1 = 1,
    V2 = 2,
}

/// One input to the RTI, or a mark. Byte strings are protobuf messages of the contract.
///
/// Stored files depend on the order of the variants and their fields: only append variants.
#[derive(Debug, bincode::Encode, bincode::BorrowDecode)]
pub(crate) enum Entry<'a> {
    /// One of the RTI's limits, by name.
    Limit(&'a str, u64),
    /// The wall clock, in microseconds.
    Clock(u64),
    /// Format 1 only: in format 2, a session opens with its first call.
    Open(u64),
    /// By a session's number. In format 2, only a call that a federation took.
    Call(u64, &'a [u8]),
    /// Format 1 only.
    HangUp(u64),
    Close(u64),
    /// Format 1 only.
    Create(&'a [u8]),
    Destroy(&'a str),
    Excuse(&'a str, &'a str),
    Control(&'a [u8]),
    /// Format 1 only: the paced grants of all federations.
    GrantDue,
    /// The run is over: a federation's name and digest.
    End(&'a str, &'a str),

    // The rest are from format 2 on.
    /// A federation was created, to run under this version of the rules.
    Created {
        rules: u32,
        is_transient: bool,
        definition: &'a [u8],
    },
    /// A call that no federation took, with the listing or the refusal that it got.
    Answered {
        session: u64,
        call: &'a [u8],
        listing: Option<&'a [u8]>,
        refusal: Option<(i32, &'a str)>,
    },
    /// The paced grants of one federation.
    GrantDueIn(&'a str),
    /// More callbacks waited for a session than the limit allows.
    Overflow(u64),
    /// A federation was ended by a cause that its inputs do not show.
    Fail(&'a str, &'a str),
}

impl Entry<'_> {
    pub fn append_to(&self, entries: &mut Vec<u8>) -> io::Result<()> {
        let config = bincode::config::standard();
        bincode::encode_into_std_write(self, entries, config).map(drop).map_err(io::Error::other)
    }
}

/// The limits that change what the core does, by their stored names.
pub(super) fn stored_limits(limits: &mut Limits) -> [(&'static str, &mut usize); 9] {
    [
        ("message_bytes", &mut limits.message_bytes),
        ("queued_bytes", &mut limits.queued_bytes),
        ("module_bytes", &mut limits.module_bytes),
        ("predicate_bytes", &mut limits.predicate_bytes),
        ("watches", &mut limits.watches),
        ("objects", &mut limits.objects),
        ("regions", &mut limits.regions),
        ("federates", &mut limits.federates),
        ("federations", &mut limits.federations),
    ]
}

pub(super) const MICROSTEPS: &str = "microsteps";

fn length_check(length: u32, seed: u64) -> u32 {
    xxh3_64_with_seed(&length.to_le_bytes(), seed) as u32
}

pub(super) struct Writer {
    output: Box<dyn Write + Send>,
    check: u64,
}

impl Writer {
    pub fn new(mut output: Box<dyn Write + Send>, mut limits: Limits) -> io::Result<Self> {
        output.write_all(&[&MAGIC[..], &(Format::V2 as u32).to_le_bytes()].concat())?;
        let mut entries = Vec::new();
        Entry::Limit(MICROSTEPS, limits.microsteps.into()).append_to(&mut entries)?;
        for (name, value) in stored_limits(&mut limits) {
            Entry::Limit(name, *value as u64).append_to(&mut entries)?;
        }
        let mut writer = Self { output, check: 0 };
        writer.write_record(&entries)?;
        Ok(writer)
    }

    pub fn write_record(&mut self, entries: &[u8]) -> io::Result<()> {
        let length = u32::try_from(entries.len()).map_err(io::Error::other)?;
        let head = [length.to_le_bytes(), length_check(length, self.check).to_le_bytes()];
        self.check = xxh3_64_with_seed(entries, self.check);
        let record = [head.as_flattened(), entries, &self.check.to_le_bytes()].concat();
        self.output.write_all(&record)?;
        self.output.flush()
    }
}

pub(super) struct Reader<R> {
    input: R,
    pub format: Format,
    /// Where the current record starts, and where the next one does.
    record: std::ops::Range<u64>,
    entries: Vec<u8>,
    position: usize,
    check: u64,
}

impl<R: Read> Reader<R> {
    pub fn new(mut input: R) -> Result<Self, RecordingError> {
        let head = read_up_to(&mut input, 16)?;
        let Some(Ok(version)) = head.strip_prefix(MAGIC).map(<[u8; 4]>::try_from) else {
            return Err(RecordingError::NotARecording);
        };
        let format = match u32::from_le_bytes(version) {
            1 => Format::V1,
            2 => Format::V2,
            version => return Err(RecordingError::UnknownVersion { version }),
        };
        Ok(Self { input, format, record: 0..16, entries: Vec::new(), position: 0, check: 0 })
    }

    /// The offset just after the last whole record that was read.
    pub fn offset(&self) -> u64 {
        self.record.end
    }

    /// The error for an entry of the current record that makes no sense.
    pub fn damage(&self) -> RecordingError {
        RecordingError::Damaged { offset: self.record.start }
    }

    /// The next entry, or `None` after the last whole record.
    pub fn next(&mut self) -> Result<Option<Entry<'_>>, RecordingError> {
        while self.position == self.entries.len() {
            if !self.read_record()? {
                return Ok(None);
            }
        }
        let config = bincode::config::standard().with_limit::<ENTRY_LIMIT>();
        let (entry, length) =
            bincode::borrow_decode_from_slice(&self.entries[self.position..], config)
                .map_err(|_| self.damage())?;
        self.position += length;
        Ok(Some(entry))
    }

    fn read_record(&mut self) -> Result<bool, RecordingError> {
        let damaged = RecordingError::Damaged { offset: self.record.end };
        let head = read_up_to(&mut self.input, 8)?;
        let &[length, check] = head.as_chunks::<4>().0 else { return Ok(false) };
        let length = u32::from_le_bytes(length);
        if u32::from_le_bytes(check) != length_check(length, self.check) {
            return Err(damaged);
        }
        let mut entries = read_up_to(&mut self.input, u64::from(length) + 8)?;
        let Some(check) = entries.get(length as usize..).filter(|check| check.len() == 8) else {
            return Ok(false);
        };
        self.check = xxh3_64_with_seed(&entries[..length as usize], self.check);
        if check != self.check.to_le_bytes() {
            return Err(damaged);
        }
        entries.truncate(length as usize);
        (self.entries, self.position) = (entries, 0);
        self.record = self.record.end..self.record.end + u64::from(length) + 16;
        Ok(true)
    }
}

/// Grows with what is really there, so that a length in the file cannot claim memory.
fn read_up_to(input: &mut impl Read, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}
