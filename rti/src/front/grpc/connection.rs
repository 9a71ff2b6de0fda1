//! TCP connections: how many there may be, and when one is given up.

use super::streams::Room;
use crate::Limits;
use futures_util::{Stream, stream};
use socket2::{SockRef, TcpKeepalive};
use std::io::{self, ErrorKind, IoSlice};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};
use std::time::Duration;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Interval, MissedTickBehavior, interval, sleep};
use tonic::transport::server::Connected;

/// Beyond the sessions, so that a full RTI can still say so, and answer its operator.
const SPARE_CONNECTIONS: usize = 64;
const CHECK_EVERY: Duration = Duration::from_secs(1);
/// Where a token is needed, a connection that has no use for this many checks is closed.
const MOST_IDLE_CHECKS: u32 = 10;
const KEEPALIVE_PROBES: u32 = 3;

/// Comes with each request, to tell its connection that it is in use.
#[derive(Clone, Debug, Default)]
pub(super) struct Peer(Arc<Uses>);

#[derive(Debug, Default)]
struct Uses {
    is_admin: AtomicBool,
    sessions: Arc<()>,
    room: Room,
}

impl Peer {
    pub fn note_admin(&self) {
        self.0.is_admin.store(true, Ordering::Relaxed);
    }

    /// The connection is in use for as long as this is held.
    pub fn note_session(&self) -> Arc<()> {
        self.0.sessions.clone()
    }

    pub fn room(&self) -> &Room {
        &self.0.room
    }

    fn is_in_use(&self) -> bool {
        self.0.is_admin.load(Ordering::Relaxed) || Arc::strong_count(&self.0.sessions) > 1
    }
}

pub(super) struct Connection {
    stream: TcpStream,
    peer: Peer,
    checks: Interval,
    /// `None` where anyone may stay.
    idle_checks: Option<u32>,
    #[cfg(target_os = "linux")]
    silence: Option<super::silence::Silence>,
    _place: OwnedSemaphorePermit,
}

/// Accepts connections for ever.
pub(super) fn accept(
    socket: TcpListener,
    limits: &Limits,
    needs_token: bool,
) -> impl Stream<Item = io::Result<Connection>> + use<> {
    let most = limits.connections.saturating_add(SPARE_CONNECTIONS).min(Semaphore::MAX_PERMITS);
    let silence = limits.silence;
    stream::unfold((socket, Arc::new(Semaphore::new(most))), move |(socket, places)| async move {
        let (stream, place) = next_stream(&socket, &places).await;
        Some((Connection::new(stream, place, silence, needs_token), (socket, places)))
    })
}

async fn next_stream(
    socket: &TcpListener,
    places: &Arc<Semaphore>,
) -> (TcpStream, OwnedSemaphorePermit) {
    let mut has_warned = false;
    loop {
        let accepted = socket.accept().await;
        let why = match (accepted, places.clone().try_acquire_owned()) {
            (Ok((stream, _)), Ok(place)) => return (stream, place),
            (Ok(_), Err(_)) => "there are too many; raise --max-connections".to_owned(),
            (Err(error), _) => {
                // With no file descriptor left, the same error would come again at once.
                sleep(CHECK_EVERY / 10).await;
                format!("{error}; see `ulimit -n`")
            }
        };
        if !std::mem::replace(&mut has_warned, true) {
            tracing::warn!("turning connections away: {why}");
        }
    }
}

impl Connection {
    fn new(
        stream: TcpStream,
        place: OwnedSemaphorePermit,
        silence: Option<Duration>,
        needs_token: bool,
    ) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        if let Some(silence) = silence {
            // The peer's kernel answers these probes, so a federate deep in a computation stays
            // joined. An HTTP/2 ping would need its attention.
            let pause = (silence / (KEEPALIVE_PROBES + 1)).clamp(CHECK_EVERY, CHECK_EVERY * 30_000);
            let keepalive = TcpKeepalive::new().with_time(pause).with_interval(pause);
            SockRef::from(&stream).set_tcp_keepalive(&keepalive.with_retries(KEEPALIVE_PROBES))?;
        }
        let mut checks = interval(CHECK_EVERY);
        checks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        Ok(Self {
            #[cfg(target_os = "linux")]
            silence: silence.map(|limit| super::silence::Silence::new(&stream, limit)),
            stream,
            peer: Peer::default(),
            checks,
            idle_checks: needs_token.then_some(0),
            _place: place,
        })
    }

    fn check(&mut self, context: &mut Context<'_>) -> io::Result<()> {
        while self.checks.poll_tick(context).is_ready() {
            if let Some(checks) = &mut self.idle_checks {
                *checks = if self.peer.is_in_use() { 0 } else { *checks + 1 };
                if *checks > MOST_IDLE_CHECKS {
                    return Err(ErrorKind::TimedOut.into());
                }
            }
            #[cfg(target_os = "linux")]
            if self.silence.as_mut().is_some_and(|it| it.has_lasted(&self.stream)) {
                return Err(ErrorKind::TimedOut.into());
            }
        }
        Ok(())
    }
}

impl Connected for Connection {
    type ConnectInfo = Peer;

    fn connect_info(&self) -> Peer {
        self.peer.clone()
    }
}

impl AsyncRead for Connection {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        self.check(context)?;
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl AsyncWrite for Connection {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.stream).poll_write_vectored(context, slices);
        if written.is_pending() {
            // HTTP/2 may not read while it cannot write.
            self.check(context)?;
        }
        written
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
