//! The alcohol cohorts against a Markov calculation with the hazards of the manual.

use super::{assert_near, number, recorded, results};

const PEOPLE: f64 = 20_000.0;

/// The rates among never users, recreational users, addicts, quitters and the dead.
fn rates(age: f64, initiation: f64, quitting: f64) -> Vec<(usize, usize, f64)> {
    let from = |table: &[(f64, f64)]| table.iter().rfind(|it| it.0 <= age).map_or(0.0, |it| it.1);
    let line =
        [(0.0, 0.001), (20.0, 0.001), (50.0, 0.004), (70.0, 0.025), (85.0, 0.11), (100.0, 0.5)];
    let death = line.windows(2).find(|pair| age < pair[1].0).map_or(0.5, |pair| {
        pair[0].1 + (pair[1].1 - pair[0].1) * (age - pair[0].0) / (pair[1].0 - pair[0].0)
    });
    vec![
        (0, 1, initiation * from(&[(12.0, 0.03), (16.0, 0.15), (21.0, 0.08), (30.0, 0.02)])),
        (1, 2, from(&[(0.0, 0.02), (25.0, 0.012), (45.0, 0.006)])),
        (1, 3, quitting * from(&[(0.0, 0.01), (40.0, 0.015), (65.0, 0.03)])),
        (2, 3, quitting * from(&[(0.0, 0.03), (40.0, 0.05)])),
        (3, 1, 0.04),
        (0, 4, death),
        (1, 4, 1.2 * death),
        (2, 4, 3.5 * death),
        (3, 4, 1.3 * death),
    ]
}

/// The mean and the standard deviation of what a person accrues over 110 years, at a rate for
/// each state. The steps are short enough to put the mean within a tenth of its standard error.
pub fn markov(initiation: f64, quitting: f64, accrual: [f64; 5]) -> (f64, f64) {
    let step = 0.005;
    // For each state: its probability, and the expected sum so far of those who are in it.
    let (mut chance, mut sum, mut square) = ([1.0, 0.0, 0.0, 0.0, 0.0], [0.0; 5], 0.0);
    for count in 0..22_000 {
        for state in 0..5 {
            square += 2.0 * accrual[state] * sum[state] * step;
            sum[state] += accrual[state] * chance[state] * step;
        }
        for (from, to, rate) in rates((f64::from(count) + 0.5) * step, initiation, quitting) {
            for amounts in [&mut chance, &mut sum] {
                let moved = amounts[from] * -(-rate * step).exp_m1();
                (amounts[from], amounts[to]) = (amounts[from] - moved, amounts[to] + moved);
            }
        }
    }
    let mean: f64 = sum.iter().sum();
    (mean, (square - mean * mean).sqrt())
}

#[test]
fn both_cohorts_agree_with_the_markov_calculation() {
    let results = results(&format!("alcohol --set population={PEOPLE}"));
    let (years, dollars) = ([1.0, 1.0, 1.0, 1.0, 0.0], [2000.0, 2300.0, 9000.0, 2800.0, 0.0]);
    for (result, accrual) in [("life_expectancy", years), ("cost", dollars)] {
        let [natural, intervened] = [markov(1.0, 1.0, accrual), markov(0.5, 2.0, accrual)];
        for (cohort, (mean, deviation)) in [("natural", natural), ("intervened", intervened)] {
            // People are independent, and four standard errors are allowed.
            let tolerance = 4.0 * deviation / PEOPLE.sqrt();
            assert!((natural.0 - intervened.0).abs() > 2.0 * tolerance, "the cohorts must differ");
            assert_near(number(&results[format!("{result}_{cohort}")]), mean, tolerance);
        }
    }
}

#[test]
fn the_plot_gives_each_cohort_a_panel_and_the_yearly_statements_no_ticks() {
    let (_, scratch) = recorded("alcohol --set population=50 --set end=30.5", 1.0);
    let plot = scratch.read("plot.svg");
    assert_eq!(plot.matches("Value (people)").count(), 2);
    assert!(scratch.read("Statement.csv").lines().count() > 60 && !plot.contains("Statement"));
}
