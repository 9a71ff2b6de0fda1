//! The README's federate, which `tests/packages` runs.

include!(concat!(env!("OUT_DIR"), "/alarm.rs"));
