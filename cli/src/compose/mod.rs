//! `tidelock compose`, which writes a folder for each machine of a run.

mod folder;
mod placement;
#[cfg(unix)]
pub mod prepare;
mod secrets;
mod services;
mod yaml;

use crate::catalogue;
use crate::commands::host;
use crate::console::{note, print, table};
use crate::definition::{Definition, Plan, Program, check_image, portable_copy};
use crate::error::{Error, Result};
use crate::flags::Settings;
use crate::view::await_page;
use placement::{Address, Assignment, Machine, RTI};
use secrets::Secrets;
use services::{ComposeFile, IMAGE};
use std::net::SocketAddr;
use std::path::PathBuf;
use tidelock_proto::support::suggestion;
use tidelock_rti::Rti;

/// The folders beside a Compose file for results, and for a federation that is not shipped.
const OUT: &str = "out";
const FEDERATION: &str = "federation";
/// The group of the user in `deploy/Dockerfile`.
const GROUP: u32 = 65532;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A shipped federation, or a federation file
    #[arg(value_name = "NAME|FILE")]
    federation: PathBuf,
    /// The folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    settings: Settings,
    /// Add a container that serves the live page
    #[arg(long)]
    view: bool,
    /// Run a federate's command in this image
    #[arg(long = "image", value_name = "FEDERATE=IMAGE", value_parser = federate_and_image)]
    images: Vec<(String, String)>,
    /// Put federates on another machine than the RTI's; each machine gets a folder
    #[arg(long = "machine", value_name = "MACHINE=FEDERATE,...", requires = "rti_address")]
    #[arg(value_parser = placement::assignment)]
    assignments: Vec<Assignment>,
    /// Where the other machines reach the RTI's
    #[arg(long, value_name = "HOST[:PORT]", requires = "assignments")]
    #[arg(value_parser = placement::address)]
    rti_address: Option<Address>,
    /// Where the RTI's machine listens [default: that port, on all its addresses]
    #[arg(long, value_name = "IP:PORT", requires = "rti_address")]
    publish: Option<SocketAddr>,
    /// Have Compose build Tidelock's image from this clone
    #[arg(long, value_name = "DIR")]
    source: Option<PathBuf>,
    /// Use neither tokens nor TLS
    #[arg(long)]
    insecure: bool,
    /// More flags for `tidelock host`, such as --pace, --join-timeout or limits
    #[arg(last = true, value_name = "HOST FLAGS")]
    host_flags: Vec<String>,
}

pub fn execute(arguments: Arguments) -> Result<()> {
    let mut definition = Definition::open(&arguments.federation)?;
    for (federate, image) in &arguments.images {
        set_image(&mut definition, federate, image)?;
    }
    let page = arguments.view.then(|| await_page(&mut definition)).transpose()?;
    let plan = arguments.settings.plan(&definition)?;
    check_plan(&plan)?;
    host::check_flags(&arguments.host_flags, &arguments.host_command())?;
    let machines = placement::place(&plan, &arguments.assignments)?;
    let copy =
        if arguments.is_shipped() { Vec::new() } else { portable_copy(&arguments.federation)? };
    let source = arguments.source.as_deref().map(folder::find_source).transpose()?;
    machines.iter().try_for_each(|machine| folder::check(&arguments.folder_of(machine)))?;

    let (arguments, plan, page) = (&arguments, &plan, page.as_deref());
    for machine in &machines {
        let path = folder::make(&arguments.folder_of(machine))?;
        let source = source.as_deref().map(|source| folder::way(&path, source));
        folder::write(&path, &ComposeFile { arguments, plan, machine, page, source }.to_string())?;
        if machine.name == RTI {
            folder::write_federation(&path, &copy)?;
        }
    }
    arguments.share_secrets(plan, &machines, page)?;
    arguments.report(&machines)
}

impl Arguments {
    fn is_shipped(&self) -> bool {
        catalogue::federation(&self.federation.to_string_lossy()).is_ok()
    }

    fn folder_of(&self, machine: &Machine<'_>) -> PathBuf {
        if self.rti_address.is_some() { self.out.join(machine.name) } else { self.out.clone() }
    }

    /// One machine makes its secrets at its first start, so that its folder can be published.
    fn share_secrets(
        &self,
        plan: &Plan<'_>,
        machines: &[Machine<'_>],
        page: Option<&str>,
    ) -> Result<()> {
        let Some(address) = self.rti_address.as_ref().filter(|_| !self.insecure) else {
            return Ok(());
        };
        let secrets = Secrets::keep_or_make(&self.out.join(RTI), Some(&address.host))?;
        for machine in machines {
            let folder = self.folder_of(machine);
            let names: Vec<_> = machine.members.iter().map(|it| it.name.as_str()).collect();
            for name in &names {
                secrets.hand_out(&folder, &plan.definition.name, name, page == Some(name))?;
            }
            let mut kept: Vec<_> = names.iter().map(|it| placement::service_name(it)).collect();
            kept.extend((machine.name == RTI).then(|| RTI.to_owned()));
            secrets::withdraw(&folder, &kept)?;
        }
        Ok(())
    }

    fn report(&self, machines: &[Machine<'_>]) -> Result<()> {
        let row = |machine: &Machine<'_>| {
            let rti = (machine.name == RTI).then_some("the RTI");
            let names: Vec<_> =
                rti.into_iter().chain(machine.members.iter().map(|it| &*it.name)).collect();
            vec![
                self.folder_of(machine).join(folder::SCRIPT).display().to_string(),
                names.join(", "),
            ]
        };
        print(&table(&machines.iter().map(row).collect::<Vec<_>>(), |_| false))?;
        if self.insecure && self.rti_address.is_some() {
            note("Anyone who reaches the RTI's port can join and steer; narrow it with --publish.");
        }
        if self.source.is_none() {
            note(&format!(
                "Each machine needs the image that this makes in a clone of Tidelock:\n  \
                 docker build --file deploy/Dockerfile --tag {IMAGE} ."
            ));
        }
        Ok(())
    }
}

fn set_image(definition: &mut Definition, federate: &str, name: &str) -> Result<()> {
    let cure = suggestion(federate, definition.roles.iter().map(|it| it.name.as_str()));
    let role = definition.roles.iter_mut().find(|it| it.name == federate);
    match role.map(|role| &mut role.program) {
        Some(Program::Command(command)) => command.image = Some(name.to_owned()),
        Some(Program::Image { image, .. }) => *image = name.to_owned(),
        Some(Program::Shipped { .. }) => {
            let why = format!("{federate} is shipped, so it runs in Tidelock's image");
            return Err(Error::Input(why + "; set TIDELOCK_IMAGE at the start to change that"));
        }
        None => return Err(Error::Input(format!("there is no federate `{federate}`; {cure}"))),
    }
    Ok(())
}

/// Finds now what would otherwise stop a container.
fn check_plan(plan: &Plan<'_>) -> Result<()> {
    for member in &plan.members {
        if matches!(member.program, Program::Command(command) if command.image.is_none()) {
            return Err(Error::Input(format!(
                "{} needs an image that holds its command; add `image = \"NAME\"` to its table, \
                 or give --image FEDERATE=IMAGE",
                member.name
            )));
        }
    }
    Ok(Rti::default().create(plan.creation())?)
}

fn federate_and_image(text: &str) -> Result<(String, String), String> {
    let form = "write FEDERATE=IMAGE, such as controller=my-model:1.0";
    let (federate, image) = text.rsplit_once('=').ok_or(form)?;
    Ok((federate.to_owned(), check_image(image)?))
}
