//! Synchronization points.

use super::{FederateId, Federation, Outcome, check_name, refuse};
use std::collections::{BTreeMap, BTreeSet};
use tidelock_proto::v1::{self, callback::Kind};
use tidelock_proto::{START_LABEL, suggestion};

const MOST_POINTS: usize = 4096;
const LONGEST_TAG: usize = 65_536;

/// The points that are announced and not yet reached, by label.
#[derive(Debug, Default)]
pub(super) struct Points(BTreeMap<String, Point>);

#[derive(Debug)]
struct Point {
    announcement: v1::AnnounceSynchronizationPoint,
    includes_joiners: bool,
    awaited: BTreeSet<FederateId>,
    achieved: BTreeSet<FederateId>,
    failed: BTreeSet<FederateId>,
}

impl Points {
    /// Whether a federate has achieved a point that others have not.
    pub fn holds(&self, id: FederateId) -> bool {
        self.0.values().any(|point| point.achieved.contains(&id))
    }
}

impl Federation {
    pub(super) fn register_point(
        &mut self,
        id: FederateId,
        call: v1::RegisterSynchronizationPoint,
    ) -> Outcome {
        let (name, label) = (self.name_of(id), call.label);
        check_name("synchronization point", &label)?;
        if label == START_LABEL || self.points.0.contains_key(&label) {
            refuse!(
                SynchronizationPointLabelNotUnique,
                "{name} cannot register {label}: that point is pending; achieve it, or rename yours"
            );
        }
        if self.points.0.len() >= MOST_POINTS || call.user_tag.len() > LONGEST_TAG {
            refuse!(
                LimitExceeded,
                "{name} cannot register {label}: at most {MOST_POINTS} points can be pending, \
                 each with a tag of at most {LONGEST_TAG} bytes"
            );
        }
        let mut awaited = BTreeSet::new();
        for federate in &call.federates {
            let Some(member) = self.find_member(federate) else {
                let cure = suggestion(federate, self.members.values().map(|it| &*it.name));
                refuse!(
                    SynchronizationSetMemberNotJoined,
                    "{name} cannot register {label}: {federate} has not joined; {cure}"
                );
            };
            awaited.insert(member);
        }
        let includes_joiners = awaited.is_empty();
        if includes_joiners {
            awaited.extend(self.members.keys());
        }
        awaited.retain(|id| self.members.get(id).is_some_and(|member| !member.skips_points));
        let announcement =
            v1::AnnounceSynchronizationPoint { label: label.clone(), user_tag: call.user_tag };
        for &member in &awaited {
            self.tell(member, Kind::AnnounceSynchronizationPoint(announcement.clone()));
        }
        let (achieved, failed) = Default::default();
        let point = Point { announcement, includes_joiners, awaited, achieved, failed };
        self.points.0.insert(label, point);
        self.finish_points();
        Ok(())
    }

    pub(super) fn announce_points_to(&mut self, joiner: FederateId) {
        let Some(member) = self.members.get(&joiner).filter(|it| !it.skips_points) else { return };
        for point in self.points.0.values_mut().filter(|point| point.includes_joiners) {
            point.awaited.insert(joiner);
            let announcement = Kind::AnnounceSynchronizationPoint(point.announcement.clone());
            self.callbacks.push((member.session, announcement));
        }
    }

    pub(super) fn achieve_point(
        &mut self,
        id: FederateId,
        call: &v1::SynchronizationPointAchieved,
    ) -> Outcome {
        let label = &call.label;
        if label == START_LABEL {
            self.achieve_start(id);
            return Ok(());
        }
        let Some(point) = self.points.0.get_mut(label).filter(|it| it.awaited.contains(&id)) else {
            let name = self.name_of(id);
            refuse!(
                SynchronizationPointLabelNotAnnounced,
                "{name} cannot achieve {label}: no such point waits for it; register it first"
            );
        };
        point.awaited.remove(&id);
        point.achieved.insert(id);
        point.failed.extend(call.failed.then_some(id));
        self.finish_points();
        Ok(())
    }

    pub(super) fn point_statuses(&self) -> Vec<v1::PointStatus> {
        self.points.0.values().map(|point| self.point_status(point)).collect()
    }

    /// A point that a member has achieved and others have not.
    pub(super) fn point_awaited_by(&self, id: FederateId) -> Option<v1::PointStatus> {
        self.points.0.values().find(|it| it.achieved.contains(&id)).map(|it| self.point_status(it))
    }

    fn point_status(&self, point: &Point) -> v1::PointStatus {
        let mut awaited: Vec<_> =
            point.awaited.iter().map(|&id| self.name_of(id).to_owned()).collect();
        awaited.sort();
        v1::PointStatus { label: point.announcement.label.clone(), awaited }
    }

    pub(super) fn leave_points(&mut self, id: FederateId) {
        for point in self.points.0.values_mut() {
            point.awaited.remove(&id);
            point.achieved.remove(&id);
            point.failed.remove(&id);
        }
        self.finish_points();
    }

    fn finish_points(&mut self) {
        let reached: Vec<_> =
            self.points.0.extract_if(.., |_, point| point.awaited.is_empty()).collect();
        for (label, point) in reached {
            let mut failed_federates: Vec<_> =
                point.failed.iter().map(|&id| self.name_of(id).to_owned()).collect();
            failed_federates.sort();
            let synchronized = v1::FederationSynchronized { label, failed_federates };
            for id in point.achieved {
                self.tell(id, Kind::FederationSynchronized(synchronized.clone()));
            }
        }
    }
}
