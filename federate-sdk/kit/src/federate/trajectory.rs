//! A model's objects as trajectories, for those who ask.

use super::attributes::Attributes;
use super::owner::{Outgoing, Owner};
use super::watch::{Monitor, Rule};
use crate::Error;
use crate::continuous::{Fitter, Path};
use crate::engine::Engine;
use tidelock_federate::Piece;
use tidelock_proto::v1::TrajectoryOrder;

/// One object's trajectory, for one watcher.
pub(super) struct Trajectory {
    /// Which output each of the watch's attributes is.
    outputs: Vec<usize>,
    tolerance: f64,
    /// The last that was sent.
    piece: Option<Piece>,
    /// An event has run since the piece was last compared with the path.
    pub is_in_doubt: bool,
}

impl Trajectory {
    pub fn new(order: &TrajectoryOrder, attributes: &Attributes) -> Option<Self> {
        let outputs = order.inputs.iter().map(|it| attributes.input(it)).collect::<Option<_>>()?;
        Some(Self { outputs, tolerance: order.tolerance, piece: None, is_in_doubt: true })
    }

    /// When the next piece is due, if no event comes first.
    pub fn end(&self) -> f64 {
        self.piece.as_ref().map_or(f64::INFINITY, |piece| piece.end)
    }
}

impl Monitor {
    fn needs_piece(&self, time: f64) -> bool {
        matches!(&self.rule, Rule::Trajectory(it) if it.is_in_doubt || it.end() <= time)
    }

    /// The next piece, unless the last still holds, or what is wrong with the object.
    fn next_piece(
        &mut self,
        attributes: &Attributes,
        path: Option<&mut Path<'_>>,
        time: f64,
    ) -> Result<Option<Piece>, &'static str> {
        if self.next_stop().is_some_and(|stop| stop <= time) && self.is_endless(time) {
            return Err("needs ever shorter pieces; raise the tolerance");
        }
        let Rule::Trajectory(trajectory) = &mut self.rule else { return Ok(None) };
        // Without a path the run fails here, unless a message saves it.
        trajectory.is_in_doubt = path.is_none();
        let (Some(path), last) = (path, trajectory.piece.take()) else { return Ok(None) };
        let outputs = trajectory.outputs.iter().map(|&it| attributes.outputs[it]).collect();
        let mut fitter = Fitter { path, outputs, tolerance: trajectory.tolerance };
        trajectory.piece = last.filter(|it| it.end > time && fitter.still_holds(it, time));
        if trajectory.piece.is_some() {
            return Ok(None);
        }
        trajectory.piece = Some(fitter.piece(time).ok_or("has a value that is not finite")?);
        Ok(trajectory.piece.clone())
    }
}

impl Owner {
    /// Fits the pieces that are due. They start from the state after this instant's events.
    pub fn fit_pieces(&mut self, engine: &mut Engine, end: f64) -> Result<(), Error> {
        let time = engine.now.time;
        let mut monitors = self.objects.iter().flat_map(|owned| owned.monitors.values());
        if !monitors.any(|monitor| monitor.needs_piece(time)) {
            return Ok(());
        }
        engine.preview(end, |mut path| {
            for (object, owned) in self.objects.iter_mut().enumerate() {
                owned.monitors.retain(|_, monitor| {
                    let Some(watch) = monitor.watch.filter(|_| monitor.needs_piece(time)) else {
                        return true;
                    };
                    let fitted = monitor.next_piece(&owned.attributes, path.as_mut(), time);
                    match fitted {
                        Ok(Some(piece)) => {
                            self.outbox.push(Outgoing::Piece { object, watch, piece })
                        }
                        Ok(None) => {}
                        Err(problem) => {
                            let explanation =
                                format!("at {time}, {} {problem}", owned.object.name());
                            self.outbox.push(Outgoing::Refusal { watch, explanation });
                            return false;
                        }
                    }
                    true
                });
            }
        })
    }
}
