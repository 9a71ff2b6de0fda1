use crate::{Plant, assert_near, stamp};
use tidelock_kit::{Model, above, below, var};

#[test]
fn formulas_may_come_in_any_order() {
    let mut model = Model::new(Plant { x: 1.0, ..Plant::default() });
    model.derivative(var!(x), |p| -p.z).formula(var!(z), |p| p.y / 2.0);
    model.formula(var!(y), |p| 4.0 * p.x).when(|p| below(p.z, 1.0), stamp);
    let plant = model.run(1.0).unwrap();
    assert_near(&[plant.x, plant.times[0]], &[(-2.0_f64).exp(), 2.0_f64.ln() / 2.0], 1e-9);
}

#[test]
fn an_implicit_equation_feeds_a_derivative() {
    // y = ln(x), so x' = -x ln(x) and ln(x) = 2 exp(-t).
    let mut model = Model::new(Plant { x: 2.0_f64.exp(), ..Plant::default() });
    model.derivative(var!(x), |p| -p.x * p.y).implicit(var!(y), |p| p.y.exp() - p.x);
    model.when(|p| below(p.y, 1.0), stamp);
    let plant = model.run(1.0).unwrap();
    assert_near(&[plant.y, plant.times[0]], &[2.0 / 1.0_f64.exp(), 2.0_f64.ln()], 1e-8);
}

#[test]
fn coupled_implicit_equations_are_solved_together() {
    // A point on the unit circle at the angle whose tangent is t.
    let mut model = Model::new(Plant { x: 0.5, ..Plant::default() });
    model.clock(var!(t)).implicit(var!(x), |p| p.x * p.x + p.y * p.y - 1.0);
    model.implicit(var!(y), |p| p.y - p.t * p.x).when(|p| above(p.y, p.x), stamp);
    let plant = model.run(3.0).unwrap();
    assert_near(&[plant.x, plant.times[0]], &[0.1_f64.sqrt(), 1.0], 1e-12);
}
