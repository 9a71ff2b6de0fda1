//! The RTI behind gRPC.
//!
//! A `listener` accepts each `connection`, and `streams` counts what that carries. The `service`
//! attaches each stream to a session, which can outlive it.

mod admin;
mod connection;
mod entries;
mod listener;
mod service;
#[cfg(target_os = "linux")]
mod silence;
mod streams;

pub use listener::Listener;

use crate::session::Registry;
use crate::{Limits, Rti};
use admin::AdminService;
use service::{Connect, SessionService};
use std::io;
use std::sync::Arc;
use streams::{CONNECTION_WINDOW, Counted, Kind, MOST_STREAMS, REQUEST_BYTES};
use tidelock_proto::support::transport::WINDOW;
use tidelock_proto::v1::admin_server::AdminServer;
use tidelock_proto::{DESCRIPTOR, Link};
use tonic::Status;

impl Rti {
    /// Serves federates, admin calls, gRPC health and reflection until the future is dropped. A
    /// plain `TcpListener` lets in whoever reaches it; a [`Listener`] can ask for tokens and TLS.
    ///
    /// It is fastest on a runtime with one thread: a federation is serial, so more only add
    /// hand-offs.
    pub async fn serve(&self, listener: impl Into<Listener>) -> io::Result<()> {
        self.serve_wrapped(listener, |link| link).await
    }

    /// As [`serve`](Self::serve), but each federate gets what `wrap` makes of its link. This is for
    /// tools that read or change a session on its way through.
    #[doc(hidden)]
    pub async fn serve_wrapped(
        &self,
        listener: impl Into<Listener>,
        wrap: impl Fn(Link) -> Link + Send + Sync + 'static,
    ) -> io::Result<()> {
        let rti = self.clone();
        serve(Arc::new(move || Ok(wrap(rti.connect()))), Some(self), listener.into()).await
    }
}

/// Serves only federates, each on the link that `connect` gives.
pub(crate) async fn serve_links(
    connect: impl Fn() -> Result<Link, Status> + Send + Sync + 'static,
    listener: Listener,
) -> io::Result<()> {
    serve(Arc::new(connect), None, listener).await
}

async fn serve(connect: Connect, rti: Option<&Rti>, listener: Listener) -> io::Result<()> {
    let Listener { socket, server, access, grace } = listener;
    let limits = rti.map_or_else(Arc::<Limits>::default, |rti| rti.directory.limits.clone());
    let incoming = connection::accept(socket, &limits, access.token.is_some());
    let admin = rti.map(|rti| AdminService { rti: rti.clone(), access: access.clone() });
    let admin = admin.map(|it| AdminServer::new(it).max_decoding_message_size(REQUEST_BYTES));
    let registry =
        rti.map_or_else(|| Registry::new(limits.connections), |rti| rti.registry.clone());
    let message_bytes = limits.message_bytes;
    let sessions = SessionService { connect, registry, access, message_bytes, grace };
    let (reporter, health) = tonic_health::server::health_reporter();
    reporter.set_serving::<SessionService>().await;
    let reflection = tonic_reflection::server::Builder::configure()
        .register_encoded_file_descriptor_set(DESCRIPTOR)
        .build_v1()
        .map_err(io::Error::other)?;
    server
        .initial_stream_window_size(WINDOW)
        .initial_connection_window_size(CONNECTION_WINDOW)
        .max_concurrent_streams(MOST_STREAMS)
        .add_service(Counted(Kind::Session, sessions))
        .add_optional_service(admin.map(|admin| Counted(Kind::Request, admin)))
        .add_service(Counted(Kind::Request, health.max_decoding_message_size(REQUEST_BYTES)))
        .add_service(Counted(Kind::Reflection, reflection))
        .serve_with_incoming(incoming)
        .await
        .map_err(io::Error::other)
}
