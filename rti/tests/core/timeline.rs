//! A federate's view of logical time. It checks each callback against what earlier ones promised.

use crate::world::*;

#[derive(Default)]
pub struct Timeline {
    pub time: f64,
    /// The grants of a next event that came early, yet brought no message.
    pub empty_grants: Vec<f64>,
    request: Option<(AdvanceKind, f64)>,
    is_closed: bool,
    /// No message may come for a time before this: that of the latest delivery.
    floor: f64,
    is_interrupted: bool,
}

impl Timeline {
    pub fn request(&mut self, kind: AdvanceKind, time: f64) -> Service {
        self.request = Some((kind, time));
        Service::RequestAdvance(v1::RequestAdvance { kind: kind.into(), time })
    }

    /// The time that it has asked for, or else that it is at.
    pub fn target(&self) -> f64 {
        self.request.map_or(self.time, |(_, time)| time)
    }

    pub fn check_delivery(&mut self, delivery: &v1::Delivery) {
        assert!(delivery.timestamp_order, "out of order: {delivery:?}");
        let (time, (kind, wanted)) = (delivery.time.unwrap(), self.request.unwrap());
        let in_the_past = time < self.time || (time == self.time && self.is_closed);
        assert!(!in_the_past, "{time} is in the past of {}", self.time);
        assert!(time >= self.floor, "got {time} after {}", self.floor);
        assert!(kind == FLUSH || time <= wanted);
        if kind != FLUSH {
            assert!(!self.is_interrupted || time == self.floor, "one next event, one time");
            (self.floor, self.is_interrupted) = (time, [NER, NERA, SETTLE].contains(&kind));
        }
    }

    pub fn check_grant(&mut self, time: f64) {
        let (kind, wanted) = self.request.take().unwrap();
        assert!((self.time..=wanted).contains(&time), "{time} is granted for {wanted}");
        match kind {
            FLUSH => {}
            NER | NERA | SETTLE if self.is_interrupted => assert_eq!(time, self.floor),
            NER | NERA | SETTLE if time < wanted => self.empty_grants.push(time),
            _ => assert_eq!(time, wanted),
        }
        self.is_closed = [TAR, NER].contains(&kind) || (self.is_closed && time == self.time);
        (self.time, self.is_interrupted) = (time, false);
    }
}
