//! `tidelock run`

use crate::definition::Definition;
use crate::error::Result;
use crate::flags::RunFlags;
use crate::runner::Options;
use crate::view::{ViewFlags, page_name};
use tidelock_federate::Federate;
use tokio_util::sync::CancellationToken;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Run shipped federates on threads instead of as processes
    #[arg(long)]
    in_process: bool,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    run: RunFlags,
}

pub async fn execute(arguments: Arguments, stop: CancellationToken) -> Result<()> {
    let Arguments { in_process, view, run } = arguments;
    let definition = Definition::open(&run.federation)?;
    let plan = run.settings.plan(&definition)?;
    let options = Options { in_process, ..run.options(stop.clone()) };
    let mut execution = run.execution(&plan, &options, run.server.private_port()).await?;
    let mut page = None;
    if view.is_wanted() {
        let name = page_name(&definition);
        let rti = execution.child_port().await?.endpoint();
        let builder = Federate::builder(name).federation(&definition.name).rti(rti.clone());
        page = Some(view.start(builder, Some(rti)).await?);
    }

    execution.run().await?.present(run.json, &definition.results, run.out.as_deref())?;
    if let Some(page) = page.filter(|_| !run.json) {
        page.linger(&stop).await;
    }
    Ok(())
}
