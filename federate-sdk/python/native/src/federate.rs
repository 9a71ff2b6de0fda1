//! Each of the federate's calls, passed on to the client.

use crate::errors::{exception, refusal};
use crate::events;
use crate::member::{Lent, Member};
use crate::model::Model;
use crate::options::{self, Envelope, Names, Ranges, RegionId, Scope, Settings, names, scoped};
use crate::unclaimed;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::collections::BTreeMap;
use tidelock_federate::{Bytes, ClassKind, Exception, MessageId, Object, Region, Watch, WatchId};
use tidelock_proto::{DELETE_PRIVILEGE_NAME, v1};

type Any<'py> = Bound<'py, PyAny>;

#[pyclass(frozen, module = "tidelock_federate._native")]
pub(crate) struct Federate(pub Member);

#[pymethods]
impl Federate {
    #[new]
    fn new(py: Python<'_>, settings: Settings) -> PyResult<Self> {
        Member::join(py, settings.builder()?).map(Self)
    }

    /// Its name and federation, and the run's seed, parameters and attachments.
    fn joined<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let client = self.0.borrow()?;
        let files: BTreeMap<_, _> =
            client.attachments().iter().map(|(name, bytes)| (name, &**bytes)).collect();
        (client.name(), client.federation(), client.seed(), client.raw_parameters(), files)
            .into_pyobject(py)
    }

    fn is_member(&self) -> bool {
        self.0.is_member()
    }

    fn model(&self, py: Python<'_>) -> PyResult<Py<Model>> {
        self.0.model(py)
    }

    fn report(&self, name: &str, json: String) -> PyResult<()> {
        self.0.borrow()?.report_json(name, json).map_err(exception)
    }

    fn resign(&self, py: Python<'_>, action: &str) -> PyResult<()> {
        let outcome = self.0.wait(py, self.0.borrow()?.leave(options::resign_action(action)?));
        if !self.0.is_member() {
            self.0.close(py)?;
        }
        outcome
    }

    fn close(&self, py: Python<'_>) -> PyResult<()> {
        self.0.close(py)
    }

    fn call(&self, py: Python<'_>, call: &[u8]) -> PyResult<()> {
        let service = crate::parse::<v1::Call>(call)?.service.ok_or_else(|| {
            refusal(Exception::InvalidCall, "the call names no service; set one".into())
        })?;
        self.0.wait(py, self.0.borrow()?.call(service))
    }

    #[getter]
    fn time(&self) -> f64 {
        self.0.view().time
    }

    #[getter]
    fn lookahead(&self) -> Option<f64> {
        self.0.view().lookahead
    }

    #[getter]
    fn earliest_send_time(&self) -> Option<f64> {
        self.0.view().earliest_send_time
    }

    /// Says that the last call's result has reached its caller. No signal comes before an assignment.
    #[setter]
    fn set_is_claimed(&self, is_claimed: bool) {
        if is_claimed {
            *self.0.unclaimed() = None;
        }
    }

    fn next_event(&self, until: Option<f64>, settle: &Any<'_>, unread: &Any<'_>) -> PyResult<bool> {
        unclaimed::next_event(&self.0, until, settle.is_truthy()?, unread)
    }

    fn advance(&self, how: u8, time: f64, unread: &Any<'_>) -> PyResult<()> {
        unclaimed::advance(&self.0, (options::advance(how)?, time), unread)
    }

    fn receive(&self, unread: &Any<'_>) -> PyResult<()> {
        let event = self.0.finish(unread.py(), self.0.borrow()?.receive())?;
        self.0.deliver(vec![event], unread)
    }

    fn poll(&self, unread: &Any<'_>) -> PyResult<()> {
        self.0.exchange(unread.py())?;
        self.0.deliver_waiting(unread)
    }

    fn query_time(&self, py: Python<'_>) -> PyResult<(Option<f64>, Option<f64>)> {
        let report = self.0.wait(py, self.0.borrow()?.query_time())?;
        Ok((report.greatest_available_logical_time, report.least_incoming_timestamp))
    }

    fn enable_regulation(&self, py: Python<'_>, lookahead: f64) -> PyResult<()> {
        self.0.wait(py, self.0.borrow()?.enable_regulation(lookahead))
    }

    fn disable_regulation(&self, py: Python<'_>) -> PyResult<()> {
        self.0.wait(py, self.0.borrow()?.disable_regulation())
    }

    fn enable_constrained(&self, py: Python<'_>) -> PyResult<()> {
        self.0.wait(py, self.0.borrow()?.enable_constrained())
    }

    fn disable_constrained(&self, py: Python<'_>) -> PyResult<()> {
        self.0.wait(py, self.0.borrow()?.disable_constrained())
    }

    fn modify_lookahead(&self, py: Python<'_>, lookahead: f64) -> PyResult<()> {
        self.0.wait(py, self.0.borrow()?.modify_lookahead(lookahead))
    }

    fn set_asynchronous_delivery(&self, enabled: bool) -> PyResult<()> {
        self.0.borrow()?.set_asynchronous_delivery(enabled).map_err(exception)
    }

    fn start(&self, py: Python<'_>) -> PyResult<()> {
        self.0.wait(py, self.0.borrow()?.start())
    }

    fn synchronize(&self, py: Python<'_>, label: &str) -> PyResult<()> {
        unclaimed::synchronize(&self.0, py, label)
    }

    fn register_point(
        &self,
        py: Python<'_>,
        label: &str,
        federates: Names,
        user_tag: Option<&[u8]>,
    ) -> PyResult<()> {
        let user_tag = Bytes::copy_from_slice(user_tag.unwrap_or_default());
        self.0.wait(py, self.0.borrow()?.register_point_with(label, &names(&federates), user_tag))
    }

    fn achieve_point(&self, label: &str, failed: bool) -> PyResult<()> {
        self.0.borrow()?.achieve_point_with(label, failed).map_err(exception)
    }

    fn publish(&self, of: &str, attributes: Names) -> PyResult<()> {
        self.0.borrow()?.publish_class(of, &names(&attributes)).map_err(exception)
    }

    fn subscribe(
        &self,
        of: &str,
        attributes: Names,
        regions: Option<Vec<RegionId>>,
    ) -> PyResult<()> {
        let (mut client, attributes) = (self.0.borrow()?, names(&attributes));
        match regions.map(options::regions) {
            Some(regions) => client.subscribe_class_in(of, &attributes, &regions),
            None => client.subscribe_class(of, &attributes),
        }
        .map_err(exception)
    }

    fn unpublish(&self, of: &str) -> PyResult<()> {
        self.0.borrow()?.unpublish_class(of).map_err(exception)
    }

    fn unsubscribe(&self, of: &str, regions: Option<Vec<RegionId>>) -> PyResult<()> {
        match regions.map(options::regions) {
            Some(regions) => self.0.borrow()?.unsubscribe_class_in(of, &regions),
            None => self.0.borrow()?.unsubscribe_class(of),
        }
        .map_err(exception)
    }

    fn send(
        &self,
        of: &str,
        values: &Any<'_>,
        envelope: Envelope<'_>,
        regions: Vec<RegionId>,
    ) -> PyResult<u64> {
        let (mut client, envelope) = (self.0.borrow()?, options::envelope(envelope)?);
        let class = client.find_class(ClassKind::Interaction, of).map_err(exception)?;
        let values = client.encode(class, values)?;
        let sent = client.send_encoded(class, values, &options::regions(regions), envelope);
        sent.map(MessageId::number).map_err(exception)
    }

    fn retract(&self, py: Python<'_>, message: u64) -> PyResult<()> {
        self.0.wait(py, self.0.borrow()?.retract(MessageId::from_number(message)))
    }

    fn register<'py>(
        &self,
        py: Python<'py>,
        of: &str,
        name: &str,
        regions: Vec<RegionId>,
    ) -> PyResult<Any<'py>> {
        let object = match (name, options::regions(regions)) {
            ("", regions) if regions.is_empty() => {
                self.0.borrow()?.register_unnamed(of).map_err(exception)
            }
            ("", regions) => self.0.borrow()?.register_unnamed_in(of, &regions).map_err(exception),
            (name, regions) => unclaimed::register(&self.0, py, (of.into(), name.into(), regions)),
        };
        events::object(py, &object?)
    }

    fn update(&self, object: &Any<'_>, values: &Any<'_>, envelope: Envelope<'_>) -> PyResult<u64> {
        let (mut client, object) = self.about(object)?;
        let values = client.encode(client.class_of(&object), values)?;
        let sent = client.update_encoded(&object, values, options::envelope(envelope)?);
        sent.map(MessageId::number).map_err(exception)
    }

    fn delete(&self, object: &Any<'_>, envelope: Envelope<'_>) -> PyResult<()> {
        let (mut client, object) = self.about(object)?;
        client.delete_with(&object, options::envelope(envelope)?).map_err(exception)
    }

    fn request_update(&self, object: &Any<'_>, attributes: Names) -> PyResult<()> {
        let (mut client, object) = self.about(object)?;
        client.request_update_of(&object, &names(&attributes)).map_err(exception)
    }

    fn request_class_update(&self, of: &str, attributes: Names) -> PyResult<()> {
        self.0.borrow()?.request_class_update_of(of, &names(&attributes)).map_err(exception)
    }

    fn owns(&self, py: Python<'_>, object: &Any<'_>, attribute: &str) -> PyResult<bool> {
        let (client, object) = self.about(object)?;
        // The client only says no to a misspelt name.
        if attribute != DELETE_PRIVILEGE_NAME {
            let model = self.0.model(py)?;
            let class = model.get().class(py, client.class_of(&object))?.native.get();
            class.codec.resolve(attribute).map_err(exception)?;
        }
        Ok(client.owns(&object, attribute))
    }

    fn hand_over(
        &self,
        object: &Any<'_>,
        attributes: Names,
        to: &str,
        values: &Any<'_>,
        envelope: Envelope<'_>,
    ) -> PyResult<()> {
        let (mut client, object) = self.about(object)?;
        let values = client.encode(client.class_of(&object), values)?;
        let (attributes, envelope) = (names(&attributes), options::envelope(envelope)?);
        client.hand_over_encoded(&object, &attributes, to, values, envelope).map_err(exception)
    }

    fn divest(&self, object: &Any<'_>, attributes: Names) -> PyResult<()> {
        let (mut client, object) = self.about(object)?;
        client.divest(&object, &names(&attributes)).map_err(exception)
    }

    fn negotiate_divestiture(&self, object: &Any<'_>, attributes: Names) -> PyResult<()> {
        let (mut client, object) = self.about(object)?;
        client.negotiate_divestiture(&object, &names(&attributes)).map_err(exception)
    }

    fn confirm_divestiture(&self, object: &Any<'_>, attributes: Names) -> PyResult<()> {
        let (py, (mut client, object)) = (object.py(), self.about(object)?);
        self.0.wait(py, client.confirm_divestiture(&object, &names(&attributes)))
    }

    fn cancel_divestiture(&self, object: &Any<'_>, attributes: Names) -> PyResult<()> {
        let (mut client, object) = self.about(object)?;
        client.cancel_divestiture(&object, &names(&attributes)).map_err(exception)
    }

    fn divest_if_wanted(&self, object: &Any<'_>, attributes: Names) -> PyResult<Vec<String>> {
        let (py, (mut client, object)) = (object.py(), self.about(object)?);
        self.0.wait(py, client.divest_if_wanted(&object, &names(&attributes)))
    }

    fn deny_release(&self, object: &Any<'_>, attributes: Names) -> PyResult<()> {
        let (mut client, object) = self.about(object)?;
        client.deny_release(&object, &names(&attributes)).map_err(exception)
    }

    fn acquire(&self, object: &Any<'_>, attributes: Names) -> PyResult<()> {
        let (mut client, object) = self.about(object)?;
        client.acquire(&object, &names(&attributes)).map_err(exception)
    }

    fn acquire_if_available(&self, object: &Any<'_>, attributes: Names) -> PyResult<()> {
        let (mut client, object) = self.about(object)?;
        client.acquire_if_available(&object, &names(&attributes)).map_err(exception)
    }

    fn cancel_acquisition(&self, object: &Any<'_>, attributes: Names) -> PyResult<()> {
        let (py, (mut client, object)) = (object.py(), self.about(object)?);
        self.0.wait(py, client.cancel_acquisition(&object, &names(&attributes)))
    }

    fn query_ownership(&self, object: &Any<'_>) -> PyResult<BTreeMap<String, Option<String>>> {
        let (py, (mut client, object)) = (object.py(), self.about(object)?);
        self.0.wait(py, client.query_ownership(&object))
    }

    fn create_region(&self, ranges: Ranges) -> PyResult<u32> {
        let region = self.0.borrow()?.create_region(&options::ranges(&ranges));
        region.map(Region::number).map_err(exception)
    }

    fn modify_region(
        &self,
        region: RegionId,
        ranges: Ranges,
        envelope: Envelope<'_>,
    ) -> PyResult<()> {
        let (region, ranges) = (region.0, options::ranges(&ranges));
        let envelope = options::envelope(envelope)?;
        self.0.borrow()?.modify_region_with(region, &ranges, envelope).map_err(exception)
    }

    fn delete_region(&self, region: RegionId) -> PyResult<()> {
        self.0.borrow()?.delete_region(region.0).map_err(exception)
    }

    fn associate_regions(
        &self,
        object: &Any<'_>,
        attributes: Names,
        regions: Vec<RegionId>,
    ) -> PyResult<()> {
        let ((mut client, object), regions) = (self.about(object)?, options::regions(regions));
        client.associate_regions(&object, &names(&attributes), &regions).map_err(exception)
    }

    fn unassociate_regions(
        &self,
        object: &Any<'_>,
        attributes: Names,
        regions: Vec<RegionId>,
    ) -> PyResult<()> {
        let ((mut client, object), regions) = (self.about(object)?, options::regions(regions));
        client.unassociate_regions(&object, &names(&attributes), &regions).map_err(exception)
    }

    fn watch(
        &self,
        py: Python<'_>,
        scope: Scope,
        predicate: &str,
        parameters: Vec<(String, f64)>,
        notify_when_false: bool,
    ) -> PyResult<u32> {
        let mut watch = scoped(scope, |class| Watch::predicate(class, predicate));
        for (name, value) in parameters {
            watch = watch.parameter(name, value);
        }
        self.start_watch(py, if notify_when_false { watch.notify_when_false() } else { watch })
    }

    fn sample(&self, py: Python<'_>, scope: Scope, period: f64) -> PyResult<u32> {
        self.start_watch(py, scoped(scope, |class| Watch::every(class, period)))
    }

    fn follow(
        &self,
        py: Python<'_>,
        scope: Scope,
        attributes: Vec<String>,
        drives_equations: bool,
    ) -> PyResult<u32> {
        let watch = scoped(scope, |class| Watch::trajectory(class, attributes));
        self.start_watch(py, if drives_equations { watch.drives_equations() } else { watch })
    }

    fn change_watch(&self, watch: Any<'_>, parameters: Vec<(String, f64)>) -> PyResult<()> {
        let parameters: Vec<_> = parameters.iter().map(|(name, value)| (&**name, *value)).collect();
        self.0.borrow()?.change_watch(options::watch(&watch)?, &parameters).map_err(exception)
    }

    fn cancel_watch(&self, watch: Any<'_>) -> PyResult<()> {
        self.0.borrow()?.cancel_watch(options::watch(&watch)?).map_err(exception)
    }

    fn overhear_watches(&self) -> PyResult<()> {
        self.0.borrow()?.overhear_watches().map_err(exception)
    }
}

impl Federate {
    fn about(&self, object: &Any<'_>) -> PyResult<(Lent<'_>, Object)> {
        let mut client = self.0.borrow()?;
        let object = client.object_for(object)?;
        Ok((client, object))
    }

    fn start_watch(&self, py: Python<'_>, watch: Watch) -> PyResult<u32> {
        unclaimed::watch(&self.0, py, watch).map(WatchId::number)
    }
}
