//! How many streams one connection may carry.
//!
//! A client that meets HTTP/2's own limit waits for a free stream without a word. So that limit is
//! set above ours, and a stream past ours is refused with a status that says why.

use super::connection::Peer;
use futures_util::FutureExt;
use http_body_util::BodyExt;
use std::convert::Infallible;
use std::future::ready;
use std::sync::Arc;
use std::task::{Context, Poll};
use tidelock_proto::support::transport::WINDOW;
use tokio::sync::Semaphore;
use tonic::Status;
use tonic::body::Body;
use tonic::codegen::{BoxFuture, Service, http};
use tonic::server::NamedService;

/// Room for the streams that are being refused.
const SPARE: usize = 64;

/// HTTP/2's limit.
pub(super) const MOST_STREAMS: u32 =
    (Kind::Session.most() + Kind::Request.most() + Kind::Reflection.most() + SPARE) as u32;

/// A session that is slowed fills its own window. It must not fill the connection's too, or the
/// receiver that it waits for could not be heard.
pub(super) const CONNECTION_WINDOW: u32 =
    WINDOW * (Kind::Session.most() + Kind::Reflection.most() + SPARE) as u32;

/// The size of an admin or health request, which holds a name at most.
pub(super) const REQUEST_BYTES: usize = 64 << 10;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// Each can hold a frame that is not yet whole, so these count for `--max-connections` too.
    Session,
    /// Admin and health calls, which are small and are read at once.
    Request,
    /// Each can hold a whole window, and needs no token.
    Reflection,
}

impl Kind {
    const fn most(self) -> usize {
        match self {
            Self::Session => 256,
            Self::Request => 1024,
            Self::Reflection => 8,
        }
    }

    fn refusal(self) -> Status {
        let streams = match self {
            Self::Session => "sessions",
            Self::Request => "admin and health calls",
            Self::Reflection => "reflection calls",
        };
        Status::resource_exhausted(format!(
            "this connection already carries {} {streams}; end some, or open another connection",
            self.most()
        ))
    }
}

/// One connection's room for each kind.
#[derive(Debug)]
pub(super) struct Room([Arc<Semaphore>; 3]);

impl Default for Room {
    fn default() -> Self {
        let kinds = [Kind::Session, Kind::Request, Kind::Reflection];
        Self(kinds.map(|kind| Arc::new(Semaphore::new(kind.most()))))
    }
}

/// A service whose streams count as a kind, until their responses have been written.
#[derive(Clone)]
pub(super) struct Counted<S>(pub Kind, pub S);

impl<S> Service<http::Request<Body>> for Counted<S>
where
    S: Service<http::Request<Body>, Response = http::Response<Body>, Error = Infallible>,
    S::Future: Send + 'static,
{
    type Response = http::Response<Body>;
    type Error = Infallible;
    type Future = BoxFuture<Self::Response, Infallible>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        self.1.poll_ready(context)
    }

    fn call(&mut self, request: http::Request<Body>) -> Self::Future {
        let Self(kind, service) = self;
        let peer = request.extensions().get::<Peer>().cloned().unwrap_or_default();
        let Ok(place) = peer.room().0[*kind as usize].clone().try_acquire_owned() else {
            return ready(Ok(kind.refusal().into_http())).boxed();
        };
        let response = service.call(request);
        Box::pin(async move {
            let hold_place = move |error| {
                let _held = &place;
                error
            };
            Ok(response.await?.map(|body| Body::new(body.map_err(hold_place))))
        })
    }
}

impl<S: NamedService> NamedService for Counted<S> {
    const NAME: &'static str = S::NAME;
}
