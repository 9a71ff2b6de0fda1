//! A number that a model shows to a federation.

use crate::erased::ErasedModel;

/// Which numbers a data type can hold.
#[derive(Clone, Copy)]
pub(crate) enum Numbers {
    Doubles,
    Singles,
    Integers,
    Booleans,
}

impl Numbers {
    /// A value as a receiver will decode it.
    pub fn round(self, exact: f64) -> f64 {
        match self {
            Self::Doubles => exact,
            Self::Singles => f64::from(exact as f32),
            // Adding zero turns -0 into 0.
            Self::Integers => exact.round() + 0.0,
            Self::Booleans => f64::from(exact != 0.0),
        }
    }

    pub fn relative_precision(self) -> f64 {
        if matches!(self, Self::Singles) { f32::EPSILON.into() } else { f64::EPSILON }
    }
}

/// One of a model's signals, rounded to an attribute's data type.
#[derive(Clone, Copy)]
pub(crate) struct Output {
    pub signal: usize,
    pub numbers: Numbers,
}

impl Output {
    pub fn read(self, model: &dyn ErasedModel) -> f64 {
        self.numbers.round(model.signal(self.signal))
    }
}
