//! Looking at and steering federations from outside.

use crate::transport::{Dialer, error_of};
use crate::{Endpoint, Error, Exception, Result};
use std::time::Duration;
use tidelock_proto::v1::admin_client::AdminClient;
use tidelock_proto::v1::{self, FederationStatus, control_request};
use tonic::transport::Channel;
use tonic::{Code, Response, Status};

const ANSWER_WITHIN: Duration = Duration::from_secs(10);

/// A way to steer a federation. None of them changes what a federate receives: only when.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Command {
    /// Stop at the latest time that a regulating federate has reached.
    Pause,
    /// Run on.
    Resume,
    /// Run to the next event, and pause.
    Step,
    /// Run up to and including this time, and pause.
    RunUntil(f64),
    /// Let this much logical time pass per second. 0 is as fast as possible.
    Pace(f64),
}

impl From<Command> for control_request::Command {
    fn from(command: Command) -> Self {
        match command {
            Command::Pause => Self::Pause(control_request::Pause {}),
            Command::Resume => Self::Resume(control_request::Resume {}),
            Command::Step => Self::Step(control_request::Step {}),
            Command::RunUntil(time) => Self::RunUntil(time),
            Command::Pace(pace) => Self::Pace(pace),
        }
    }
}

/// A connection to an RTI's admin service. Cheap to clone.
#[derive(Clone, Debug)]
pub struct Admin {
    client: AdminClient<Channel>,
    dialer: Dialer,
}

impl Admin {
    /// Dials an RTI, and keeps trying for as long as `patience` lasts.
    pub async fn connect(rti: impl Into<Endpoint>, patience: Duration) -> Result<Self> {
        let rti = rti.into();
        let dialer = Dialer::new(&rti, rti.find_admin_token()?)?;
        let client =
            dialer.dial(patience, |channel| async { Ok(AdminClient::new(channel)) }).await?;
        Ok(Self { client: client.max_decoding_message_size(usize::MAX), dialer })
    }

    /// The status of one federation, or of all when the name is empty.
    pub async fn status(&self, federation: &str) -> Result<Vec<FederationStatus>> {
        let request = v1::GetStatusRequest { federation: federation.to_owned() };
        Ok(answer(self.client.clone().get_status(self.dialer.request(request))).await?.federations)
    }

    /// Steers a federation, whose name may be empty if the RTI has just one. Returns its status.
    pub async fn control(&self, federation: &str, command: Command) -> Result<FederationStatus> {
        let (federation, command) = (federation.to_owned(), Some(command.into()));
        let request = self.dialer.request(v1::ControlRequest { federation, command });
        answer(self.client.clone().control(request)).await
    }
}

async fn answer<T>(call: impl Future<Output = Result<Response<T>, Status>>) -> Result<T> {
    let status = match tokio::time::timeout(ANSWER_WITHIN, call).await {
        Ok(Ok(response)) => return Ok(response.into_inner()),
        Ok(Err(status)) => status,
        Err(_) => {
            let cure = "if the federation is busy with a long call, its status says so";
            let status = Status::deadline_exceeded("no answer");
            return Err(error_of(&status, |_| format!("the RTI did not answer in time; {cure}")));
        }
    };
    let explanation = status.message().to_owned();
    let exception = match status.code() {
        Code::NotFound => Exception::FederationExecutionDoesNotExist,
        Code::InvalidArgument => Exception::InvalidCall,
        _ => {
            let cure = "if it has --tls-client-ca, set TIDELOCK_TLS_CERT and TIDELOCK_TLS_KEY";
            return Err(error_of(&status, |it| format!("the RTI did not answer ({it}); {cure}")));
        }
    };
    Err(Error::Refused { exception, explanation })
}
