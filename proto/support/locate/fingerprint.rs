//! Recognizing two formulas as the same quantity, which no bounds can do.

use std::ops::{Add, Mul, Neg};

const PRIME: u64 = u64::MAX - 58;

/// A formula's value in the integers modulo a prime, with a hash for each input and each function's
/// result. So it is zero if the formula cancels by the laws of sums and products.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint(u64);

impl Fingerprint {
    pub const ZERO: Self = Self(0);

    pub fn of_number(number: f64) -> Self {
        let size = number.abs();
        let is_count = f64::from(size as u32) == size;
        let print = if is_count { Self(size as u64) } else { Self::hash([size.to_bits()]) };
        if number < 0.0 { -print } else { print }
    }

    pub fn of_samples(samples: &[f64]) -> Self {
        Self::hash(samples.iter().map(|sample| sample.to_bits()))
    }

    /// The result of a function of which nothing is known but its number.
    pub fn of_function(function: i32, a: Self, b: Self) -> Self {
        Self::hash([function as u64, a.0, b.0])
    }

    fn hash(words: impl IntoIterator<Item = u64>) -> Self {
        let mut state = PRIME;
        for word in words {
            let product = u128::from(state ^ word) * 0x9E37_79B9_7F4A_7C15;
            state = (product >> 64) as u64 ^ product as u64;
        }
        Self(state % PRIME)
    }

    fn reduced(number: u128) -> Self {
        Self((number % u128::from(PRIME)) as u64)
    }
}

impl Add for Fingerprint {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::reduced(u128::from(self.0) + u128::from(other.0))
    }
}

impl Mul for Fingerprint {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::reduced(u128::from(self.0) * u128::from(other.0))
    }
}

impl Neg for Fingerprint {
    type Output = Self;

    fn neg(self) -> Self {
        Self((PRIME - self.0) % PRIME)
    }
}
