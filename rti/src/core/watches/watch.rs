//! One watch that owners evaluate.

use crate::core::model::ObjectModel;
use crate::core::time::Tag;
use crate::core::{ClassHandle, FederateHandle, FieldHandle, State, Trigger, WatchOrder};
use std::sync::Arc;
use tidelock_proto::v1::{WatchStatus, watch_status};

/// What a watch reads.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::core) struct Coverage {
    pub(super) class: ClassHandle,
    pub(super) attributes: Vec<FieldHandle>,
}

impl Coverage {
    pub(super) fn publishers(&self, state: &State) -> Vec<FederateHandle> {
        state.declarations.published().at_or_below(self.class, &self.attributes)
    }

    pub(super) fn is_published_by(&self, state: &State, federate: FederateHandle) -> bool {
        state.declarations.published().is_at_or_below(federate, self.class, &self.attributes)
    }
}

#[derive(Debug)]
pub(in crate::core) struct Watch {
    pub(super) coverage: Arc<Coverage>,
    /// With the latest parameters, for an owner that comes later.
    pub(super) order: Arc<WatchOrder>,
    pub(super) parameter_names: Vec<String>,
    /// The tag of its latest message, which later ones must not overtake.
    pub(super) last_tag: Option<Tag>,
}

impl Watch {
    pub(super) fn new(order: WatchOrder, parameter_names: Vec<String>, tag: Option<Tag>) -> Self {
        let inputs = match &order.trigger {
            Trigger::Predicate(predicate) => &predicate.inputs[..],
            Trigger::Trajectory { inputs, .. } => inputs,
            Trigger::Period(_) => &[],
        };
        let attributes = inputs.iter().map(|input| FieldHandle(input.attribute)).collect();
        let coverage = Arc::new(Coverage { class: order.class, attributes });
        Self { coverage, order: Arc::new(order), parameter_names, last_tag: tag }
    }

    /// The names of the numbers whose trajectory it asks for.
    pub(super) fn followed(&self, model: &ObjectModel) -> Vec<String> {
        match &self.order.trigger {
            Trigger::Trajectory { inputs, .. } => {
                inputs.iter().map(|input| model.input_name(input)).collect()
            }
            Trigger::Predicate(_) | Trigger::Period(_) => Vec::new(),
        }
    }

    pub fn status(&self, model: &ObjectModel) -> WatchStatus {
        let order = &self.order;
        let trigger = match &order.trigger {
            Trigger::Predicate(predicate) => {
                watch_status::Trigger::Predicate(predicate.text.clone())
            }
            Trigger::Period(period) => watch_status::Trigger::Period(*period),
            Trigger::Trajectory { .. } => {
                watch_status::Trigger::Trajectory(watch_status::Trajectory {
                    attributes: self.followed(model),
                })
            }
        };
        WatchStatus {
            id: order.watch.number(),
            object_class: model.class_name(order.class).to_owned(),
            object_name: order.object_name.as_deref().unwrap_or_default().to_owned(),
            trigger: Some(trigger),
            parameters: self
                .parameter_names
                .iter()
                .cloned()
                .zip(order.parameters.clone())
                .collect(),
        }
    }
}
