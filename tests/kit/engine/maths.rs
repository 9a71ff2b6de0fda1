use rand_xoshiro::Xoshiro256PlusPlus as Stream;
use tidelock_kit::distributions::Exp1;
use tidelock_kit::maths::{StandardExponential, StandardNormal};
use tidelock_kit::rand::SeedableRng;
use tidelock_kit::{Rng, maths};

const DRAWS: usize = 100_000;

#[test]
fn exponential_draws_are_those_of_rand_distr_but_for_their_last_digits() {
    let ours = Stream::seed_from_u64(1).sample_iter(StandardExponential);
    let theirs = Stream::seed_from_u64(1).sample_iter::<f64, _>(Exp1);
    let mut largest = 0.0_f64;
    for (ours, theirs) in ours.zip(theirs).take(DRAWS) {
        assert!((ours - theirs).abs() < 1e-11, "{ours} against {theirs}");
        largest = largest.max(ours);
    }
    // Draws beyond 7.7 are made in a way of their own.
    assert!(largest > 8.0);
}

#[test]
fn normal_draws_have_the_normal_distribution() {
    let draws: Vec<f64> =
        Stream::seed_from_u64(1).sample_iter(StandardNormal).take(DRAWS).collect();
    for (limit, chance) in [(-3.0, 0.00135), (-1.0, 0.158655), (0.0, 0.5), (2.0, 0.97725)] {
        let share = draws.iter().filter(|&&draw| draw < limit).count() as f64 / DRAWS as f64;
        let deviation = f64::sqrt(chance * (1.0 - chance) / DRAWS as f64);
        assert!((share - chance).abs() < 4.0 * deviation, "{share} are below {limit}");
    }
}

#[test]
fn a_renamed_function_means_what_the_method_of_that_name_does() {
    let (x, (sin, cos)) = (0.3_f64, maths::sin_cos(0.3));
    let ours = [maths::ln(x), maths::ln_1p(x), maths::exp_m1(x), sin, cos];
    crate::assert_near(&ours, &[x.ln(), x.ln_1p(), x.exp_m1(), x.sin(), x.cos()], 1e-15);
}
