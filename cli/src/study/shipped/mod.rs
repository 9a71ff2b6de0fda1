//! The studies that are inside the binary.

use tidelock_proto::support::suggestion;

/// Each one's name and file, in the order of `tidelock list`.
const STUDIES: &[(&str, &str)] = &[
    ("two-tanks-periods", include_str!("two-tanks-periods.toml")),
    ("two-tanks-spill", include_str!("two-tanks-spill.toml")),
    ("service-wait", include_str!("service-wait.toml")),
    ("alcohol-gain", include_str!("alcohol-gain.toml")),
    ("theme-park-maps", include_str!("theme-park-maps.toml")),
    ("ishigami", include_str!("ishigami.toml")),
];

pub fn names() -> impl Iterator<Item = &'static str> {
    STUDIES.iter().map(|study| study.0)
}

pub fn text(name: &str) -> Result<&'static str, String> {
    let text = STUDIES.iter().find(|study| study.0 == name).map(|study| study.1);
    text.ok_or_else(|| format!("no study named `{name}` is shipped; {}", suggestion(name, names())))
}
