//! Dimensions, and the ranges that regions have on them.

use crate::support::{Exact, suggestion};
use crate::v1::{Dimension, Range};
use crate::{Model, NameError};

impl Model {
    /// The dimension with this handle.
    pub fn dimension(&self, handle: u32) -> Option<&Dimension> {
        self.source().dimensions.get(handle.checked_sub(1)? as usize)
    }

    /// Finds a dimension by its name.
    pub fn find_dimension(&self, name: &str) -> Result<&Dimension, NameError> {
        let all = &self.source().dimensions;
        all.iter().find(|it| it.name == name).ok_or_else(|| {
            let cure = suggestion(name, all.iter().map(|it| it.name.as_str()));
            NameError(format!("the object model has no dimension `{name}`; {cure}"))
        })
    }
}

impl Dimension {
    /// Why a range cannot lie on this dimension, if it cannot.
    #[doc(hidden)]
    pub fn objection(&self, &Range { lower, upper, .. }: &Range) -> Option<String> {
        let bound = self.upper_bound as f64;
        let cure = if lower.is_nan() || upper.is_nan() || lower > upper {
            "give two numbers, the lower first".to_owned()
        } else if bound > 0.0 && (lower < 0.0 || upper > bound) {
            format!("keep it between 0 and the upper bound, {bound}")
        } else {
            return None;
        };
        Some(format!("{} to {} is no range of {}; {cure}", Exact(lower), Exact(upper), self.name))
    }
}
