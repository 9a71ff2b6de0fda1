//! Recording a run, and checking, watching and standing in for it.

use super::*;
use crate::support::run;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::TempDir;
use tidelock_federate::{Builder, Envelope, Error, Result};
use tidelock_proto::v1::{self, call::Service};
use tidelock_rti::journal::{Recording, RecordingError, StandIn};
use tidelock_rti::{Limits, Rti};

/// Lengthens a queue by 1 a second. Its large messages make the recording many records long.
async fn shop(builder: Builder) -> Result<()> {
    let mut shop = builder.lookahead(1.0).join().await?;
    shop.publish::<Queue>()?;
    shop.publish::<Blob>()?;
    shop.subscribe::<ValveState>()?;
    let queue = shop.register::<Queue>("till").await?;
    let mistake =
        shop.update_with(&queue, &Queue { length: -1 }, Envelope::at(2.5).retractable())?;
    shop.retract(mistake).await?;
    for length in 1..=9 {
        shop.update(&queue, &Queue { length })?;
        shop.send(&Blob { data: "x".repeat(40_000) })?;
        shop.advance_to(length.into()).await?;
    }
    shop.report("served", &9)?;
    shop.resign().await
}

async fn manager(builder: Builder, valve: i32) -> Result<()> {
    let mut manager = builder.lookahead(0.0).join().await?;
    manager.publish::<ValveState>()?;
    manager.watch("Queue", "Length > 4").await?;
    while let Some(event) = manager.next_event(9.0).await? {
        if let Event::Crossing(_) = event {
            manager.send(&ValveState { valve, is_open: true })?;
        }
    }
    manager.resign().await
}

async fn play(rti: &Rti) -> Result<((), ())> {
    let definition = v1::CreateFederationExecution {
        federation: "test".into(),
        modules: module().into_parts().collect(),
        roster: vec!["shop".into(), "manager".into()],
        seed: 7,
        ..Default::default()
    };
    rti.create(definition).unwrap();
    // Paced, so that the wall clock has a part in the recording.
    let command = Some(tidelock_federate::Command::Pace(200.0).into());
    rti.control(&v1::ControlRequest { federation: "test".into(), command }).unwrap();
    let builder = |name| Federate::builder(name).federation("test").link(rti.connect());
    tokio::try_join!(shop(builder("shop")), manager(builder("manager"), 3))
}

/// The recording's folder and path, and the run's digest.
fn record() -> (TempDir, PathBuf, String) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("run.tlog");
    let rti = Rti::recorded(Limits::default(), std::fs::File::create(&path).unwrap()).unwrap();
    run(play(&rti)).unwrap();
    rti.finish_recording().unwrap();
    (folder, path, rti.report("test").unwrap().digest)
}

fn open_changed(path: &Path, bytes: &[u8]) -> Result<Recording, RecordingError> {
    std::fs::write(path, bytes).unwrap();
    Recording::open(path)
}

#[test]
fn a_replay_gives_the_runs_digest_seed_and_results() {
    let (_folder, path, digest) = record();
    let recording = Recording::open(path).unwrap();
    assert_eq!((&recording.report.digest, recording.definition.seed), (&digest, 7));
    assert_eq!((&*recording.report.results["served"], recording.time), ("9", 9.0));
    assert_eq!(recording.federates().collect::<Vec<_>>(), ["manager", "shop"]);
    assert_eq!(recording.cut_off_at, None);
}

#[test]
fn a_recording_cut_anywhere_opens_up_to_its_last_whole_record() {
    let (_folder, path, _) = record();
    let (bytes, mut times) = (std::fs::read(&path).unwrap(), Vec::new());
    for length in (16..bytes.len()).step_by(9973).chain(bytes.len() - 20..bytes.len()) {
        match open_changed(&path, &bytes[..length]) {
            Ok(recording) => {
                assert!(recording.cut_off_at.unwrap() <= length as u64);
                times.push(recording.time);
            }
            Err(error) => assert!(matches!(error, RecordingError::Empty) && times.is_empty()),
        }
    }
    assert!(times.is_sorted() && times.first() < times.last(), "{times:?}");
}

#[test]
fn a_flipped_bit_anywhere_is_refused_with_its_records_offset() {
    let (_folder, path, _) = record();
    let bytes = std::fs::read(&path).unwrap();
    for at in (0..40).chain((40..bytes.len()).step_by(9973)).chain([bytes.len() - 1]) {
        let mut damaged = bytes.clone();
        damaged[at] ^= 1 << (at % 8);
        match (at, open_changed(&path, &damaged).unwrap_err()) {
            (..12, RecordingError::NotARecording)
            | (12..16, RecordingError::UnknownVersion { .. }) => {}
            (_, RecordingError::Damaged { offset, .. }) => {
                assert!((at as u64).checked_sub(offset).is_some_and(|into| into < 150_000));
            }
            (_, other) => panic!("byte {at}: {other}"),
        }
    }
}

#[test]
fn a_full_disk_fails_the_run_and_says_so() {
    struct Disk(usize);
    impl Write for Disk {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 = self.0.checked_sub(bytes.len()).ok_or(io::ErrorKind::StorageFull)?;
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let rti = Rti::recorded(Limits::default(), Disk(100_000)).unwrap();
    let error = run(play(&rti)).unwrap_err();
    assert!(matches!(error, Error::FederationFailed { .. }));
    assert!(error.to_string().contains("the recording cannot be written (no storage space)"));
    assert!(rti.finish_recording().is_err());
}

#[test]
fn an_observer_of_a_recording_sees_everything_in_order_of_time() {
    let (_folder, path, _) = record();
    let link = Recording::open(path).unwrap().observe().unwrap();
    let seen = run(async {
        let viewer = Federate::builder("viewer").federation("any").link(link).constrained();
        events(viewer.join().await.unwrap(), f64::INFINITY).await
    });
    let describe = |(time, event): &(f64, Event)| match event {
        Event::Discovered(it) => Some(format!("{time}: {}", it.object.name())),
        Event::Update(it) => {
            Some(format!("{time}: {}", it.values.decode::<Queue>().unwrap().length))
        }
        Event::Overheard(it) => Some(format!("{time}: {} {}", it.watcher, it.predicate)),
        Event::Interaction(it) => it.values.is::<ValveState>().then(|| format!("{time}: valve")),
        other => panic!("{other:?}"),
    };
    let expected = "0: till, 1: 1, 2: 2, 3: 3, 4: 4, 5: 5, 5: manager Length > 4, 5: valve, 6: 6, \
                    7: 7, 8: 8, 9: 9";
    assert_eq!(seen.iter().filter_map(describe).collect::<Vec<_>>().join(", "), expected);
}

#[test]
fn a_recording_stands_in_for_the_others_and_finds_the_first_departure() {
    let (_folder, path, _) = record();
    let recording = Recording::open(path).unwrap();
    assert!(recording.stand_in("manger").err().unwrap().to_string().contains("`manager`"));
    run(async {
        let (stand_in, link) = recording.stand_in("shop").unwrap();
        let (verdict, live) =
            tokio::join!(stand_in.play(), shop(Federate::builder("shop").link(link)));
        assert!(verdict.unwrap().is_none() && live.is_ok());

        let (stand_in, link) = recording.stand_in("manager").unwrap();
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let builder = Federate::builder("manager").rti(listener.local_addr().unwrap().to_string());
        tokio::spawn(StandIn::serve(link, listener));
        let (verdict, live) = tokio::join!(stand_in.play(), manager(builder, 2));
        let departure = verdict.unwrap().unwrap();
        let valve = |call: v1::Call| match call.service {
            Some(Service::SendInteraction(it)) => it.values[0].value[3],
            other => panic!("{other:?}"),
        };
        assert_eq!(departure.time, 5.0);
        assert_eq!((valve(departure.recorded), valve(departure.live.unwrap())), (3, 2));
        assert!(live.unwrap_err().to_string().contains("departs from the recording"));
    });
}
