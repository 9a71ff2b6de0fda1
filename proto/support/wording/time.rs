//! How both sides word errors about logical time.

use std::fmt;

/// Shows a time with every digit that matters, and no more: `5`, `0.30000000000000004`, `1e300`.
#[derive(Clone, Copy, Debug)]
pub struct Exact(pub f64);

impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{:?}", self.0);
        formatter.write_str(text.strip_suffix(".0").unwrap_or(&text))
    }
}

/// Why a regulating federate at `time` may not send for a time before `earliest`, which is `None`
/// once it has closed the final time.
pub fn too_early(time: f64, lookahead: f64, earliest: Option<f64>) -> String {
    let Some(earliest) = earliest else {
        return "it has finished with the final time, so it can send nothing timestamped".into();
    };
    let place = format!("it is at {} with lookahead {}", Exact(time), Exact(lookahead));
    if earliest == time + lookahead {
        format!("{place}, so the earliest time is {}", Exact(earliest))
    } else if earliest == time.next_up() {
        format!(
            "{place}, but its last request closed that time; send for a later one, or advance \
             with an `available` request (TARA or NERA)"
        )
    } else {
        format!(
            "{place}, but a pending request or an earlier lookahead makes the earliest time {}",
            Exact(earliest)
        )
    }
}
