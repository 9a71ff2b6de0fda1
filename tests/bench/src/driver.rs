//! Feeds calls to the RTI's core and reads its callbacks, as a server would.

use crate::tally::{Callback, Tally};
use crate::{Result, calls};
use std::collections::{BTreeMap, HashMap};
use tidelock_federate::Module;
use tidelock_proto::Model;
use tidelock_proto::v1::{self, call::Service, callback::Kind, delivery::Message};
use tidelock_rti::{Core, Limits, SessionId};

/// The name of the federation that a driver starts with.
pub const FEDERATION: &str = "bench";

/// The object model that [`Handles`] describes.
pub fn model() -> Module {
    Module::new("bench")
        .dimension("X")
        .dimension("Y")
        .object_class("Dot", [("Value", "HLAfloat64BE")])
        .object_class("Flag", [("Value", "HLAfloat64BE")])
        .interaction_class("Ping", [])
}

/// The handles in [`model`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Handles {
    /// The class of most objects.
    pub dot: u32,
    /// A dot's attribute.
    pub value: u32,
    /// A second object class, for calls that concern no dot.
    pub flag: u32,
    /// An interaction class.
    pub ping: u32,
}

impl Handles {
    fn find(model: &Model) -> Result<Self> {
        let class = |name| model.find_class(None, name).map(|class| class.handle);
        let dot = class("Dot")?;
        let value = model.find_field(dot, "Value")?.handle;
        Ok(Self { dot, value, flag: class("Flag")?, ping: class("Ping")? })
    }
}

/// A federate that has joined.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    /// Its link to the core.
    pub session: SessionId,
    first_object: u64,
}

impl Member {
    /// The handle of its object with this number, from 0.
    pub fn object(self, number: usize) -> u64 {
        self.first_object + number as u64
    }
}

/// An RTI with one federation. A refused call is an error of the next [`expect`](Self::expect).
pub struct Driver {
    core: Core,
    tally: Tally,
    /// The handle that owners were last given for a watch on an object, by the object's name.
    watches: HashMap<String, u64>,
    calls: BTreeMap<SessionId, u64>,
    /// The handles in the federation's model.
    pub handles: Handles,
}

impl Driver {
    /// A federation on [`model`], with no start barrier.
    pub fn new() -> Result<Self> {
        Self::with(model(), Vec::new())
    }

    /// A federation on an extension of [`model`], whose start waits for a roster.
    pub fn with(module: Module, roster: Vec<String>) -> Result<Self> {
        let mut limits = Limits::default();
        (limits.federates, limits.federations) = (usize::MAX, usize::MAX);
        let mut core = Core::new(limits);
        core.create(v1::CreateFederationExecution {
            federation: FEDERATION.into(),
            modules: module.into_parts().collect(),
            roster,
            ..Default::default()
        })?;
        let (tally, watches, calls, handles) = Default::default();
        let mut driver = Self { core, tally, watches, calls, handles };
        let (reader, joined) = driver.join_with(calls::join("reader of the model"))?;
        driver.handles = Handles::find(&Model::new(joined.object_model.unwrap_or_default()))?;
        driver.call(reader, calls::resign());
        driver.expect(&[(Callback::Resignation, 1)])?;
        Ok(driver)
    }

    /// Joins in a new session, and reads only that session's callbacks.
    pub fn join_with(&mut self, call: v1::JoinFederationExecution) -> Result<(Member, v1::Joined)> {
        let session = self.core.open();
        self.send(Member { session, first_object: 0 }, Service::JoinFederationExecution(call));
        let mut joined = None;
        self.read(session, &mut |_, kind| {
            if let Kind::Joined(answer) = kind {
                joined = Some(answer);
            }
        });
        let Some(joined) = joined else {
            self.tally.take()?;
            return Err("a join got no answer".into());
        };
        Ok((Member { session, first_object: joined.first_object }, joined))
    }

    /// Joins a federate that takes no part in logical time.
    pub fn join(&mut self, name: &str) -> Result<Member> {
        Ok(self.join_with(calls::join(name))?.0)
    }

    /// Joins a federate that is constrained, and regulating with lookahead 1.
    pub fn join_timed(&mut self, name: &str) -> Result<Member> {
        let member = self.join(name)?;
        let regulation = v1::EnableTimeRegulation { lookahead: 1.0 };
        self.call(member, Service::EnableTimeRegulation(regulation));
        self.call(member, Service::EnableTimeConstrained(v1::EnableTimeConstrained {}));
        Ok(member)
    }

    /// Makes a call and leaves the callbacks unread. Returns the call's number.
    pub fn send(&mut self, member: Member, service: Service) -> u64 {
        self.core.call(member.session, service.into());
        let number = self.calls.entry(member.session).or_default();
        *number += 1;
        *number
    }

    /// Makes a call and reads everyone's callbacks. Returns the call's number.
    pub fn call(&mut self, member: Member, service: Service) -> u64 {
        let number = self.send(member, service);
        self.read_all(|_, _| {});
        number
    }

    /// Asks each member to advance to a time, which all must be granted.
    pub fn advance(&mut self, members: &[Member], time: f64) {
        let before = self.tally.grants;
        for &member in members {
            self.call(member, calls::advance(v1::AdvanceKind::TimeAdvance, time));
        }
        if self.tally.grants - before != members.len() {
            self.tally.fail(&format!("not every member was granted {time}"));
        }
    }

    /// Reads, counts and shows every callback that waits.
    pub fn read_all(&mut self, mut inspect: impl FnMut(SessionId, Kind)) {
        loop {
            let ready: Vec<_> = self.core.take_ready().collect();
            if ready.is_empty() {
                return;
            }
            for session in ready {
                self.read(session, &mut inspect);
            }
        }
    }

    /// The handle that owners know the watch on this object by.
    pub fn watch_on(&self, object: &str) -> Result<u64> {
        Ok(*self.watches.get(object).ok_or_else(|| format!("no watch on {object} has started"))?)
    }

    /// How many callbacks of each kind have come since this was last asked.
    pub fn take_counts(&mut self) -> Result<BTreeMap<Callback, usize>> {
        self.read_all(|_, _| {});
        self.tally.take()
    }

    /// Checks that just these callbacks have come since the last check.
    pub fn expect(&mut self, expected: &[(Callback, usize)]) -> Result {
        let (counts, expected) = (self.take_counts()?, BTreeMap::from_iter(expected.to_vec()));
        if counts != expected {
            return Err(format!("the callbacks were {counts:?}, and not {expected:?}").into());
        }
        Ok(())
    }

    fn read(&mut self, session: SessionId, inspect: &mut impl FnMut(SessionId, Kind)) {
        while let Some(frame) = self.core.take_callbacks(session) {
            for kind in frame.callbacks.into_iter().filter_map(|callback| callback.kind) {
                self.tally.add(&kind);
                if let Kind::Delivery(delivery) = &kind
                    && let Some(Message::WatchStarted(started)) = &delivery.message
                {
                    self.watches.insert(started.object_name.clone(), started.watch);
                }
                inspect(session, kind);
            }
        }
    }
}
