//! An RTI's status as Prometheus metrics.

use crate::console::note;
use crate::error::Result;
use crate::listen::listen;
use axum::http::header::CONTENT_TYPE;
use axum::{Router, routing::get};
use prometheus_client::collector::Collector;
use prometheus_client::encoding::{DescriptorEncoder, text};
use prometheus_client::metrics::MetricType::{self, Counter, Gauge};
use prometheus_client::registry::Registry;
use std::fmt;
use tidelock_proto::v1::{FederateStatus, FederationStatus};
use tidelock_rti::Rti;

const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

/// A metric's name, its kind, its help, and how to read it.
type Metric<T> = (&'static str, MetricType, &'static str, fn(&T) -> Option<f64>);

#[rustfmt::skip]
const OF_FEDERATIONS: [Metric<FederationStatus>; 9] = [
    ("logical_time", Gauge, "How far the federation has come", |it| it.time),
    ("stalled_seconds", Gauge, "How long time has not moved", |it| Some(it.stalled_seconds)),
    ("paused", Gauge, "1 while it is paused", |it| Some(it.paused.into())),
    ("failed", Gauge, "1 once it has failed", |it| Some((!it.failure.is_empty()).into())),
    ("federates", Gauge, "Joined federates", |it| Some(it.federates.len() as f64)),
    ("objects", Gauge, "Live objects", |it| Some(it.objects as f64)),
    ("messages_sent", Counter, "Messages sent", |it| Some(it.messages_sent as f64)),
    ("messages_delivered", Counter, "Messages delivered", |it| Some(it.messages_delivered as f64)),
    ("grants", Counter, "Grants given", |it| Some(it.grants as f64)),
];

#[rustfmt::skip]
const OF_FEDERATES: [Metric<FederateStatus>; 6] = [
    ("federate_logical_time", Gauge, "The time it was last granted", |it| Some(it.time)),
    ("federate_lookahead", Gauge, "Its lookahead, if it is regulating", |it| it.lookahead),
    ("federate_waiting", Gauge, "1 while it waits for a grant", |it| Some(it.request.is_some().into())),
    ("federate_queued_messages", Gauge, "Messages that wait for it", |it| Some(it.queued_messages as f64)),
    ("federate_queued_bytes", Gauge, "Their size", |it| Some(it.queued_bytes as f64)),
    ("federate_watches", Gauge, "Its live watches", |it| Some(it.watch_count as f64)),
];

#[derive(Debug, clap::Args)]
pub struct MetricsFlag {
    /// Serve Prometheus metrics at http://ADDRESS/metrics
    #[arg(long, value_name = "ADDRESS")]
    metrics: Option<String>,
}

impl MetricsFlag {
    /// Serves for the rest of the process, if the flag was given.
    pub async fn serve(&self, rti: &Rti) -> Result<()> {
        let Some(address) = &self.metrics else { return Ok(()) };
        let (listener, address) = listen(address, "--metrics").await?;
        note(&format!("metrics: http://{address}/metrics"));
        let rti = rti.clone();
        let page = move || async move { ([(CONTENT_TYPE, OPEN_METRICS)], render(&rti)) };
        tokio::spawn(
            axum::serve(listener, Router::new().route("/metrics", get(page))).into_future(),
        );
        Ok(())
    }
}

fn render(rti: &Rti) -> String {
    let mut registry = Registry::with_prefix("tidelock");
    registry.register_collector(Box::new(Snapshot(rti.status("").unwrap_or_default())));
    let mut page = String::new();
    text::encode(&mut page, &registry).map(|()| page).unwrap_or_default()
}

#[derive(Debug)]
struct Snapshot(Vec<FederationStatus>);

impl Collector for Snapshot {
    fn encode(&self, mut encoder: DescriptorEncoder<'_>) -> fmt::Result {
        let federations = self.0.iter().map(|it| (vec![("federation", &*it.name)], it));
        encode_all(&mut encoder, &OF_FEDERATIONS, &federations.collect::<Vec<_>>())?;
        let federates = self.0.iter().flat_map(|federation| {
            let labels = |name| vec![("federation", &*federation.name), ("federate", name)];
            federation.federates.iter().map(move |it| (labels(&*it.name), it))
        });
        encode_all(&mut encoder, &OF_FEDERATES, &federates.collect::<Vec<_>>())
    }
}

fn encode_all<T>(
    encoder: &mut DescriptorEncoder<'_>,
    metrics: &[Metric<T>],
    sources: &[(Vec<(&str, &str)>, &T)],
) -> fmt::Result {
    for &(name, kind, help, read) in metrics {
        let mut family = encoder.encode_descriptor(name, help, None, kind)?;
        for (labels, source) in sources {
            let Some(value) = read(source) else { continue };
            let mut sample = family.encode_family(labels)?;
            match kind {
                Counter => {
                    sample.encode_counter::<[(&str, &str); 0], _, f64>(&(value as u64), None)?
                }
                _ => sample.encode_gauge(&value)?,
            }
        }
    }
    Ok(())
}
