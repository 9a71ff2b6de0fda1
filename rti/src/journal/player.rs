//! Feeds a recording's inputs to a fresh RTI.

use super::RecordingError;
use super::format::{Entry, Format, MICROSTEPS, Reader, stored_limits};
use crate::core::Rules;
use crate::directory::{Creation, Execution, Overflows};
use crate::session::Verdict;
use crate::{Core, Limits, Refusal, SessionId};
use prost::Message;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::time::Duration;
use tidelock_proto::v1::{self, call::Service, callback::Kind};

/// What the player came to.
pub(super) enum Step {
    /// A federate's call, by its session's recorded number. Pass it to [`Player::call`].
    Call(u64, Box<v1::Call>),
    /// A federation that stays until it is destroyed.
    Created(Box<v1::CreateFederationExecution>),
    Ended {
        federation: String,
        digest: String,
    },
    /// Any other input. It has been applied.
    Applied,
}

#[derive(Debug)]
pub(super) struct Caller {
    session: SessionId,
    pub calls: u64,
    /// The federation and the name that it last asked to join with.
    pub joined: Option<(String, String)>,
    /// The federation that last let it join.
    federation: Option<String>,
}

pub(super) struct Player {
    pub reader: Reader<BufReader<File>>,
    pub core: Core,
    pub callers: BTreeMap<u64, Caller>,
    recorded_numbers: BTreeMap<SessionId, u64>,
    /// Until the first input.
    limits: Option<Limits>,
    /// The answer to the call of the last step, if no federation took that.
    verdict: Option<Verdict>,
    /// The wall clock of the current entry.
    clock: Duration,
}

impl Player {
    pub fn open(path: &Path) -> Result<Self, RecordingError> {
        Ok(Self {
            reader: Reader::new(BufReader::new(File::open(path)?))?,
            core: Core::default(),
            callers: BTreeMap::new(),
            recorded_numbers: BTreeMap::new(),
            limits: Some(Limits::default()),
            verdict: None,
            clock: Duration::ZERO,
        })
    }

    /// Reads one entry. An input that the core refused when it was recorded is refused again.
    pub fn step(&mut self) -> Result<Option<Step>, RecordingError> {
        self.with_clock(Self::apply_entry)
    }

    /// Makes the call of the last step.
    pub fn call(&mut self, number: u64, call: v1::Call) {
        self.with_clock(|player| player.apply_call(number, call));
    }

    /// The clock is that of the entry's own federation, and may be ahead of another's next entry.
    /// So the core has it only for that entry, and a look at any federation cannot move its clock.
    fn with_clock<T>(&mut self, act: impl FnOnce(&mut Self) -> T) -> T {
        self.core.set_clock(self.clock);
        let outcome = act(self);
        self.core.set_clock(Duration::ZERO);
        outcome
    }

    fn apply_entry(&mut self) -> Result<Option<Step>, RecordingError> {
        let format = self.reader.format;
        let Some(entry) = self.reader.next()? else { return Ok(None) };
        let core = &mut self.core;
        if let Some(limits) = self.limits.take_if(|_| !matches!(entry, Entry::Limit(..))) {
            *core = match format {
                Format::V1 => Core::under(limits, Rules::V1, Overflows::Measured),
                Format::V2 => Core::under(limits, Rules::CURRENT, Overflows::Recorded),
            };
        }
        self.verdict = None;
        // `None` for an entry that makes no sense.
        let step = match entry {
            Entry::Limit(name, value) => self.limits.as_mut().and_then(|it| set(it, name, value)),
            Entry::Clock(micros) => {
                self.clock = Duration::from_micros(micros);
                Some(Step::Applied)
            }
            Entry::Open(number) => Some(self.open_session(number)),
            Entry::Call(number, call) => decode(call).map(|call| Step::Call(number, call)),
            Entry::Answered { session, call, listing, refusal } => {
                self.verdict = verdict(listing, refusal);
                self.verdict.as_ref().and(decode(call)).map(|call| Step::Call(session, call))
            }
            Entry::HangUp(number) => self.callers.get(&number).map(|caller| {
                core.hang_up(caller.session);
                Step::Applied
            }),
            Entry::Close(number) => Some(self.close_session(number)),
            Entry::Overflow(number) => self.overflow(number),
            Entry::Create(definition) => {
                decode(definition).map(|definition: Box<v1::CreateFederationExecution>| {
                    let outcome = core.create((*definition).clone());
                    outcome.map_or(Step::Applied, |()| Step::Created(definition))
                })
            }
            Entry::Created { rules: version, is_transient, definition } => {
                let rules =
                    Rules::from_number(version).ok_or(RecordingError::UnknownRules { version })?;
                decode(definition).and_then(|it| create(core, it, rules, is_transient))
            }
            Entry::End(federation, digest) => {
                Some(Step::Ended { federation: federation.to_owned(), digest: digest.to_owned() })
            }
            other => administer(core, &other).map(|()| Step::Applied),
        };
        step.map(Some).ok_or_else(|| self.reader.damage())
    }

    fn apply_call(&mut self, number: u64, call: v1::Call) {
        if self.reader.format == Format::V2 && !self.callers.contains_key(&number) {
            self.open_session(number);
        }
        let Some(caller) = self.callers.get_mut(&number) else { return };
        caller.calls += 1;
        if let Some(verdict) = self.verdict.take() {
            return self.core.repeat_verdict(caller.session, &call, verdict);
        }
        if let Some(Service::JoinFederationExecution(join)) = &call.service {
            caller.joined = Some((join.federation.clone(), join.name.clone()));
        }
        self.core.call(caller.session, call);
        // In format 1, any call gave the paced grants of its session's federation, with no entry.
        if self.reader.format == Format::V1
            && self.core.next_deadline().is_some()
            && let Some(federation) = &caller.federation
        {
            self.core.in_federation(federation, Execution::grant_due);
        }
    }

    /// Takes all callbacks out of the core, each with its session's recorded number.
    pub fn callbacks(&mut self) -> Vec<(u64, Kind)> {
        let mut callbacks = Vec::new();
        for session in self.core.take_ready() {
            let Some(&number) = self.recorded_numbers.get(&session) else { continue };
            while let Some(frame) = self.core.take_callbacks(session) {
                for kind in frame.callbacks.into_iter().filter_map(|callback| callback.kind) {
                    if let Kind::Joined(_) = kind
                        && let Some(caller) = self.callers.get_mut(&number)
                    {
                        caller.federation = caller.joined.as_ref().map(|(name, _)| name.clone());
                    }
                    callbacks.push((number, kind));
                }
            }
        }
        callbacks
    }

    /// The name that a session has in a federation.
    pub fn name_in(&self, federation: &str, number: u64) -> Option<&str> {
        let (joined, name) = self.callers.get(&number)?.joined.as_ref()?;
        (joined == federation).then_some(name)
    }

    fn open_session(&mut self, number: u64) -> Step {
        self.close_session(number);
        let session = self.core.open();
        self.recorded_numbers.insert(session, number);
        self.callers.insert(number, Caller { session, calls: 0, joined: None, federation: None });
        Step::Applied
    }

    fn close_session(&mut self, number: u64) -> Step {
        if let Some(caller) = self.callers.remove(&number) {
            self.recorded_numbers.remove(&caller.session);
            self.core.close(caller.session);
        }
        Step::Applied
    }

    fn overflow(&mut self, number: u64) -> Option<Step> {
        let Caller { session, federation, .. } = self.callers.get(&number)?;
        self.core.in_federation(federation.as_ref()?, |execution| execution.overflow(*session));
        Some(Step::Applied)
    }
}

/// Applies an input of the operator, the clock or the RTI itself.
fn administer(core: &mut Core, entry: &Entry<'_>) -> Option<()> {
    match *entry {
        Entry::Destroy(federation) => drop(core.destroy(federation)),
        Entry::Excuse(federation, federate) => drop(core.excuse(federation, federate)),
        Entry::Control(request) => drop(core.control(&*decode(request)?)),
        Entry::GrantDue => core.grant_due(),
        Entry::GrantDueIn(federation) => core.in_federation(federation, Execution::grant_due)?,
        Entry::Fail(federation, explanation) => {
            core.in_federation(federation, |execution| execution.fail(explanation.to_owned()));
        }
        _ => return None,
    }
    Some(())
}

/// It succeeded when it was recorded, so it must now.
fn create(
    core: &mut Core,
    definition: Box<v1::CreateFederationExecution>,
    rules: Rules,
    is_transient: bool,
) -> Option<Step> {
    core.create_from(Creation { definition: (*definition).clone(), rules, is_transient }).ok()?;
    Some(if is_transient { Step::Applied } else { Step::Created(definition) })
}

fn verdict(listing: Option<&[u8]>, refusal: Option<(i32, &str)>) -> Option<Verdict> {
    Some(match (refusal, listing) {
        (Some((exception, explanation)), _) => {
            Err(Refusal { exception: exception.try_into().ok()?, explanation: explanation.into() })
        }
        (None, Some(listing)) => Ok(Some(*decode(listing)?)),
        (None, None) => Ok(None),
    })
}

fn decode<T: Message + Default>(bytes: &[u8]) -> Option<Box<T>> {
    T::decode(bytes).ok().map(Box::new)
}

fn set(limits: &mut Limits, name: &str, value: u64) -> Option<Step> {
    if name == MICROSTEPS {
        limits.microsteps = value.try_into().ok()?;
    } else {
        let (_, limit) = stored_limits(limits).into_iter().find(|(known, _)| *known == name)?;
        *limit = value.try_into().ok()?;
    }
    Some(Step::Applied)
}
