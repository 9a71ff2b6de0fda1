//! Reads the files that hold tokens, keys and certificates.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

const LARGEST_FILE: u64 = 4 << 20;

/// Reads a certificate or a key for TLS. The error is a sentence for the user.
pub fn read_pem(path: &Path) -> Result<Vec<u8>, String> {
    let name = shown(path);
    let text = read_ascii(path).map_err(|error| format!("cannot read {name}: {error}"))?;
    if !text.contains("-----BEGIN ") {
        return Err(format!("{name} is no PEM file: it has no line that starts with -----BEGIN"));
    }
    Ok(text.into_bytes())
}

/// A path for an error, which must not repeat a key or token that was given in its place.
pub(crate) fn shown(path: &Path) -> String {
    let name = path.display().to_string();
    let is_secret = name.contains("-----BEGIN ")
        || name.starts_with(crate::token::FEDERATE_PREFIX)
        || (name.len() == 64 && name.bytes().all(|it| it.is_ascii_hexdigit()));
    if is_secret { "what looks like a secret, and not like its file's path".into() } else { name }
}

/// Reads a small file of ASCII. Editors add byte order marks, and PowerShell's `>` writes UTF-16.
pub(crate) fn read_ascii(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(LARGEST_FILE).read_to_end(&mut bytes)?;
    Ok(match &bytes[..] {
        [0xff, 0xfe, rest @ ..] | [0xfe, 0xff, rest @ ..] => {
            String::from_utf8_lossy(rest).replace('\0', "")
        }
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    })
}
