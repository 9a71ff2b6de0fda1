//! From a file's bytes to text that is safe to give the XML parser.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::borrow::Cow;

const LARGEST: usize = 1 << 20;

/// Decodes by the byte-order mark, else by the XML declaration, else as UTF-8.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    if bytes.len() > LARGEST {
        return Err(format!("a picture may have {LARGEST} bytes at most; simplify it"));
    }
    let unmarked = match bytes {
        [0, _, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ => declared(bytes).unwrap_or(UTF_8),
    };
    match unmarked.decode(bytes) {
        (_, encoding, true) => {
            Err(format!("this is not {} text; save the picture as SVG in UTF-8", encoding.name()))
        }
        (text, ..) if text.contains("<!ENTITY") => {
            Err("XML entities are not expanded; write their text out".into())
        }
        (text, ..) => Ok(text),
    }
}

fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let first_tag = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(first_tag).ok()?.split_once("encoding")?;
    let label = rest.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding)
}
