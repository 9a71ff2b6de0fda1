//! Damaged recordings: an error or a shorter run, never a panic.

use super::format::{Entry, Reader, Writer};
use super::{Recording, RecordingError};
use crate::{Limits, Rti};
use futures_util::{FutureExt, SinkExt, StreamExt};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use prost::Message;
use std::fs::{self, File};
use std::sync::LazyLock;
use tempfile::NamedTempFile;
use tidelock_proto::Link;
use tidelock_proto::v1::{self, call::Service, object_model_module::Content};

const TANK: u32 = 2;
const OBJECT: u64 = 1 << 32;
const MODULE: &str = "<objectModel><objects><objectClass name='Tank'>
    <attribute name='Level' dataType='HLAoctet'/></objectClass></objects></objectModel>";

fn send(link: &mut Link, services: impl IntoIterator<Item = Service>) {
    let calls: Vec<_> = services.into_iter().map(v1::Call::from).collect();
    link.calls.send(v1::CallFrame::from(calls)).now_or_never().unwrap().unwrap();
}

fn join(name: &str) -> [Service; 3] {
    let (federation, name, evaluates_watches) = ("test".into(), name.into(), true);
    let join = v1::JoinFederationExecution { federation, name, evaluates_watches, ..default() };
    [
        Service::JoinFederationExecution(join),
        Service::EnableTimeRegulation(default()),
        Service::EnableTimeConstrained(default()),
    ]
}

fn advance(time: f64) -> Service {
    Service::RequestAdvance(v1::RequestAdvance { kind: v1::AdvanceKind::TimeAdvance.into(), time })
}

fn update(step: u8) -> Service {
    let (values, time) =
        (vec![v1::FieldValue { field: 1, value: vec![step].into() }], Some(step.into()));
    Service::UpdateAttributeValues(v1::UpdateAttributeValues {
        object: OBJECT,
        values,
        time,
        ..default()
    })
}

fn default<T: Default>() -> T {
    T::default()
}

/// An owner and a watcher, for three steps.
static RUN: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let file = NamedTempFile::new().unwrap();
    let rti = Rti::recorded(Limits::default(), file.reopen().unwrap()).unwrap();
    let content = Some(Content::Xml(MODULE.into()));
    let modules = vec![v1::ObjectModelModule { content, ..default() }];
    let (federation, roster) = ("test".into(), vec!["a".into(), "b".into()]);
    rti.create(v1::CreateFederationExecution { federation, modules, roster, ..default() }).unwrap();
    let (mut a, mut b) = (rti.connect(), rti.connect());
    let tank = || v1::Declaration { class: TANK, ..default() };
    let register = v1::RegisterObjectInstance { object: OBJECT, object_class: TANK, ..default() };
    send(&mut a, join("a"));
    send(&mut a, [Service::Publish(tank()), Service::RegisterObjectInstance(register)]);
    let trigger = Some(v1::watch::Trigger::Predicate("Level > 1".into()));
    let watch = v1::Watch { id: 1, object_class: TANK, trigger, time: Some(0.0), ..default() };
    send(&mut b, join("b"));
    send(&mut b, [Service::Subscribe(tank()), Service::Watch(watch)]);
    for step in 1..=3 {
        send(&mut a, [update(step), advance(step.into())]);
        send(&mut b, [advance(step.into())]);
    }
    for mut link in [a, b] {
        send(&mut link, [Service::ResignFederationExecution(default())]);
    }
    assert_eq!(rti.status("test").unwrap()[0].messages_delivered, 5);
    rti.finish_recording().unwrap();
    // Without the wall clock, the bytes are the same in every run of this test.
    let (bytes, mut entries) = (fs::read(file.path()).unwrap(), Vec::new());
    let mut reader = Reader::new(&bytes[..]).unwrap();
    while let Some(entry) = reader.next().unwrap() {
        if !matches!(entry, Entry::Clock(_)) {
            entries.extend(encode(&entry));
        }
    }
    entries
});

fn encode(entry: &Entry<'_>) -> Vec<u8> {
    bincode::encode_to_vec(entry, bincode::config::standard()).unwrap()
}

fn split(mut bytes: &[u8]) -> Vec<Vec<u8>> {
    let mut entries = Vec::new();
    while let Ok((entry, size)) =
        bincode::borrow_decode_from_slice(bytes, bincode::config::standard())
    {
        entries.push(encode(&entry));
        bytes = &bytes[size..];
    }
    entries
}

/// A file that holds these entries under valid checksums.
fn sealed(entries: &[u8]) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    let output: File = file.reopen().unwrap();
    Writer::new(Box::new(output), Limits::default()).unwrap().flush_instead(entries).unwrap();
    file
}

/// Uses a recording in each way that there is.
fn use_up(file: &NamedTempFile) -> Result<Recording, RecordingError> {
    let recording = Recording::open(file.path())?;
    let mut observer = recording.observe()?;
    let subscribe = Service::Subscribe(v1::Declaration { class: TANK, ..default() });
    send(&mut observer, join("observer").into_iter().chain([subscribe, advance(f64::INFINITY)]));
    assert!(observer.callbacks.next().now_or_never().flatten().is_some());
    if let Ok((stand_in, link)) = recording.stand_in("b") {
        drop(link);
        stand_in.play().now_or_never().unwrap()?;
    }
    Ok(recording)
}

#[test]
fn the_undamaged_run_replays() {
    let recording = use_up(&sealed(&RUN)).unwrap();
    assert_eq!((recording.time, recording.cut_off_at), (3.0, None));
}

#[test]
fn a_replay_that_gives_another_digest_than_the_run_says_so() {
    let digest = Recording::open(sealed(&RUN).path()).unwrap().report.digest;
    let digests = |entries: &[Vec<u8>]| match Recording::open(sealed(&entries.concat()).path()) {
        Err(RecordingError::OtherDigest { recorded, replayed }) => (recorded, replayed),
        other => panic!("the replay gave {other:?}"),
    };

    let (mut entries, wrong) = (split(&RUN), "f".repeat(32));
    let end = entries.iter().position(|it| *it == encode(&Entry::End("test", &digest))).unwrap();
    entries[end] = encode(&Entry::End("test", &wrong));
    assert_eq!(digests(&entries), (wrong, digest.clone()));

    let (mut entries, last_update) = (split(&RUN), v1::Call::from(update(3)).encode_to_vec());
    entries.retain(|entry| !entry.ends_with(&last_update));
    let (recorded, replayed) = digests(&entries);
    assert_eq!(recorded, digest);
    assert_ne!(replayed, digest);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damage_to_the_file_is_refused(at: Index, flip in 1..=u8::MAX) {
        let file = sealed(&RUN);
        let mut bytes = fs::read(file.path()).unwrap();
        *at.get_mut(&mut bytes) ^= flip;
        fs::write(file.path(), bytes).unwrap();
        prop_assert!(use_up(&file).is_err());
    }

    #[test]
    fn damage_under_valid_checksums_never_panics(edits in vec(any::<(Index, u8)>(), 1..4), end: Option<Index>) {
        let mut entries = RUN.clone();
        for (at, byte) in edits {
            *at.get_mut(&mut entries) = byte;
        }
        entries.truncate(end.map_or(RUN.len(), |end| end.index(RUN.len())));
        let _ = use_up(&sealed(&entries));
    }

    #[test]
    fn misplaced_entries_never_panic(copies in vec(any::<(Index, Index)>(), 1..4), clock: u64) {
        let mut entries = split(&RUN);
        entries.push(encode(&Entry::Clock(clock)));
        for (to, from) in copies {
            let entry = from.get(&entries).clone();
            *to.get_mut(&mut entries) = entry;
        }
        let _ = use_up(&sealed(&entries.concat()));
    }
}
