//! Federations that are busy or broken, beside others.

use super::{Execution, Reservation};
use crate::Rti;
use crate::sync::block_on;
use crate::testing::*;
use futures_util::{FutureExt, SinkExt, StreamExt};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::task::{Context, Wake, Waker};
use std::thread::{self, ThreadId};
use tidelock_proto::Link;
use tidelock_proto::v1::{self, Exception};

fn rti_with(federations: &[&str]) -> Rti {
    let rti = Rti::default();
    federations.iter().for_each(|name| rti.create(definition(name, &[])).unwrap());
    rti
}

fn member(rti: &Rti, federation: &str, name: &str) -> Link {
    let mut link = rti.connect();
    send(&mut link, join(federation, name));
    hear(&mut link, |it| matches!(it, Kind::TimeConstrainedEnabled(_)));
    link
}

fn step(link: &mut Link, time: f64) {
    send(link, [advance(time)]);
    hear(link, is_grant);
}

fn large_module() -> v1::ObjectModelModule {
    module((0..1000).map(|number| format!("Class{number:0>80}")))
}

fn names(rti: &Rti) -> Vec<String> {
    rti.status("").unwrap().into_iter().map(|status| status.name).collect()
}

/// Has a join with a large module wait for the federation's worker, until the sender is dropped.
fn keep_busy(rti: &Rti, federation: &str) -> (Sender<()>, Link) {
    let (gate, closed) = mpsc::channel::<()>();
    rti.directory.find(federation).unwrap().worker.run(move || closed.into_iter().for_each(drop));
    let mut link = rti.connect();
    let join = v1::JoinFederationExecution {
        modules: vec![large_module()],
        ..joining(federation, "large")
    };
    send(&mut link, [Service::JoinFederationExecution(join)]);
    (gate, link)
}

#[test]
fn a_busy_federation_holds_up_only_its_own_sessions() {
    let rti = rti_with(&["busy", "other"]);
    let (mut inside, mut outside) = (member(&rti, "busy", "a"), member(&rti, "other", "a"));
    let (gate, mut large) = keep_busy(&rti, "busy");

    assert!(inside.calls.send(frame([advance(1.0)])).now_or_never().is_none());
    step(&mut outside, 1.0);
    assert_eq!(names(&rti), ["busy", "other"]);
    send(&mut outside, [Service::ListFederationExecutions(default())]);
    let [Kind::FederationExecutions(list)] = &heard(&mut outside)[..] else { panic!() };
    assert_eq!(list.federations[0].federates, ["a"]);
    let mut report = Box::pin(rti.report_async("busy"));
    assert!((&mut report).now_or_never().is_none() && heard(&mut large).is_empty());

    drop(gate);
    assert_eq!(block_on(report).unwrap().federates, ["a", "large"]);
    block_on(inside.calls.flush()).unwrap();
    hear(&mut inside, is_grant);
}

#[test]
fn a_link_that_ends_while_its_federation_is_busy_is_lost_afterwards() {
    let rti = rti_with(&["busy"]);
    let Link { calls, callbacks } = member(&rti, "busy", "a");
    let mut attendance = rti.attendance("busy").unwrap();
    let (gate, _large) = keep_busy(&rti, "busy");
    drop(calls);
    assert!(!attendance.borrow().has_failed);
    drop(gate);
    block_on(attendance.wait_for(|it| it.has_failed)).unwrap();
    let frames: Vec<_> = block_on(callbacks.map(Result::unwrap).collect());
    let last = frames.into_iter().flat_map(kinds).last();
    assert!(
        matches!(last, Some(Kind::FederationFailed(it)) if it.explanation.contains("a was lost"))
    );
}

#[test]
fn a_join_waits_for_a_federation_that_is_being_created_and_others_do_not() {
    let rti = rti_with(&["other"]);
    let Ok(Reservation::New(host)) = rti.directory.reserve("new") else { panic!() };
    let mut early = rti.connect();
    assert!(early.calls.send(frame(join("new", "a"))).now_or_never().is_none());
    step(&mut member(&rti, "other", "a"), 1.0);
    assert_eq!(names(&rti), ["other"]);

    host.create(&rti.directory, rti.directory.creation(definition("new", &[])), |_| ());
    block_on(early.calls.flush()).unwrap();
    step(&mut early, 1.0);
}

#[test]
fn a_large_model_is_created_on_another_thread_and_answered_in_order() {
    struct TellThread(Sender<ThreadId>);
    impl Wake for TellThread {
        fn wake(self: Arc<Self>) {
            self.0.send(thread::current().id()).unwrap();
        }
    }
    let rti = Rti::default();
    let mut link = rti.connect();
    let (sender, threads) = mpsc::channel();
    let waker = Waker::from(Arc::new(TellThread(sender)));
    assert!(link.callbacks.poll_next_unpin(&mut Context::from_waker(&waker)).is_pending());

    let large =
        v1::CreateFederationExecution { modules: vec![large_module()], ..definition("a", &[]) };
    let mut calls = frame([(); 2].map(|()| Service::CreateFederationExecution(large.clone())));
    calls.calls[0].confirm = true;
    block_on(link.calls.send(calls)).unwrap();
    assert_ne!(threads.recv().unwrap(), thread::current().id());
    let [Kind::Confirmed(first), Kind::Refused(second)] = &heard(&mut link)[..] else { panic!() };
    assert_eq!((first.call, second.exception()), (1, Exception::FederationExecutionAlreadyExists));
}

#[test]
fn of_many_who_bring_a_large_model_at_once_one_creates_and_all_join() {
    let rti = Rti::default();
    let create = v1::CreateFederationExecution { modules: vec![large_module()], ..default() };
    let join = |name: &str| {
        let mut link = rti.connect();
        let join =
            v1::JoinFederationExecution { create: Some(create.clone()), ..joining("a", name) };
        send(&mut link, [Service::JoinFederationExecution(join)]);
        hear(&mut link, |it| matches!(it, Kind::Joined(_)));
        link
    };
    let links = thread::scope(|scope| {
        ["a", "b", "c", "d"]
            .map(|name| scope.spawn(move || join(name)))
            .map(|it| it.join().unwrap())
    });
    assert_eq!(rti.report("a").unwrap().federates, ["a", "b", "c", "d"]);
    let mut attendance = rti.attendance("a").unwrap();
    drop(links);
    assert!(block_on(attendance.wait_for(|_| false)).is_err());
    assert!(names(&rti).is_empty());
}

#[test]
fn a_panic_fails_its_own_federation_by_name_and_spares_its_results() {
    let rti = rti_with(&["broken", "other"]);
    let (mut inside, mut outside) = (member(&rti, "broken", "a"), member(&rti, "other", "a"));
    let result = v1::ReportResult { name: "answer".into(), json: "42".into() };
    send(&mut inside, [Service::ReportResult(result)]);
    rti.directory.find("broken").unwrap().submit(&rti.directory, Execution::panic_in_core);

    let [Kind::FederationFailed(failed)] = &heard(&mut inside)[..] else { panic!() };
    assert!(failed.explanation.contains("ended broken (a broken invariant)"));
    let report = rti.report("broken").unwrap();
    assert_eq!(report.failure.unwrap().exception, Exception::RtiInternalError);
    assert_eq!(report.results["answer"], "42");
    assert_eq!(rti.status("broken").unwrap()[0].failure, failed.explanation);
    send(&mut inside, [Service::JoinFederationExecution(joining("broken", "a"))]);
    assert!(matches!(heard(&mut inside)[..], [Kind::Refused(_)]));
    step(&mut outside, 1.0);
    rti.destroy("broken").unwrap();
}

#[test]
fn attendance_follows_joins_the_start_and_departures() {
    let rti = Rti::default();
    rti.create(definition("test", &["a"])).unwrap();
    let mut attendance = rti.attendance("test").unwrap();
    let mut news = || {
        assert!(attendance.has_changed().unwrap());
        let now = *attendance.borrow_and_update();
        (now.members, now.roster_members, now.has_started, now.has_come_and_gone())
    };
    let mut guest = rti.connect();
    send(&mut guest, [Service::JoinFederationExecution(joining("test", "guest"))]);
    assert_eq!(news(), (1, 0, false, false));
    let mut a = member(&rti, "test", "a");
    assert_eq!(news(), (2, 1, false, false));
    step(&mut a, 1.0);
    assert_eq!(news(), (2, 1, true, false));
    send(&mut a, [resign()]);
    assert_eq!(news(), (1, 0, true, true));

    drop(a);
    assert!(rti.links_closed().now_or_never().is_none());
    drop(guest);
    assert!(rti.links_closed().now_or_never().is_some());
}
