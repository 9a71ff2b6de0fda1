//! A watcher's side of Remote Predicate Evaluation.

use super::member::Member;
use super::{Client, Question};
use crate::envelope::When;
use crate::error::refuse;
use crate::{ClassKind, Result, Watch, WatchId};
use std::collections::{BTreeMap, BTreeSet};
use tidelock_proto::support::suggestion;
use tidelock_proto::v1::{self, call::Service, watch::Trigger};

#[derive(Debug, Default)]
pub(crate) struct Watches {
    started: u32,
    /// The live ones, with the names of their parameters.
    live: BTreeMap<WatchId, Vec<String>>,
    /// Cancelled ones stay, since their last samples may be on the way.
    periodic: BTreeSet<WatchId>,
    /// Whether another's sample comes as overheard, with its watcher, and not as a sample.
    tells_whose_samples: bool,
}

/// Asks for a watch, which is live once the RTI has checked it.
pub fn start(client: &mut Client, Watch { class, mut call }: Watch) -> Result<WatchId> {
    let Client { member, watches, .. } = client;
    call.object_class = member.classes.find(Some(ClassKind::Object), &class)?.handle;
    call.time = member.stamp(When::Earliest, "a watch")?;
    watches.started = watches.started.saturating_add(1);
    call.id = watches.started;
    let (watch, names) = (WatchId(call.id), call.parameters.keys().cloned().collect());
    if let Some(Trigger::Period(_)) = call.trigger {
        watches.periodic.insert(watch);
    }
    client.ask(Service::Watch(call), Question::Watch(watch, names))?;
    Ok(watch)
}

impl Watches {
    pub fn is_periodic(&self, watch: WatchId) -> bool {
        self.periodic.contains(&watch)
    }

    pub fn is_live(&self, watch: WatchId) -> bool {
        self.live.contains_key(&watch)
    }

    pub fn tell_whose_samples(&mut self) {
        self.tells_whose_samples = true;
    }

    pub fn tells_whose_samples(&self) -> bool {
        self.tells_whose_samples
    }

    pub fn accepted(&mut self, watch: WatchId, parameters: Vec<String>) {
        self.live.insert(watch, parameters);
    }

    pub fn change(
        &self,
        member: &mut Member,
        watch: WatchId,
        parameters: &[(&str, f64)],
    ) -> Result<()> {
        let (who, names) = (&member.name, self.parameters(member, watch)?);
        for &(name, value) in parameters {
            if !names.iter().any(|known| known == name) {
                let cure = suggestion(name, names.iter().map(String::as_str));
                refuse!(InvalidPredicate, "{who}'s predicate has no parameter `{name}`; {cure}");
            }
            if value.is_nan() {
                refuse!(InvalidPredicate, "{who} cannot set ${name} to NaN: it must be a number");
            }
        }
        let parameters = parameters.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
        let time = member.stamp(When::Earliest, "a change to a watch")?;
        let call = v1::ChangeWatch { id: watch.0, parameters, time };
        member.queue(Service::ChangeWatch(call)).map(drop)
    }

    pub fn cancel(&mut self, member: &mut Member, watch: WatchId) -> Result<()> {
        self.parameters(member, watch)?;
        let time = member.stamp(When::Earliest, "a cancellation")?;
        member.queue(Service::CancelWatch(v1::CancelWatch { id: watch.0, time }))?;
        self.live.remove(&watch);
        Ok(())
    }

    fn parameters(&self, member: &Member, watch: WatchId) -> Result<&[String]> {
        let Some(names) = self.live.get(&watch) else {
            let who = &member.name;
            refuse!(WatchNotKnown, "{who} has already cancelled that watch, or never started it");
        };
        Ok(names)
    }
}
