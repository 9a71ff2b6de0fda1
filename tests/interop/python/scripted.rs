//! A federate that uses each service group. `scripted.py` is the same in Python, call for call.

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
        .object_class("Tool", [("Wear", "HLAfloat64BE")])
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
    federate.publish_class("Tool", &[])?;
    federate.subscribe_class("Tool", &[])?;
    let tool = federate.register_unnamed_in("Tool", &[lane])?;
    federate.synchronize("ready").await?;
    let path = federate.start_watch(Watch::trajectory("Cart", ["Place.X"]).tolerance(1e-6)).await?;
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
    federate.cancel_watch(path)?;
    federate.request_class_update("Cart")?;
    federate.unassociate_regions(&tool, &[], &[])?;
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

    federate.send(&note("after the end"))?;
    let mut late = Vec::new();
    while let Some(event) = federate.next_event_settling(10.0).await? {
        if let Event::Interaction(said) = event {
            late.push(said.values.decode::<Note>()?.text);
        }
    }
    federate.synchronize("settled").await?;
    federate.modify_lookahead(0.5).await?;
    federate.query_time().await?;
    federate.set_asynchronous_delivery(true)?;
    federate.negotiate_divestiture(&tool, &["Wear"])?;
    federate.cancel_divestiture(&tool, &["Wear"])?;
    federate.deny_release(&tool, &["Wear"])?;
    federate.synchronize("kept").await?;
    let wanted = heard.iter().find_map(|event| match event {
        Event::Discovered(found) if found.object.class_name() == "Tool" => Some(&found.object),
        _ => None,
    });
    let wanted = wanted.expect("the other's tool");
    federate.acquire(wanted, &["Wear"])?;
    federate.synchronize("asked").await?;
    let given = federate.divest_if_wanted(&tool, &[]).await?;
    federate.synchronize("given").await?;
    let owners = federate.query_ownership(wanted).await?;
    federate.report(&format!("{name}-tool"), &(late, given, &owners["Wear"]))?;
    federate.synchronize("seen").await?;
    federate.unsubscribe_class_in("Note", &[lane])?;
    federate.unsubscribe_class("Cart")?;
    federate.delete_region(lane)?;
    federate.unpublish_class("Note")?;
    federate.disable_constrained().await?;
    federate.disable_regulation().await?;
    federate.resign().await
}
