//! Writing a flowchart.

use super::Timing;
use super::blocks::{Block, Branch, Combine, Delay, Release, Sink, Source, Split, Step, Waiting};
use super::plan::{Link, Role, Spec};
use crate::Condition;

const MAX_ENTITIES: usize = 1_000_000;

/// Blocks that entities of type `E` move through, over a model's state `S`.
///
/// Each block has a name, and all but sinks lead [`to`](Block::to) another. Time passes only in a
/// delay and in the blocks where entities wait, each of which has a queue of its own. In a block's
/// closures, [`Process::me`](crate::Process::me) is the entity. Names and numbers are checked when
/// the model starts.
///
/// ```
/// use tidelock_kit::{Flowchart, Model, Process, Timing, var};
///
/// struct Bank {
///     customers: Process,
/// }
///
/// let mut chart = Flowchart::new("bank");
/// chart.pool("tellers", 1);
/// chart.source("door", Timing::fixed(1.0)).limit(3).to("line");
/// chart.seize("line", "tellers").to("counter");
/// chart.delay("counter", Timing::fixed(4.0)).to("done");
/// chart.release("done", "tellers").to("street");
/// chart.sink("street");
///
/// let mut model = Model::new(Bank { customers: Process::new() });
/// model.flowchart(var!(customers), chart);
/// let waits = model.run(60.0)?.customers.statistics("line").stays;
/// assert_eq!(waits.mean(), Some((0.0 + 3.0 + 6.0) / 3.0));
/// # Ok::<(), tidelock_kit::Error>(())
/// ```
pub struct Flowchart<S, E = ()> {
    pub(super) name: String,
    pub(super) blocks: Vec<Spec<S, E>>,
    pub(super) pools: Vec<(String, usize)>,
    pub(super) interruption: Option<(Timing<S>, Link)>,
    pub(super) warmup: f64,
    pub(super) max_entities: usize,
}

impl<S, E> Flowchart<S, E> {
    /// An empty chart. Errors and random streams call it by this name.
    pub fn new(name: impl Into<String>) -> Self {
        let (name, blocks, pools) = (name.into(), Vec::new(), Vec::new());
        Self { name, blocks, pools, interruption: None, warmup: 0.0, max_entities: MAX_ENTITIES }
    }

    /// Declares a pool of so many equal units, such as servers or machines.
    pub fn pool(&mut self, name: &str, units: usize) -> &mut Self {
        self.pools.push((name.to_owned(), units));
        self
    }

    /// Takes each entity that has been in the process this long out of whatever block it is in,
    /// frees its units and sends it to a block.
    pub fn interrupt_after(&mut self, time: Timing<S>, block: &str) -> &mut Self {
        self.interruption = Some((time, Link::new(block)));
        self
    }

    /// Starts all statistics afresh at a time.
    pub fn warmup(&mut self, time: f64) -> &mut Self {
        self.warmup = time;
        self
    }

    /// Sets how many entities may be in the process before the run fails. The default is a million.
    pub fn max_entities(&mut self, count: usize) -> &mut Self {
        self.max_entities = count;
        self
    }

    fn add<Kind>(&mut self, name: &str, role: Role<S, E>) -> Block<'_, S, E, Kind> {
        Block::new(self.blocks.push_mut(Spec::new(name, role)))
    }

    /// Makes an entity after each gap. Fill in its data [`on_entry`](Block::on_entry).
    pub fn source(&mut self, name: &str, gap: Timing<S>) -> Block<'_, S, E, Source>
    where
        E: Default,
    {
        self.add(name, Role::Source(gap, E::default))
    }

    /// Keeps each entity until an action [lets it out](crate::Process::let_out) or
    /// [removes](crate::Process::remove) it.
    pub fn queue(&mut self, name: &str) -> Block<'_, S, E, Waiting> {
        self.add(name, Role::Queue)
    }

    /// Keeps each entity until it gets a unit of a pool.
    ///
    /// Among all that wait for a pool, in any block, the highest priority goes first and then the
    /// earliest arrival.
    pub fn seize(&mut self, name: &str, pool: &str) -> Block<'_, S, E, Waiting> {
        self.add(name, Role::Seize(Link::new(pool)))
    }

    /// Gives a unit back to its pool. The run fails if the entity holds none.
    pub fn release(&mut self, name: &str, pool: &str) -> Block<'_, S, E, Release> {
        self.add(name, Role::Release(Link::new(pool)))
    }

    /// Keeps each entity for a time. It has room for any number.
    pub fn delay(&mut self, name: &str, time: Timing<S>) -> Block<'_, S, E, Delay> {
        self.add(name, Role::Delay(time))
    }

    /// Keeps entities until a [`Condition`] holds. It is tested anew for each, in the order of the
    /// queue, and located if it is over continuous variables.
    pub fn hold<C: Into<Condition>>(
        &mut self,
        name: &str,
        until: impl Fn(&S) -> C + Send + Sync + 'static,
    ) -> Block<'_, S, E, Waiting> {
        self.add(name, Role::Hold(Box::new(move |state| until(state).into())))
    }

    /// Sends entities different ways. Those that take no other go [`to`](Block::to) the next block.
    pub fn branch(&mut self, name: &str) -> Block<'_, S, E, Branch> {
        self.add(name, Role::Branch)
    }

    /// Also sends a copy of each entity, which holds no units, to another block.
    pub fn split(&mut self, name: &str, copy_to: &str) -> Block<'_, S, E, Split>
    where
        E: Clone,
    {
        self.add(name, Role::Split(Link::new(copy_to), E::clone))
    }

    /// Keeps entities until there are so many. The first goes on, with the units of them all.
    pub fn combine(&mut self, name: &str, count: usize) -> Block<'_, S, E, Combine> {
        self.add(name, Role::Combine(count))
    }

    /// Only runs its actions.
    pub fn step(&mut self, name: &str) -> Block<'_, S, E, Step> {
        self.add(name, Role::Step)
    }

    /// Takes entities out of the process, and frees any units that they still hold.
    pub fn sink(&mut self, name: &str) -> Block<'_, S, E, Sink> {
        self.add(name, Role::Sink)
    }
}
