//! What a token allows.

use super::SessionError;
use tidelock_proto::v1::{CallbackFrame, Exception, call::Service, callback::Kind};
use tidelock_proto::{Seat, Token};

/// The tokens that a listener asks for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Access {
    pub token: Option<Token>,
    pub admin_token: Option<Token>,
}

/// What a session may do.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Right {
    AnySeat,
    Only(Seat),
}

impl Access {
    /// What a federate that has `shown` this token, or none, may do.
    pub fn admit_federate(&self, shown: Option<Token>) -> Result<Right, SessionError> {
        let Some(token) = &self.token else { return Ok(Right::AnySeat) };
        let shown = shown.ok_or_else(|| missing("a token", "TIDELOCK_TOKEN"))?;
        if shown == *token {
            return Ok(Right::AnySeat);
        }
        let is_signed = |seat: &Seat| shown == token.for_federate(&seat.federation, &seat.federate);
        shown.claimed_seat().filter(is_signed).map(Right::Only).ok_or_else(|| {
            SessionError::Unauthenticated(
                "the token is wrong; use the RTI's, or one that `tidelock token` derived from it"
                    .into(),
            )
        })
    }

    pub fn admit_admin(&self, shown: Option<Token>) -> Result<(), SessionError> {
        match (&self.admin_token, shown) {
            (None, _) if self.token.is_none() => Ok(()),
            (None, _) => Err(SessionError::Denied(
                "this RTI takes no admin calls; start it with --admin-token-file".into(),
            )),
            (Some(_), None) => Err(missing("its admin token", "TIDELOCK_ADMIN_TOKEN")),
            (Some(token), Some(shown)) if shown == *token => Ok(()),
            (Some(_), Some(_)) => Err(SessionError::Unauthenticated(
                "the admin token is wrong; use the one in the RTI's --admin-token-file".into(),
            )),
        }
    }
}

fn missing(what: &str, variable: &str) -> SessionError {
    SessionError::Unauthenticated(format!(
        "this RTI needs {what}; set {variable} or {variable}_FILE"
    ))
}

impl Right {
    /// Only three calls name a federation. All others act for the member that the session is.
    pub(super) fn check(&self, service: &Service) -> Result<(), SessionError> {
        let Self::Only(Seat { federation, federate }) = self else { return Ok(()) };
        let attempt = match service {
            Service::JoinFederationExecution(it)
                if it.federation != *federation || it.name != *federate =>
            {
                format!("join {:.256} as {:.256}", it.federation, it.name)
            }
            Service::CreateFederationExecution(it) if it.federation != *federation => {
                format!("create {:.256}", it.federation)
            }
            Service::DestroyFederationExecution(it) => format!("destroy {:.256}", it.federation),
            _ => return Ok(()),
        };
        Err(SessionError::Denied(format!(
            "the token is for {federate} in {federation}, so it cannot {attempt}; use the token \
             that was made for that"
        )))
    }

    /// Takes other federations out of listings and suggestions.
    pub(super) fn narrow(&self, frame: &mut CallbackFrame) {
        let Self::Only(seat) = self else { return };
        for callback in &mut frame.callbacks {
            match &mut callback.kind {
                Some(Kind::FederationExecutions(list)) => {
                    list.federations.retain(|it| it.name == seat.federation);
                }
                Some(Kind::Refused(it))
                    if it.exception() == Exception::FederationExecutionDoesNotExist =>
                {
                    it.explanation =
                        format!("there is no federation `{}`; create it first", seat.federation);
                }
                _ => {}
            }
        }
    }
}
