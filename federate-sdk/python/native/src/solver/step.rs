//! One step of a solver, as a polynomial in time for each state.

/// Searches, watchers and the model all read the state here, so they agree to the last bit.
#[derive(Debug, Default)]
pub(super) struct Step {
    pub start: f64,
    pub end: f64,
    /// The fractions of the step that the polynomials pass through.
    nodes: Vec<f64>,
    /// Newton's coefficients: for each state, one for each node.
    terms: Vec<f64>,
    /// The state at `end`, which is the very bits that the next step starts from.
    last: Vec<f64>,
}

impl Step {
    /// A state that is known at one time alone.
    pub fn instant(time: f64, state: Vec<f64>) -> Self {
        Self { start: time, end: time, nodes: vec![0.0], terms: state.clone(), last: state }
    }

    /// The step after this one. `times` begin with its two ends, and `samples` has each state's
    /// dense output at them.
    pub fn then(&self, times: &[f64], samples: &[f64], last: Vec<f64>) -> Option<Self> {
        let (&[start, end, ..], first) = (times, &self.last) else { return None };
        if last.len() != first.len() || samples.len() != times.len() * last.len() || end <= start {
            return None;
        }
        // A step of a few floats has fewer times than nodes.
        let distinct = (0..times.len()).filter(|&at| !times[..at].contains(&times[at]));
        let places: Vec<_> = distinct.collect();
        let nodes: Vec<_> = places.iter().map(|&at| (times[at] - start) / (end - start)).collect();
        let mut terms = Vec::with_capacity(nodes.len() * last.len());
        for ((row, &first), &last) in samples.chunks(times.len()).zip(first).zip(&last) {
            // A multistep method's output misses its ends by about its tolerance.
            let (before, after) = (first - row[0], last - row[1]);
            let bent = |(&at, node): (&usize, &f64)| row[at] + (before + node * (after - before));
            let from = terms.len();
            terms.extend(places.iter().zip(&nodes).map(bent));
            (terms[from], terms[from + 1]) = (first, last);
            divide_differences(&nodes, &mut terms[from..]);
        }
        Some(Self { start, end, nodes, terms, last })
    }

    pub fn len(&self) -> usize {
        self.last.len()
    }

    /// One state at a time. Outside the step it holds still.
    pub fn value(&self, index: usize, time: f64) -> f64 {
        if time >= self.end {
            return self.last[index];
        }
        let terms = &self.terms[index * self.nodes.len()..][..self.nodes.len()];
        if time <= self.start {
            return terms[0];
        }
        let fraction = (time - self.start) / (self.end - self.start);
        let nested = terms.iter().zip(&self.nodes).rev();
        nested.fold(0.0, |sum, (term, node)| sum * (fraction - node) + term)
    }
}

fn divide_differences(nodes: &[f64], values: &mut [f64]) {
    for order in 1..nodes.len() {
        for at in (order..nodes.len()).rev() {
            values[at] = (values[at] - values[at - 1]) / (nodes[at] - nodes[at - order]);
        }
    }
}
