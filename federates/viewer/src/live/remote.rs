//! What the page can ask of a live federation: its status, control, and typed predicates.

use serde_json::Value;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use tidelock_federate::raw::v1::FederationStatus;
use tidelock_federate::{Admin, Command, Endpoint};
use tokio::sync::{Mutex, mpsc, oneshot};

const PATIENCE: Duration = Duration::from_secs(60);
/// However many browsers ask, the RTI is asked no more often than this.
const FRESH_FOR: Duration = Duration::from_millis(200);
const NOT_LIVE: &str = "there is no running federation to steer";

/// Work for the follower, which alone may call the federate.
#[derive(Debug)]
pub(super) enum Task {
    Watch { class: String, predicate: String },
    Unwatch { lane: u32 },
}

pub(super) type Order = (Task, oneshot::Sender<Result<(), String>>);

/// Cheap to clone.
#[derive(Clone, Debug)]
pub(super) struct Remote {
    /// With the federation's name. Unset in a replay.
    admin: Arc<OnceLock<(Admin, String)>>,
    latest: Arc<Mutex<Latest>>,
    orders: mpsc::Sender<Order>,
}

#[derive(Debug, Default)]
struct Latest {
    status: Value,
    asked_at: Option<Instant>,
    /// A later federation of the same name is not ours to show or to steer.
    is_final: bool,
}

impl Remote {
    pub fn new() -> (Self, mpsc::Receiver<Order>) {
        let (orders, receiver) = mpsc::channel(16);
        (Self { admin: Arc::default(), latest: Arc::default(), orders }, receiver)
    }

    pub async fn connect(&self, rti: &Endpoint, federation: &str) -> tidelock_federate::Result<()> {
        let admin = Admin::connect(rti.clone(), PATIENCE).await?;
        self.admin.get_or_init(|| (admin, federation.to_owned()));
        Ok(())
    }

    pub fn is_live(&self) -> bool {
        self.admin.get().is_some()
    }

    pub async fn fresh_status(&self) -> Option<FederationStatus> {
        let (admin, federation) = self.admin.get()?;
        admin.status(federation).await.ok()?.pop()
    }

    /// Null if the RTI gives none.
    pub async fn status(&self) -> Value {
        let mut latest = self.latest.lock().await;
        if !latest.is_final && latest.asked_at.is_none_or(|it| it.elapsed() > FRESH_FOR) {
            latest.status = self.fresh_status().await.map_or(Value::Null, |it| it.to_json());
            latest.asked_at = Some(Instant::now());
        }
        latest.status.clone()
    }

    /// Keeps the present status for good.
    pub async fn close(&self) {
        let status = self.fresh_status().await.map_or(Value::Null, |it| it.to_json());
        *self.latest.lock().await = Latest { status, asked_at: None, is_final: true };
    }

    /// Returns the status after the command.
    pub async fn control(&self, command: Command) -> Result<Value, String> {
        let mut latest = self.latest.lock().await;
        let (admin, federation) = self.admin.get().filter(|_| !latest.is_final).ok_or(NOT_LIVE)?;
        let status = admin.control(federation, command).await.map_err(|it| it.to_string())?;
        latest.status = status.to_json();
        Ok(latest.status.clone())
    }

    pub async fn order(&self, task: Task) -> Result<(), String> {
        self.admin.get().ok_or(NOT_LIVE)?;
        let (reply, answer) = oneshot::channel();
        self.orders.send((task, reply)).await.map_err(|_| NOT_LIVE)?;
        answer.await.map_err(|_| NOT_LIVE)?
    }
}
