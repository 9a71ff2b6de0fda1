//! Says how a live federate departed from its recording.

use serde_json::Value;
use tidelock_federate::encoding::Codec;
use tidelock_proto::Model;
use tidelock_proto::support::Exact;
use tidelock_proto::v1::{self, call::Service, watch::Trigger};
use tidelock_rti::journal::Departure;

const LONGEST: usize = 400;

pub fn describe(federate: &str, departure: &Departure, model: &Model) -> String {
    let (call, time) = (departure.call, Exact(departure.time));
    let live = departure.live.as_ref().map_or("its link ended".to_owned(), |it| words(it, model));
    let recorded = words(&departure.recorded, model);
    format!(
        "{federate} departs from the recording at time {time}, in its call {call}\n  \
         recorded: {recorded}\n  live:     {live}"
    )
}

fn words(call: &v1::Call, model: &Model) -> String {
    let at =
        |time: Option<f64>| time.map_or(String::new(), |it| format!(" for time {}", Exact(it)));
    let declared = |verb: &str, it: &v1::Declaration| {
        let names: Vec<_> = it.attributes.iter().map(|&it| model.field_name(it)).collect();
        format!("{verb} {} {}", model.class_name(it.class), names.join(", "))
    };
    let text = match &call.service {
        Some(Service::SendInteraction(it)) => {
            let class = model.class_name(it.interaction_class);
            format!("send {class} {}{}", values(&it.values, model), at(it.time))
        }
        // An object's number within its federate is the low half of its handle.
        Some(Service::UpdateAttributeValues(it)) => {
            format!(
                "update object {} with {}{}",
                it.object as u32,
                values(&it.values, model),
                at(it.time)
            )
        }
        Some(Service::Notify(it)) => {
            format!("notify of {} at {}", values(&it.values, model), Exact(it.instant))
        }
        Some(Service::SendPiece(v1::SendPiece { piece: Some(piece), .. })) => {
            let polynomials: Vec<_> = piece.polynomials.iter().map(|it| &it.coefficients).collect();
            let (start, end) = (Exact(piece.start), Exact(piece.end));
            format!("send a trajectory from {start} to {end}: {polynomials:?}")
        }
        Some(Service::RequestAdvance(it)) => {
            format!("ask for time {} ({:?})", Exact(it.time), it.kind())
        }
        Some(Service::Publish(it)) => declared("publish", it),
        Some(Service::Subscribe(it)) => declared("subscribe to", it),
        Some(Service::Watch(v1::Watch {
            trigger: Some(Trigger::Predicate(text)),
            parameters,
            time,
            ..
        })) => {
            format!("watch `{text}` with {parameters:?}{}", at(*time))
        }
        Some(Service::ReportResult(it)) => format!("report {} = {}", it.name, it.json),
        Some(Service::ResignFederationExecution(it)) => format!("resign ({:?})", it.action()),
        Some(other) => format!("{other:?}"),
        None => "a call that this release does not know".to_owned(),
    };
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.trim_end().to_owned(),
    }
}

fn values(values: &[v1::FieldValue], model: &Model) -> String {
    let show = |it: &v1::FieldValue| {
        let codec = Codec::new(model, model.field(it.field).map_or("", |field| &field.data_type));
        let value =
            codec.decode::<Value>(&it.value).map_or(format!("{:?}", it.value), |it| it.to_string());
        format!("{}: {value}", model.field_name(it.field))
    };
    let mut values: Vec<_> = values.iter().collect();
    values.sort_by_key(|it| it.field);
    format!("{{{}}}", values.into_iter().map(show).collect::<Vec<_>>().join(", "))
}
