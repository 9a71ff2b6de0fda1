//! The `Admin` service.

use super::connection::Peer;
use super::service::shown_token;
use crate::session::Access;
use crate::{Refusal, Rti};
use tidelock_proto::v1::admin_server::Admin;
use tidelock_proto::v1::{self, Exception};
use tonic::{Request, Response, Status};

pub(super) struct AdminService {
    pub rti: Rti,
    pub access: Access,
}

impl AdminService {
    fn admit<T>(&self, request: Request<T>) -> Result<T, Status> {
        self.access.admit_admin(shown_token(request.metadata()))?;
        if let Some(peer) = request.extensions().get::<Peer>() {
            peer.note_admin();
        }
        Ok(request.into_inner())
    }
}

#[tonic::async_trait]
impl Admin for AdminService {
    async fn get_status(
        &self,
        request: Request<v1::GetStatusRequest>,
    ) -> Result<Response<v1::GetStatusResponse>, Status> {
        let federations = self.rti.status(&self.admit(request)?.federation).map_err(status_of)?;
        Ok(Response::new(v1::GetStatusResponse { federations }))
    }

    async fn control(
        &self,
        request: Request<v1::ControlRequest>,
    ) -> Result<Response<v1::FederationStatus>, Status> {
        let status = self.rti.directory.control(&self.admit(request)?).await;
        status.map(Response::new).map_err(status_of)
    }
}

fn status_of(refusal: Refusal) -> Status {
    match refusal.exception {
        Exception::FederationExecutionDoesNotExist => Status::not_found(refusal.explanation),
        _ => Status::invalid_argument(refusal.explanation),
    }
}
