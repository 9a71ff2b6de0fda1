//! The kit's owner for the test of crossings: a body whose rates, guard and reset are affine.

use serde::Deserialize;
use tidelock_federate::Federate;
use tidelock_kit::{Error, Member, Model, above, var};

/// The weights of x, y and 1.
type Row = [f64; 3];

#[derive(Deserialize)]
struct Parameters {
    start: f64,
    end: f64,
    first: [f64; 2],
    rates: [Row; 2],
    guard: Row,
    reset: [Row; 2],
}

struct Body {
    x: f64,
    y: f64,
    has_started: bool,
}

impl Body {
    fn weigh(&self, [x, y, one]: Row) -> f64 {
        x * self.x + y * self.y + one
    }

    fn rate(&self, row: Row) -> f64 {
        if self.has_started { self.weigh(row) } else { 0.0 }
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    let mut member = Member::join(Federate::builder("kit")).await?;
    let Parameters { start, end, first: [x, y], rates, guard, reset } = member.parameters()?;
    let mut model = Model::new(Body { x, y, has_started: false });
    model.tolerances(1e-12, 1e-12).at(start, |body, _| body.has_started = true);
    model.derivative(var!(x), move |body| body.rate(rates[0]));
    model.derivative(var!(y), move |body| body.rate(rates[1]));
    model.when(
        move |body| above(body.weigh(guard), 0.0),
        move |body, _| [body.x, body.y] = reset.map(|row| body.weigh(row)),
    );
    model.object("Body", "kit").attribute("X", |body| body.x).attribute("Y", |body| body.y);
    member.run(model, end).await?;
    member.resign().await
}
