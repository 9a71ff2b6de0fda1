//! The only module that knows diffsol.
//!
//! A diffsol solver borrows its problem, which borrows the model's state. So none is kept: each
//! call builds one, takes a fixed number of steps, and leaves plain data to go on from.

use super::piece::{FRACTIONS, TERMS};
use super::progress::{Failure, Work};
use super::{Method, Settings};
use diffsol::{
    BdfState, DiffsolError, NalgebraLU, NalgebraMat, NalgebraVec, OdeBuilder, OdeEquations,
    OdeSolverMethod, OdeSolverState, RkState, Vector as _,
};
use std::cell::RefCell;
use std::mem;

type Vector = NalgebraVec<f64>;

/// The stiff method needs a few steps in a row to raise its order, and a Jacobian for each call.
const STIFF_STEPS_PER_CALL: usize = 20;
const STEPS_PER_STIFFNESS_TEST: u64 = 100;
/// The stiff method's matrices are dense.
const MOST_VARIABLES_TO_SWITCH: usize = 500;

/// What a solver keeps from one call to the next.
#[derive(Clone)]
pub(super) enum Memory {
    NonStiff { next_step: Option<f64> },
    Stiff(Option<Box<BdfState<Vector>>>),
}

impl Memory {
    pub fn new(method: Method) -> Self {
        match method {
            Method::Stiff => Self::Stiff(None),
            _ => Self::NonStiff { next_step: None },
        }
    }
}

impl From<DiffsolError> for Failure {
    fn from(_: DiffsolError) -> Self {
        Self::Stuck
    }
}

/// Builds a solver and takes one call's steps. After a failure the stiff method starts afresh.
pub(super) fn call(work: &RefCell<Work<'_>>, settings: &Settings) -> Result<(), Failure> {
    let (elapsed, values) = (work.borrow().at.elapsed, work.borrow().at.values.clone());
    let mut problem = OdeBuilder::<NalgebraMat<f64>>::new()
        .t0(elapsed)
        .rtol(settings.relative)
        .atol([settings.absolute])
        .rhs_implicit(
            |values, _, time, rates| work.borrow_mut().rates(time, values, rates),
            |values, _, time, along, result| {
                let product = work.borrow_mut().product(time, values, along, settings.absolute);
                result.copy_from_slice(&product);
            },
        )
        .init(|_, _, initial| initial.copy_from_slice(&values), values.len())
        .build()?;
    problem.ode_options.min_timestep = f64::MIN_POSITIVE;
    problem.ode_options.max_error_test_failures = 500;
    problem.ode_options.max_nonlinear_solver_failures = 100;
    problem.ode_options.max_timestep_growth = Some(5.0);

    let memory = mem::replace(&mut work.borrow_mut().at.memory, Memory::Stiff(None));
    let memory = match memory {
        Memory::NonStiff { next_step } => {
            problem.h0 = next_step.unwrap_or(1.0);
            let mut solver = match next_step {
                Some(_) => problem.tsit45_solver(RkState::new_without_initialise(&problem)?)?,
                None => problem.tsit45()?,
            };
            step(&mut solver, work, settings)?;
            let (mut work, next_step) = (work.borrow_mut(), solver.state().h);
            let turns_stiff = settings.method == Method::Automatic
                && values.len() <= MOST_VARIABLES_TO_SWITCH
                && work.at.steps.is_multiple_of(STEPS_PER_STIFFNESS_TEST)
                && work.is_stiff(next_step, settings.absolute);
            match turns_stiff {
                true => Memory::Stiff(None),
                false => Memory::NonStiff { next_step: Some(next_step) },
            }
        }
        Memory::Stiff(history) => {
            let mut solver = match history {
                Some(history) => problem.bdf_solver::<NalgebraLU<f64>>(*history)?,
                None => problem.bdf::<NalgebraLU<f64>>()?,
            };
            for _ in 0..STIFF_STEPS_PER_CALL {
                step(&mut solver, work, settings)?;
            }
            Memory::Stiff(Some(Box::new(solver.into_state())))
        }
    };
    work.borrow_mut().at.memory = memory;
    Ok(())
}

fn step<'a, E: OdeEquations<T = f64, V = Vector> + 'a>(
    solver: &mut impl OdeSolverMethod<'a, E>,
    work: &RefCell<Work<'_>>,
    settings: &Settings,
) -> Result<(), Failure> {
    let from = solver.state().t;
    if let Some(max_step) = settings.max_step {
        solver.set_stop_time(from + max_step)?;
    }
    solver.step()?;
    let to = solver.state().t;
    let times = FRACTIONS.map(|fraction| from + fraction * (to - from));
    let mut samples: [Vec<f64>; TERMS] = Default::default();
    samples[0].clone_from(&work.borrow().at.values);
    samples[1] = solver.state().y.clone_as_vec();
    for (sample, &time) in samples.iter_mut().zip(&times).skip(2) {
        *sample = solver.interpolate(time)?.clone_as_vec();
    }
    // In a step of only a few floats the times coincide, and the fit fails as it should.
    work.borrow_mut().accept(to, &times.map(|time| (time - from) / (to - from)), &samples)
}
