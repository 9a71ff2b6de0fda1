//! Trajectories: asking owners for them, passing their pieces on, and refusing circles of them.

use super::joint::{self, Step};
use super::watcher_of;
use crate::core::message::Body;
use crate::core::objects::handles_of;
use crate::core::{FederateId, Federation, Outcome, Refusal, refuse};
use crate::predicate;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use tidelock_proto::Exact;
use tidelock_proto::v1::predicate::Input;
use tidelock_proto::v1::{self, Exception, Piece, delivery, watch_started::Trigger};

const MOST_COEFFICIENTS: usize = 16;

/// For each watch that drives its watcher's equations, the owners that have sent it pieces.
pub(super) type Drivers = BTreeMap<u64, BTreeSet<FederateId>>;

impl Federation {
    pub(super) fn trajectory_order(
        &self,
        id: FederateId,
        call: &v1::Watch,
        v1::TrajectoryRequest { attributes, .. }: &v1::TrajectoryRequest,
    ) -> Result<v1::TrajectoryOrder, Refusal> {
        let (name, limit) = (self.name_of(id), self.limits.predicate_bytes);
        if attributes.is_empty() {
            refuse!(InvalidCall, "{name} asked for the trajectory of nothing; name an attribute");
        }
        if attributes.iter().map(|it| it.len() + 1).sum::<usize>() > limit {
            refuse!(
                LimitExceeded,
                "{name} cannot follow attributes whose names take more than {limit} bytes; use \
                 several watches, or raise --max-predicate-bytes"
            );
        }
        let find = |text: &String| predicate::attribute(text, &self.model, call.object_class);
        match attributes.iter().map(find).collect() {
            Ok(inputs) => Ok(v1::TrajectoryOrder { inputs, tolerance: self.tolerance(id, call)? }),
            Err(error) => refuse!(InvalidPredicate, "{name} cannot follow that: {error}"),
        }
    }

    pub(super) fn tolerance(&self, id: FederateId, call: &v1::Watch) -> Result<f64, Refusal> {
        let tolerance = call.tolerance.unwrap_or(Piece::DEFAULT_TOLERANCE);
        if !(tolerance > 0.0 && tolerance.is_finite()) {
            let (name, tolerance) = (self.name_of(id), Exact(tolerance));
            refuse!(
                InvalidCall,
                "{name} cannot watch with tolerance {tolerance}: it must be finite and above 0"
            );
        }
        Ok(tolerance)
    }

    /// An input as a predicate writes it.
    pub(super) fn input_name(&self, Input { attribute, path }: &Input) -> String {
        let members = path.iter().map(String::as_str);
        [self.model.field_name(*attribute)].into_iter().chain(members).collect::<Vec<_>>().join(".")
    }

    fn input_names(&self, order: &v1::TrajectoryOrder) -> String {
        order.inputs.iter().map(|it| self.input_name(it)).collect::<Vec<_>>().join(", ")
    }

    /// As with a notification, the watch need not be live.
    pub(in crate::core) fn send_piece(&mut self, id: FederateId, call: v1::SendPiece) -> Outcome {
        let object = self.owned_object(id, call.object, &[])?;
        let (watch, piece) = (call.watch, call.piece.unwrap_or_default());
        let tag = self.send_tag(id, call.time, "a piece of a trajectory")?;
        if let Some(flaw) = self.flaw(watch, &piece, call.time) {
            let (who, name) = (self.name_of(id), &object.name);
            refuse!(InvalidCall, "{who} cannot send that piece of {name}'s trajectory: {flaw}");
        }
        let body = if joint::is_part(watch as u32) {
            Body::ToJoint(watcher_of(watch), Step::Piece { part: watch, object, piece }.into())
        } else {
            let content = delivery::Message::TrajectoryPiece(v1::TrajectoryPiece {
                id: watch as u32,
                object: object.handle,
                object_name: object.name.clone(),
                object_class: object.class,
                piece: Some(piece),
            });
            Body::To(watcher_of(watch), content.into())
        };
        self.send_body(id, tag, body);
        self.note_driver(watch, id);
        Ok(())
    }

    fn flaw(&self, watch: u64, piece: &Piece, time: Option<f64>) -> Option<String> {
        let (start, end, count) = (Exact(piece.start), Exact(piece.end), piece.polynomials.len());
        let is_sound = |terms: &[f64]| {
            (1..=MOST_COEFFICIENTS).contains(&terms.len()) && terms.iter().all(|it| it.is_finite())
        };
        if !(piece.start.is_finite() && piece.start < piece.end) {
            return Some(format!("it runs from {start} to {end}; start at a time, and end later"));
        }
        if time.is_some_and(|time| time < piece.start) {
            return Some(format!("it starts at {start}; send it for that time or a later one"));
        }
        if !piece.polynomials.iter().all(|it| is_sound(&it.coefficients)) {
            return Some(format!("give each polynomial 1 to {MOST_COEFFICIENTS} finite numbers"));
        }
        match &self.watches.live.get(&watch)?.started.trigger {
            Some(Trigger::Trajectory(order)) if order.inputs.len() == count => None,
            Some(Trigger::Trajectory(order)) => Some(format!(
                "it has {count} polynomials; give one for each of {}",
                self.input_names(order)
            )),
            _ => Some("that watch asks for no trajectory; answer it with Notify".to_owned()),
        }
    }

    /// Fails the federation if this connection closes a circle. Each piece in one would cause
    /// another at the same instant, without end.
    fn note_driver(&mut self, watch: u64, owner: FederateId) {
        let Some(drivers) = self.watches.drivers.get_mut(&watch) else { return };
        if !drivers.insert(owner) {
            return;
        }
        // One object has one owner at a time.
        if self.watches.live.get(&watch).is_some_and(|it| !it.started.object_name.is_empty()) {
            drivers.retain(|&driver| driver == owner);
        }
        let Some(mut circle) = self.circle_through(watch, owner) else { return };
        let name = |watch: u64| self.name_of(watcher_of(watch));
        let first = (0..circle.len()).min_by_key(|&at| name(circle[at].0)).unwrap_or(0);
        circle.rotate_left(first);
        let describe = |&(watch, owner): &(u64, FederateId)| {
            let what = match self.watches.live.get(&watch).map(|it| &it.started.trigger) {
                Some(Some(Trigger::Trajectory(order))) => self.input_names(order),
                _ => String::new(),
            };
            format!("{} takes {what} from {}", name(watch), self.name_of(owner))
        };
        let explanation = format!(
            "continuous connections form a cycle: {}; put those equations in one federate, or \
             sample one of the values",
            circle.iter().map(describe).collect::<Vec<_>>().join(", and ")
        );
        self.fail(Exception::ConnectionCycle, explanation);
    }

    /// The shortest chain of connections, each a watch and an owner, that starts with this one and
    /// leads back to its watcher.
    fn circle_through(&self, watch: u64, owner: FederateId) -> Option<Vec<(u64, FederateId)>> {
        let mut reached_by = BTreeMap::from([(owner, watch)]);
        let mut frontier = VecDeque::from([owner]);
        while let Some(federate) = frontier.pop_front() {
            for (&watch, drivers) in self.watches.drivers.range(handles_of(federate)) {
                for &driver in drivers {
                    reached_by.entry(driver).or_insert_with(|| {
                        frontier.push_back(driver);
                        watch
                    });
                }
            }
        }
        let (mut circle, mut federate) = (Vec::new(), watcher_of(watch));
        while circle.is_empty() || federate != watcher_of(watch) {
            let by = *reached_by.get(&federate)?;
            circle.insert(0, (by, federate));
            federate = watcher_of(by);
        }
        Some(circle)
    }
}
