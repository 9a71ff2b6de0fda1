//! Finds what is shipped by the names that users type.

use tidelock_federates::{Entry, Shipped, federations, general_federates};
use tidelock_proto::support::suggestion;

pub fn federation(name: &str) -> Result<&'static Shipped, String> {
    federations().iter().find(|it| it.name == name).ok_or_else(|| {
        let cure = suggestion(name, federations().iter().map(|it| it.name));
        format!("no federation named `{name}` is shipped; {cure}")
    })
}

/// A federate that fits any federation.
pub fn general(name: &str) -> Option<&'static Entry> {
    general_federates().iter().find(|it| it.name == name)
}

/// Finds `FEDERATION/FEDERATE`, or an unambiguous `FEDERATE`.
pub fn entry(name: &str) -> Result<&'static Entry, String> {
    if let Some(entry) = general(name) {
        return Ok(entry);
    }
    let (shipped, name) = home(name)?;
    let entries = || shipped.federates.iter().chain(general_federates());
    entries().find(|it| it.name == name).ok_or_else(|| {
        let cure = suggestion(name, entries().map(|it| it.name));
        format!("{} has no federate `{name}`; {cure}", shipped.name)
    })
}

/// The federation that a federate or a numbered copy of it belongs to, and its name there.
pub fn home(name: &str) -> Result<(&'static Shipped, &str), String> {
    if let Some((federation_name, name)) = name.split_once('/') {
        return Ok((federation(federation_name)?, name));
    }
    let original = name.rsplit_once('-').filter(|it| it.1.parse::<usize>().is_ok()).map(|it| it.0);
    let is_it = |entry: &Entry| entry.name == name || Some(entry.name) == original;
    let homes: Vec<_> = federations().iter().filter(|it| it.federates.iter().any(is_it)).collect();
    match homes[..] {
        [home] => Ok((home, name)),
        [] => {
            let known = federations().iter().flat_map(|it| it.federates).chain(general_federates());
            let cure = suggestion(name, known.map(|it| it.name));
            Err(format!("no federate named `{name}` is shipped; {cure}"))
        }
        _ => {
            let names: Vec<_> = homes.iter().map(|it| format!("`{}/{name}`", it.name)).collect();
            Err(format!("several federations have a `{name}`; write {}", names.join(" or ")))
        }
    }
}
