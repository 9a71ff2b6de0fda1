//! What a solver shows of its solution.

use crate::{Object, Result};
use tidelock_proto::v1::{FieldValue, predicate::Input};

/// The values of a solver's objects, from the present up to the end of its step.
///
/// Looking must change nothing, and one time must give the same values until the next event.
pub trait Path {
    /// The ends of the smooth stretch that goes on from `time`: as a rule, the solver's step. If
    /// the path is known no further, the stretch ends at `time`.
    fn span(&self, object: &Object, time: f64) -> (f64, f64);

    /// All of an object's attributes at a time. [`Object::encode`] makes them.
    fn values(&mut self, object: &Object, time: f64) -> Result<Vec<FieldValue>>;

    /// The numbers that a watch reads, just as a watcher would decode them, or why there are none.
    #[doc(hidden)]
    fn read(&mut self, object: &Object, inputs: &[Input], time: f64) -> Result<Vec<f64>, String> {
        let values = self.values(object, time).map_err(|error| error.to_string())?;
        let number = |input: &Input| {
            let value = values.iter().find(|it| it.field == input.attribute);
            let (value, codec) = value
                .zip(object.class().codec.field(input.attribute))
                .ok_or_else(|| lacks_a_value(object))?;
            codec.number(&value.value, &input.path).map_err(|error| error.to_string())
        };
        inputs.iter().map(number).collect()
    }

    /// Whether anything changes between events.
    #[doc(hidden)]
    fn moves(&self) -> bool {
        true
    }

    /// The degree of the solver's polynomials, so that a plain state needs one piece a step.
    #[doc(hidden)]
    fn degree(&self) -> usize {
        5
    }
}

/// Why a watch is declined that reads an attribute which an object's solver does not give.
pub fn lacks_a_value(object: &Object) -> String {
    format!("{} lacks a value that it reads; add that to its solver's attributes", object.name())
}
