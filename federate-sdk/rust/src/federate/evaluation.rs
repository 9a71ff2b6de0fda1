//! An owner's side of Remote Predicate Evaluation: by hand, or through the SDK's evaluator.

use crate::evaluator::{Evaluator, Finding};
use crate::{Federate, Object, Piece, Result};
use serde::Serialize;
use tidelock_proto::v1::{self, call::Service};

/// For [`Evaluation::Manual`](crate::Evaluation::Manual).
impl Federate {
    /// Tells a watcher that its watch fired at `instant`, with the object's values there.
    pub fn notify<T: Serialize + ?Sized>(
        &mut self,
        watch: u64,
        object: &Object,
        instant: f64,
        holds: bool,
        values: &T,
    ) -> Result<()> {
        let values = self.encode_owned(object, values)?;
        let object = object.handle();
        self.send_finding(Finding::Fired(v1::Notify {
            watch,
            object,
            instant,
            holds,
            values,
            time: None,
        }))
    }

    /// Sends a watcher the next piece of an object's trajectory, for the time of its start.
    pub fn send_piece(&mut self, watch: u64, object: &Object, piece: Piece) -> Result<()> {
        self.send_finding(Finding::Drawn { watch, object: object.handle(), piece })
    }

    /// Tells a watcher why this federate cannot evaluate its watch.
    pub fn decline_watch(&mut self, watch: u64, explanation: &str) -> Result<()> {
        self.send_finding(Finding::Declined(watch, explanation.to_owned()))
    }

    fn send_finding(&mut self, finding: Finding) -> Result<()> {
        // After the final time there is only receive order.
        let time = self.earliest_send_time();
        let call = match finding {
            Finding::Fired(notify) => {
                let time = time.map(|time| time.max(notify.instant));
                Service::Notify(v1::Notify { time, ..notify })
            }
            Finding::Drawn { watch, object, piece } => {
                let time = time.map(|time| time.max(piece.start));
                Service::SendPiece(v1::SendPiece { watch, object, piece: Some(piece), time })
            }
            Finding::Deleted(deletion) => {
                // Stopping one lookahead before a time can overshoot it by a rounding error.
                let time = deletion.time.map(|wanted| time.map_or(wanted, |it| it.max(wanted)));
                Service::DeleteObjectInstance(v1::DeleteObjectInstance { time, ..deletion })
            }
            Finding::Declined(watch, explanation) => {
                Service::DeclineWatch(v1::DeclineWatch { watch, explanation, time })
            }
        };
        self.queue(call).map(drop)
    }
}

/// The SDK's evaluator runs at the earliest time that the federate may send for.
impl Federate {
    pub(super) fn evaluate_update(
        &mut self,
        object: u64,
        values: Vec<v1::FieldValue>,
        time: Option<f64>,
        call: u64,
    ) -> Result<()> {
        let (granted, now) = (self.time(), self.evaluation_time());
        // An update in receive order holds at once, whatever its time.
        let time = time.filter(|_| self.lookahead().is_some()).unwrap_or(now);
        self.evaluate(|evaluator| {
            evaluator.catch_up(granted, now, false);
            evaluator.update(object, (time, call), values, now);
        })
    }

    pub(super) fn evaluate_deletion(&mut self, call: v1::DeleteObjectInstance) -> Result<()> {
        if self.evaluator.is_none() {
            return self.send_finding(Finding::Deleted(call));
        }
        let (granted, now) = (self.time(), self.evaluation_time());
        let time = call.time.filter(|_| self.lookahead().is_some()).unwrap_or(now);
        self.evaluate(|evaluator| {
            evaluator.catch_up(granted, now, false);
            evaluator.delete(call, time);
            evaluator.delete_until(now);
        })
    }

    pub(super) fn evaluate_due(&mut self) -> Result<()> {
        let (granted, now) = (self.time(), self.evaluation_time());
        if self.clock.is_waiting() {
            Ok(())
        } else {
            self.evaluate(|it| it.catch_up(granted, now, true))
        }
    }

    /// Sends the deletions that were kept back, before something that could pass their times.
    pub(super) fn release_deletions(&mut self) -> Result<()> {
        self.evaluate_due()?;
        self.evaluate(|evaluator| evaluator.delete_until(f64::INFINITY))
    }

    /// Evaluates the updates that these objects have for later, and stops evaluating them.
    pub(super) fn stop_evaluating(&mut self, mut objects: Vec<u64>) -> Result<()> {
        self.release_deletions()?;
        self.evaluate(|evaluator| {
            objects.sort_by_key(|&it| evaluator.key(it));
            for object in objects {
                evaluator.finish(object, None);
            }
        })
    }

    /// When this federate must next stop for timed watches, and for untimed ones.
    pub(super) fn evaluation_stops(&self) -> (Option<f64>, Option<f64>) {
        let (timed, untimed) = self.evaluator.as_ref().map(Evaluator::next_due).unwrap_or_default();
        let lookahead = self.clock.lookahead.unwrap_or(0.0);
        let stop = |due: f64| {
            let time = due - lookahead;
            if time + lookahead < due { time.next_up() } else { time }.max(self.time())
        };
        (timed.map(stop), untimed.map(stop))
    }

    pub(super) fn evaluation_time(&self) -> f64 {
        self.earliest_send_time().unwrap_or(self.time())
    }

    pub(super) fn evaluate(&mut self, work: impl FnOnce(&mut Evaluator)) -> Result<()> {
        let Some(evaluator) = &mut self.evaluator else { return Ok(()) };
        work(evaluator);
        evaluator.take_findings().into_iter().try_for_each(|finding| self.send_finding(finding))
    }
}
