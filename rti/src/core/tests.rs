//! What only the core's own inputs can reach. `rti/tests/core` tests the rest through the contract.

use super::*;
use crate::Limits;
use std::sync::Arc;
use std::time::Duration;
use tidelock_proto::v1::{self, Exception, object_model_module};

// The roots come before them, and objects before interactions.
const TANK: ClassHandle = ClassHandle(2);
const NOTE: ClassHandle = ClassHandle(4);

/// Above this, floats skip the odd numbers.
const LARGE: i64 = 1 << 53;

struct Run {
    federation: Federation,
    heard: Vec<(FederateHandle, Callback)>,
}

impl Run {
    fn new(time_kind: TimeKind, rules: Rules) -> Self {
        let class = |name: &str, field: &str| v1::Class {
            name: name.into(),
            fields: vec![v1::Field {
                name: field.into(),
                data_type: "HLAfloat64BE".into(),
                ..Default::default()
            }],
            ..Default::default()
        };
        let model = v1::ObjectModel {
            object_classes: vec![class("Tank", "Level")],
            interaction_classes: vec![class("Note", "Text")],
            ..Default::default()
        };
        let content = Some(object_model_module::Content::Model(model));
        let modules = vec![v1::ObjectModelModule { content, ..Default::default() }];
        let definition =
            Definition { name: "plant".into(), modules, time_kind, ..Default::default() };
        let limits = Arc::new(Limits { microsteps: 10, ..Limits::default() });
        let federation = Federation::new(definition, limits, rules, Duration::ZERO).unwrap();
        Self { federation, heard: Vec::new() }
    }

    fn join(&mut self, name: &str) -> FederateHandle {
        self.federation.join(Join { name: name.into(), ..Default::default() }).unwrap()
    }

    /// Regulating and constrained, and it sends and gets notes.
    fn timed(&mut self, name: &str, lookahead: TimeValue) -> FederateHandle {
        let federate = self.join(name);
        let all = || Declaration { class: NOTE, attributes: Selection::All };
        for call in [
            Call::Time(TimeCall::EnableRegulation { lookahead }),
            Call::Time(TimeCall::EnableConstrained),
            Call::Declaration(DeclarationCall::Publish(all())),
            Call::Declaration(DeclarationCall::Subscribe(all())),
        ] {
            self.call(federate, call).unwrap();
        }
        self.heard(federate);
        federate
    }

    fn call(&mut self, federate: FederateHandle, call: Call) -> Result<(), Refusal> {
        self.federation.apply(Input::Call { federate, number: 1, call })?;
        self.federation.work(Effort::All);
        for output in self.federation.outputs() {
            if let Output::Callback(receiver, callback) = output {
                self.heard.push((receiver, callback));
            }
        }
        Ok(())
    }

    fn advance(&mut self, federate: FederateHandle, kind: AdvanceKind, time: TimeValue) {
        self.call(federate, Call::Time(TimeCall::Advance(kind, time))).unwrap();
    }

    fn note(&mut self, federate: FederateHandle, time: TimeValue) -> Result<(), Refusal> {
        let note = SendCall {
            target: SendTarget::Interaction { class: NOTE, regions: Vec::new() },
            values: Vec::new(),
            time: Some(time),
            user_data: Default::default(),
            order: None,
            retractable: false,
        };
        self.call(federate, Call::Send(note))
    }

    fn register(
        &mut self,
        federate: FederateHandle,
        attributes: Selection<FieldHandle>,
    ) -> Result<ObjectHandle, Refusal> {
        let publication = DeclarationCall::Publish(Declaration { class: TANK, attributes });
        self.call(federate, Call::Declaration(publication))?;
        let object = ObjectHandle::new(federate, 0);
        let call =
            Registration { object, class: TANK, name: None, time: None, regions: Vec::new() };
        self.call(federate, Call::Object(ObjectCall::Register(call))).map(|()| object)
    }

    fn heard(&mut self, federate: FederateHandle) -> Vec<String> {
        let own = self.heard.extract_if(.., |(receiver, _)| *receiver == federate);
        let describe = |(_, callback)| match callback {
            Callback::Granted(position) => format!("grant {}", position.time),
            Callback::Delivery(Delivery { time: Some(time), .. }) => format!("note {time}"),
            Callback::TimeReport(report) => format!("lookahead {}", report.lookahead.unwrap()),
            Callback::Owners { owners, .. } => format!("{} owners", owners.len()),
            other => format!("{other:?}"),
        };
        own.map(describe).collect()
    }
}

#[test]
fn integer_times_are_exact_where_floats_are_not() {
    let mut run = Run::new(TimeKind::Integer, Rules::CURRENT);
    let a = run.timed("a", TimeValue::Integer(1));
    let b = run.timed("b", TimeValue::Integer(0));
    run.note(a, TimeValue::Integer(LARGE + 1)).unwrap();
    run.note(a, TimeValue::Integer(LARGE)).unwrap();
    run.advance(a, AdvanceKind::Time, TimeValue::Integer(LARGE + 3));
    for time in [LARGE, LARGE + 1] {
        run.advance(b, AdvanceKind::NextEvent, TimeValue::Integer(LARGE + 3));
        assert_eq!(run.heard(b), [format!("note {time}"), format!("grant {time}")]);
    }
    // It has closed its time, so with no lookahead the next integer is the earliest.
    let refusal = run.note(b, TimeValue::Integer(LARGE + 1)).unwrap_err();
    assert!(refusal.explanation.ends_with(&format!("the earliest time is {}", LARGE + 2)));
    run.note(b, TimeValue::Integer(LARGE + 2)).unwrap();
    run.advance(b, AdvanceKind::Time, TimeValue::Integer(i64::MAX));
    assert_eq!(run.heard(a), [format!("note {}", LARGE + 2), format!("grant {}", LARGE + 3)]);
    run.advance(a, AdvanceKind::Time, TimeValue::Integer(i64::MAX));
    assert_eq!(run.heard(b), [format!("grant {}", i64::MAX)]);
    assert!(run.note(b, TimeValue::Integer(i64::MAX)).unwrap_err().explanation.contains("final"));
}

#[test]
fn steps_of_one_integer_are_no_endless_loop() {
    let mut run = Run::new(TimeKind::Integer, Rules::CURRENT);
    let a = run.timed("a", TimeValue::Integer(1));
    for time in 1..=30 {
        run.advance(a, AdvanceKind::Time, TimeValue::Integer(time));
        assert_eq!(run.heard(a), [format!("grant {time}")]);
    }
}

#[test]
fn a_time_of_the_other_kind_is_refused() {
    let (float, integer) = (TimeValue::Float(1.0), TimeValue::Integer(1));
    for (kind, own, other, word) in [
        (TimeKind::Integer, integer, float, "integers"),
        (TimeKind::Float, float, integer, "floats"),
    ] {
        let mut run = Run::new(kind, Rules::CURRENT);
        let a = run.timed("a", own);
        let refusal = run.note(a, other).unwrap_err();
        assert_eq!(refusal.exception, Exception::InvalidLogicalTime);
        assert!(refusal.explanation.ends_with(word));
        let refusal = run.call(a, Call::Time(TimeCall::ModifyLookahead(other))).unwrap_err();
        assert_eq!(refusal.exception, Exception::InvalidLookahead);
    }
}

#[test]
fn keys_of_floats_sort_as_the_floats_do_and_come_back_whole() {
    let floats = [f64::NEG_INFINITY, -2.5, -5e-324, 0.0, 5e-324, 1.0, f64::MAX, f64::INFINITY];
    let keys = floats.map(|float| TimeKind::Float.key(TimeValue::Float(float)).unwrap());
    assert!(keys.is_sorted_by(|a, b| a < b));
    assert_eq!(keys.map(|key| TimeKind::Float.number(key)), floats);
    assert_eq!(TimeKind::Float.key(TimeValue::Float(-0.0)), Ok(keys[3]));
    assert_eq!(TimeKind::Float.after(keys[6]), Some(keys[7]));
    assert_eq!(TimeKind::Float.after(keys[7]), None);
}

#[test]
fn an_empty_selection_is_of_nothing() {
    let mut run = Run::new(TimeKind::Float, Rules::CURRENT);
    let a = run.join("a");
    let refusal = run.register(a, Selection::Only(Vec::new())).unwrap_err();
    assert_eq!(refusal.exception, Exception::ObjectClassNotPublished);
    let object = run.register(a, Selection::All).unwrap();
    run.heard(a);
    // All is the level, and the privilege to delete.
    for (attributes, answer) in
        [(Selection::Only(Vec::new()), "0 owners"), (Selection::All, "2 owners")]
    {
        run.call(a, query(object, attributes)).unwrap();
        assert_eq!(run.heard(a), [answer]);
    }
}

#[test]
fn the_first_rules_keep_what_later_ones_correct() {
    for (rules, grant, lookahead) in
        [(Rules::V1, "grant 5", "lookahead 2"), (Rules::V2, "grant 10", "lookahead 8")]
    {
        let mut run = Run::new(TimeKind::Float, rules);
        let a = run.timed("a", TimeValue::Float(1.0));
        let object = run.register(a, Selection::All).unwrap();
        run.call(a, query(object, Selection::All)).unwrap();
        let time = Some(TimeValue::Float(5.0));
        run.call(
            a,
            Call::Object(ObjectCall::Delete { object, time, user_data: Default::default() }),
        )
        .unwrap();
        run.advance(a, AdvanceKind::NextEvent, TimeValue::Float(10.0));
        assert_eq!(run.heard(a), ["2 owners", grant]);

        let mut run = Run::new(TimeKind::Float, rules);
        let a = run.timed("a", TimeValue::Float(10.0));
        run.call(a, Call::Time(TimeCall::ModifyLookahead(TimeValue::Float(2.0)))).unwrap();
        run.advance(a, AdvanceKind::Time, TimeValue::Float(2.0));
        run.call(a, Call::Time(TimeCall::Query)).unwrap();
        assert_eq!(run.heard(a), ["grant 2", lookahead]);
    }
}

#[test]
fn the_first_rules_do_not_add_up_the_rounds_while_time_creeps() {
    // Two rounds at each of seven floats are more than the limit of 10, though neither count is.
    for (rules, fails) in [(Rules::V1, false), (Rules::V2, true)] {
        let mut run = Run::new(TimeKind::Float, rules);
        let a = run.timed("a", TimeValue::Float(0.0));
        let outcome = (0..14).try_for_each(|grant| {
            let time = TimeValue::Float(f64::from_bits(2 + grant / 2));
            run.call(a, Call::Time(TimeCall::Advance(AdvanceKind::TimeAvailable, time)))
        });
        let stands_still = run.heard.iter().any(|(_, callback)| {
            matches!(callback, Callback::Failed(it) if it.explanation.contains("time stands still"))
        });
        assert_eq!((outcome.is_err(), stands_still), (fails, fails), "{rules:?}");
    }
}

#[test]
fn a_broken_invariant_fails_its_federation_by_name() {
    let mut run = Run::new(TimeKind::Float, Rules::CURRENT);
    let a = run.timed("a", TimeValue::Float(1.0));
    run.federation.force(time::Change::Unconstrain(FederateHandle(99)));
    run.federation.work(Effort::All);
    let outputs: Vec<_> = run.federation.outputs().collect();
    let [Output::Callback(receiver, Callback::Failed(failure)), Output::Left(_)] = &outputs[..]
    else {
        panic!("{outputs:?}");
    };
    assert_eq!((*receiver, failure.exception), (a, Exception::RtiInternalError));
    assert!(
        failure
            .explanation
            .starts_with("plant met a fault in the RTI, where a member has no clock")
    );
}

fn query(object: ObjectHandle, attributes: Selection<FieldHandle>) -> Call {
    let (service, transfer) = (OwnershipService::Query, Transfer::default());
    Call::Ownership(OwnershipCall { service, object, attributes, transfer })
}
