//! The `Rti` service. It is not the generated one, since it carries frames as their bytes.

use super::connection::Peer;
use super::entries;
use crate::session::{Access, Halves, LinkError, Registry, SessionError};
use bytes::Bytes;
use futures_util::stream::{BoxStream, StreamExt};
use std::convert::Infallible;
use std::future::{Ready, ready};
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;
use tidelock_proto::support::transport::{
    FrameCodec, SESSION_PATH, decode, header, is_break, number_in,
};
use tidelock_proto::v1::CallFrame;
use tidelock_proto::v1::rti_server::SERVICE_NAME;
use tidelock_proto::{Link, Token};
use tonic::body::Body;
use tonic::codegen::{BoxFuture, Service, http};
use tonic::metadata::MetadataMap;
use tonic::server::{Grpc, NamedService, StreamingService};
use tonic::{Code, Request, Response, Status, Streaming};

/// Room for a frame's other calls around the largest one, so that a call just above the limit is
/// refused by name and does not break the stream.
const FRAME_SLACK: usize = 4 << 20;

pub(super) type Connect = Arc<dyn Fn() -> Result<Link, Status> + Send + Sync>;
type Frames = BoxStream<'static, Result<Bytes, Status>>;

#[derive(Clone)]
pub(super) struct SessionService {
    pub connect: Connect,
    pub registry: Arc<Registry<Status>>,
    pub access: Access,
    pub message_bytes: usize,
    pub grace: Duration,
}

impl SessionService {
    fn open(&self, request: Request<Streaming<Bytes>>) -> Result<Response<Frames>, Status> {
        let (metadata, extensions, calls) = request.into_parts();
        let right = self.access.admit_federate(shown_token(&metadata))?;
        let mut answer = MetadataMap::new();
        let (session, read) = if let Some(key) = metadata.get(header::SESSION) {
            let session = self.registry.find(key.to_str().unwrap_or_default(), &right)?;
            (session, number_in(&metadata, header::RECEIVED).unwrap_or(0))
        } else {
            let is_resumable = metadata.contains_key(header::RESUMABLE) && !self.grace.is_zero();
            let session = self.registry.add(right, is_resumable.then_some(self.grace), || {
                let Link { calls, callbacks } = (self.connect)()?;
                Ok(Halves { calls, callbacks })
            })?;
            if is_resumable && let Ok(key) = session.key.reveal().parse() {
                answer.insert(header::SESSION, key);
                answer.insert(header::GRACE, (self.grace.as_millis() as u64).into());
            }
            (session, 0)
        };
        let usage = extensions.get::<Peer>().map(Peer::note_session);
        let frames = calls.map(|bytes| decode_frame(&bytes?));
        let (received, missed, callbacks) =
            session.attach(frames, read, self.registry.clone(), usage)?;
        answer.insert(header::RECEIVED, received.into());
        answer.insert(header::MISSED, missed.into());
        Ok(Response::from_parts(answer, callbacks, Default::default()))
    }
}

fn decode_frame(bytes: &[u8]) -> Result<CallFrame, Status> {
    entries::check(bytes)?;
    decode(bytes)
}

pub(super) fn shown_token(metadata: &MetadataMap) -> Option<Token> {
    let text = metadata.get(header::AUTHORIZATION)?.to_str().ok()?;
    Token::new(text.strip_prefix("Bearer ")?).ok()
}

impl StreamingService<Bytes> for SessionService {
    type Response = Bytes;
    type ResponseStream = Frames;
    type Future = Ready<Result<Response<Frames>, Status>>;

    fn call(&mut self, request: Request<Streaming<Bytes>>) -> Self::Future {
        ready(self.open(request))
    }
}

impl Service<http::Request<Body>> for SessionService {
    type Response = http::Response<Body>;
    type Error = Infallible;
    type Future = BoxFuture<Self::Response, Infallible>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: http::Request<Body>) -> Self::Future {
        let service = self.clone();
        Box::pin(async move {
            if request.uri().path() != SESSION_PATH {
                return Ok(Status::unimplemented("this RTI has no such method").into_http());
            }
            let largest_frame = service.message_bytes.saturating_add(FRAME_SLACK);
            let mut grpc = Grpc::new(FrameCodec).max_decoding_message_size(largest_frame);
            Ok(grpc.streaming(service, request).await)
        })
    }
}

impl NamedService for SessionService {
    const NAME: &'static str = SERVICE_NAME;
}

impl From<SessionError> for Status {
    fn from(error: SessionError) -> Self {
        let code = match error {
            SessionError::Unauthenticated(_) => Code::Unauthenticated,
            SessionError::Denied(_) => Code::PermissionDenied,
            SessionError::NoRoom(_) => Code::ResourceExhausted,
            SessionError::NoSuchSession => Code::NotFound,
            SessionError::CannotRewind(_) => Code::OutOfRange,
            SessionError::Moved => Code::Unavailable,
            SessionError::NoKey(_) => Code::Internal,
        };
        Self::new(code, error.to_string())
    }
}

impl LinkError for Status {
    fn is_break(&self) -> bool {
        is_break(self)
    }
}
