//! A federate that uses most services. `scripted.py` is the same in Python, call for call.

use serde::{Deserialize, Serialize};
use tidelock_federate::{Advance, Envelope, Event, Federate, Module, Result, Watch};

#[derive(Serialize, Deserialize)]
struct Cart {
    load: i32,
    place: (f64, f64),
}

#[derive(Serialize, Deserialize)]
struct Note {
    text: String,
    is_urgent: bool,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let module = Module::new("yard")
        .dimension("Lane")
        .record("Point", [("X", "HLAfloat64BE"), ("Y", "HLAfloat64BE")])
        .object_class("Cart", [("Load", "HLAinteger32BE"), ("Place", "Point")])
        .interaction_class("Note", [("Text", "HLAunicodeString"), ("IsUrgent", "HLAboolean")]);
    let mut federate = Federate::builder("scripted").module(module).lookahead(0.0).join().await?;
    let (name, mut heard) = (federate.name().to_owned(), Vec::new());
    let other = if name == "a" { "b" } else { "a" };
    let note = |text: &str| Note { text: text.into(), is_urgent: text.contains('!') };

    let lane = federate.create_region(&[("Lane", 0.0..2.0)])?;
    federate.publish::<Cart>()?;
    federate.publish::<Note>()?;
    federate.subscribe::<Cart>()?;
    federate.subscribe_in::<Note>(&[lane])?;
    let cart = federate.register::<Cart>(&format!("{name}-cart")).await?;
    federate.synchronize("ready").await?;
    let heavy = Watch::predicate("Cart", "Load > $most && time >= 1.5").parameter("most", 2.0);
    let heavy = federate.start_watch(heavy.notify_when_false()).await?;
    federate.start_watch(Watch::every("Cart", 2.5).object(format!("{other}-cart"))).await?;
    let regretted = federate.send_with(&note("never"), Envelope::at(7.0).retractable())?;
    federate.retract(regretted).await?;
    for step in 1..=4 {
        let time = f64::from(step);
        federate.update(&cart, &Cart { load: step * 3 % 7, place: (time / 3.0, -time) })?;
        federate.send_in(&[lane], &note("größer"), Envelope::after(0.5).user_tag("why"))?;
        heard.extend(federate.advance(Advance::TimeAvailable, time).await?);
    }
    federate.change_watch(heavy, &[("most", 5.0)])?;
    federate.modify_region(lane, &[("Lane", 1.0..3.0)])?;
    heard.extend(federate.advance(Advance::TimeAvailable, 5.0).await?);
    federate.hand_over_with(&cart, &[], other, &(), Envelope::at(6.0))?;
    while let Some(event) = federate.next_event_to_end().await? {
        if let Event::Acquired(acquired) = &event {
            federate.update(&acquired.object, &Cart { load: 9, place: (0.0, 0.0) })?;
            federate.send(&note("mine!"))?;
            federate.delete_with(&acquired.object, Envelope::at(9.0))?;
        }
        heard.push(event);
    }
    let crossings = heard.iter().filter_map(|event| match event {
        Event::Crossing(crossing) => Some(crossing.time),
        _ => None,
    });
    federate.report(&name, &(heard.len(), crossings.collect::<Vec<_>>()))?;
    federate.resign().await
}
