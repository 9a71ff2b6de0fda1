//! A model as a watcher of other federates.

use super::input::InputId;
use crate::{Error, Now, Transition, Trigger};
use std::collections::BTreeMap;
use tidelock_federate::event::Crossing;
use tidelock_federate::{Federate, Watch, WatchId};
use tidelock_proto::support::suggestion;

/// The message that a model gets when one of its watches fires.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fired {
    /// The name that the model gave the watch.
    pub watch: String,
    /// When, for which object, and with which values.
    pub crossing: Crossing,
}

/// Travels as a message, so that it keeps its place among the interactions that a model sends.
pub(super) enum Request {
    Watch(String, Watch),
    Input(InputId, Watch),
    Change(String, Vec<(String, f64)>),
    Cancel(String),
    Update(String),
}

/// Calls on the federation. When the model runs alone, these have no effect.
impl Now {
    /// Starts a watch on another federate's objects, in place of any that has this name.
    ///
    /// The model gets a [`Fired`] message each time it fires, and a
    /// [`WatchInterrupted`](tidelock_federate::event::WatchInterrupted) if nobody evaluates it.
    pub fn start_watch(&mut self, name: &str, watch: Watch) {
        self.send(Request::Watch(name.to_owned(), watch));
    }

    /// Gives some of a watch's parameters new values, all at once.
    pub fn change_watch(&mut self, name: &str, parameters: &[(&str, f64)]) {
        let parameters = parameters.iter().map(|&(name, value)| (name.to_owned(), value));
        self.send(Request::Change(name.to_owned(), parameters.collect()));
    }

    /// Ends a watch. The model hears no more of it.
    pub fn cancel_watch(&mut self, name: &str) {
        self.send(Request::Cancel(name.to_owned()));
    }

    /// Asks the owners of a class's objects for an update, as of now.
    pub fn request_class_update(&mut self, class: &str) {
        self.send(Request::Update(class.to_owned()));
    }
}

impl<'a, S> Trigger<'a, S> {
    /// Fires when the predicate of the model's watch with this name turns true, or its period ends.
    pub fn on_watch(self, name: &str) -> Transition<'a, S, Fired> {
        let name = name.to_owned();
        self.on_matching(move |_, fired: &Fired| fired.watch == name && fired.crossing.holds)
    }
}

/// A model's live watches.
#[derive(Default)]
pub(super) struct Watcher {
    ids: BTreeMap<String, WatchId>,
    names: BTreeMap<WatchId, String>,
    pub inputs: BTreeMap<WatchId, InputId>,
}

impl Watcher {
    pub async fn carry_out(
        &mut self,
        request: Request,
        federate: &mut Federate,
    ) -> Result<(), Error> {
        match request {
            Request::Watch(name, watch) => {
                if self.ids.contains_key(&name) {
                    self.cancel(&name, federate)?;
                }
                let id = federate.start_watch(watch).await?;
                self.ids.insert(name.clone(), id);
                self.names.insert(id, name);
            }
            Request::Input(input, watch) => {
                self.inputs.insert(federate.start_watch(watch).await?, input);
            }
            Request::Change(name, parameters) => {
                let parameters: Vec<_> =
                    parameters.iter().map(|it| (it.0.as_str(), it.1)).collect();
                federate.change_watch(self.find(&name, federate)?, &parameters)?;
            }
            Request::Cancel(name) => self.cancel(&name, federate)?,
            Request::Update(class) => federate.request_class_update(&class)?,
        }
        Ok(())
    }

    pub fn message(&self, crossing: Crossing) -> Option<Fired> {
        Some(Fired { watch: self.names.get(&crossing.watch)?.clone(), crossing })
    }

    fn cancel(&mut self, name: &str, federate: &mut Federate) -> Result<(), Error> {
        let id = self.find(name, federate)?;
        self.ids.remove(name);
        self.names.remove(&id);
        Ok(federate.cancel_watch(id)?)
    }

    fn find(&self, name: &str, federate: &Federate) -> Result<WatchId, Error> {
        self.ids.get(name).copied().ok_or_else(|| {
            let (who, cure) = (federate.name(), suggestion(name, self.ids.keys().map(|it| &**it)));
            Error::invalid(format!("{who} has no watch `{name}` at {}; {cure}", federate.time()))
        })
    }
}
