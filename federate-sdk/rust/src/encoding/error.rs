//! The error of both directions.

use super::layout::Layout;
use serde::{de, ser};
use std::fmt::{self, Display};

/// A value that does not fit its data type, or bytes that do not hold one.
/// The text names the field, the type and the cure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EncodingError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    cause: String,
    path: String,
    data_type: Option<String>,
    is_unknown_field: bool,
}

impl EncodingError {
    #[cold]
    pub(super) fn new(cause: impl Display) -> Self {
        let (cause, path) = (cause.to_string(), String::new());
        Self(Box::new(Details { cause, path, data_type: None, is_unknown_field: false }))
    }

    /// Whether the fault is a name that a class has no attribute or parameter for.
    #[doc(hidden)]
    pub fn is_unknown_field(&self) -> bool {
        self.0.is_unknown_field
    }

    pub(super) fn of_unknown_field(mut self) -> Self {
        self.0.is_unknown_field = true;
        self
    }

    /// Names the type at fault, unless one inside it is named already.
    #[cold]
    pub(super) fn of(mut self, layout: &Layout) -> Self {
        self.0.data_type.get_or_insert_with(|| layout.name.clone());
        self
    }

    /// Puts a class, field or member before the path.
    #[cold]
    #[doc(hidden)]
    pub fn within(mut self, name: &str) -> Self {
        let path = &self.0.path;
        let dot = if path.is_empty() || path.starts_with('[') { "" } else { "." };
        self.0.path = format!("{name}{dot}{path}");
        self
    }

    #[cold]
    pub(super) fn at_index(self, index: usize) -> Self {
        self.within(&format!("[{index}]"))
    }
}

impl Display for EncodingError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { cause, path, data_type, .. } = &*self.0;
        match (path.as_str(), data_type.as_deref().unwrap_or("")) {
            ("", "") => write!(formatter, "{cause}"),
            (name, "") | ("", name) => write!(formatter, "{name}: {cause}"),
            (path, data_type) => write!(formatter, "{path} ({data_type}): {cause}"),
        }
    }
}

impl std::error::Error for EncodingError {}

impl ser::Error for EncodingError {
    fn custom<T: Display>(cause: T) -> Self {
        Self::new(cause)
    }
}

impl de::Error for EncodingError {
    fn custom<T: Display>(cause: T) -> Self {
        Self::new(cause)
    }

    fn invalid_type(found: de::Unexpected<'_>, wanted: &dyn de::Expected) -> Self {
        Self::new(format_args!("the value is {found}, not {wanted}; change the Rust type to match"))
    }

    fn invalid_value(found: de::Unexpected<'_>, wanted: &dyn de::Expected) -> Self {
        Self::new(format_args!("{found} does not fit {wanted}; use a Rust type that holds it"))
    }

    fn missing_field(field: &'static str) -> Self {
        Self::new(format_args!(
            "there is no value for `{field}`; check its name, or make it an Option"
        ))
    }
}
