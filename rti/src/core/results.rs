//! The results that federates report for a run.

use super::{Caller, Effects, Outcome, check_name, refuse};
use serde::de::IgnoredAny;
use std::collections::BTreeMap;

#[derive(Debug, Default)]
pub(super) struct Results {
    by_name: BTreeMap<String, Entry>,
    bytes: usize,
}

#[derive(Debug)]
struct Entry {
    reporter: String,
    json: String,
}

/// A result is set, and all of them then take so many bytes.
#[derive(Debug)]
pub(super) struct Change {
    name: String,
    entry: Box<Entry>,
    bytes: usize,
}

impl Results {
    pub fn check(
        &self,
        caller: Caller<'_>,
        name: String,
        json: String,
        effects: &mut Effects,
    ) -> Outcome {
        let reporter = caller.to_string();
        check_name("result", &name)?;
        if let Err(error) = serde_json::from_str::<IgnoredAny>(&json) {
            refuse!(InvalidCall, "{reporter} cannot report {name}: the value is not JSON: {error}");
        }
        let size = |json: &str| size_of::<[String; 3]>() + name.len() + reporter.len() + json.len();
        let replaced = match self.by_name.get(&name) {
            Some(Entry { reporter: other, .. }) if *other != reporter => refuse!(
                IllegalName,
                "{reporter} cannot report {name}: {other} already has; choose another name"
            ),
            Some(earlier) => size(&earlier.json),
            None => 0,
        };
        let bytes = self.bytes - replaced + size(&json);
        if bytes > caller.state.limits.message_bytes {
            refuse!(
                LimitExceeded,
                "{reporter} cannot report {name}: the results would take {bytes} bytes; write \
                 large ones to a file, or raise --max-message-bytes"
            );
        }
        effects.push(Change { name, entry: Entry { reporter, json }.into(), bytes });
        Ok(())
    }

    pub fn apply(&mut self, Change { name, entry, bytes }: Change) {
        self.bytes = bytes;
        self.by_name.insert(name, *entry);
    }

    /// Each result's JSON text.
    pub fn to_map(&self) -> BTreeMap<String, String> {
        self.by_name.iter().map(|(name, entry)| (name.clone(), entry.json.clone())).collect()
    }
}
