//! Tsitouras's explicit Runge-Kutta pair of orders 5 and 4.
//!
//! Each stage is kept as its difference from the first, so a constant rate is integrated exactly.
//! The tables therefore have no weights for the first stage.

use super::Settings;
use super::piece::TERMS;
use super::progress::{Failure, Work};
use super::solver::{MOST_TRIES, end_of_step, growth, size};

/// Of the estimate of the error.
pub(super) const ORDER: usize = 4;

/// Where in the step each stage is, and the weights of those before it. The last is the result.
#[rustfmt::skip]
const STAGES: [(f64, &[f64]); 6] = [
    (0.161, &[]),
    (0.327, &[0.335480655492357]),
    (0.9, &[-6.359448489975075, 4.362295432869581]),
    (0.9800255409045097, &[-11.74888356406283, 7.495539342889836, -0.09249506636175525]),
    (1.0, &[-12.92096931784711, 8.159367898576159, -0.071584973281401, -0.02826905039406838]),
    (1.0, &[0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081, 2.324710524099774]),
];

#[rustfmt::skip]
const ERROR: [f64; 6] = [
    -0.0008164344596567469, 0.007880878010261995, -0.1447110071732629, 0.5823571654525552,
    -0.45808210592918697, 1.0 / 66.0,
];

/// The weights of the second, third and fourth powers of the fraction of the step.
#[rustfmt::skip]
const POWERS: [[f64; 6]; 3] = [
    [0.1317, 3.9302962368947516, -12.411077166933676, 37.50931341651104, -27.896526289197286, 1.5],
    [-0.2234, -5.941033872131505, 30.33818863028232, -88.1789048947664, 65.09189467479366, -4.0],
    [0.1017, 2.490627285651253, -16.548102889244902, 47.37952196281928, -34.87065786149661, 2.5],
];

/// Takes a step of at most `length`, and gives the length to try next.
pub(super) fn step(
    work: &mut Work<'_>,
    settings: &Settings,
    mut length: f64,
) -> Result<f64, Failure> {
    let (from, count) = (work.at.elapsed, work.rates.len());
    let mut stages = vec![[0.0; STAGES.len()]; count];
    let (mut values, mut rates) = (vec![0.0; count], vec![0.0; count]);
    for _ in 0..MOST_TRIES {
        let to = end_of_step(from, length.min(settings.max_step.unwrap_or(f64::INFINITY)))?;
        let step = to - from;
        for (stage, (fraction, weights)) in STAGES.into_iter().enumerate() {
            for (index, value) in values.iter_mut().enumerate() {
                let rate = fraction * work.rates[index] + dot(weights, &stages[index]);
                *value = work.at.values[index] + step * rate;
            }
            work.rates(from + fraction * step, &values, &mut rates);
            for (index, rate) in rates.iter().enumerate() {
                stages[index][stage] = rate - work.rates[index];
            }
        }
        let error = size(stages.iter().map(|it| step * dot(&ERROR, it)), &work.at.values, settings);
        length = step * growth(error, ORDER);
        if error < 1.0 {
            let polynomial = |index: usize| -> [f64; TERMS] {
                let [second, third, fourth] = POWERS.map(|it| step * dot(&it, &stages[index]));
                [work.at.values[index], step * work.rates[index], second, third, fourth, 0.0]
            };
            work.accept(to, values, (0..count).map(polynomial).collect())?;
            return Ok(length);
        }
    }
    Err(Failure::Stuck)
}

fn dot(weights: &[f64], stages: &[f64]) -> f64 {
    weights.iter().zip(stages).map(|(weight, stage)| weight * stage).sum()
}
