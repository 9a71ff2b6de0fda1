//! The Ishigami function, whose sensitivity indices are known exactly.
//!
//! `docs/studies.md` gives them.

use crate::{Context, Shipped};
use serde::Deserialize;
use tidelock_federate::{Builder, Result};
use tidelock_kit::maths::{pow, sin};

pub(crate) const FEDERATION: Shipped = crate::registry::shipped! {
    name: "ishigami",
    files: [],
    federates: { "function" => run },
};

#[derive(Deserialize)]
struct Parameters {
    x1: f64,
    x2: f64,
    x3: f64,
    a: f64,
    b: f64,
}

async fn run(builder: Builder, _: Context) -> Result<()> {
    let mut function = builder.join().await?;
    let Parameters { x1, x2, x3, a, b } = function.parameters()?;
    function.report("y", &(sin(x1) + a * pow(sin(x2), 2.0) + b * pow(x3, 4.0) * sin(x1)))?;
    function.resign().await
}
