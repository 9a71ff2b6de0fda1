//! Protobuf on gRPC, with two guards on the memory that a peer's bytes can take.

use bytes::{Buf, BufMut, Bytes};
use prost::Message;
use prost::encoding::{DecodeContext, decode_key, skip_field};
use std::marker::PhantomData;
use tonic::Status;
use tonic::codec::{self, DecodeBuf, EncodeBuf};
use tonic_prost::ProstEncoder;

/// An empty call is two bytes on the wire, and hundreds once decoded.
const MOST_IN_A_FRAME: usize = 1 << 20;

pub(crate) struct Codec<T, U>(PhantomData<(T, U)>);

impl<T, U> Default for Codec<T, U> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<T: Message + 'static, U: Message + Default + 'static> codec::Codec for Codec<T, U> {
    type Encode = T;
    type Decode = U;
    type Encoder = ProstEncoder<T>;
    type Decoder = Self;

    fn encoder(&mut self) -> Self::Encoder {
        ProstEncoder::new(codec::BufferSettings::default())
    }

    fn decoder(&mut self) -> Self {
        Self::default()
    }
}

impl<T, U: Message + Default> codec::Decoder for Codec<T, U> {
    type Item = U;
    type Error = Status;

    fn decode(&mut self, buffer: &mut DecodeBuf<'_>) -> Result<Option<U>, Status> {
        decode(&buffer.copy_to_bytes(buffer.remaining())).map(Some)
    }
}

/// Carries frames as their bytes, so that keeping one for a resumption costs no copy.
#[derive(Clone, Copy, Debug)]
pub struct FrameCodec;

impl codec::Codec for FrameCodec {
    type Encode = Bytes;
    type Decode = Bytes;
    type Encoder = Self;
    type Decoder = Self;

    fn encoder(&mut self) -> Self {
        Self
    }

    fn decoder(&mut self) -> Self {
        Self
    }
}

impl codec::Encoder for FrameCodec {
    type Item = Bytes;
    type Error = Status;

    fn encode(&mut self, frame: Bytes, buffer: &mut EncodeBuf<'_>) -> Result<(), Status> {
        buffer.put_slice(&frame);
        Ok(())
    }
}

impl codec::Decoder for FrameCodec {
    type Item = Bytes;
    type Error = Status;

    fn decode(&mut self, buffer: &mut DecodeBuf<'_>) -> Result<Option<Bytes>, Status> {
        Ok(Some(buffer.copy_to_bytes(buffer.remaining())))
    }
}

/// Decodes a message. Each value is copied, since one that is queued must not keep its whole frame.
pub fn decode<T: Message + Default>(bytes: &[u8]) -> Result<T, Status> {
    if has_too_many_fields(bytes) {
        let why = format!("a frame holds more than {MOST_IN_A_FRAME} entries; split it");
        return Err(Status::resource_exhausted(why));
    }
    T::decode(bytes).map_err(|error| Status::invalid_argument(error.to_string()))
}

fn has_too_many_fields(mut bytes: &[u8]) -> bool {
    bytes.len() > 2 * MOST_IN_A_FRAME
        && (0..=MOST_IN_A_FRAME).all(|_| {
            let key = decode_key(&mut bytes);
            key.and_then(|(tag, kind)| skip_field(kind, tag, &mut bytes, DecodeContext::default()))
                .is_ok()
        })
}
