//! Waiting for a remote predicate to change along a model's path.

use crate::continuous::Path;
use crate::output::Output;
use std::array;
use std::collections::HashMap;
use tidelock_proto::Bindings;
use tidelock_proto::support::locate::{Bounds, NODES, Probe, Survey, bounds, nodes, survey};
use tidelock_proto::v1::Expression;

const MOST_CELLS_KEPT: usize = 256;

/// An object's attributes along the path. All its watches share the samples of a cell.
pub(crate) struct Inputs<'a, 'b> {
    pub path: &'a mut Path<'b>,
    pub outputs: &'a [Output],
    /// Each output's bounds and last value, by the bits of the cell's ends.
    cells: HashMap<(u64, u64), Vec<(Bounds, f64)>>,
}

impl<'a, 'b> Inputs<'a, 'b> {
    pub fn new(path: &'a mut Path<'b>, outputs: &'a [Output]) -> Self {
        Self { path, outputs, cells: HashMap::new() }
    }

    fn over(&mut self, from: f64, to: f64) -> &[(Bounds, f64)] {
        if self.cells.len() > MOST_CELLS_KEPT {
            self.cells.clear();
        }
        self.cells.entry((from.to_bits(), to.to_bits())).or_insert_with(|| {
            let rows = nodes(from, to).map(|time| {
                let model = self.path.at(time);
                self.outputs.iter().map(|output| output.read(model)).collect::<Vec<_>>()
            });
            let columns = (0..self.outputs.len()).map(|at| array::from_fn(|node| rows[node][at]));
            columns.map(|values| (bounds(&values, from, to, 0.0), values[NODES - 1])).collect()
        })
    }
}

pub(crate) struct PredicateChange<'a, 'b, 'c> {
    pub inputs: &'a mut Inputs<'b, 'c>,
    pub condition: &'a Expression,
    /// Which output each of the predicate's inputs is.
    pub outputs: &'a [usize],
    pub parameters: &'a [f64],
    pub held: bool,
}

impl Probe for PredicateChange<'_, '_, '_> {
    fn span(&self, time: f64) -> (f64, f64) {
        self.inputs.path.span(time)
    }

    fn survey(&mut self, from: f64, to: f64) -> Survey {
        let all = self.inputs.over(from, to);
        let (inputs, last): (Vec<_>, Vec<_>) = self.outputs.iter().map(|&at| all[at]).unzip();
        let end = Bindings::new(&last, self.parameters, to);
        survey(self.condition, self.held, &inputs, from, end)
    }

    fn has_changed(&mut self, time: f64) -> bool {
        let model = self.inputs.path.at(time);
        let inputs: Vec<_> =
            self.outputs.iter().map(|&at| self.inputs.outputs[at].read(model)).collect();
        let bindings = Bindings::new(&inputs, self.parameters, time);
        self.condition.holds(&bindings) != self.held
    }
}
