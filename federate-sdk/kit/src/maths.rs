//! Functions and random draws that give the same digits on every processor.
//!
//! Methods such as [`f64::exp`] call the platform's library, whose last digit depends on the
//! processor and the operating system. So do most of the [`distributions`](crate::distributions).
//! Arithmetic, `%`, [`f64::sqrt`], [`f64::mul_add`] and rounding are the same everywhere.
//!
//! ```
//! use tidelock_kit::maths::{self, StandardNormal};
//! use tidelock_kit::{Model, Rng};
//!
//! let mut model = Model::new(1.0);
//! model.every(1.0, |price: &mut f64, now| {
//!     *price *= maths::exp(0.01 * now.random("market").sample(StandardNormal));
//! });
//! assert!(model.run(10.0)? > 0.0);
//! # Ok::<(), tidelock_kit::Error>(())
//! ```

use rand::Rng;
use rand::distr::{Distribution, OpenClosed01};
use std::f64::consts::TAU;
use std::sync::LazyLock;

pub use libm::{
    acos, acosh, asin, asinh, atan, atan2, atanh, cbrt, cos, cosh, exp, exp2, expm1 as exp_m1,
    hypot, log as ln, log1p as ln_1p, log2, log10, pow, sin, sincos as sin_cos, sinh, tan, tanh,
};

/// The normal distribution with mean 0 and standard deviation 1.
#[derive(Clone, Copy, Debug)]
pub struct StandardNormal;

impl Distribution<f64> for StandardNormal {
    /// Box and Muller's method.
    fn sample<R: Rng + ?Sized>(&self, random: &mut R) -> f64 {
        let radius = (2.0 * StandardExponential.sample(random)).sqrt();
        radius * cos(TAU * random.sample::<f64, _>(OpenClosed01))
    }
}

/// The exponential distribution with mean 1. Divide a draw by a rate for the time to an event.
#[derive(Clone, Copy, Debug)]
pub struct StandardExponential;

const LAYERS: usize = 256;
/// Where the lowest layer gives way to the tail, so that the layers have equal areas.
const TAIL: f64 = 7.697_117_470_131_05;

/// The width of each layer under the density, and the height of its floor, from the lowest up.
static ZIGGURAT: LazyLock<[(f64, f64); LAYERS + 1]> = LazyLock::new(|| {
    let area = (TAIL + 1.0) * exp(-TAIL);
    let mut layers = [(0.0, 1.0); LAYERS + 1];
    layers[0] = (TAIL + 1.0, 0.0);
    layers[1] = (TAIL, exp(-TAIL));
    for layer in 2..LAYERS {
        let (width, floor) = layers[layer - 1];
        let ceiling = floor + area / width;
        layers[layer] = (-ln(ceiling), ceiling);
    }
    layers
});

impl Distribution<f64> for StandardExponential {
    /// Marsaglia and Tsang's ziggurat. It uses the stream's bits as `rand_distr::Exp1` does, so a
    /// model that changes from that keeps its runs but for their last digits.
    fn sample<R: Rng + ?Sized>(&self, random: &mut R) -> f64 {
        let layers = &*ZIGGURAT;
        loop {
            let bits = random.next_u64();
            let layer = bits as usize % LAYERS;
            let ((width, floor), (width_above, ceiling)) = (layers[layer], layers[layer + 1]);
            let draw = ((bits >> 12) as f64 + 0.5) * f64::EPSILON * width;
            if draw < width_above {
                return draw;
            }
            let share: f64 = random.random();
            if layer == 0 {
                return TAIL - ln(share.max(f64::MIN_POSITIVE));
            }
            if ceiling + share * (floor - ceiling) < exp(-draw) {
                return draw;
            }
        }
    }
}
