//! The client's events as the package's dataclasses.

use crate::model::Model;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyTuple, PyType};
use tidelock_federate::event::{Crossing, Origin};
use tidelock_federate::{Event, MessageId, Object, Piece, Values};

type Made<'py> = PyResult<Bound<'py, PyAny>>;

/// An instance of one of the package's classes. Its `__init__` is not called, since that of a
/// frozen dataclass would take several times as long.
macro_rules! instance {
    ($py:expr, $class:ident { $($field:ident: $value:expr),* $(,)? }) => {{
        static CLASS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let (instance, fields) = blank(CLASS.import($py, "tidelock_federate", stringify!($class))?)?;
        $(fields.set_item(intern!($py, stringify!($field)), $value)?;)*
        instance
    }};
}

/// An instance with no attributes, and its `__dict__`.
fn blank<'py>(class: &Bound<'py, PyType>) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyDict>)> {
    static NEW: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let py = class.py();
    let new =
        NEW.get_or_try_init(py, || py.get_type::<PyAny>().getattr("__new__").map(Bound::unbind))?;
    let instance = new.bind(py).call1((class,))?;
    let fields = instance.getattr(intern!(py, "__dict__"))?.cast_into()?;
    Ok((instance, fields))
}

/// The package's event. `None` is for a kind that Python does not have.
pub(crate) fn event<'py>(
    py: Python<'py>,
    model: &Model,
    event: &Event,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    macro_rules! about_object {
        ($class:ident, $it:expr $(, $field:ident: $value:expr)*) => {
            instance!(py, $class {
                time: $it.time,
                object: object(py, &$it.object)?,
                origin: origin(py, &$it.origin)?,
                $($field: $value),*
            })
        };
    }
    macro_rules! fired {
        ($class:ident, $it:expr $(, $field:ident: $value:expr)*) => {{
            let it: &Crossing = $it;
            about_object!(
                $class, it,
                watch: it.watch.number(),
                holds: it.holds,
                values: values(py, model, &it.values)?,
                readings: &it.readings
                $(, $field: $value)*
            )
        }};
    }
    Ok(Some(match event {
        Event::Interaction(it) => instance!(
            py,
            Interaction {
                time: it.time,
                values: values(py, model, &it.values)?,
                origin: origin(py, &it.origin)?,
            }
        ),
        Event::Update(it) => about_object!(Update, it, values: values(py, model, &it.values)?),
        Event::Crossing(it) => fired!(Crossing, it),
        Event::Sample(it) => fired!(Sample, it),
        Event::Overheard(it) => {
            fired!(Overheard, &it.crossing, watcher: &it.watcher, predicate: &it.predicate)
        }
        Event::Trajectory(it) => {
            about_object!(Trajectory, it, watch: it.watch.number(), piece: piece(py, &it.piece)?)
        }
        Event::WatchInterrupted(it) => instance!(
            py,
            WatchInterrupted {
                time: it.time,
                watch: it.watch.number(),
                federate: &it.federate,
                cause: format!("{:?}", it.cause),
                explanation: &it.explanation,
            }
        ),
        Event::Discovered(it) => about_object!(Discovered, it),
        Event::Removed(it) => about_object!(Removed, it),
        Event::UpdateRequested(it) => {
            about_object!(UpdateRequested, it, attributes: &it.attributes)
        }
        Event::Acquired(it) => about_object!(
            Acquired, it,
            attributes: &it.attributes,
            values: values(py, model, &it.values)?,
            returned: &it.returned
        ),
        Event::Offered(it) => about_object!(Offered, it, attributes: &it.attributes),
        Event::ReleaseRequested(it) => {
            about_object!(ReleaseRequested, it, attributes: &it.attributes)
        }
        Event::ConfirmationRequested(it) => {
            about_object!(ConfirmationRequested, it, attributes: &it.attributes)
        }
        Event::Unavailable(it) => about_object!(Unavailable, it, attributes: &it.attributes),
        Event::InScope(it) => about_object!(InScope, it, attributes: &it.attributes),
        Event::OutOfScope(it) => about_object!(OutOfScope, it, attributes: &it.attributes),
        Event::Retracted(it) => instance!(
            py,
            Retracted { time: it.time, sender: &it.sender, message_id: it.message_id.number() }
        ),
        Event::PointAnnounced(it) => {
            instance!(
                py,
                PointAnnounced { time: it.time, label: &it.label, user_tag: &*it.user_tag }
            )
        }
        Event::Synchronized(it) => instance!(
            py,
            Synchronized {
                time: it.time,
                label: &it.label,
                failed_federates: &it.failed_federates
            }
        ),
        Event::FederateLost { time, federate, .. } => {
            instance!(py, FederateLost { time: time, federate: federate })
        }
        Event::ModelExtended { time, .. } => instance!(py, ModelExtended { time: time }),
        _ => return Ok(None),
    }))
}

pub(crate) fn object<'py>(py: Python<'py>, object: &Object) -> Made<'py> {
    Ok(instance!(
        py,
        Object {
            handle: object.handle(),
            name: object.name(),
            class_name: object.class_name(),
            class_handle: object.class_handle(),
        }
    ))
}

fn origin<'py>(py: Python<'py>, origin: &Origin) -> Made<'py> {
    Ok(instance!(
        py,
        Origin {
            sender: &origin.sender,
            timestamp_order: origin.timestamp_order,
            user_tag: &*origin.user_tag,
            message_id: origin.message_id.map(MessageId::number),
        }
    ))
}

fn values<'py>(py: Python<'py>, model: &Model, values: &Values) -> Made<'py> {
    let (class, bytes) = (model.class(py, values.class_handle())?, PyDict::new(py));
    let codec = &class.native.get().codec;
    for field in values.fields().iter().filter(|it| codec.field(it.field).is_some()) {
        bytes.set_item(field.field, &*field.value)?;
    }
    Ok(instance!(py, Values { _class: &class.public, _bytes: bytes }))
}

fn piece<'py>(py: Python<'py>, piece: &Piece) -> Made<'py> {
    let polynomials = piece.polynomials.iter().map(|it| PyTuple::new(py, &it.coefficients));
    let polynomials = PyTuple::new(py, polynomials.collect::<PyResult<Vec<_>>>()?)?;
    Ok(instance!(py, Piece { start: piece.start, end: piece.end, polynomials: polynomials }))
}
