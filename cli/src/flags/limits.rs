//! A flag for each of the RTI's limits.

use std::time::Duration;
use tidelock_rti::Limits;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Limits of the RTI")]
pub struct LimitFlags {
    /// The size of one message
    #[arg(long, value_name = "SIZE", value_parser = size, default_value_t = Limits::default().message_bytes)]
    max_message_bytes: usize,
    /// What may wait for one federate
    #[arg(long, value_name = "SIZE", value_parser = size, default_value_t = Limits::default().queued_bytes)]
    max_queued_bytes: usize,
    /// The size of one object model module
    #[arg(long, value_name = "SIZE", value_parser = size, default_value_t = Limits::default().module_bytes)]
    max_module_bytes: usize,
    /// The length of one predicate
    #[arg(long, value_name = "SIZE", value_parser = size, default_value_t = Limits::default().predicate_bytes)]
    max_predicate_bytes: usize,
    /// Watches in one federation
    #[arg(long, value_name = "N", default_value_t = Limits::default().watches)]
    max_watches: usize,
    /// Objects in one federation
    #[arg(long, value_name = "N", default_value_t = Limits::default().objects)]
    max_objects: usize,
    /// Regions in one federation
    #[arg(long, value_name = "N", default_value_t = Limits::default().regions)]
    max_regions: usize,
    /// Federates in one federation
    #[arg(long, value_name = "N", default_value_t = Limits::default().federates)]
    max_federates: usize,
    /// Federations on the RTI
    #[arg(long, value_name = "N", default_value_t = Limits::default().federations)]
    max_federations: usize,
    /// Links to the RTI, in all its federations
    #[arg(long, value_name = "N", default_value_t = Limits::default().connections)]
    max_connections: usize,
    /// Microsteps: rounds of messages at one logical time
    #[arg(long, value_name = "N", default_value_t = Limits::default().microsteps)]
    max_microsteps: u32,
    /// How long a link may be silent before it counts as broken; 0 waits for ever
    #[arg(long, value_name = "SECONDS", default_value_t = Limits::default().silence.map_or(0, |it| it.as_secs()))]
    #[arg(value_parser = clap::value_parser!(u64).range(..=86_400))]
    max_silence: u64,
}

impl LimitFlags {
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.message_bytes = self.max_message_bytes;
        limits.queued_bytes = self.max_queued_bytes;
        limits.module_bytes = self.max_module_bytes;
        limits.predicate_bytes = self.max_predicate_bytes;
        limits.watches = self.max_watches;
        limits.objects = self.max_objects;
        limits.regions = self.max_regions;
        limits.federates = self.max_federates;
        limits.federations = self.max_federations;
        limits.connections = self.max_connections;
        limits.microsteps = self.max_microsteps;
        limits.silence = (self.max_silence > 0).then(|| Duration::from_secs(self.max_silence));
        limits
    }
}

fn size(text: &str) -> Result<usize, &'static str> {
    let units = [("KiB", 1 << 10), ("MiB", 1 << 20), ("GiB", 1 << 30), ("", 1)];
    let parse = |(unit, bytes): (&str, usize)| {
        text.strip_suffix(unit)?.trim().parse::<usize>().ok()?.checked_mul(bytes)
    };
    let size = units.into_iter().find_map(parse).filter(|&size| size > 0);
    size.ok_or("write a number of bytes above 0, or one such as 16KiB, 64MiB or 1GiB")
}
