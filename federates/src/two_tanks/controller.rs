//! The controller. Its logic is the same for every kind of detection; only the triggers differ.

use super::parameters::{Detection, Parameters};
use super::{CLASS, ValveState, close, open};
use crate::Context;
use serde::{Deserialize, Serialize};
use tidelock_federate::event::WatchInterrupted;
use tidelock_federate::{Builder, Watch};
use tidelock_kit::{Error, Fired, Member, Model, Statechart, above, below};

const OPEN_V2: f64 = 60.0; // s
const OPEN_V3: f64 = 85.0; // s

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Log {
    switches: Vec<f64>,
    messages: u64,
}

impl Log {
    pub fn report(&self, member: &mut Member) -> Result<(), Error> {
        member.report("switches", &self.switches)?;
        Ok(member.report("messages", &self.messages)?)
    }
}

/// The part of an update that the controller reads.
#[derive(Deserialize)]
struct TwoTanksSystem {
    tank2_level: f64,
}

/// The chart without the two transitions between `draining` and `refilling`.
fn logic<S: 'static>(log: fn(&mut S) -> &mut Log) -> Statechart<S> {
    let mut chart = Statechart::new("controller");
    chart.state("filling 1").on_entry(|_, now| now.send(open(1)));
    chart.state("filling 2").on_entry(|_, now| now.send(open(2)));
    chart.state("regulating");
    chart.state("draining").inside("regulating").on_entry(|_, now| now.send(open(3)));
    chart
        .state("refilling")
        .inside("regulating")
        .on_entry(|_, now| now.send(close(3)))
        .on_entry(move |state, now| log(state).switches.push(now.time()))
        .on_exit(move |state, now| log(state).switches.push(now.time()));
    chart.transition("filling 1", "filling 2").after(OPEN_V2);
    chart.transition("filling 2", "regulating").after(OPEN_V3 - OPEN_V2);
    chart
}

/// The controller as a part of the tanks' own model.
pub(super) fn local<S: 'static>(
    Parameters { low, high, .. }: Parameters,
    level: fn(&S) -> f64,
    log: fn(&mut S) -> &mut Log,
) -> Statechart<S> {
    let mut chart = logic(log);
    chart.transition("draining", "refilling").when(move |state| below(level(state), low));
    chart.transition("refilling", "draining").when(move |state| above(level(state), high));
    chart
}

fn remote(Parameters { detection, period, low, high, end, .. }: Parameters) -> Model<Log> {
    let mut chart = logic(|log| log);
    let mut model = Model::new(Log::default());
    if detection == Detection::Rpe {
        chart.state("regulating").on_entry(move |_, now| {
            now.start_watch(
                "low",
                Watch::predicate(CLASS, "Tank2Level < $low").parameter("low", low),
            );
            now.start_watch(
                "high",
                Watch::predicate(CLASS, "Tank2Level > $high").parameter("high", high),
            );
        });
        chart.transition("draining", "refilling").on_watch("low");
        chart.transition("refilling", "draining").on_watch("high");
        model.on(|log, _: &Fired, _| log.messages += 1);
        model.on(move |_, gap: &WatchInterrupted, now| {
            if now.time() < end {
                now.fail(format!("the level is no longer watched: {}", gap.explanation));
            }
        });
    } else {
        let is_low = move |_: &Log, tanks: &TwoTanksSystem| tanks.tank2_level < low;
        let is_high = move |_: &Log, tanks: &TwoTanksSystem| tanks.tank2_level > high;
        chart.transition("draining", "refilling").on_matching(is_low);
        chart.transition("refilling", "draining").on_matching(is_high);
        model.subscribe::<TwoTanksSystem>().on(|log, _: &TwoTanksSystem, _| log.messages += 1);
    }
    if detection == Detection::Polled {
        model.every(period, |_, now| now.request_class_update(CLASS));
    }
    model.statechart(chart).publish::<ValveState>();
    model
}

pub(super) async fn run(builder: Builder, _: Context) -> Result<(), Error> {
    let mut member = Member::join(builder).await?;
    let parameters = Parameters::of(&member)?;
    // Started by hand beside tanks that control themselves, it has nothing to do.
    if parameters.detection != Detection::Local {
        member.run(remote(parameters), parameters.end).await?.report(&mut member)?;
    }
    member.resign().await
}
