//! One core with one federation, and callbacks as short lines of text.

use std::cell::RefCell;
use std::rc::Rc;
use tidelock_proto::Model;
pub use tidelock_proto::v1::control_request::Command;
pub use tidelock_proto::v1::{self, AdvanceKind, Exception, call::Service, callback::Kind};
use tidelock_proto::v1::{delivery::Message, object_model_module::Content};
use tidelock_proto::v1::{request_attribute_value_update::Target, watch::Trigger};
use tidelock_rti::{Core, Limits, SessionId};

pub const TAR: AdvanceKind = AdvanceKind::TimeAdvance;
pub const TARA: AdvanceKind = AdvanceKind::TimeAdvanceAvailable;
pub const NER: AdvanceKind = AdvanceKind::NextEvent;
pub const NERA: AdvanceKind = AdvanceKind::NextEventAvailable;
pub const FLUSH: AdvanceKind = AdvanceKind::FlushQueue;
pub const SETTLE: AdvanceKind = AdvanceKind::Settle;
pub const FINAL: f64 = f64::INFINITY;
pub const PAUSE: Command = Command::Pause(v1::control_request::Pause {});
pub const RESUME: Command = Command::Resume(v1::control_request::Resume {});
pub const STEP: Command = Command::Step(v1::control_request::Step {});
pub const NOTHING: [&str; 0] = [];

pub fn class(name: &str, fields: &[&str]) -> v1::Class {
    let field = |name: &&str| v1::Field {
        name: name.to_string(),
        data_type: "HLAfloat64BE".into(),
        ..Default::default()
    };
    v1::Class {
        name: name.into(),
        fields: fields.iter().map(field).collect(),
        ..Default::default()
    }
}

pub fn module(objects: Vec<v1::Class>, interactions: Vec<v1::Class>) -> v1::ObjectModelModule {
    let model = v1::ObjectModel {
        object_classes: objects,
        interaction_classes: interactions,
        ..Default::default()
    };
    v1::ObjectModelModule { name: "test".into(), content: Some(Content::Model(model)) }
}

pub fn definition(roster: &[&str]) -> v1::CreateFederationExecution {
    let mut tank = class("Tank", &["Level", "Label"]);
    tank.fields[1].set_order(v1::Order::Receive);
    let objects = vec![tank, class("Tank.Heated", &["Temperature"])];
    let mut interactions = vec![class("Note", &["Text"]), class("Note.Urgent", &["Reason"])];
    interactions.extend(('a'..='h').map(|name| class(&format!("To{name}"), &["Text"])));
    v1::CreateFederationExecution {
        federation: "test".into(),
        modules: vec![module(objects, interactions)],
        roster: roster.iter().map(|name| name.to_string()).collect(),
        ..Default::default()
    }
}

pub struct World(pub Rc<RefCell<Core>>);

impl World {
    pub fn new() -> Self {
        Self::with(Limits::default(), definition(&[]))
    }

    pub fn with(limits: Limits, definition: v1::CreateFederationExecution) -> Self {
        let mut core = Core::new(limits);
        core.create(definition).unwrap();
        Self(Rc::new(RefCell::new(core)))
    }

    pub fn open(&self) -> Peer {
        let session = self.0.borrow_mut().open();
        Peer { core: self.0.clone(), session, model: Model::default(), calls: 0, next_object: 0 }
    }

    /// A member that takes no part in time.
    pub fn join(&self, name: &str) -> Peer {
        let mut peer = self.open();
        peer.join(join(name));
        peer
    }

    /// A regulating, constrained member that can send to anyone and hears what is sent to it.
    pub fn timed(&self, name: &str, lookahead: f64) -> Peer {
        let mut peer = self.join(name);
        peer.call(Service::EnableTimeRegulation(v1::EnableTimeRegulation { lookahead }));
        peer.call(Service::EnableTimeConstrained(v1::EnableTimeConstrained {}));
        peer.declare_mail(name);
        assert_eq!(peer.callbacks().len(), 2);
        peer
    }

    pub fn status(&self) -> v1::FederationStatus {
        self.0.borrow_mut().status("test").unwrap().remove(0)
    }

    pub fn control(&self, command: Command) {
        let request = v1::ControlRequest { federation: String::new(), command: Some(command) };
        self.0.borrow_mut().control(&request).unwrap();
    }

    /// Moves the wall clock, and gives the grants that waited for it.
    pub fn set_clock(&self, seconds: f64) {
        self.0.borrow_mut().set_clock(std::time::Duration::from_secs_f64(seconds));
        self.0.borrow_mut().grant_due();
    }

    pub fn report(&self) -> tidelock_rti::Report {
        self.0.borrow().report("test").unwrap()
    }
}

pub fn join(name: &str) -> v1::JoinFederationExecution {
    let (federation, name) = ("test".into(), name.into());
    v1::JoinFederationExecution { federation, name, evaluates_watches: true, ..Default::default() }
}

pub fn trajectory(attributes: &[&str]) -> Trigger {
    let attributes = attributes.iter().map(|it| it.to_string()).collect();
    Trigger::Trajectory(v1::TrajectoryRequest { attributes, drives_equations: false })
}

pub fn request_updates(target: Target, time: f64) -> Service {
    let (target, time) = (Some(target), Some(time));
    let call = v1::RequestAttributeValueUpdate { target, time, ..Default::default() };
    Service::RequestAttributeValueUpdate(call)
}

pub struct Peer {
    pub core: Rc<RefCell<Core>>,
    pub session: SessionId,
    pub model: Model,
    pub calls: u64,
    pub next_object: u64,
}

impl Peer {
    pub fn join(&mut self, call: v1::JoinFederationExecution) {
        self.call(Service::JoinFederationExecution(call));
        let Kind::Joined(joined) = self.callbacks().remove(0) else { panic!("not joined") };
        self.model = Model::new(joined.object_model.unwrap());
        self.next_object = joined.first_object;
    }

    pub fn call(&mut self, service: Service) -> u64 {
        self.core.borrow_mut().call(self.session, service.into());
        self.calls += 1;
        self.calls
    }

    pub fn callbacks(&mut self) -> Vec<Kind> {
        let frames = std::iter::from_fn(|| self.core.borrow_mut().take_callbacks(self.session));
        frames.flat_map(|frame| frame.callbacks).map(|it| it.kind.unwrap()).collect()
    }

    pub fn heard(&mut self) -> Vec<String> {
        self.callbacks().iter().map(|callback| self.describe(callback)).collect()
    }

    /// The one callback since the last look, which must be a refusal of the last call.
    pub fn refusal(&mut self) -> (Exception, String) {
        match &self.callbacks()[..] {
            [Kind::Refused(it)] if it.call == self.calls => {
                (it.exception(), it.explanation.clone())
            }
            other => panic!("expected one refusal, got {other:?}"),
        }
    }

    pub fn class(&self, name: &str) -> u32 {
        self.model.find_class(None, name).unwrap().handle
    }

    pub fn values(&self, class: &str, values: &[(&str, &str)]) -> Vec<v1::FieldValue> {
        let value = |(name, text): &(&str, &str)| v1::FieldValue {
            field: self.model.find_field(self.class(class), name).unwrap().handle,
            value: text.to_string().into(),
        };
        values.iter().map(value).collect()
    }

    pub fn declaration(&self, class: &str, attributes: &[&str]) -> v1::Declaration {
        let class = self.class(class);
        let handle = |name: &&str| self.model.find_field(class, name).unwrap().handle;
        v1::Declaration { class, attributes: attributes.iter().map(handle).collect() }
    }

    pub fn publish(&mut self, class: &str) {
        self.call(Service::Publish(self.declaration(class, &[])));
    }

    pub fn subscribe(&mut self, class: &str) {
        self.call(Service::Subscribe(self.declaration(class, &[])));
    }

    pub fn declare_mail(&mut self, name: &str) {
        ('a'..='h').for_each(|to| self.publish(&format!("To{to}")));
        self.subscribe(&format!("To{name}"));
    }

    pub fn letter(&self, to: &str, time: f64, text: &str) -> v1::SendInteraction {
        let class = format!("To{to}");
        v1::SendInteraction {
            interaction_class: self.class(&class),
            values: self.values(&class, &[("Text", text)]),
            time: Some(time),
            retractable: true,
            ..Default::default()
        }
    }

    pub fn send(&mut self, to: &str, time: f64, text: &str) -> u64 {
        self.call(Service::SendInteraction(self.letter(to, time, text)))
    }

    pub fn request(&mut self, kind: AdvanceKind, time: f64) {
        self.call(Service::RequestAdvance(v1::RequestAdvance { kind: kind.into(), time }));
    }

    pub fn register(&mut self, class: &str, name: &str, time: Option<f64>) -> u64 {
        let (object, object_class, name) = (self.next_object, self.class(class), name.into());
        self.next_object += 1;
        let call =
            v1::RegisterObjectInstance { object, object_class, name, time, regions: Vec::new() };
        self.call(Service::RegisterObjectInstance(call));
        object
    }

    pub fn update(&mut self, object: u64, time: Option<f64>, values: &[(&str, &str)]) {
        let values = self.values("Heated", values);
        let call = v1::UpdateAttributeValues { object, values, time, ..Default::default() };
        self.call(Service::UpdateAttributeValues(call));
    }

    /// A watch of every tank.
    pub fn watch(&self, id: u32, trigger: Trigger, time: f64) -> v1::Watch {
        let (object_class, trigger) = (self.class("Tank"), Some(trigger));
        v1::Watch { id, object_class, trigger, time: Some(time), ..Default::default() }
    }

    pub fn resign(&mut self) {
        self.call(Service::ResignFederationExecution(Default::default()));
    }

    /// `@` marks timestamp order and `~` a time that came in receive order.
    pub fn describe(&self, callback: &Kind) -> String {
        match callback {
            Kind::TimeAdvanceGrant(it) if it.settled => format!("settled {}", it.time),
            Kind::TimeAdvanceGrant(it) => format!("grant {}", it.time),
            Kind::TimeRegulationEnabled(it) => format!("regulating {}", it.time),
            Kind::TimeConstrainedEnabled(it) => format!("constrained {}", it.time),
            Kind::Delivery(it) => {
                let mark = if it.timestamp_order { "@" } else { "~" };
                let time = it.time.map_or(String::new(), |time| format!(" {mark}{time}"));
                format!("{}{time}", self.describe_message(it.message.as_ref().unwrap()))
            }
            Kind::Refused(it) => format!("refused {:?}", it.exception()),
            Kind::FederationFailed(it) => format!("failed: {}", it.explanation),
            Kind::FederateLost(it) => format!("lost {}", it.federate),
            Kind::AnnounceSynchronizationPoint(it) => format!("announce {}", it.label),
            Kind::FederationSynchronized(it) => format!("synchronized {}", it.label),
            Kind::RequestRetraction(it) => format!("retract {} {}", it.sender, it.message_id),
            Kind::ObjectModelExtended(_) => "extended".into(),
            Kind::AttributesDivested(it) => format!("divested {}", self.names(&it.attributes)),
            Kind::InformAttributeOwnership(it) => {
                let owners =
                    it.owners.iter().map(|(&it, owner)| format!("{}={owner}", self.names(&[it])));
                owners.collect::<Vec<_>>().join(" ")
            }
            Kind::Resigned(_) => "resigned".into(),
            other => format!("{other:?}"),
        }
    }

    fn names(&self, attributes: &[u32]) -> String {
        attributes.iter().map(|&it| self.model.field_name(it)).collect::<Vec<_>>().join(" ")
    }

    fn describe_message(&self, message: &Message) -> String {
        let text = |values: &[v1::FieldValue]| {
            let texts = values.iter().map(|it| String::from_utf8_lossy(&it.value));
            texts.collect::<Vec<_>>().join(",")
        };
        let about =
            |word, it: &v1::ObjectAttributes| format!("{word} {}", self.names(&it.attributes));
        match message {
            Message::ReceiveInteraction(it) => match self.model.class_name(it.interaction_class) {
                name if name.starts_with("To") => text(&it.values),
                name => format!("{name} {}", text(&it.values)),
            },
            Message::ReflectAttributeValues(it) => format!("reflect {}", text(&it.values)),
            Message::DiscoverObjectInstance(it) => {
                format!("discover {} as {}", it.name, self.model.class_name(it.object_class))
            }
            Message::RemoveObjectInstance(_) => "remove".into(),
            Message::AttributeOwnershipAcquisitionNotification(it) => {
                let acquired = format!("acquired {}", self.names(&it.attributes));
                match (text(&it.values).as_str(), it.returned.as_str()) {
                    ("", "") => acquired,
                    (values, "") => format!("{acquired} with {values}"),
                    (_, why) => format!("{acquired} ({why})"),
                }
            }
            Message::RequestAttributeOwnershipAssumption(it) => about("offered", it),
            Message::RequestAttributeOwnershipRelease(it) => about("release", it),
            Message::RequestDivestitureConfirmation(it) => about("confirm", it),
            Message::AttributeOwnershipUnavailable(it) => about("unavailable", it),
            Message::ConfirmAttributeOwnershipAcquisitionCancellation(it) => about("cancelled", it),
            Message::AttributesInScope(it) => about("in", it),
            Message::AttributesOutOfScope(it) => about("out", it),
            Message::ProvideAttributeValueUpdate(it) => format!("provide {}", it.attributes.len()),
            Message::Notification(it) => format!("fired {} for {}", it.id, it.object_name),
            Message::TrajectoryPiece(it) => format!("piece {} of {}", it.id, it.object_name),
            Message::OverheardNotification(it) => format!("{}: {}", it.watcher, it.predicate),
            Message::WatchStarted(it) => format!("start {:?}", it.parameters),
            Message::WatchChanged(it) => format!("change {:?}", it.parameters),
            Message::WatchCancelled(_) => "cancel".into(),
            Message::WatchInterrupted(it) => format!("interrupted {:?}", it.cause()),
            other => panic!("no words for {other:?}"),
        }
    }
}
