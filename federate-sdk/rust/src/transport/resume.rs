//! The task that resumes a session. It sleeps while all is well.

use super::dial::{Dialer, is_refused};
use super::headway::{Headway, LONGEST_PAUSE, SHORTEST_PAUSE};
use super::link::{Attached, Shared};
use futures_util::StreamExt;
use std::sync::Arc;
use std::task::{Context, Waker};
use std::time::Duration;
use tidelock_proto::support::transport::is_break;
use tokio::time::{Instant, sleep, sleep_until, timeout};
use tonic::Status;
use tonic::metadata::AsciiMetadataValue;

const SHORTEST_ATTEMPT: Duration = Duration::from_secs(2);
/// How long the last frame has to reach the RTI.
const LAST_WORDS: Duration = Duration::from_secs(2);

pub(super) async fn keep_up(
    shared: Arc<Shared>,
    dialer: Dialer,
    key: AsciiMetadataValue,
    grace: Duration,
) {
    let mut headway = Headway::new(grace);
    let ending = loop {
        shared.changed.notified().await;
        if shared.lock().is_closed {
            return see_off(&shared).await;
        }
        let Some(cause) = interruption(&shared) else { continue };
        if !is_break(&cause) {
            break cause;
        }
        tracing::debug!("the link to the RTI broke: {}", cause.message());
        let broke_at = Instant::now();
        // Even a timer that is due would cost a tick of the clock.
        if headway.next_dial() > broke_at {
            sleep_until(headway.next_dial()).await;
        }
        let attached = match resume(&shared, &dialer, &key, grace, broke_at).await {
            Ok(attached) => attached,
            Err(ending) => break ending,
        };
        if let Err(direction) = headway.resumed(broke_at, attached.calls, attached.callbacks) {
            break Status::aborted(format!(
                "for {grace:?} it broke again and again inside one frame {direction} {}; if a \
                 proxy limits the size of a stream, raise its limit or send smaller messages",
                dialer.url,
            ));
        }
    };
    shared.lock().end(ending);
}

/// Why the stream has ended, if it has. What came before stays for the federate to read.
fn interruption(shared: &Shared) -> Option<Status> {
    let mut state = shared.lock();
    if state.carrier != 0 && state.interruption.is_none() {
        return None;
    }
    // Otherwise each break would add to what a federate that does not read holds.
    if state.unread.is_empty() {
        while let Some(frame) = state.read(&mut Context::from_waker(Waker::noop())) {
            state.unread.push_back(frame);
        }
    }
    (state.carrier, state.frames) = (0, None);
    state.wake_all();
    Some(state.interruption.take().unwrap_or_else(|| Status::unavailable("the connection ended")))
}

async fn resume(
    shared: &Arc<Shared>,
    dialer: &Dialer,
    key: &AsciiMetadataValue,
    grace: Duration,
    broke_at: Instant,
) -> Result<Attached, Status> {
    let (mut pause, mut refused_since) = (SHORTEST_PAUSE, None);
    loop {
        let attempt = async { shared.attach(dialer, dialer.connect().await?, Some(key)).await };
        let status = match timeout((grace / 4).max(SHORTEST_ATTEMPT), attempt).await {
            Ok(Ok(attached)) => return Ok(attached),
            Ok(Err(status)) if !is_break(&status) => return Err(status),
            Ok(Err(status)) => status,
            Err(_) => Status::unavailable("no answer"),
        };
        // A closed port means that the RTI is gone, unless a tunnel to it is being restarted.
        refused_since = is_refused(&status).then(|| refused_since.unwrap_or_else(Instant::now));
        let url = &dialer.url;
        if refused_since.is_some_and(|since| since.elapsed() >= grace / 4) {
            return Err(Status::aborted(format!("nothing listens at {url} any more")));
        }
        if broke_at.elapsed() >= grace || shared.lock().is_closed {
            let cause = status.message();
            return Err(Status::aborted(format!("{url} was out of reach for {grace:?}: {cause}")));
        }
        sleep(pause).await;
        pause = (pause * 2).min(LONGEST_PAUSE);
    }
}

/// Holds the stream until the RTI ends it, since dropping it could discard the last frame.
async fn see_off(shared: &Shared) {
    let Some(mut frames) = shared.lock().frames.take() else { return };
    let _ = timeout(LAST_WORDS, async { while let Some(Ok(_)) = frames.next().await {} }).await;
}
