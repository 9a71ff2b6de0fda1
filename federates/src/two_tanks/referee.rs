//! An observer that notes when the level really crosses each limit, whatever the controller sees.

use super::CLASS;
use super::parameters::Parameters;
use crate::Context;
use tidelock_federate::{Builder, Event, Result, Watch};

pub(super) async fn run(builder: Builder, _: Context) -> Result<()> {
    let mut referee = builder.constrained().skips_synchronization_points().join().await?;
    let Parameters { low, high, .. } = referee.parameters()?;
    let watch = |predicate, limit| Watch::predicate(CLASS, predicate).parameter("limit", limit);
    let low = referee.start_watch(watch("Tank2Level < $limit", low)).await?;
    referee.start_watch(watch("Tank2Level > $limit", high)).await?;
    let (mut lows, mut highs) = (Vec::new(), Vec::new());
    while let Some(event) = referee.next_event(f64::INFINITY).await? {
        if let Event::Crossing(crossing) = event {
            if crossing.watch == low { &mut lows } else { &mut highs }.push(crossing.time);
        }
    }
    referee.report("low_crossings", &lows)?;
    referee.report("high_crossings", &highs)?;
    referee.resign().await
}
