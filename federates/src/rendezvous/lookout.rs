//! The federate that orders the turn and wants the instant of the meeting.

use super::tracks::Tracks;
use super::{Parameters, Turn};
use crate::{Context, Failure};
use tidelock_federate::{Builder, Event, Watch};
use tidelock_viewer::inventory;

const MEETING: &str = "hypot(@ferry.X - @pilot.X, @ferry.Y - @pilot.Y) < $radius";

pub(super) async fn run(builder: Builder, context: Context) -> Result<(), Failure> {
    let mut lookout = builder.lookahead(0.0).join().await?;
    let Parameters { radius, turn, turn_at, tolerance, end } = lookout.parameters()?;
    let near = Watch::predicate("Vehicle", MEETING).parameter("radius", radius);
    lookout.start_watch(near.tolerance(tolerance).notify_when_false()).await?;
    // Only for the comparison and the plot: these are the pieces that the RTI gets for `near`.
    lookout.start_watch(Watch::trajectory("Vehicle", ["X", "Y"]).tolerance(tolerance)).await?;
    lookout.publish::<Turn>()?;
    if turn != 0.0 {
        lookout.send_at(turn_at, &Turn { angle: turn })?;
    }

    let (mut meeting, mut parting, mut tracks) = (None, None, Tracks::new(end));
    while let Some(event) = lookout.next_event(end).await? {
        match event {
            Event::Crossing(it) if it.holds => meeting = meeting.or(Some(it.time)),
            Event::Crossing(it) => parting = parting.or(Some(it.time)),
            Event::Trajectory(it) => tracks.add(it),
            Event::WatchInterrupted(gap) if gap.time < end => {
                return Err(format!("the vehicles are not watched: {}", gap.explanation).into());
            }
            _ => {}
        }
    }

    let sampled = tracks.samples().find(|&(_, distance)| distance < radius).map(|(time, _)| time);
    lookout.report("meeting", &meeting)?;
    lookout.report("parting", &parting)?;
    lookout.report("messages", &tracks.messages())?;
    lookout.report("sampling_period", &tracks.sampling_period())?;
    lookout.report("sampled_meeting", &sampled)?;
    lookout.report("sampling_error", &sampled.zip(meeting).map(|(late, exact)| late - exact))?;
    if let Some(folder) = context.out() {
        inventory::write(folder, "distance.svg", &tracks.figure(radius, meeting).to_svg())?;
    }
    Ok(lookout.resign().await?)
}
