//! Which machine runs which federate, and how the others find the RTI.

use crate::definition::{Member, Plan};
use crate::error::{Error, Result};
use std::fmt::{self, Display, Formatter};
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use tidelock_proto::support::suggestion;
use xxhash_rust::xxh3::xxh3_64;

/// The name of the RTI's service, and of its machine.
pub const RTI: &str = "rti";
/// Where the RTI listens in its container, and by default on its machine.
pub const PORT: u16 = 15160;
const RESERVED: [&str; 3] = [RTI, "prepare", "localhost"];
const LONGEST_NAME: usize = 32;

pub struct Machine<'a> {
    pub name: &'a str,
    pub members: Vec<&'a Member<'a>>,
}

/// What one `--machine` flag says.
#[derive(Clone, Debug)]
pub struct Assignment {
    machine: String,
    federates: Vec<String>,
}

/// The RTI's machine, as the others know it.
#[derive(Clone, Debug)]
pub struct Address {
    pub host: String,
    pub port: u16,
}

/// The RTI's machine comes first, with the federates that are assigned to no other.
pub fn place<'a>(plan: &'a Plan<'a>, assignments: &'a [Assignment]) -> Result<Vec<Machine<'a>>> {
    let mut homes = vec![None; plan.members.len()];
    let mut machines = vec![Machine { name: RTI, members: Vec::new() }];
    for Assignment { machine, federates } in assignments {
        if machines.iter().all(|it| it.name != machine) {
            machines.push(Machine { name: machine, members: Vec::new() });
        }
        for name in federates {
            for index in members_named(plan, name)? {
                if let Some(other) = homes[index].replace(&**machine).filter(|it| it != machine) {
                    let name = &plan.members[index].name;
                    let why = format!("{name} cannot be on both {other} and {machine}; choose one");
                    return Err(Error::Input(why));
                }
            }
        }
    }
    for machine in &mut machines {
        let all = plan.members.iter().zip(&homes);
        let here = all.filter(|(_, home)| home.unwrap_or(RTI) == machine.name);
        machine.members = here.map(|(member, _)| member).collect();
    }
    Ok(machines)
}

/// One federate, or all the copies of one.
fn members_named(plan: &Plan<'_>, name: &str) -> Result<Vec<usize>> {
    let is_multiplied =
        plan.definition.roles.iter().any(|it| it.name == name && it.copies.is_some());
    let is_meant = |it: &Member<'_>| {
        it.name == name || is_multiplied && it.name == format!("{name}-{}", it.copy)
    };
    let found: Vec<_> = (0..plan.members.len()).filter(|&at| is_meant(&plan.members[at])).collect();
    if found.is_empty() {
        let cure = suggestion(name, plan.members.iter().map(|it| it.name.as_str()));
        let federation = &plan.definition.name;
        return Err(Error::Input(format!(
            "with these settings {federation} has no `{name}`; {cure}"
        )));
    }
    Ok(found)
}

/// A federate's name where that can name a service and a folder, and otherwise one made from it.
pub fn service_name(federate: &str) -> String {
    if is_plain(federate) && !RESERVED.contains(&federate) {
        return federate.to_owned();
    }
    let letters = federate.chars().filter(char::is_ascii_alphanumeric).take(LONGEST_NAME / 2);
    let letters = letters.collect::<String>().to_lowercase();
    let stem = if letters.is_empty() { "federate" } else { &letters };
    // No plain name has an underscore.
    format!("{stem}_{:012x}", xxh3_64(federate.as_bytes()) >> 16)
}

fn is_plain(name: &str) -> bool {
    let is_allowed = |it: char| it.is_ascii_lowercase() || it.is_ascii_digit() || it == '-';
    name.starts_with(|it: char| it.is_ascii_lowercase())
        && !name.ends_with('-')
        && name.len() <= LONGEST_NAME
        && name.chars().all(is_allowed)
}

pub fn assignment(text: &str) -> Result<Assignment, String> {
    let (machine, federates) =
        text.split_once('=').ok_or("write MACHINE=FEDERATE,..., such as lab=tanks,viewer")?;
    if !is_plain(machine) {
        return Err(format!(
            "a machine's name starts with a letter and has up to {LONGEST_NAME} of a-z, 0-9 and -"
        ));
    }
    let federates = federates.split(',').map(|it| it.trim().to_owned()).collect();
    Ok(Assignment { machine: machine.to_owned(), federates })
}

pub fn address(text: &str) -> Result<Address, &'static str> {
    const FORM: &str = "write a host's name or IP address, with or without :PORT";
    let (host, port) = match (text.parse::<SocketAddr>(), text.parse::<IpAddr>()) {
        (Ok(socket), _) => (socket.ip().to_string(), socket.port()),
        (_, Ok(ip)) => (ip.to_string(), PORT),
        _ => match text.split_once(':') {
            Some((host, port)) => (host.to_lowercase(), port.parse().map_err(|_| FORM)?),
            None => (text.to_lowercase(), PORT),
        },
    };
    let is_label =
        |it: &str| !it.is_empty() && it.chars().all(|it| it.is_ascii_alphanumeric() || it == '-');
    let ip = if host == "localhost" { Ok(Ipv4Addr::LOCALHOST.into()) } else { host.parse() };
    match ip {
        _ if port == 0 => Err("the port cannot be 0"),
        Ok::<IpAddr, _>(ip) if ip.is_loopback() || ip.is_unspecified() => {
            Err("in a container that means the container; write an address that others can reach")
        }
        Err(_) if !host.split('.').all(is_label) => Err(FORM),
        _ => Ok(Address { host, port }),
    }
}

impl Display for Address {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self.host.contains(':') {
            true => write!(out, "[{}]:{}", self.host, self.port),
            false => write!(out, "{}:{}", self.host, self.port),
        }
    }
}
