//! The ferry and the pilot boat. Neither knows of the other, or of the radius.

use super::{Parameters, Turn};
use crate::Context;
use serde::{Deserialize, Serialize};
use tidelock_federate::Builder;
use tidelock_kit::{Error, Member, Model, Statechart, above, at_most, maths, var};

const TURN_RATE: f64 = 3.0; // °/s

#[derive(Default, Serialize, Deserialize)]
struct Vehicle {
    x: f64,       // m
    y: f64,       // m
    speed: f64,   // m/s
    heading: f64, // ° from east towards north
    /// The degrees that it has yet to turn, and 1 for left or -1 for right.
    to_turn: f64,
    side: f64,
}

fn model(name: &str, role: i32, start: Vehicle) -> Model<Vehicle> {
    let mut model = Model::new(start);
    model
        .derivative(var!(x), |it| it.speed * maths::cos(it.heading.to_radians()))
        .derivative(var!(y), |it| it.speed * maths::sin(it.heading.to_radians()))
        .tolerances(1e-12, 1e-12);
    model
        .object("Vehicle", name)
        .attribute("X", |it| it.x)
        .attribute("Y", |it| it.y)
        .attribute("Role", move |_| role);
    model
}

fn ferry() -> Model<Vehicle> {
    let mut helm = Statechart::<Vehicle>::new("helm");
    helm.state("straight");
    helm.state("turning")
        .derivative(var!(heading), |it| it.side * TURN_RATE)
        .derivative(var!(to_turn), |_| -TURN_RATE);
    helm.transition("straight", "turning").when(|it| above(it.to_turn, 0.0));
    helm.transition("turning", "straight").when(|it| at_most(it.to_turn, 0.0));

    let mut model = model("ferry", 0, Vehicle { speed: 10.0, ..Vehicle::default() });
    model.statechart(helm).subscribe::<Turn>().on(|it, turn: &Turn, _| {
        (it.to_turn, it.side) = (turn.angle.abs(), turn.angle.signum());
    });
    model
}

fn pilot() -> Model<Vehicle> {
    model("pilot", 1, Vehicle { y: 300.0, speed: 12.0, heading: -30.0, ..Vehicle::default() })
}

async fn run(builder: Builder, model: Model<Vehicle>) -> Result<(), Error> {
    let mut member = Member::join(builder).await?;
    let Parameters { end, .. } = member.parameters()?;
    member.run(model, end).await?;
    member.resign().await
}

pub(super) async fn run_ferry(builder: Builder, _: Context) -> Result<(), Error> {
    run(builder, ferry()).await
}

pub(super) async fn run_pilot(builder: Builder, _: Context) -> Result<(), Error> {
    run(builder, pilot()).await
}
