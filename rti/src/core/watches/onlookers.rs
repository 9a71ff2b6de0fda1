//! Watches as others see them: in status, and through overheard notifications.

use super::{Watch, joint, watcher_of};
use crate::core::message::Body;
use crate::core::objects::handles_of;
use crate::core::time::Tag;
use crate::core::{FederateId, Federation, Outcome};
use tidelock_proto::v1::{self, delivery, watch_started::Trigger, watch_status};

const MOST_LISTED: usize = 100;

impl Federation {
    pub(in crate::core) fn overhear_watches(&mut self, id: FederateId) -> Outcome {
        self.watches.overhearers.insert(id);
        Ok(())
    }

    pub(super) fn copy_to_overhearers(
        &mut self,
        owner: FederateId,
        watch: u64,
        tag: Option<Tag>,
        notification: &v1::Notification,
    ) {
        let trigger = self.watches.live.get(&watch).and_then(|it| it.started.trigger.as_ref());
        if let Some(Trigger::Predicate(predicate)) = trigger {
            self.send_to_overhearers(owner, watch, tag, &predicate.text.clone(), notification);
        }
    }

    pub(super) fn send_to_overhearers(
        &mut self,
        sender: FederateId,
        watch: u64,
        tag: Option<Tag>,
        predicate: &str,
        notification: &v1::Notification,
    ) {
        let copy = |&overhearer| {
            let copy = delivery::Message::OverheardNotification(v1::OverheardNotification {
                notification: Some(notification.clone()),
                watcher: self.name_of(watcher_of(watch)).to_owned(),
                predicate: predicate.to_owned(),
            });
            Body::To(overhearer, copy.into())
        };
        let others = self.watches.overhearers.iter().filter(|&&it| it != watcher_of(watch));
        for body in others.map(copy).collect::<Vec<_>>() {
            self.send_body(sender, tag, body);
        }
    }

    /// Whether a periodic watch asks this owner for a sample at this time.
    pub(in crate::core) fn is_sampled_at(&self, owner: FederateId, time: f64) -> bool {
        self.watches.live.values().any(|watch| {
            matches!(watch.started.trigger, Some(Trigger::Period(period))
                if (time / period).round() * period == time)
                && self.publishers(&watch.coverage).contains(&owner)
        })
    }

    /// How many watches a member has, and the first of them.
    pub(in crate::core) fn watch_statuses(&self, id: FederateId) -> (u64, Vec<v1::WatchStatus>) {
        let watches = self.watches.live.range(handles_of(id)).map(|(_, watch)| watch);
        let watches = watches.filter(|watch| !joint::is_part(watch.started.watch as u32));
        let describe = |Watch { started, parameter_names, .. }: &Watch| v1::WatchStatus {
            id: started.watch as u32,
            object_class: self.model.class_name(started.object_class).to_owned(),
            object_name: started.object_name.clone(),
            trigger: match &started.trigger {
                Some(Trigger::Predicate(it)) => {
                    Some(watch_status::Trigger::Predicate(it.text.clone()))
                }
                Some(Trigger::Period(period)) => Some(watch_status::Trigger::Period(*period)),
                Some(Trigger::Trajectory(it)) => {
                    let attributes = it.inputs.iter().map(|it| self.input_name(it)).collect();
                    Some(watch_status::Trigger::Trajectory(watch_status::Trajectory { attributes }))
                }
                _ => None,
            },
            parameters: parameter_names.iter().cloned().zip(started.parameters.clone()).collect(),
        };
        let count = watches.clone().count() + self.joint_statuses(id).count();
        let all = watches.map(describe).chain(self.joint_statuses(id).cloned());
        (count as u64, all.take(MOST_LISTED).collect())
    }
}
