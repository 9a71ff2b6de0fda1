//! Recordings: every input to each federation, in order.
//!
//! The core is deterministic, so feeding it those inputs again gives every callback of the run
//! again. Checking a recording, watching it and standing in for its federates are all that.

mod channel;
mod format;
mod observer;
mod player;
mod recorder;
mod stand_in;
#[cfg(test)]
mod tests;

pub(crate) use format::Entry;
pub(crate) use recorder::{Journal, Recorder};
pub use stand_in::{Departure, StandIn};

use crate::{Attendance, Report};
use player::{Player, Step};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use tidelock_proto::v1::{self, callback::Kind, delivery::Message};

/// Why a recording cannot be used. Put the file's name in front.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RecordingError {
    /// The file cannot be read.
    #[error("cannot be read: {0}")]
    Io(#[from] std::io::Error),
    /// It does not start as a recording does.
    #[error("is not a Tidelock recording; `tidelock run --out DIR` writes one to DIR/run.tlog")]
    NotARecording,
    /// A later release wrote it.
    #[error("has format version {version}, which this release does not know; use a later one")]
    #[non_exhaustive]
    UnknownVersion {
        /// The file's version.
        version: u32,
    },
    /// A later release ran a federation in it.
    #[error(
        "ran under version {version} of the RTI's rules, which this release does not know; use a \
         later one"
    )]
    #[non_exhaustive]
    UnknownRules {
        /// The version of the rules.
        version: u32,
    },
    /// A record fails its checksum.
    #[error(
        "is damaged in the record at byte {offset}; restore it from a copy, or cut a copy to \
         {offset} bytes to read what comes before"
    )]
    #[non_exhaustive]
    Damaged {
        /// Where the record starts.
        offset: u64,
    },
    /// It ends before its federation was created.
    #[error("was cut off before the run began, so there is nothing to replay")]
    Empty,
    /// The replay did not give the digest that the run did.
    #[error("replays to digest {replayed}, but the run had {recorded}; please report this")]
    #[non_exhaustive]
    OtherDigest {
        /// The run's digest.
        recorded: String,
        /// The replay's digest.
        replayed: String,
    },
    /// It has no federate of the name that was asked for. The text offers a cure.
    #[error("{0}")]
    UnknownFederate(String),
}

/// A recording that has been checked and replayed to its end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recording {
    /// The federation as it was created, with its parameters and seed.
    pub definition: v1::CreateFederationExecution,
    /// The object model with everything that joins added.
    pub object_model: v1::ObjectModel,
    /// The digest and results that the replay gives.
    pub report: Report,
    /// Who was in the federation at the end.
    pub attendance: Attendance,
    /// The latest finite time that the federation reached.
    pub time: f64,
    /// If the run's end is missing: the offset after the last whole record.
    pub cut_off_at: Option<u64>,
    path: PathBuf,
    /// The first session of each federate, by its recorded number.
    sessions: BTreeMap<String, u64>,
    /// The first federate to ask for periodic samples, and the owners that it asked.
    sampler: Option<String>,
    sampled: BTreeSet<String>,
}

impl Recording {
    /// Checks a recording and replays the first federation in it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, RecordingError> {
        let mut player = Player::open(path.as_ref())?;
        let definition = loop {
            match player.step()?.ok_or(RecordingError::Empty)? {
                Step::Created(definition) => break *definition,
                Step::Call(number, call) => player.call(number, *call),
                _ => {}
            }
            player.callbacks();
        };
        let name = definition.federation.clone();
        let mut recording = Self {
            definition,
            object_model: v1::ObjectModel::default(),
            report: player.core.report(&name).map_err(|_| player.reader.damage())?,
            attendance: Attendance::default(),
            time: 0.0,
            cut_off_at: None,
            path: path.as_ref().to_owned(),
            sessions: BTreeMap::new(),
            sampler: None,
            sampled: BTreeSet::new(),
        };
        let mut recorded = None;
        while let Some(step) = player.step()? {
            match step {
                Step::Call(number, call) => player.call(number, *call),
                Step::Ended { federation, digest } if federation == name => recorded = Some(digest),
                _ => {}
            }
            recording.follow(&mut player);
        }
        recording.report = player.core.report(&name).unwrap_or(recording.report);
        let attendance = player.core.in_federation(&name, |execution| execution.attendance());
        recording.attendance = attendance.unwrap_or_default();
        let replayed = recording.report.digest.clone();
        match recorded {
            Some(recorded) if recorded != replayed => {
                return Err(RecordingError::OtherDigest { recorded, replayed });
            }
            Some(_) => {}
            None => recording.cut_off_at = Some(player.reader.offset()),
        }
        Ok(recording)
    }

    /// Everyone who joined, sorted.
    pub fn federates(&self) -> impl Iterator<Item = &str> {
        self.sessions.keys().map(String::as_str)
    }

    fn follow(&mut self, player: &mut Player) {
        for (number, callback) in player.callbacks() {
            let Some(name) = player.name_in(&self.definition.federation, number) else { continue };
            match callback {
                Kind::Joined(joined) => {
                    self.sessions.entry(name.to_owned()).or_insert(number);
                    self.object_model = joined.object_model.unwrap_or_default();
                }
                Kind::Delivery(v1::Delivery {
                    sender,
                    message: Some(Message::WatchStarted(it)),
                    ..
                }) if matches!(it.trigger, Some(v1::watch_started::Trigger::Period(_)))
                    && *self.sampler.get_or_insert_with(|| sender.clone()) == sender =>
                {
                    self.sampled.insert(name.to_owned());
                }
                // Only a regulating federate's grant has an earliest send time.
                Kind::TimeAdvanceGrant(it) if it.earliest_send_time.is_some_and(f64::is_finite) => {
                    self.time = self.time.max(it.time);
                }
                _ => {}
            }
        }
    }
}
