//! Damaged recordings: an error or a shorter run, never a panic.

use super::{encode, recorded, sealed};
use crate::journal::format::{Entry, Reader};
use crate::journal::{Recording, RecordingError};
use crate::testing::*;
use futures_util::{FutureExt, StreamExt};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use prost::Message;
use std::fs;
use std::sync::LazyLock;
use tempfile::NamedTempFile;
use tidelock_proto::v1;

/// An owner and a watcher, for three steps.
static RUN: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let (rti, file) = recorded(default());
    rti.create(definition("test", &["a", "b"])).unwrap();
    let (mut a, mut b) = (rti.connect(), rti.connect());
    send(&mut a, [Service::ListFederationExecutions(default())]);
    send(&mut a, join("test", "a").into_iter().chain(register(1)));
    let trigger = Some(v1::watch::Trigger::Predicate("Level > 1".into()));
    let watch = v1::Watch { id: 1, object_class: TANK, trigger, time: Some(0.0), ..default() };
    send(&mut b, join("test", "b"));
    send(&mut b, [Service::Subscribe(tanks()), Service::Watch(watch)]);
    for step in 1..=3 {
        send(&mut a, [update(step), advance(step.into())]);
        send(&mut b, [advance(step.into())]);
    }
    for mut link in [a, b] {
        send(&mut link, [resign()]);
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

/// Uses a recording in each way that there is.
fn use_up(file: &NamedTempFile) -> Result<Recording, RecordingError> {
    let recording = Recording::open(file.path())?;
    let mut observer = recording.observe()?;
    let subscribe = Service::Subscribe(tanks());
    send(
        &mut observer,
        join("test", "observer").into_iter().chain([subscribe, advance(f64::INFINITY)]),
    );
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
