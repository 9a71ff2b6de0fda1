//! The numbers that a watcher gives with a watch.

use crate::core::time::Tag;
use crate::core::{Caller, Outcome, Refusal, TimeValue, refuse};
use std::collections::BTreeMap;
use tidelock_proto::support::{Exact, suggestion};
use tidelock_proto::v1::Piece;

/// The values of a new watch's parameters, by index.
pub(in crate::core) fn first(
    caller: Caller<'_>,
    names: &[String],
    given: &BTreeMap<String, f64>,
) -> Result<Vec<f64>, Refusal> {
    let mut values = vec![0.0; names.len()];
    set(caller, names, given, &mut values)?;
    if let Some(unset) = names.iter().find(|name| !given.contains_key(*name)) {
        refuse!(InvalidPredicate, "{caller}'s predicate uses ${unset}; give that a value");
    }
    Ok(values)
}

pub(in crate::core) fn set(
    caller: Caller<'_>,
    names: &[String],
    given: &BTreeMap<String, f64>,
    values: &mut [f64],
) -> Outcome {
    for (name, &value) in given {
        let Some(at) = names.iter().position(|known| known == name) else {
            let cure = suggestion(name, names.iter().map(String::as_str));
            refuse!(InvalidPredicate, "{caller}'s predicate has no parameter `{name}`; {cure}");
        };
        if value.is_nan() {
            refuse!(InvalidPredicate, "{caller} cannot set ${name} to NaN: it must be a number");
        }
        values[at] = value;
    }
    Ok(())
}

pub(in crate::core) fn tolerance(caller: Caller<'_>, given: Option<f64>) -> Result<f64, Refusal> {
    let tolerance = given.unwrap_or(Piece::DEFAULT_TOLERANCE);
    if !(tolerance > 0.0 && tolerance.is_finite()) {
        refuse!(
            InvalidCall,
            "{caller} cannot watch with tolerance {}: it must be finite and above 0",
            Exact(tolerance)
        );
    }
    Ok(tolerance)
}

/// The tag for a watch's next message, which never overtakes its `last`.
pub(in crate::core) fn next_tag(
    caller: Caller<'_>,
    time: Option<TimeValue>,
    last: Option<Tag>,
) -> Result<Option<Tag>, Refusal> {
    let timekeeper = &caller.state.time;
    Ok(match timekeeper.send_tag(caller, time, "a change to a watch")? {
        None if last.is_some() => timekeeper.tag_after(caller.handle, last),
        tag => tag.max(last),
    })
}
