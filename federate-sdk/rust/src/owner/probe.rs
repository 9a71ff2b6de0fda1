//! Waiting for a predicate to change along a path.

use super::Path;
use crate::Object;
use std::array;
use std::collections::HashMap;
use tidelock_proto::Bindings;
use tidelock_proto::support::locate::{Bounds, NODES, Probe, Survey, bounds, nodes, survey};
use tidelock_proto::v1::{Predicate, predicate::Input};

const MOST_CELLS_KEPT: usize = 256;

/// Some numbers' bounds in a cell, and their values at its end.
type Cell = (Vec<Bounds>, Vec<f64>);

/// One object's numbers along a path. Predicates that read the same ones share a cell's samples.
pub struct Cells<'a> {
    path: &'a mut dyn Path,
    object: &'a Object,
    readings: Vec<&'a [Input]>,
    /// By the reading and the bits of the cell's ends.
    known: HashMap<(usize, u64, u64), Cell>,
}

impl<'a> Cells<'a> {
    /// They hold while the path stays as it is.
    pub fn new(path: &'a mut dyn Path, object: &'a Object) -> Self {
        Self { path, object, readings: Vec::new(), known: HashMap::new() }
    }

    /// What a search for a change from `held` probes.
    pub fn change_of<'b>(
        &'b mut self,
        predicate: &'a Predicate,
        parameters: &'a [f64],
        held: bool,
    ) -> PredicateChange<'a, 'b> {
        let known = self.readings.iter().position(|inputs| **inputs == predicate.inputs);
        let reading = known.unwrap_or_else(|| {
            self.readings.push(&predicate.inputs);
            self.readings.len() - 1
        });
        PredicateChange { cells: self, reading, predicate, parameters, held }
    }

    /// What cannot be read is NaN here, and is reported if the run gets that far.
    fn read(&mut self, reading: usize, time: f64) -> Vec<f64> {
        let inputs = self.readings[reading];
        self.path.read(self.object, inputs, time).unwrap_or_else(|_| vec![f64::NAN; inputs.len()])
    }

    fn over(&mut self, reading: usize, from: f64, to: f64) -> &Cell {
        let key = (reading, from.to_bits(), to.to_bits());
        if !self.known.contains_key(&key) {
            if self.known.len() > MOST_CELLS_KEPT {
                self.known.clear();
            }
            let mut rows = nodes(from, to).map(|time| self.read(reading, time));
            let columns = (0..rows[0].len()).map(|at| array::from_fn(|node| rows[node][at]));
            let bounds = columns.map(|values| bounds(&values, from, to, 0.0)).collect();
            self.known.insert(key, (bounds, std::mem::take(&mut rows[NODES - 1])));
        }
        &self.known[&key]
    }
}

/// A predicate that is waited on to change.
pub struct PredicateChange<'a, 'b> {
    cells: &'b mut Cells<'a>,
    reading: usize,
    predicate: &'a Predicate,
    parameters: &'a [f64],
    held: bool,
}

impl Probe for PredicateChange<'_, '_> {
    fn span(&self, time: f64) -> (f64, f64) {
        self.cells.path.span(self.cells.object, time)
    }

    fn survey(&mut self, from: f64, to: f64) -> Survey {
        let Some(condition) = &self.predicate.condition else {
            return Survey { is_simple: true, has_changed_at_end: false };
        };
        let (inputs, last) = self.cells.over(self.reading, from, to);
        survey(condition, self.held, inputs, from, Bindings::new(last, self.parameters, to))
    }

    fn has_changed(&mut self, time: f64) -> bool {
        let inputs = self.cells.read(self.reading, time);
        let bindings = Bindings::new(&inputs, self.parameters, time);
        self.predicate.condition.as_ref().is_some_and(|it| it.holds(&bindings)) != self.held
    }
}
