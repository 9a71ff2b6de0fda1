//! A flowchart's blocks as they were written, and the check that links them.

use super::{Flowchart, Timing};
use crate::component::{Action, Signal};
use crate::error::{not_negative, probability};
use crate::{Condition, Error, Now};
use std::collections::BTreeSet;
use tidelock_proto::support::suggestion;

/// Shares such as 0.1, 0.2 and 0.7 may add up to a little over 1.
const ROUNDING: f64 = 1e-12;

type Test<S> = Box<dyn Fn(&S) -> bool + Send + Sync>;
type Merge<E> = Box<dyn Fn(&mut E, E) + Send + Sync>;
type HandOver<S, E> = Box<dyn Fn(&mut S, E, &mut Now) + Send + Sync>;

/// The name of a block or a pool, and once the chart is linked its index.
pub(super) struct Link {
    pub name: String,
    pub index: usize,
}

impl Link {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), index: 0 }
    }

    fn resolve(&mut self, kind: &str, names: &[String]) -> Result<(), Error> {
        self.index = names.iter().position(|it| *it == self.name).ok_or_else(|| {
            let cure = suggestion(&self.name, names.iter().map(String::as_str));
            Error::invalid(format!("there is no {kind} `{}`; {cure}", self.name))
        })?;
        Ok(())
    }
}

pub(super) enum Role<S, E> {
    Source(Timing<S>, fn() -> E),
    Queue,
    Seize(Link),
    Release(Link),
    Delay(Timing<S>),
    Hold(Box<dyn Fn(&S) -> Condition + Send + Sync>),
    Branch,
    Split(Link, fn(&E) -> E),
    Combine(usize),
    Step,
    Sink,
}

/// A block. The settings that its role lacks keep their defaults.
pub(super) struct Spec<S, E> {
    pub name: String,
    pub role: Role<S, E>,
    pub next: Option<Link>,
    pub entry: Vec<Action<S>>,
    pub exit: Vec<Action<S>>,
    pub limit: u64,
    pub capacity: usize,
    pub when_full: Option<Link>,
    pub priority: Option<Signal<S>>,
    pub patience: Option<(Timing<S>, Link)>,
    pub tests: Vec<(Test<S>, Link)>,
    pub shares: Vec<(f64, Link)>,
    /// For the shares.
    pub stream: usize,
    pub only_relatives: bool,
    pub merge: Option<Merge<E>>,
    pub hand_over: Option<HandOver<S, E>>,
}

fn refuse(reason: &str) -> Result<(), Error> {
    Err(Error::invalid(reason.to_owned()))
}

impl<S, E> Spec<S, E> {
    pub fn new(name: &str, role: Role<S, E>) -> Self {
        Self {
            name: name.to_owned(),
            role,
            next: None,
            entry: Vec::new(),
            exit: Vec::new(),
            limit: u64::MAX,
            capacity: usize::MAX,
            when_full: None,
            priority: None,
            patience: None,
            tests: Vec::new(),
            shares: Vec::new(),
            stream: 0,
            only_relatives: false,
            merge: None,
            hand_over: None,
        }
    }

    pub fn open_streams(&mut self, chart: &str, now: &mut Now) {
        let name = format!("{chart}/{}", self.name);
        match (&mut self.role, &mut self.patience) {
            (Role::Source(timing, _) | Role::Delay(timing), _) | (_, Some((timing, _))) => {
                timing.open_stream(&name, now);
            }
            _ => self.stream = now.stream(&name),
        }
    }

    fn link(&mut self, blocks: &[String], pools: &[String]) -> Result<(), Error> {
        match (&self.role, &self.next) {
            (Role::Sink, Some(_)) => refuse("a sink leads nowhere; drop its `to`, or use a `step`"),
            (Role::Sink, None) | (_, Some(_)) => Ok(()),
            (_, None) => refuse("its exit is not connected; name the next block with `to`"),
        }?;
        match &mut self.role {
            Role::Source(timing, _) | Role::Delay(timing) => timing.check(),
            Role::Seize(pool) | Role::Release(pool) => pool.resolve("pool", pools),
            Role::Split(copy_to, _) => copy_to.resolve("block", blocks),
            Role::Combine(0) => refuse("it combines 0 entities; give a count of 1 or more"),
            _ => Ok(()),
        }?;
        self.patience.iter().try_for_each(|(patience, _)| patience.check())?;
        self.shares.iter().try_for_each(|(share, _)| probability(*share))?;
        let total: f64 = self.shares.iter().map(|(share, _)| share).sum();
        if total > 1.0 + ROUNDING {
            return refuse(&format!("its probabilities add up to {total}, but must not exceed 1"));
        }
        (self.next.iter_mut().chain(&mut self.when_full))
            .chain(self.patience.iter_mut().map(|it| &mut it.1))
            .chain(self.tests.iter_mut().map(|it| &mut it.1))
            .chain(self.shares.iter_mut().map(|it| &mut it.1))
            .try_for_each(|link| link.resolve("block", blocks))
    }
}

impl<S, E> Flowchart<S, E> {
    /// Checks the chart, and turns its names into indices.
    pub(super) fn link(&mut self) -> Result<(), Error> {
        let chart = &self.name;
        not_negative(&format!("the warm-up of flowchart `{chart}`"), self.warmup)?;
        let blocks: Vec<_> = self.blocks.iter().map(|block| block.name.clone()).collect();
        let pools: Vec<_> = self.pools.iter().map(|pool| pool.0.clone()).collect();
        let mut seen = BTreeSet::new();
        if let Some(name) = blocks.iter().chain(&pools).find(|&name| !seen.insert(name)) {
            return refuse(&format!("flowchart `{chart}` declares `{name}` twice; rename one"));
        }
        if let Some((time, link)) = &mut self.interruption {
            time.check().and(link.resolve("block", &blocks)).or_else(|mistake| {
                refuse(&format!("in the interruption of flowchart `{chart}`: {mistake}"))
            })?;
        }
        self.blocks.iter_mut().try_for_each(|block| {
            block.link(&blocks, &pools).or_else(|mistake| {
                refuse(&format!("in block `{}` of flowchart `{chart}`: {mistake}", block.name))
            })
        })
    }
}
