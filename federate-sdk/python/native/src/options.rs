//! Python's arguments as the client's.

use crate::endpoint::{self, Endpoint};
use crate::errors::refusal;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use std::collections::BTreeMap;
use std::ops::Range;
use tidelock_federate::{
    Advance, Builder, Bytes, CreateFederationExecution, Evaluation, Exception, Federate, Order,
    Region, ResignAction, Watch, WatchId,
};

/// The arguments of the package's `Federate`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    name: String,
    lookahead: Option<f64>,
    constrained: bool,
    rti: Endpoint,
    federation: String,
    modules: Vec<PyBackedBytes>,
    roster: Vec<String>,
    attachments: BTreeMap<String, PyBackedBytes>,
    patience: f64,
    evaluates_watches: bool,
    skips_synchronization_points: bool,
    automatic_resign_action: String,
}

impl Settings {
    pub fn builder(self) -> PyResult<Builder> {
        let mut builder = Federate::builder(self.name)
            .federation(self.federation)
            .rti(self.rti.checked()?)
            .patience(endpoint::patience(self.patience))
            .automatic_resign_action(resign_action(&self.automatic_resign_action)?);
        if !(self.modules.is_empty() && self.roster.is_empty() && self.attachments.is_empty()) {
            let modules = self.modules.iter().map(|module| crate::parse(module));
            let files = self.attachments.into_iter();
            let definition = CreateFederationExecution {
                roster: self.roster,
                seed: tidelock_proto::DEFAULT_SEED,
                attachments: files.map(|(name, it)| (name, Bytes::copy_from_slice(&it))).collect(),
                ..Default::default()
            };
            builder =
                builder.create(definition).raw_modules(modules.collect::<PyResult<Vec<_>>>()?);
        }
        if let Some(lookahead) = self.lookahead {
            builder = builder.regulating(lookahead);
        }
        if self.constrained {
            builder = builder.constrained();
        }
        if !self.evaluates_watches {
            builder = builder.evaluation(Evaluation::Declined);
        }
        if self.skips_synchronization_points {
            builder = builder.skips_synchronization_points();
        }
        Ok(builder)
    }
}

pub(crate) fn resign_action(name: &str) -> PyResult<ResignAction> {
    ResignAction::from_str_name(&format!("RESIGN_ACTION_{}", name.to_uppercase())).ok_or_else(
        || {
            PyValueError::new_err(format!(
                "`{name}` is no way to resign; use one of `ResignAction`"
            ))
        },
    )
}

/// Takes a value of the package's `Advance`.
pub(crate) fn advance(value: u8) -> PyResult<Advance> {
    Ok(match value {
        1 => Advance::Time,
        2 => Advance::TimeAvailable,
        3 => Advance::NextEvent,
        4 => Advance::NextEventAvailable,
        5 => Advance::FlushQueue,
        6 => Advance::Settle,
        _ => return Err(PyValueError::new_err(format!("{value} is no way to advance"))),
    })
}

/// `at`, `after`, `untimed`, `user_tag`, `order` and `retractable`.
pub(crate) type Envelope<'py> = (
    Option<f64>,
    Option<f64>,
    Bound<'py, PyAny>,
    Option<PyBackedBytes>,
    Option<PyBackedStr>,
    Bound<'py, PyAny>,
);

pub(crate) fn envelope(options: Envelope<'_>) -> PyResult<tidelock_federate::Envelope<'static>> {
    use tidelock_federate::Envelope;
    let (at, after, untimed, user_tag, order, retractable) = options;
    let envelope = match (at, after, untimed.is_truthy()?) {
        (None, None, false) => Envelope::default(),
        (Some(time), None, false) => Envelope::at(time),
        (None, Some(delay), false) => Envelope::after(delay),
        (None, None, true) => Envelope::untimed(),
        (.., false) => return Err(PyTypeError::new_err("give `at` or `after`, not both")),
        (.., true) => return Err(PyTypeError::new_err("give a time or `untimed`, not both")),
    };
    let order = match order.as_deref() {
        None => Order::Unspecified,
        Some("receive") => Order::Receive,
        Some("timestamp") => Order::Timestamp,
        Some(other) => {
            let why = format!(r#"`order` cannot be {other:?}; write "receive" or "timestamp""#);
            return Err(PyValueError::new_err(why));
        }
    };
    let envelope = envelope
        .user_tag(Bytes::copy_from_slice(user_tag.as_deref().unwrap_or_default()))
        .order(order);
    Ok(if retractable.is_truthy()? { envelope.retractable() } else { envelope })
}

/// A watch's class, object and tolerance.
pub(crate) type Scope = (String, Option<String>, Option<f64>);

pub(crate) fn scoped(scope: Scope, watch_of: impl FnOnce(String) -> Watch) -> Watch {
    let (class, object, tolerance) = scope;
    let watch = watch_of(class).object(object.unwrap_or_default());
    match tolerance {
        Some(tolerance) => watch.tolerance(tolerance),
        None => watch,
    }
}

pub(crate) type Names = Vec<PyBackedStr>;

pub(crate) fn names(names: &Names) -> Vec<&str> {
    names.iter().map(|name| &**name).collect()
}

pub(crate) type Ranges = Vec<(String, f64, f64)>;

pub(crate) fn ranges(ranges: &Ranges) -> Vec<(&str, Range<f64>)> {
    ranges.iter().map(|(name, lower, upper)| (&**name, *lower..*upper)).collect()
}

/// What `create_region` returned.
pub(crate) struct RegionId(pub Region);

impl<'py> FromPyObject<'_, 'py> for RegionId {
    type Error = PyErr;

    fn extract(id: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        id.extract().map(Region::from_number).map(Self).map_err(|_| {
            let why = format!("{:?} is no region; give what `create_region` returned", *id);
            refusal(Exception::InvalidRegion, why)
        })
    }
}

pub(crate) fn regions(ids: Vec<RegionId>) -> Vec<Region> {
    ids.into_iter().map(|id| id.0).collect()
}

pub(crate) fn watch(id: &Bound<'_, PyAny>) -> PyResult<WatchId> {
    id.extract().map(WatchId::from_number).map_err(|_| {
        let why = format!("{id:?} is no watch; give what `watch`, `sample` or `follow` returned");
        refusal(Exception::WatchNotKnown, why)
    })
}
