//! The cure for a misspelt name.

/// Longer names are not compared, since the cost grows with the product of the lengths.
const LONGEST_COMPARED: usize = 128;
const MOST_LISTED: usize = 12;

/// The end of an error sentence about an unknown name: the nearest known name if one is close,
/// and otherwise the first few.
///
/// ```
/// let cure = tidelock_proto::support::suggestion("perod", ["end", "period"]);
/// assert_eq!(cure, "did you mean `period`?");
/// ```
pub fn suggestion<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    match nearest(unknown, known.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None if known.is_empty() => "there are none".to_owned(),
        None => {
            let listed: Vec<_> =
                known.iter().take(MOST_LISTED).map(|name| format!("`{name}`")).collect();
            let more = if known.len() > MOST_LISTED { ", ..." } else { "" };
            format!("the choices are {}{more}", listed.join(", "))
        }
    }
}

/// The known name that an unknown one is most like, if one is close.
pub fn nearest<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let wanted = unknown.to_lowercase();
    let (distance, name) = known
        .into_iter()
        .filter(|name| name.len().max(wanted.len()) <= LONGEST_COMPARED)
        .map(|name| (strsim::osa_distance(&wanted, &name.to_lowercase()), name))
        .min()?;
    (distance <= 1 + wanted.chars().count() / 3).then_some(name)
}
