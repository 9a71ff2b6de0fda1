//! An owner's duties to those who watch its objects.

use super::clock::Clock;
use super::findings;
use super::member::Member;
use super::objects::Owned;
use super::ownership::Divesting;
use super::solvers::Solvers;
use crate::error::refuse;
use crate::event::{Origin, WatchOrder};
use crate::owner::{Finding, Jumps, Transfer};
use crate::{Evaluation, Event, MessageId, Object, Result};
use tidelock_proto::v1::{self, call::Service};

/// Values that only jump are evaluated at the earliest time that the federate may send for.
#[derive(Debug)]
pub(crate) struct Owner {
    /// `None` unless the SDK evaluates at updates.
    jumps: Option<Jumps>,
    pub solvers: Solvers,
}

impl Owner {
    pub fn new(evaluation: Evaluation) -> Self {
        let jumps = (evaluation == Evaluation::AtUpdates).then(Jumps::default);
        Self { jumps, solvers: Solvers::default() }
    }

    /// Takes in an order, or makes an event of it for a federate that evaluates by itself.
    pub fn receive(&mut self, order: WatchOrder, time: f64, origin: &Origin) -> Option<Event> {
        let Some(jumps) = &mut self.jumps else { return Some(Event::Evaluate(order)) };
        self.solvers.receive(order.clone());
        jumps.receive(time, order, origin.timestamp_order, !self.solvers.is_empty());
        None
    }

    pub fn add(&mut self, object: &Object, clock: &Clock) {
        if let Some(jumps) = &mut self.jumps {
            jumps.add_object(object.clone(), clock.sending_time());
        }
    }

    /// Leaves an object's watches to a solver. Returns the object as of the class that it is owned in.
    pub fn entrust(&mut self, member: &Member, owned: Option<&Owned>) -> Result<Object> {
        let who = &member.name;
        let Some(object) = owned.map(|it| it.object().with_class(it.class())) else {
            refuse!(AttributeNotOwned, "{who} cannot move an object that it does not own");
        };
        if self.solvers.has(object.handle()) {
            let name = object.name();
            refuse!(InvalidCall, "a solver of {who} moves {name} already; give it just one");
        }
        let holding = self.jumps.as_mut().map(|it| it.entrust(object.handle()));
        self.solvers.take_over(&object, holding.unwrap_or_default());
        Ok(object)
    }

    /// Queues an update, and then what it makes watchers hear.
    pub fn update(
        &mut self,
        member: &mut Member,
        call: v1::UpdateAttributeValues,
    ) -> Result<MessageId> {
        let (object, time) = (call.object, member.clock.holds_from(call.time));
        let values = if self.jumps.is_some() { call.values.clone() } else { Vec::new() };
        let number = member.queue(Service::UpdateAttributeValues(call))?;
        self.change(member, |jumps, now| {
            jumps.update(object, (time, number), values, now);
        })?;
        Ok(MessageId(number))
    }

    pub fn retract(&mut self, member: &mut Member, message: MessageId) -> Result<()> {
        let now = member.clock.sending_time();
        self.evaluate(member, |jumps| jumps.retract(message.0, now))
    }

    /// Queues a deletion, or keeps it back until its time.
    pub fn delete(&mut self, member: &mut Member, call: v1::DeleteObjectInstance) -> Result<()> {
        if self.jumps.is_none() {
            return self.send(member, Finding::Deleted(call));
        }
        let time = member.clock.holds_from(call.time);
        self.change(member, |jumps, now| {
            jumps.delete(call, time);
            jumps.delete_until(now);
        })
    }

    /// Evaluates all that is due, now that the federate is done with its updates for this time.
    pub fn serve_due(&mut self, member: &mut Member) -> Result<()> {
        if member.clock.is_waiting() {
            return Ok(());
        }
        let (granted, now) = (member.clock.time(), member.clock.sending_time());
        self.evaluate(member, |jumps| jumps.catch_up(granted, now, true))
    }

    /// Sends the deletions that were kept back, before something that could pass their times.
    pub fn release_deletions(&mut self, member: &mut Member) -> Result<()> {
        self.serve_due(member)?;
        self.evaluate(member, |jumps| jumps.delete_until(f64::INFINITY))
    }

    /// Evaluates the updates that these objects have for later.
    pub fn evaluate_ahead(&mut self, member: &mut Member, mut objects: Vec<u64>) -> Result<()> {
        self.release_deletions(member)?;
        self.evaluate(member, |jumps| {
            objects.sort_by_key(|&object| jumps.key(object));
            objects.into_iter().for_each(|object| jumps.evaluate_ahead(object));
        })
    }

    /// When the federate must next stop for timed watches, and for untimed ones.
    pub fn stops(&self, clock: &Clock) -> (Option<f64>, Option<f64>) {
        let (timed, untimed) = self.jumps.as_ref().map(Jumps::next_due).unwrap_or_default();
        let lookahead = clock.asked_lookahead().unwrap_or(0.0);
        let stop = |due: f64| {
            let time = due - lookahead;
            if time + lookahead < due { time.next_up() } else { time }.max(clock.time())
        };
        (timed.map(stop), untimed.map(stop))
    }

    /// Says whether the next grant is a stop that is only for untimed watches.
    pub fn set_untimed_stop(&mut self, is_untimed_stop: bool) {
        if let Some(jumps) = &mut self.jumps {
            jumps.is_at_untimed_stop = is_untimed_stop;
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
        self.change(member, |jumps, _| {
            (divestiture.values, divestiture.holding_watches) =
                jumps.evaluate_until_transfer(&transfer(divesting, is_whole));
        })?;
        divestiture.holding_watches.extend(self.solvers.holding(&transfer(divesting, is_whole)));
        Ok(divestiture)
    }

    pub fn divest(&mut self, divesting: &Divesting, is_whole: bool) {
        self.solvers.divest(&transfer(divesting, is_whole));
        if let Some(jumps) = &mut self.jumps {
            jumps.divest(&transfer(divesting, is_whole));
        }
    }

    /// Forgets an object that is no longer this federate's.
    pub fn lose(&mut self, object: u64) {
        self.divest(&Divesting { object, attributes: Vec::new(), time: 0.0 }, true);
    }

    pub fn acquire(
        &mut self,
        object: &Object,
        news: &v1::AttributeOwnershipAcquisitionNotification,
        is_whole: bool,
        time: f64,
    ) {
        let transfer =
            Transfer { object: news.object, attributes: &news.attributes, is_whole, time };
        if self.solvers.has(news.object) {
            self.solvers.acquire(&transfer, news.holding_watches.clone());
        } else if let Some(jumps) = &mut self.jumps {
            jumps.acquire(&transfer, object, news.values.clone(), news.holding_watches.clone());
        }
    }

    /// Evaluates what comes before the time that the federate sends for, and then a change there.
    fn change(&mut self, member: &mut Member, work: impl FnOnce(&mut Jumps, f64)) -> Result<()> {
        let (granted, now) = (member.clock.time(), member.clock.sending_time());
        self.evaluate(member, |jumps| {
            jumps.catch_up(granted, now, false);
            work(jumps, now);
        })
    }

    fn evaluate(&mut self, member: &mut Member, work: impl FnOnce(&mut Jumps)) -> Result<()> {
        let Some(jumps) = &mut self.jumps else { return Ok(()) };
        work(jumps);
        jumps.take_findings().into_iter().try_for_each(|finding| self.send(member, finding))
    }

    fn send(&mut self, member: &mut Member, finding: Finding) -> Result<()> {
        if let Finding::Deleted(deletion) = &finding {
            self.solvers.divest(&Transfer::whole(deletion.object, 0.0));
        }
        findings::send(member, finding)
    }
}

fn transfer(divesting: &Divesting, is_whole: bool) -> Transfer<'_> {
    let Divesting { object, attributes, time } = divesting;
    Transfer { object: *object, attributes, is_whole, time: *time }
}
