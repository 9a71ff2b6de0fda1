//! The secrets that open an RTI.

use crate::support::secret::{read_ascii, shown};
use ring::hmac;
use ring::rand::{SecureRandom, SystemRandom};
use std::ops::RangeInclusive;
use std::path::Path;
use std::{env, fmt};

/// The longest has room for a federate's token with two names of 256 bytes.
const LENGTHS: RangeInclusive<usize> = 16..=2048;
/// Starts a federate's token, which goes on `FEDERATION.NAME.HMAC`, each in hexadecimal.
pub(crate) const FEDERATE_PREFIX: &str = "tidelock1.";

/// A secret that opens an RTI. Printing it shows nothing of it.
#[derive(Clone)]
pub struct Token(String);

/// Why there is no token. It never quotes the secret.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct TokenError(String);

/// One federate's place in one federation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Seat {
    /// The federation's name.
    pub federation: String,
    /// The federate's name.
    pub federate: String,
}

impl Token {
    /// Takes 16 to 2,048 visible ASCII characters. White space around them is dropped.
    pub fn new(text: &str) -> Result<Self, TokenError> {
        Self::parse(text, "the text")
    }

    /// Makes one from 256 of the system's random bits.
    pub fn generate() -> Result<Self, TokenError> {
        let mut bytes = [0; 32];
        let filled = SystemRandom::new().fill(&mut bytes);
        filled.map_err(|_| TokenError("the system gives no random numbers".into()))?;
        Ok(Self(to_hex(&bytes)))
    }

    /// Reads a file that holds just the token.
    pub fn read(path: &Path) -> Result<Self, TokenError> {
        let name = shown(path);
        let text = read_ascii(path)
            .map_err(|error| TokenError(format!("cannot read the token in {name}: {error}")))?;
        Self::parse(&text, &name)
    }

    /// Reads this environment variable, or else the file that `VARIABLE_FILE` names.
    #[doc(hidden)]
    pub fn from_environment(variable: &str) -> Result<Option<Self>, TokenError> {
        let value = |name: &str| env::var_os(name).filter(|it| !it.is_empty());
        match value(variable) {
            Some(text) => Self::parse(&text.to_string_lossy(), variable).map(Some),
            None => {
                value(&format!("{variable}_FILE")).map(|it| Self::read(it.as_ref())).transpose()
            }
        }
    }

    /// From an RTI's token, derives one that is good for one name in one federation.
    pub fn for_federate(&self, federation: &str, federate: &str) -> Self {
        let [federation, federate] = [federation, federate].map(|it| to_hex(it.as_bytes()));
        let claim = format!("{FEDERATE_PREFIX}{federation}.{federate}");
        let signature = hmac::sign(&self.key(), claim.as_bytes());
        Self(format!("{claim}.{}", to_hex(signature.as_ref())))
    }

    /// The seat that this token says it is for. Compare it with
    /// [`for_federate`](Self::for_federate) to learn whether that is true.
    #[doc(hidden)]
    pub fn claimed_seat(&self) -> Option<Seat> {
        let mut parts = self.0.strip_prefix(FEDERATE_PREFIX)?.split('.').map(from_hex);
        Some(Seat { federation: parts.next()??, federate: parts.next()?? })
    }

    /// The secret itself.
    pub fn reveal(&self) -> &str {
        &self.0
    }

    fn parse(text: &str, source: &str) -> Result<Self, TokenError> {
        let text = text.trim();
        if LENGTHS.contains(&text.len()) && text.bytes().all(|it| it.is_ascii_graphic()) {
            return Ok(Self(text.to_owned()));
        }
        let (least, most) = LENGTHS.into_inner();
        Err(TokenError(format!(
            "{source} holds no token, which is {least} to {most} ASCII characters with no spaces; \
             make one with `tidelock token`"
        )))
    }

    fn key(&self) -> hmac::Key {
        hmac::Key::new(hmac::HMAC_SHA256, self.0.as_bytes())
    }
}

/// Its duration tells nothing of where two tokens differ.
impl PartialEq for Token {
    fn eq(&self, other: &Self) -> bool {
        let key = self.key();
        let ours = hmac::sign(&key, self.0.as_bytes());
        hmac::verify(&key, other.0.as_bytes(), ours.as_ref()).is_ok()
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Token").finish_non_exhaustive()
    }
}

fn to_hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn from_hex(text: &str) -> Option<String> {
    let byte = |at| u8::from_str_radix(text.get(at..at + 2)?, 16).ok();
    String::from_utf8((0..text.len()).step_by(2).map(byte).collect::<Option<_>>()?).ok()
}
