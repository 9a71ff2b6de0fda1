//! A federate for the page's tests: birds that circle, change their minds, hatch and die.

use serde::{Deserialize, Serialize};
use std::collections::VecDeque;
use tidelock_federate::raw::v1::{EnumeratedType, data_type::Kind, enumerated_type::Enumerator};
use tidelock_federate::{Federate, Module, Result};

#[derive(Deserialize)]
struct Parameters {
    birds: u32,
    end: u32,
}

#[derive(Serialize, Deserialize)]
struct Bird {
    position: (f64, f64),
    mood: i32,
}

fn module() -> Module {
    let moods = ["Flying", "Feeding", "<b>Resting</b>"].into_iter().zip(0..);
    let moods = moods.map(|(name, value)| Enumerator { name: name.into(), values: vec![value] });
    let representation = "HLAinteger32BE".into();
    let mood = EnumeratedType { representation, enumerators: moods.collect() };
    Module::new("flock")
        .quantity("Distance", "km")
        .record("Point", [("X", "Distance"), ("Y", "Distance")])
        .data_type("Mood", Kind::Enumerated(mood))
        .object_class("Bird", [("Position", "Point"), ("Mood", "Mood")])
}

fn bird(number: u32, time: u32) -> Bird {
    let radius = 50.0 * (f64::from(number) * 0.618_034).fract().sqrt();
    let angle = f64::from(number) + f64::from(time) / (radius + 10.0);
    let mood = ((radius + f64::from(time)) / 15.0) as i32 % 3;
    Bird { position: (radius * angle.cos(), radius * angle.sin()), mood }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let mut flock = Federate::builder("flock").module(module()).lookahead(0.0).join().await?;
    let Parameters { birds, end } = flock.parameters()?;
    flock.publish::<Bird>()?;
    let (mut alive, mut hatched) = (VecDeque::new(), 0);
    for time in 0..end {
        // Two hatch and one dies at each step after the first.
        for _ in 0..if time == 0 { birds } else { 2 } {
            let name = format!("<img src=x onerror=alert({hatched})>");
            alive.push_back((hatched, flock.register::<Bird>(&name).await?));
            hatched += 1;
        }
        if let Some((_, oldest)) = alive.pop_front_if(|_| time > 0) {
            flock.delete(&oldest)?;
        }
        for (number, object) in &alive {
            flock.update(object, &bird(*number, time))?;
        }
        while flock.next_event(f64::from(time + 1)).await?.is_some() {}
    }
    flock.resign().await
}
