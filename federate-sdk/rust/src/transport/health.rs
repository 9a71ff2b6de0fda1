//! Asks an RTI whether it is serving.

use super::{Dialer, Endpoint};
use crate::{Error, Result};
use std::time::Duration;
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

impl Endpoint {
    /// Makes gRPC's health check once. It needs no token.
    pub async fn check_health(&self) -> Result<()> {
        let check = |channel| async {
            HealthClient::new(channel).check(HealthCheckRequest::default()).await
        };
        let answer = Dialer::new(self, None)?.dial(Duration::ZERO, check).await?;
        match answer.get_ref().status() {
            ServingStatus::Serving => Ok(()),
            _ => Err(Error::link(format!("the RTI at {} is not serving", self.url()))),
        }
    }
}
