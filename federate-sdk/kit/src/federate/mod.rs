//! A model as a federate.

mod agent_objects;
mod attributes;
mod input;
mod interface;
mod member;
mod owner;
mod requests;
mod run;
mod shared_object;
mod showing;

pub use input::Remote;
pub(crate) use interface::Interface;
pub use member::Member;
pub use requests::Fired;
pub use shared_object::SharedObject;
