//! Counts what a large frame holds before it is decoded.
//!
//! An empty message is two bytes on the wire and up to hundreds in memory, at any depth. Only the
//! contract's descriptor tells a nested message from a value's bytes.

use prost::Message;
use prost::encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field};
use prost_types::{DescriptorProto, FileDescriptorSet};
use std::collections::BTreeMap;
use std::sync::LazyLock;
use tidelock_proto::DESCRIPTOR;
use tonic::Status;

const MOST_ENTRIES: usize = 1 << 20;
/// Where the decoder gives up too.
const DEEPEST: usize = 100;

/// For each message by its full name, the type of each field by its number.
type Schema = BTreeMap<String, BTreeMap<u32, String>>;

static SCHEMA: LazyLock<Schema> = LazyLock::new(|| {
    let mut schema = Schema::new();
    for file in FileDescriptorSet::decode(DESCRIPTOR).unwrap_or_default().file {
        describe(&format!(".{}", file.package()), &file.message_type, &mut schema);
    }
    schema
});

fn describe(scope: &str, messages: &[DescriptorProto], schema: &mut Schema) {
    for message in messages {
        let name = format!("{scope}.{}", message.name());
        describe(&name, &message.nested_type, schema);
        let fields = message.field.iter().map(|it| (it.number() as u32, it.type_name().to_owned()));
        schema.insert(name, fields.collect());
    }
}

pub(super) fn check(frame: &[u8]) -> Result<(), Status> {
    let mut entries = 0;
    if frame.len() > 2 * MOST_ENTRIES {
        count(frame, ".tidelock.v1.CallFrame", 0, &mut entries);
    }
    if entries > MOST_ENTRIES {
        return Err(Status::resource_exhausted(format!(
            "a frame holds more than {MOST_ENTRIES} calls, values and other entries; split it"
        )));
    }
    Ok(())
}

/// Stops at the limit, or at malformed bytes, where the decoder will stop as well.
fn count(mut bytes: &[u8], message: &str, depth: usize, entries: &mut usize) -> Option<()> {
    let fields = SCHEMA.get(message).filter(|_| depth <= DEEPEST)?;
    while *entries <= MOST_ENTRIES && !bytes.is_empty() {
        let (number, kind) = decode_key(&mut bytes).ok()?;
        if kind != WireType::LengthDelimited {
            skip_field(kind, number, &mut bytes, DecodeContext::default()).ok()?;
            continue;
        }
        let length = usize::try_from(decode_varint(&mut bytes).ok()?).ok()?;
        let content = bytes.split_off(..length)?;
        *entries += 1;
        if let Some(inner) = fields.get(&number) {
            count(content, inner, depth + 1, entries);
        }
    }
    Some(())
}
