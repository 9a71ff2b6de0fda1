//! An owner's duties to those who watch its objects.

use super::clock::Clock;
use super::findings;
use super::member::Member;
use super::ownership::Divesting;
use crate::classes::Class;
use crate::evaluator::{Evaluator, Finding, Transfer};
use crate::event::{Origin, WatchOrder};
use crate::{Evaluation, Event, MessageId, Object, Result};
use std::sync::Arc;
use tidelock_proto::v1::{self, call::Service};

/// Runs the evaluator, if the SDK evaluates, at the earliest time that the federate may send for.
#[derive(Debug)]
pub(super) struct Duties {
    evaluator: Option<Evaluator>,
}

impl Duties {
    pub fn new(evaluation: Evaluation) -> Self {
        Self { evaluator: (evaluation == Evaluation::AtUpdates).then(Evaluator::default) }
    }

    /// Takes in an order, or makes an event of it for a federate that evaluates by itself.
    pub fn receive(&mut self, order: WatchOrder, time: f64, origin: &Origin) -> Option<Event> {
        let Some(evaluator) = &mut self.evaluator else { return Some(Event::Evaluate(order)) };
        evaluator.receive(time, order, origin.timestamp_order);
        None
    }

    pub fn add(&mut self, object: &Object, class: &Arc<Class>) {
        if let Some(evaluator) = &mut self.evaluator {
            evaluator.add_object(object.clone(), class.clone());
        }
    }

    /// Queues an update, and then what it makes watchers hear.
    pub fn update(
        &mut self,
        member: &mut Member,
        call: v1::UpdateAttributeValues,
    ) -> Result<MessageId> {
        let (object, time) = (call.object, member.clock.holds_from(call.time));
        let values = if self.evaluator.is_some() { call.values.clone() } else { Vec::new() };
        let number = member.queue(Service::UpdateAttributeValues(call))?;
        self.change(member, |evaluator, now| {
            evaluator.update(object, (time, number), values, now);
        })?;
        Ok(MessageId(number))
    }

    pub fn retract(&mut self, member: &mut Member, message: MessageId) -> Result<()> {
        let now = member.clock.sending_time();
        self.evaluate(member, |evaluator| evaluator.retract(message.0, now))
    }

    /// Queues a deletion, or keeps it back until its time.
    pub fn delete(&mut self, member: &mut Member, call: v1::DeleteObjectInstance) -> Result<()> {
        if self.evaluator.is_none() {
            return findings::delete(member, call);
        }
        let time = member.clock.holds_from(call.time);
        self.change(member, |evaluator, now| {
            evaluator.delete(call, time);
            evaluator.delete_until(now);
        })
    }

    /// Evaluates all that is due, now that the federate is done with its updates for this time.
    pub fn serve_due(&mut self, member: &mut Member) -> Result<()> {
        if member.clock.is_waiting() {
            return Ok(());
        }
        let (granted, now) = (member.clock.time(), member.clock.sending_time());
        self.evaluate(member, |evaluator| evaluator.catch_up(granted, now, true))
    }

    /// Sends the deletions that were kept back, before something that could pass their times.
    pub fn release_deletions(&mut self, member: &mut Member) -> Result<()> {
        self.serve_due(member)?;
        self.evaluate(member, |evaluator| evaluator.delete_until(f64::INFINITY))
    }

    /// Evaluates the updates that these objects have for later, and stops evaluating them.
    pub fn finish(&mut self, member: &mut Member, mut objects: Vec<u64>) -> Result<()> {
        self.release_deletions(member)?;
        self.evaluate(member, |evaluator| {
            objects.sort_by_key(|&object| evaluator.key(object));
            for object in objects {
                evaluator.finish(object, None);
            }
        })
    }

    /// When the federate must next stop for timed watches, and for untimed ones.
    pub fn stops(&self, clock: &Clock) -> (Option<f64>, Option<f64>) {
        let (timed, untimed) = self.evaluator.as_ref().map(Evaluator::next_due).unwrap_or_default();
        let lookahead = clock.asked_lookahead().unwrap_or(0.0);
        let stop = |due: f64| {
            let time = due - lookahead;
            if time + lookahead < due { time.next_up() } else { time }.max(clock.time())
        };
        (timed.map(stop), untimed.map(stop))
    }

    /// Says whether the next grant is a stop that is only for untimed watches.
    pub fn set_untimed_stop(&mut self, is_untimed_stop: bool) {
        if let Some(evaluator) = &mut self.evaluator {
            evaluator.is_at_untimed_stop = is_untimed_stop;
        }
    }

    /// Evaluates attributes up to their transfer, and says what goes with them.
    pub fn prepare_divestiture(
        &mut self,
        member: &mut Member,
        divesting: &Divesting,
        is_whole: bool,
    ) -> Result<v1::Divestiture> {
        let mut divestiture = v1::Divestiture {
            object: divesting.object,
            attributes: divesting.attributes.clone(),
            ..Default::default()
        };
        self.change(member, |evaluator, _| {
            (divestiture.values, divestiture.holding_watches) =
                evaluator.evaluate_until_transfer(&transfer(divesting, is_whole));
        })?;
        Ok(divestiture)
    }

    pub fn divest(&mut self, divesting: &Divesting, is_whole: bool) {
        if let Some(evaluator) = &mut self.evaluator {
            evaluator.divest(&transfer(divesting, is_whole));
        }
    }

    /// Forgets an object that another federate has deleted.
    pub fn lose(&mut self, object: u64) {
        self.divest(&Divesting { object, attributes: Vec::new(), time: 0.0 }, true);
    }

    pub fn acquire(
        &mut self,
        owned: (&Object, &Arc<Class>),
        news: &v1::AttributeOwnershipAcquisitionNotification,
        is_whole: bool,
        time: f64,
    ) {
        let transfer =
            Transfer { object: news.object, attributes: &news.attributes, is_whole, time };
        if let Some(evaluator) = &mut self.evaluator {
            evaluator.acquire(&transfer, owned, news.values.clone(), news.holding_watches.clone());
        }
    }

    /// Evaluates what comes before the time that the federate sends for, and then a change there.
    fn change(
        &mut self,
        member: &mut Member,
        work: impl FnOnce(&mut Evaluator, f64),
    ) -> Result<()> {
        let (granted, now) = (member.clock.time(), member.clock.sending_time());
        self.evaluate(member, |evaluator| {
            evaluator.catch_up(granted, now, false);
            work(evaluator, now);
        })
    }

    fn evaluate(&mut self, member: &mut Member, work: impl FnOnce(&mut Evaluator)) -> Result<()> {
        let Some(evaluator) = &mut self.evaluator else { return Ok(()) };
        work(evaluator);
        evaluator.take_findings().into_iter().try_for_each(|finding| match finding {
            Finding::Fired(notify) => findings::notify(member, notify),
            Finding::Drawn { watch, object, piece } => {
                findings::send_piece(member, watch, object, piece)
            }
            Finding::Declined(watch, why) => findings::decline(member, watch, why),
            Finding::Deleted(deletion) => findings::delete(member, deletion),
        })
    }
}

fn transfer(divesting: &Divesting, is_whole: bool) -> Transfer<'_> {
    let Divesting { object, attributes, time } = divesting;
    Transfer { object: *object, attributes, is_whole, time: *time }
}
