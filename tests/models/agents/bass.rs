//! Bass diffusion against its closed form.

use super::{assert_near, number, recorded, results, rows};

/// Contacts times the adoption fraction.
const Q: f64 = 1.5;
/// More advertising than the default lowers the noise, which is mostly that of the first adopters.
const AGENTS: &str = "bass --set population=50000 --set advertising=0.1 --set exchange_period=0.02";
const P: f64 = 0.1;

/// By the linear noise approximation, the share of adopters x has the variance f(x)² ∫ du / f(u)² / N,
/// where f(x) = (p + q x)(1 - x). For p = 0.1 its root is at most 1.18 / √N, or 0.0053 here. Four
/// of those are allowed, and 0.003 for the contacts that wait for an exchange.
const TOLERANCE: f64 = 0.024;

fn share(p: f64, time: f64) -> f64 {
    let decay = (-(p + Q) * time).exp();
    (1.0 - decay) / (1.0 + Q / p * decay)
}

#[test]
fn stocks_give_the_closed_form() {
    for end in [0.0, 3.21, 8.0] {
        let arguments = format!("bass --set method=stocks --set exchange_period=1 --set end={end}");
        assert_near(number(&results(&arguments)["adopters"]), 1e4 * share(0.011, end), 1e-6);
    }
}

#[test]
fn agents_follow_the_closed_form_whole_or_partitioned() {
    for partitions in [1, 3] {
        let (outcome, scratch) =
            recorded(&format!("{AGENTS} --set partitions={partitions} --set end=2.5"), 0.02);
        let mut totals = rows(&scratch, "Market");
        // The total changes only at exchanges, and only changes are sampled.
        totals.retain(|(object, _)| object == "total");
        assert!(totals.len() > 100);
        for (_, row) in &totals {
            assert_near(row[2] / 50_000.0, share(P, row[0]), TOLERANCE);
            assert_eq!(row[1] + row[2], 50_000.0);
        }
        assert_near(number(&outcome["results"]["adopters"]) / 50_000.0, share(P, 2.5), TOLERANCE);
    }
}

#[test]
fn a_million_agents_stay_within_two_percent_of_the_closed_form() {
    // For p = 0.011 the root of that variance is at most 3.1 / √N, so 2% is over six of them.
    let million = "bass --set population=1000000 --set partitions=2 --set end=8";
    let mut totals = rows(&recorded(million, 0.05).1, "Market");
    totals.retain(|(object, _)| object == "total");
    assert!(totals.len() > 150);
    for (_, row) in &totals {
        assert_near(row[2] / 1e6, share(0.011, row[0]), 0.02);
    }
}

#[test]
fn fading_word_of_mouth_follows_its_renewal_equation() {
    let influence = |years: f64| match years {
        ..0.5 => 1.0,
        ..1.0 => 1.5 - years,
        ..2.0 => 0.75 - years / 4.0,
        _ => 0.25,
    };
    let (step, mut sales, mut adopted) = (0.002, Vec::<f64>::new(), 0.0);
    for _ in 0..1250 {
        let by_age = sales.iter().rev().enumerate();
        let talk: f64 = by_age.map(|(age, sold)| sold * influence(age as f64 * step)).sum();
        adopted += *sales.push_mut((P + Q * talk) * (1.0 - adopted) * step);
    }
    assert!(share(P, 2.5) - adopted > 3.0 * TOLERANCE, "the test could not tell that it fades");
    let results =
        results(&format!("{AGENTS} --set method=fading --set partitions=2 --set end=2.5"));
    assert_near(number(&results["adopters"]) / 50_000.0, adopted, TOLERANCE);
}
