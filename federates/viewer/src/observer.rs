//! An observer that follows any federation, knowing only its object model.

use crate::Failure;
use crate::plot::round_step;
use crate::recorder::Recorder;
use serde::Deserialize;
use serde_json::Value;
use std::collections::BTreeSet;
use std::path::Path;
use tidelock_federate::{Advance, Builder, Evaluation, Event, Federate, Result, Watch};
use tidelock_federate::{ClassKind, event::Cause};

/// The fewest samples of a whole run, unless the federation sets the period.
const SAMPLES: f64 = 2000.0;
/// How many periods one request covers. A request for each would cost the RTI a round trip each.
pub(crate) const PERIODS_A_REQUEST: f64 = 64.0;

/// The federation's parameters that the viewer heeds, if it has them.
#[derive(Deserialize)]
struct Parameters {
    viewer_period: Option<f64>,
    #[serde(default)]
    end: Value,
}

/// Joins a federation, and writes its tables and a plot to a folder, if there is one.
pub async fn record(builder: Builder, folder: Option<&Path>) -> Result<(), Failure> {
    let mut federate = as_observer(builder).join().await?;
    if let Some(folder) = folder {
        let period = sampling_period(&federate)?;
        let recorder = Recorder::new(folder, federate.federation(), period)?;
        let mut viewer = Viewer { recorder, period, declared: [].into(), unsampled: [].into() };
        let outcome = viewer.follow(&mut federate).await;
        viewer.recorder.finish()?;
        outcome?;
    } else {
        while federate.next_event(f64::INFINITY).await?.is_some() {}
    }
    Ok(federate.resign().await?)
}

pub(crate) fn sampling_period(federate: &Federate) -> Result<f64> {
    let Parameters { viewer_period, end } = federate.parameters()?;
    let end = end.as_f64().filter(|end| *end / SAMPLES >= f64::MIN_POSITIVE);
    Ok(viewer_period.or(end.map(|end| round_step(end / SAMPLES))).unwrap_or(1.0))
}

/// Samples every class that is not yet `declared`. Subscribes too, and from the start: owners do not
/// wait for an observer, so by the time that it hears of a declined watch the updates would be gone.
pub(crate) async fn declare(
    federate: &mut Federate,
    declared: &mut BTreeSet<u32>,
    period: f64,
) -> Result<()> {
    for kind in [ClassKind::Object, ClassKind::Interaction] {
        // Subclasses first, so that objects that exist are discovered as what they are.
        for class in federate.model().classes(kind).to_vec().into_iter().rev() {
            if class.parent == 0 || !declared.insert(class.handle) {
                continue;
            }
            federate.subscribe_class(&class.name, &[])?;
            // A watch covers subclasses.
            if kind == ClassKind::Object && !class.short_name().contains('.') {
                federate.start_watch(Watch::every(&class.name, period)).await?;
            }
        }
    }
    Ok(())
}

/// Sees everything in order, and holds nobody back.
pub(crate) fn as_observer(builder: Builder) -> Builder {
    builder.constrained().evaluation(Evaluation::Declined).skips_synchronization_points()
}

struct Viewer {
    recorder: Recorder,
    period: f64,
    declared: BTreeSet<u32>,
    /// The owners that do not answer watches, whose updates stand in for samples.
    unsampled: BTreeSet<String>,
}

impl Viewer {
    /// The final time is granted only once nobody can send any more.
    async fn follow(&mut self, federate: &mut Federate) -> Result<(), Failure> {
        declare(federate, &mut self.declared, self.period).await?;
        while federate.time() < f64::INFINITY {
            let events = federate.advance(Advance::NextEvent, f64::INFINITY).await?;
            self.record(federate, events).await?;
            let events =
                federate.advance_to(federate.time() + PERIODS_A_REQUEST * self.period).await?;
            self.record(federate, events).await?;
        }
        Ok(())
    }

    async fn record(&mut self, federate: &mut Federate, events: Vec<Event>) -> Result<(), Failure> {
        // First, since updates in receive order can come just before the news.
        self.unsampled.extend(events.iter().filter_map(|event| match event {
            Event::WatchInterrupted(it) if it.cause == Cause::NotEvaluated => {
                Some(it.federate.clone())
            }
            _ => None,
        }));
        for event in events {
            let model = federate.model();
            match event {
                Event::Sample(it) => {
                    self.recorder.object(model, it.time, &it.object, &it.values)?
                }
                Event::Update(it) if self.unsampled.contains(&it.origin.sender) => {
                    self.recorder.object(model, it.time, &it.object, &it.values)?;
                }
                Event::Interaction(it) => self.recorder.interaction(model, &it)?,
                Event::ModelExtended { .. } => {
                    declare(federate, &mut self.declared, self.period).await?
                }
                _ => {}
            }
        }
        Ok(())
    }
}
