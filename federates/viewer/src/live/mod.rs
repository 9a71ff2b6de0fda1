//! The live viewer: an observer that shows any federation on a web page.

mod assets;
mod follower;
mod guard;
mod picture;
mod remote;
mod server;
mod store;

pub use picture::{Picture, PictureError};

use crate::Failure;
use crate::observer::as_observer;
use follower::Follower;
use remote::Remote;
use std::convert::Infallible;
use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use store::Shared;
use tidelock_federate::{Builder, Endpoint};
use tokio::net::TcpListener;
use tokio::sync::watch;

/// An observer that serves a page with a federation's charts, map, picture and status.
///
/// ```no_run
/// # async fn view() -> Result<(), tidelock_viewer::Failure> {
/// use tidelock_federate::Federate;
/// use tidelock_viewer::LiveViewer;
///
/// let rti = "http://127.0.0.1:15160";
/// let viewer = LiveViewer::new(tokio::net::TcpListener::bind("127.0.0.1:0").await?)?.admin(rti);
/// println!("open {}", viewer.url());
/// let Err(failure) = viewer.run(Federate::builder("page").federation("two-tanks").rti(rti)).await;
/// # Err(failure)
/// # }
/// ```
#[derive(Debug)]
pub struct LiveViewer {
    listener: TcpListener,
    address: SocketAddr,
    admin: Option<Endpoint>,
    stage: watch::Sender<Stage>,
}

/// Tells how far a [`LiveViewer`] has come.
#[derive(Clone, Debug)]
pub struct ViewerProgress(watch::Receiver<Stage>);

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Stage {
    Joining,
    Ready,
    Ended,
}

impl LiveViewer {
    /// A viewer of a replay, unless it is given [`admin`](Self::admin).
    pub fn new(listener: TcpListener) -> io::Result<Self> {
        let address = listener.local_addr()?;
        Ok(Self { listener, address, admin: None, stage: watch::Sender::new(Stage::Joining) })
    }

    /// The URL of the RTI, which gives the page its status, controls and typed predicates.
    #[must_use]
    pub fn admin(self, rti: impl Into<Endpoint>) -> Self {
        Self { admin: Some(rti.into()), ..self }
    }

    /// Where a browser on this machine finds the page.
    pub fn url(&self) -> String {
        let (ip, port) = (self.address.ip(), self.address.port());
        let ip = if ip.is_unspecified() { IpAddr::V4(Ipv4Addr::LOCALHOST) } else { ip };
        format!("http://{}/", SocketAddr::new(ip, port))
    }

    /// A handle that outlasts the call of [`run`](Self::run).
    pub fn progress(&self) -> ViewerProgress {
        ViewerProgress(self.stage.subscribe())
    }

    /// Joins as an observer, and serves the page until this future is dropped.
    ///
    /// It returns only if it cannot join. A later failure is shown on the page, which stays up.
    pub async fn run(self, builder: Builder) -> Result<Infallible, Failure> {
        let Self { listener, admin, stage, .. } = self;
        let store = Shared::default();
        let (remote, orders) = Remote::new();
        let follow = async {
            let federate = as_observer(builder).join().await?;
            if let Some(rti) = &admin {
                remote.connect(rti, federate.federation()).await?;
            }
            let mut follower = Follower::new(federate, store.clone(), remote.clone())?;
            let outcome = follower.run(orders, || _ = stage.send_replace(Stage::Ready)).await;
            follower.leave(outcome).await;
            stage.send_replace(Stage::Ended);
            std::future::pending().await
        };
        tokio::select! {
            failure = follow => failure,
            error = server::serve(listener, store.clone(), remote.clone()) => Err(error.into()),
        }
    }
}

impl ViewerProgress {
    /// Waits until the viewer has joined and declared: it misses nothing that happens afterwards.
    /// Also returns if the viewer is gone.
    pub async fn ready(&self) {
        self.reach(Stage::Ready).await;
    }

    /// Waits until the viewer has seen all of the run and has left it. Also returns if it is gone.
    pub async fn ended(&self) {
        self.reach(Stage::Ended).await;
    }

    async fn reach(&self, stage: Stage) {
        drop(self.0.clone().wait_for(|it| *it >= stage).await);
    }
}
