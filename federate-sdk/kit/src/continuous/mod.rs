//! Equations, and the path that the state follows between events.

mod equation;
mod flow;
mod newton;
mod non_stiff;
mod piece;
mod progress;
mod settings;
mod solver;
mod stiff;
mod system;
mod variable;

pub(crate) use equation::{Equation, Law, equation_methods};
pub(crate) use flow::{Flow, Path};
pub use settings::Method;
pub(crate) use settings::Settings;
pub(crate) use system::{Fault, Shape, System};
pub(crate) use variable::{Hidden, Variable};
