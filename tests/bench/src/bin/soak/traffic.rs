//! Visitors join, send numbered messages and leave. One federate stays, and checks every number.

use futures_util::{StreamExt, TryStreamExt, stream};
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use std::collections::BTreeMap;
use tidelock_federate::raw::v1::{CreateFederationExecution, LossPolicy};
use tidelock_federate::{Builder, Event, Federate, Module};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub const MESSAGES_PER_VISIT: u32 = 5000;
const MESSAGES_PER_STEP: u32 = 50;
const VISITORS_AT_ONCE: usize = 4;

#[derive(Serialize, Deserialize)]
struct Numbered {
    visitor: u32,
    number: u32,
}

/// Returns the resident KiB of the RTI's `process` after each tenth of the messages.
pub async fn run(url: &str, process: u32, visits: u32) -> Result<Vec<u64>> {
    let fields = [("Visitor", "HLAinteger32BE"), ("Number", "HLAinteger32BE")];
    let module =
        Module::new("soak").interaction_class("Numbered", fields).object_class("Badge", fields);
    let federation = CreateFederationExecution {
        modules: module.into_parts().collect(),
        on_loss: LossPolicy::Continue.into(),
        ..Default::default()
    };
    let builder = |name: &str| Federate::builder(name).federation("soak").rti(url).lookahead(1.0);
    let mut host = builder("host").create(federation).join().await?;
    host.subscribe::<Numbered>()?;
    host.subscribe_class("Badge", &[])?;
    host.start().await?;

    let end = Cell::new(f64::INFINITY);
    let visiting = async {
        let all = stream::iter(0..visits).map(|it| visit(builder(&format!("visitor-{it}")), it));
        let times: Vec<f64> = all.buffer_unordered(VISITORS_AT_ONCE).try_collect().await?;
        end.set(times.into_iter().fold(0.0, f64::max));
        Ok(())
    };
    let messages = visits * MESSAGES_PER_VISIT;
    Ok(tokio::try_join!(count(host, messages, process, &end), visiting)?.0)
}

/// Returns the time of its last message.
async fn visit(builder: Builder, visitor: u32) -> Result<f64> {
    let mut federate = builder.join().await?;
    federate.publish::<Numbered>()?;
    federate.publish_class("Badge", &[])?;
    federate.register_unnamed("Badge")?;
    for number in 0..MESSAGES_PER_VISIT {
        federate.send(&Numbered { visitor, number })?;
        if (number + 1).is_multiple_of(MESSAGES_PER_STEP) {
            federate.advance_to(federate.time() + 1.0).await?;
        }
    }
    let time = federate.time();
    // Every fifth just drops its link, and is lost.
    if !visitor.is_multiple_of(5) {
        federate.resign().await?;
    }
    Ok(time)
}

async fn count(mut host: Federate, sent: u32, process: u32, end: &Cell<f64>) -> Result<Vec<u64>> {
    let (mut expected, mut arrived, mut resident) = (BTreeMap::new(), 0_u32, Vec::new());
    while host.time() <= end.get() {
        for event in host.advance_to(host.time() + 1.0).await? {
            let Event::Interaction(it) = event else { continue };
            let Numbered { visitor, number } = it.values.decode()?;
            let due = expected.insert(visitor, number + 1).unwrap_or(0);
            if number != due {
                return Err(
                    format!("{number} came from visitor {visitor} in place of {due}").into()
                );
            }
            arrived += 1;
            if arrived.is_multiple_of(sent / 10) {
                resident.push(resident_kib(process)?);
            }
        }
    }
    host.resign().await?;
    if arrived != sent {
        return Err(format!("{arrived} of {sent} messages arrived").into());
    }
    Ok(resident)
}

fn resident_kib(process: u32) -> Result<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status"))?;
    let size = status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.strip_suffix("kB"));
    Ok(size.ok_or("the RTI has ended")?.trim().parse()?)
}
