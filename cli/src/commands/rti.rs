//! `tidelock rti`

use crate::console::print;
use crate::error::{Error, Result};
use crate::flags::ServerFlags;
use crate::security::Port;
use tidelock_rti::Rti;
use tokio_util::sync::CancellationToken;

pub async fn execute(flags: ServerFlags, stop: CancellationToken) -> Result<()> {
    let Port { listener, url, .. } = flags.public_port().await?;
    let rti = Rti::new(flags.limits.limits());
    flags.metrics.serve(&rti).await?;
    print(&format!("listening on {url}"))?;
    // A signal is the usual way for a server to end.
    let ending = stop.run_until_cancelled(rti.serve(listener)).await.unwrap_or(Ok(()));
    ending.map_err(Error::io(format!("serve {url}")))
}
