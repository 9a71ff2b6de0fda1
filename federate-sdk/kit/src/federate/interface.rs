//! What a model shares with a federation. When it runs alone, none of this has any effect.

use super::agent_objects::AgentClass;
use super::requests::Request;
use super::{Member, SharedObject};
use crate::error::positive;
use crate::now::Message;
use crate::{Error, Model};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::any::{Any, TypeId};
use tidelock_federate::{self as sdk, Builder, Envelope, Federate, Values, Watch};

type Declare = fn(&mut Federate) -> sdk::Result<()>;
pub(super) type Decode = fn(&Values) -> Option<sdk::Result<Message>>;
pub(super) type Forward = fn(&mut Federate, &dyn Any, Envelope<'_>) -> sdk::Result<()>;

#[derive(Default)]
pub(crate) struct Interface {
    pub(super) agent_classes: Vec<AgentClass>,
    pub(super) declarations: Vec<Declare>,
    pub(super) incoming: Vec<(TypeId, Decode)>,
    pub(super) published_types: Vec<(TypeId, Forward)>,
    pub(super) requests: Vec<Request>,
    pub(super) exchange_period: Option<f64>,
}

/// What the model shares when it is a federate. When it runs alone, these have no effect.
impl<S: 'static> Model<S> {
    /// Registers an object of a class, whose attributes show the model's state.
    pub fn object(&mut self, class: &str, name: &str) -> &mut SharedObject<S> {
        self.objects.push_mut(SharedObject::new(class, name))
    }

    /// Also sends each message of type `M` to the federation, as the interaction that `M` is named
    /// after.
    pub fn publish<M: Any + Serialize + DeserializeOwned>(&mut self) -> &mut Self {
        self.interface.declarations.push(Federate::publish::<M>);
        self.interface.published_types.push((TypeId::of::<M>(), |federate, message, envelope| {
            let message = message.downcast_ref::<M>();
            message.map_or(Ok(()), |message| federate.send_with(message, envelope).map(drop))
        }));
        self
    }

    /// Turns each interaction or update of the class that `M` is named after into a message of
    /// type `M`, for statecharts and handlers.
    pub fn subscribe<M: Any + Send + DeserializeOwned>(&mut self) -> &mut Self {
        if self.interface.incoming.iter().all(|(known, _)| *known != TypeId::of::<M>()) {
            self.interface.declarations.push(Federate::subscribe::<M>);
            self.interface.incoming.push((TypeId::of::<M>(), |values| {
                values.is::<M>().then(|| Ok(Box::new(values.decode::<M>()?) as Message))
            }));
        }
        self
    }

    /// Watches another federate's objects from the start. See [`crate::Now::start_watch`].
    pub fn start_watch(&mut self, name: &str, watch: Watch) -> &mut Self {
        self.interface.requests.push(Request::Watch(name.to_owned(), watch));
        self
    }

    /// Hears from the federation only at the multiples of a period and at the end, and runs from
    /// one to the next without asking for time. A model with many events then needs one round trip
    /// a period, not one an event, and runs at the same time as others that do the same.
    ///
    /// What arrives waits for the next multiple, and so do the model's own watches and requests.
    /// Its interactions, updates and notifications keep their exact times.
    pub fn exchange_every(&mut self, period: f64) -> &mut Self {
        self.interface.exchange_period = Some(period);
        self.check(positive("the period of exchanges", period))
    }

    /// Joins a federation, runs up to and including `end`, resigns and returns the final state.
    /// To read parameters or report results, use a [`Member`].
    pub async fn run_as(self, federate: Builder, end: f64) -> Result<S, Error> {
        let mut member = Member::join(federate).await?;
        let state = member.run(self, end).await?;
        member.resign().await?;
        Ok(state)
    }
}
