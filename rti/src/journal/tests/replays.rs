//! What a recording must hold beside its federation's calls, to replay as it ran.

use super::{encode, recorded, sealed};
use crate::journal::format::{Entry, Reader};
use crate::journal::{Recording, RecordingError};
use crate::sync::block_on;
use crate::testing::*;
use crate::{Limits, Rti};
use futures_util::StreamExt;
use prost::Message;
use std::{fs, thread};
use tidelock_proto::v1;

/// An owner and a subscriber, for so many steps.
fn run(rti: &Rti, federation: &str, steps: u8) {
    let (mut a, mut b) = (rti.connect(), rti.connect());
    send(&mut a, join(federation, "a").into_iter().chain(register(1)));
    send(&mut b, join(federation, "b").into_iter().chain([Service::Subscribe(tanks())]));
    for step in 1..=steps {
        send(&mut a, [update(step), advance(step.into())]);
        send(&mut b, [advance(step.into())]);
        hear(&mut a, is_grant);
        hear(&mut b, is_grant);
    }
    send(&mut a, [resign()]);
    send(&mut b, [resign()]);
}

#[test]
fn federations_on_several_threads_share_one_recording() {
    let (rti, file) = recorded(default());
    rti.create(definition("first", &["a", "b"])).unwrap();
    let command = Some(v1::control_request::Command::Pace(2000.0));
    rti.control(&v1::ControlRequest { federation: "first".into(), command }).unwrap();
    thread::scope(|scope| {
        scope.spawn(|| run(&rti, "first", 200));
        for name in ["second", "third"] {
            let rti = &rti;
            scope.spawn(move || {
                for steps in 1..=20 {
                    rti.create(definition(name, &["a", "b"])).unwrap();
                    run(rti, name, steps);
                    rti.destroy(name).unwrap();
                }
            });
        }
    });
    rti.finish_recording().unwrap();
    let recording = Recording::open(file.path()).unwrap();
    assert_eq!(recording.report.digest, rti.report("first").unwrap().digest);
    assert_eq!((recording.time, recording.cut_off_at), (200.0, None));
}

#[test]
fn a_federation_that_a_join_created_replays_beside_the_first() {
    let (rti, file) = recorded(default());
    let mut link = rti.connect();
    let create = Some(definition("", &[]));
    let founding = v1::JoinFederationExecution { create, ..joining("brief", "a") };
    send(&mut link, [Service::JoinFederationExecution(founding), resign()]);
    rti.create(definition("brief", &[])).unwrap();
    send(&mut link, join("brief", "b").into_iter().chain([advance(3.0)]));
    rti.finish_recording().unwrap();
    let recording = Recording::open(file.path()).unwrap();
    assert_eq!((&recording.report.federates[..], recording.time), (&["b".to_owned()][..], 3.0));
}

#[test]
fn an_outbox_that_overflowed_in_the_run_does_so_in_the_replay() {
    let (rti, file) = recorded(Limits { queued_bytes: 10_000, ..default() });
    rti.create(definition("test", &[])).unwrap();
    let (mut owner, mut deaf) = (rti.connect(), rti.connect());
    send(&mut owner, join("test", "owner").into_iter().chain(register(1)));
    send(&mut deaf, join("test", "deaf").into_iter().take(2).chain([Service::Subscribe(tanks())]));
    // Each sender is slowed after its first call, so it takes many to get past the limit.
    let mut senders = Vec::new();
    while rti.report("test").unwrap().failure.is_none() {
        let name = format!("sender-{}", senders.len());
        let join = joining("test", &name);
        let point = v1::RegisterSynchronizationPoint {
            label: name,
            user_tag: vec![0; 3000].into(),
            federates: vec!["deaf".into()],
        };
        let mut sender = rti.connect();
        send(&mut sender, [Service::JoinFederationExecution(join)]);
        heard(&mut sender);
        send(&mut sender, [Service::RegisterSynchronizationPoint(point)]);
        senders.push(sender);
    }
    rti.finish_recording().unwrap();
    let failure = rti.report("test").unwrap().failure;
    assert!(failure.as_ref().unwrap().explanation.contains("wait for deaf"));
    assert_eq!(Recording::open(file.path()).unwrap().report.failure, failure);
}

#[test]
fn a_stand_in_repeats_the_answers_of_calls_that_no_federation_took() {
    let destroy = |federation: &str| {
        let federation = federation.into();
        Service::DestroyFederationExecution(v1::DestroyFederationExecution { federation })
    };
    let list = || Service::ListFederationExecutions(default());
    let calls = || {
        let before = [Service::CreateFederationExecution(definition("test", &[])), advance(1.0)];
        let after =
            [list(), advance(f64::NAN), resign(), destroy("other"), destroy("other"), list()];
        before.into_iter().chain(join("test", "a")).chain(after)
    };
    let (rti, file) = recorded(default());
    for name in ["test", "other"] {
        rti.create(definition(name, &[])).unwrap();
    }
    let mut link = rti.connect();
    send(&mut link, calls());
    let in_the_run = heard(&mut link);
    rti.finish_recording().unwrap();

    let (stand_in, mut link) = Recording::open(file.path()).unwrap().stand_in("a").unwrap();
    send(&mut link, calls());
    assert!(block_on(stand_in.play()).unwrap().is_none());
    assert_eq!(heard(&mut link), in_the_run);
    assert_eq!(in_the_run.len(), 10);
}

#[test]
fn rules_of_a_later_release_are_refused() {
    let definition = &definition("test", &[]).encode_to_vec();
    let file = sealed(&encode(&Entry::Created { rules: 900, is_transient: false, definition }));
    let error = Recording::open(file.path()).unwrap_err();
    assert!(matches!(error, RecordingError::UnknownRules { version: 900 }));
    assert!(error.to_string().contains("use a later one"));
}

/// Release 0.1.0 counted each discovery in full, and did not record the overflow.
#[test]
fn in_format_1_a_late_subscriber_overflows_as_it_did() {
    let replay = |objects| {
        let mut entries = encode(&Entry::Limit("queued_bytes", 100_000));
        entries.extend(encode(&Entry::Create(&definition("test", &[]).encode_to_vec())));
        let owner = join("test", "owner").into_iter().chain(register(objects)).map(|it| (1, it));
        let late = join("test", "late").into_iter().chain([Service::Subscribe(tanks())]);
        entries.extend([1, 2].iter().flat_map(|&session| encode(&Entry::Open(session))));
        for (session, service) in owner.chain(late.map(|it| (2, it))) {
            let call = v1::Call::from(service).encode_to_vec();
            entries.extend(encode(&Entry::Call(session, &call)));
        }
        let file = sealed(&entries);
        let mut bytes = fs::read(file.path()).unwrap();
        bytes[12] = 1;
        fs::write(file.path(), bytes).unwrap();
        Recording::open(file.path()).unwrap().report.failure
    };
    // Where that release's own replay of these files first fails.
    assert_eq!(replay(719), None);
    assert!(replay(720).unwrap().explanation.contains("wait for late"));
}

/// Another federation's record is written first, with a later clock.
#[test]
fn an_observer_sees_a_paced_run_whatever_the_clocks_of_other_records() {
    let created = |name| {
        let definition = &definition(name, &[]).encode_to_vec();
        encode(&Entry::Created { rules: 2, is_transient: false, definition })
    };
    let call = |service| encode(&Entry::Call(1, &v1::Call::from(service).encode_to_vec()));
    let at = |seconds: u64| encode(&Entry::Clock(seconds * 1_000_000));
    let command = Some(v1::control_request::Command::Pace(1.0));
    let pace = v1::ControlRequest { federation: "paced".into(), command }.encode_to_vec();
    let due = || encode(&Entry::GrantDueIn("paced"));
    let mut entries = vec![created("paced")];
    entries.extend(join("paced", "a").into_iter().chain(register(1)).map(call));
    entries.extend([at(100), created("other"), at(1), encode(&Entry::Control(&pace))]);
    entries.extend([call(advance(1.0)), at(2), due(), call(advance(2.0)), at(3), due()]);
    // The first is refused, since the time 2 has been granted.
    entries.extend([call(update(2)), call(update(3))]);

    let file = sealed(&entries.concat());
    let mut link = Recording::open(file.path()).unwrap().observe().unwrap();
    let [joins, _, constrains] = join("paced", "observer");
    send(&mut link, [joins, constrains, advance(f64::INFINITY)]);
    let mut times = Vec::new();
    while !times.contains(&f64::INFINITY) {
        for callback in kinds(block_on(link.callbacks.next()).unwrap().unwrap()) {
            match callback {
                Kind::Delivery(delivery) => times.extend(delivery.time),
                Kind::TimeAdvanceGrant(grant) => times.push(grant.time),
                _ => {}
            }
        }
    }
    assert_eq!(times, [0.0, 3.0, f64::INFINITY], "the discovery, one update and the grant");
}

#[test]
fn a_call_that_no_federation_took_moves_no_clock() {
    let (rti, file) = recorded(default());
    let mut link = rti.connect();
    send(&mut link, [Service::ListFederationExecutions(default())]);
    drop(link);
    rti.finish_recording().unwrap();
    let mut reader = Reader::new(fs::File::open(file.path()).unwrap()).unwrap();
    let mut clocks = Vec::new();
    while let Some(entry) = reader.next().unwrap() {
        if let Entry::Clock(micros) = entry {
            clocks.push(micros);
        }
    }
    assert_eq!(clocks, [0, 0], "for the listing and for the end of the link");
}
