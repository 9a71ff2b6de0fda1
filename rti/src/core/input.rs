//! All that can happen to a federation. A front end translates its protocol into these.
//!
//! Nothing here has been checked: a handle may stand for nothing, and a time may be NaN.

use super::{
    ClassHandle, DimensionHandle, FederateHandle, FieldHandle, ObjectHandle, Playback, Refusal,
    TimeKind, TimeValue, WatchHandle,
};
use bytes::Bytes;
use std::collections::BTreeMap;
use tidelock_proto::v1::{ObjectModelModule, Piece};

/// One input to a federation that exists.
#[derive(Debug)]
pub enum Input {
    /// A member's call, with its number in the member's session.
    Call { federate: FederateHandle, number: u64, call: Call },
    /// A member's link ended before it resigned.
    HangUp(FederateHandle),
    /// More callbacks wait for a member than the limit allows.
    Overflow(FederateHandle),
    /// A federate of the roster will never join, so the start barrier must not wait for it.
    Excuse(String),
    /// An operator's command.
    Steer(Command),
    /// The federation must end, for a cause outside it.
    Fail(Refusal),
    /// A part of a recorded run for an observer, from the member that stands for the recording.
    Playback { recording: FederateHandle, observer: Option<FederateHandle>, playback: Playback },
}

/// What a federation is created from.
#[derive(Clone, Debug, Default)]
pub struct Definition {
    pub name: String,
    pub modules: Vec<ObjectModelModule>,
    /// The federates that the start barrier waits for.
    pub roster: Vec<String>,
    pub on_loss: LossPolicy,
    pub time_kind: TimeKind,
    pub scenario: Scenario,
}

/// What a federation passes on to all who join.
#[derive(Clone, Debug, Default)]
pub struct Scenario {
    pub parameters: BTreeMap<String, String>,
    pub seed: u64,
    pub attachments: BTreeMap<String, Bytes>,
}

/// What a federation does when it loses a member that is more than an observer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum LossPolicy {
    #[default]
    Fail,
    Continue,
}

/// A federate's wish to become a member.
#[derive(Clone, Debug, Default)]
pub struct Join {
    pub name: String,
    pub modules: Vec<ObjectModelModule>,
    pub evaluates_watches: bool,
    pub skips_points: bool,
    /// What is done for it if it is lost.
    pub automatic_resign_action: ResignAction,
    /// The parameters and seed that it takes the federation to have.
    pub expects: Option<Scenario>,
}

/// What a federate does, as it resigns, about what it owns or waits to acquire.
#[derive(Clone, Copy, Debug, Default)]
pub struct ResignAction {
    pub cancels: bool,
    pub deletes: bool,
    pub divests: bool,
}

/// Pausing, stepping and pacing.
#[derive(Clone, Copy, Debug)]
pub enum Command {
    Pause,
    Resume,
    Step,
    RunUntil(TimeValue),
    /// Logical time per second, or 0 for full speed.
    Pace(f64),
}

/// A member's call, by the service group that answers it.
#[derive(Debug)]
pub enum Call {
    Resign(ResignAction),
    ReportResult { name: String, json: String },
    Point(PointCall),
    Declaration(DeclarationCall),
    Object(ObjectCall),
    Send(SendCall),
    Retract { call: u64 },
    Ownership(OwnershipCall),
    Region(RegionCall),
    Time(TimeCall),
    Watch(WatchCall),
}

/// The things that a call is about. Protocols differ on what an empty list means.
#[derive(Clone, Debug, PartialEq)]
pub enum Selection<T> {
    /// All that the service can apply to.
    All,
    /// These and no others, so perhaps none.
    Only(Vec<T>),
}

impl<T> Selection<T> {
    /// Those that it names one by one.
    pub(super) fn named(&self) -> &[T] {
        match self {
            Self::All => &[],
            Self::Only(named) => named,
        }
    }
}

/// The encoded value of an attribute or parameter.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    pub field: FieldHandle,
    pub bytes: Bytes,
}

/// How a message travels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    Timestamp,
    Receive,
}

#[derive(Debug)]
pub enum PointCall {
    /// With all federates, the point also waits for those who join later.
    Register {
        label: String,
        user_data: Bytes,
        federates: Selection<String>,
    },
    Achieve {
        label: String,
        failed: bool,
    },
}

#[derive(Debug)]
pub enum DeclarationCall {
    Publish(Declaration),
    Unpublish(Declaration),
    Subscribe(Declaration),
    Unsubscribe(Declaration),
}

/// An interaction class is declared whole, whatever `attributes` says.
#[derive(Debug)]
pub struct Declaration {
    pub class: ClassHandle,
    pub attributes: Selection<FieldHandle>,
}

#[derive(Debug)]
pub enum ObjectCall {
    Register(Registration),
    Delete { object: ObjectHandle, time: Option<TimeValue>, user_data: Bytes },
    RequestUpdate(UpdateRequest),
}

#[derive(Debug)]
pub struct Registration {
    pub object: ObjectHandle,
    pub class: ClassHandle,
    /// Without one, the RTI names it.
    pub name: Option<String>,
    pub time: Option<TimeValue>,
    pub regions: Vec<AttributeRegions>,
}

#[derive(Debug)]
pub struct UpdateRequest {
    pub target: UpdateTarget,
    pub attributes: Selection<FieldHandle>,
    pub time: Option<TimeValue>,
    pub user_data: Bytes,
}

#[derive(Clone, Copy, Debug)]
pub enum UpdateTarget {
    Object(ObjectHandle),
    Class(ClassHandle),
}

/// An interaction or an update.
#[derive(Debug)]
pub struct SendCall {
    pub target: SendTarget,
    pub values: Vec<Value>,
    pub time: Option<TimeValue>,
    pub user_data: Bytes,
    /// Without one, the object model decides.
    pub order: Option<Order>,
    pub retractable: bool,
}

#[derive(Debug)]
pub enum SendTarget {
    /// `regions` are the sender's numbers. With none, it is sent in the default region.
    Interaction {
        class: ClassHandle,
        regions: Vec<u32>,
    },
    Object(ObjectHandle),
}

#[derive(Debug)]
pub struct OwnershipCall {
    pub service: OwnershipService,
    pub object: ObjectHandle,
    pub attributes: Selection<FieldHandle>,
    pub transfer: Transfer,
}

#[derive(Debug)]
pub enum OwnershipService {
    HandOver { to: String, time: Option<TimeValue> },
    Divest,
    NegotiateDivestiture,
    ConfirmDivestiture,
    CancelDivestiture,
    DivestIfWanted,
    DenyRelease,
    Acquire,
    AcquireIfAvailable,
    CancelAcquisition,
    Query,
}

/// What goes with attributes to their next owner.
#[derive(Clone, Debug, Default)]
pub struct Transfer {
    pub user_data: Bytes,
    pub values: Vec<Value>,
    /// The watches whose predicates hold for the object.
    pub holding_watches: Vec<WatchHandle>,
}

/// A region is named by its creator's number for it.
#[derive(Debug)]
pub enum RegionCall {
    Create { region: u32, ranges: Vec<Range> },
    Modify { region: u32, ranges: Vec<Range>, time: Option<TimeValue> },
    Delete { region: u32 },
    Subscribe { declaration: Declaration, regions: Vec<u32> },
    Unsubscribe { declaration: Declaration, regions: Selection<u32> },
    Associate(Association),
    Unassociate(Association),
}

/// Where a region lies on one dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub dimension: DimensionHandle,
    pub lower: f64,
    pub upper: f64,
}

#[derive(Debug)]
pub struct Association {
    pub object: ObjectHandle,
    pub regions: Vec<AttributeRegions>,
    pub time: Option<TimeValue>,
}

#[derive(Debug)]
pub struct AttributeRegions {
    pub attributes: Selection<FieldHandle>,
    /// "All" is all that the attributes are in already.
    pub regions: Selection<u32>,
}

#[derive(Clone, Copy, Debug)]
pub enum TimeCall {
    EnableRegulation { lookahead: TimeValue },
    DisableRegulation,
    ModifyLookahead(TimeValue),
    EnableConstrained,
    DisableConstrained,
    SetAsynchronousDelivery(bool),
    Advance(AdvanceKind, TimeValue),
    Query,
}

/// The standard's five ways to ask for a time, and one to let it settle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AdvanceKind {
    Time,
    TimeAvailable,
    NextEvent,
    NextEventAvailable,
    FlushQueue,
    Settle,
}

/// A watcher names a watch by its own number, and an owner by its handle.
#[derive(Debug)]
pub enum WatchCall {
    Start(Box<NewWatch>),
    Change { number: u32, parameters: BTreeMap<String, f64>, time: Option<TimeValue> },
    Cancel { number: u32, time: Option<TimeValue> },
    Overhear,
    Notify(Notify),
    SendPiece { watch: WatchHandle, object: ObjectHandle, piece: Piece, time: Option<TimeValue> },
    Decline { watch: WatchHandle, explanation: String, time: Option<TimeValue> },
}

#[derive(Debug)]
pub struct NewWatch {
    pub number: u32,
    pub class: ClassHandle,
    /// Without one, it watches every object of the class.
    pub object_name: Option<String>,
    pub trigger: TriggerRequest,
    pub parameters: BTreeMap<String, f64>,
    pub notify_when_false: bool,
    pub time: Option<TimeValue>,
    pub tolerance: Option<f64>,
}

/// What a watcher asks for, as text that the core has yet to parse.
#[derive(Debug)]
pub enum TriggerRequest {
    Predicate(String),
    Period(f64),
    Trajectory { attributes: Vec<String>, drives_equations: bool },
}

/// An owner's answer to a watch.
#[derive(Debug)]
pub struct Notify {
    pub watch: WatchHandle,
    pub object: ObjectHandle,
    pub instant: f64,
    pub holds: bool,
    pub values: Vec<Value>,
    pub time: Option<TimeValue>,
}
