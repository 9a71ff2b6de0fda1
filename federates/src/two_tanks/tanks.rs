//! The tanks and their valves.

use super::controller::{self, Log};
use super::parameters::{Detection, Parameters};
use super::{CLASS, ValveState, close, open};
use crate::Context;
use serde::{Deserialize, Serialize};
use std::f64::consts::PI;
use tidelock_federate::Builder;
use tidelock_kit::maths::{exp, hypot};
use tidelock_kit::{Error, Member, Model, Statechart, above, at_least, at_most, below, var};

const AREAS: [f64; 2] = [PI * 0.06 * 0.06, PI * 0.025 * 0.025]; // m²
const RIM: f64 = 1.0; // m
const PIPE: f64 = 0.39; // m, where it enters tank 2
const SHUT: f64 = 80.0; // A valve's position, which moves by 1 a second and is 0 when open
/// Below this head, in metres, flow is linear. A pure root has an infinite slope at zero, and a
/// solver would never get past an empty tank or equal levels.
const LAMINAR: f64 = 1e-9;

#[derive(Default, Serialize, Deserialize)]
struct Tanks {
    levels: [f64; 2],  // m
    spilled: [f64; 2], // m³
    inlet_is_open: bool,
    valves: [Valve; 2], // v2 and v3
    peak_h2: f64,
    overflows: Vec<f64>,
    /// Only for `local` detection.
    controller: Log,
}

#[derive(Serialize, Deserialize)]
struct Valve {
    position: f64,
    is_shut: bool,
}

impl Default for Valve {
    fn default() -> Self {
        Self { position: SHUT, is_shut: true }
    }
}

impl Valve {
    /// In m³/s, under a head in metres.
    fn flow(&self, capacity: f64, steepness: f64, head: f64) -> f64 {
        let root = head / hypot(head, LAMINAR).sqrt();
        if self.is_shut {
            0.0
        } else {
            capacity * exp(-steepness * self.position * self.position * self.position) * root
        }
    }

    fn opening(&self) -> f64 {
        (1.0 - self.position / SHUT).clamp(0.0, 1.0)
    }
}

impl Tanks {
    /// What flows into a tank less what flows out, in m³/s.
    fn surplus(&self, tank: usize, inflow: f64) -> f64 {
        let ([h1, h2], [v2, v3]) = (self.levels, &self.valves);
        let between = v2.flow(1.85e-4, 6e-6, h1 - (h2 - PIPE).max(0.0));
        match tank {
            0 => f64::from(self.inlet_is_open) * inflow - between,
            _ => between - v3.flow(2.26e-4, 5.7e-6, h2),
        }
    }

    /// A level, less any rounding error beyond the floor or the rim.
    fn level(&self, tank: usize) -> f64 {
        self.levels[tank].clamp(0.0, RIM)
    }
}

fn tank(index: usize, inflow: f64) -> Statechart<Tanks> {
    let surplus = move |tanks: &Tanks| tanks.surplus(index, inflow);
    let mut tank = Statechart::<Tanks>::new(format!("tank {}", index + 1));
    tank.state("holding").derivative(var!(levels[index]), move |it| surplus(it) / AREAS[index]);
    tank.state("spilling").derivative(var!(spilled[index]), surplus).on_entry(move |it, now| {
        it.levels[index] = RIM;
        it.overflows.extend((index == 1).then_some(now.time()));
    });
    tank.transition("holding", "spilling")
        .when(move |it| at_least(it.levels[index], RIM) & above(surplus(it), 0.0));
    tank.transition("spilling", "holding").when(move |it| below(surplus(it), 0.0));
    tank
}

fn valve(number: i32) -> Statechart<Tanks> {
    let index = number as usize - 2;
    let mut valve = Statechart::<Tanks>::new(format!("valve {number}"));
    valve
        .state("shut")
        .on_entry(move |it, _| it.valves[index] = Valve::default())
        .on_exit(move |it, _| it.valves[index].is_shut = false);
    valve.state("opening").derivative(var!(valves[index].position), |_| -1.0);
    valve.state("open").on_entry(move |it, _| it.valves[index].position = 0.0);
    valve.state("closing").derivative(var!(valves[index].position), |_| 1.0);

    valve.transition("shut", "opening").on(open(number));
    valve.transition("closing", "opening").on(open(number));
    valve.transition("open", "closing").on(close(number));
    valve.transition("opening", "closing").on(close(number));
    valve.transition("opening", "open").when(move |it| at_most(it.valves[index].position, 0.0));
    valve.transition("closing", "shut").when(move |it| at_least(it.valves[index].position, SHUT));
    valve
}

fn model(parameters: Parameters) -> Model<Tanks> {
    let Parameters { detection, period, quantum, inflow, .. } = parameters;
    let mut model = Model::new(Tanks::default());
    model.statechart(tank(0, inflow)).statechart(tank(1, inflow));
    model.statechart(valve(2)).statechart(valve(3));
    model.on(|tanks, command: &ValveState, now| match command.valve {
        1 => tanks.inlet_is_open = command.is_open,
        2 | 3 => {}
        other => now.fail(format!("there is no valve {other}; the valves are 1, 2 and 3")),
    });
    model.maximum(var!(peak_h2), |tanks| tanks.level(1)).tolerances(1e-11, 1e-13);

    let object = model
        .subscribe::<ValveState>()
        .object(CLASS, "tanks")
        .attribute("Tank1Level", |tanks| tanks.level(0))
        .attribute("Tank2Level", |tanks| tanks.level(1))
        .attribute("Valve1Opening", |tanks| tanks.inlet_is_open)
        .attribute("Valve2Opening", |tanks| tanks.valves[0].opening())
        .attribute("Valve3Opening", |tanks| tanks.valves[1].opening())
        .attribute("Tank1Spilled", |tanks| tanks.spilled[0])
        .attribute("Tank2Spilled", |tanks| tanks.spilled[1]);
    match detection {
        Detection::Sampled => _ = object.update_every(period),
        Detection::Deadband => _ = object.update_on_change("Tank2Level", quantum),
        Detection::Local => {
            model.statechart(controller::local(
                parameters,
                |it| it.level(1),
                |it| &mut it.controller,
            ));
        }
        Detection::Polled | Detection::Rpe => {}
    }
    model
}

pub(super) async fn run(builder: Builder, _: Context) -> Result<(), Error> {
    let mut member = Member::join(builder).await?;
    let parameters = Parameters::of(&member)?;
    let tanks = member.run(model(parameters), parameters.end).await?;
    member.report("overflows", &tanks.overflows)?;
    member.report("peak_h2", &tanks.peak_h2)?;
    member.report("spilled", &tanks.spilled[1])?;
    if parameters.detection == Detection::Local {
        tanks.controller.report(&mut member)?;
    }
    member.resign().await
}
