//! Which owners have a watch, and telling its watcher when nobody can evaluate some of it.
//!
//! Every publisher has the watch already, so it follows an attribute from owner to owner by itself.

use super::{Change, Coverage, Step, Watch, Watches};
use crate::core::mail::{Body, Message};
use crate::core::time::Tag;
use crate::core::{
    Caller, Cause, ClassHandle, Content, Effects, FederateHandle, FieldHandle, Identity,
    Interruption, State, WatchHandle, WatchOrder, joints, starting_with,
};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

impl Watches {
    /// The owners that a watch's message goes to. When it starts, its watcher hears of any gap.
    pub fn evaluators(
        &self,
        state: &State,
        coverage: &Coverage,
        content: &Content,
        tag: Option<Tag>,
        effects: &mut Effects,
    ) -> Vec<FederateHandle> {
        let publishers = coverage.publishers(state).into_iter();
        let (evaluators, others): (Vec<_>, Vec<_>) =
            publishers.partition(|&publisher| state.members.evaluates_watches(publisher));
        if let Content::WatchStarted(order) = content {
            let watcher = state.caller(order.watch.creator());
            if let Some(news) = lack_of_objects(state, order, evaluators.len() + others.len()) {
                self.interrupt(watcher, tag, news, effects);
            }
            if !evaluators.is_empty()
                && let Some(object) = self.first_split_object(state, order.watch)
            {
                self.interrupt(watcher, tag, unowned(order.watch, object), effects);
            }
            for owner in others {
                self.interrupt_unevaluated(state.caller(owner), order.watch, tag, effects);
            }
        }
        evaluators
    }

    /// Has a member's watches started or stopped after a coming change in what it publishes of
    /// these classes.
    pub fn reassign(
        &self,
        owner: Caller<'_>,
        classes: impl IntoIterator<Item = ClassHandle>,
        effects: &mut Effects,
    ) {
        let state = owner.state;
        // Until the start, no watch has been routed.
        if !state.barrier.is_open() {
            return;
        }
        let levels: BTreeSet<_> =
            classes.into_iter().flat_map(|class| state.model.ancestry(class)).collect();
        let mut coverages = BTreeMap::new();
        for class in levels {
            let from = Coverage { class, attributes: Vec::new() };
            let all = self.by_coverage.range::<Coverage, _>(&from..).map(|(coverage, _)| coverage);
            for coverage in all.take_while(|coverage| coverage.class == class) {
                coverages.insert(coverage.clone(), coverage.is_published_by(state, owner.handle));
            }
        }
        effects.push(Step::Reassign(owner.handle, coverages));
    }

    pub(super) fn settle_assignments(
        &self,
        owner: Caller<'_>,
        coverages: BTreeMap<Arc<Coverage>, bool>,
        effects: &mut Effects,
    ) {
        let Caller { handle, state } = owner;
        let mut changed = BTreeMap::new();
        for (coverage, had) in coverages {
            if coverage.is_published_by(state, handle) != had {
                let watches = self.by_coverage.get(&coverage).into_iter().flatten();
                changed.extend(
                    watches.filter_map(|watch| Some((*watch, (self.live.get(watch)?, had)))),
                );
            }
        }
        let burst = Some(changed.len());
        for (watch, (Watch { order, last_tag, .. }, had)) in changed {
            let tell_owner = |content| Message {
                burst,
                ..Message::new(watch.creator(), *last_tag, Body::To(handle, content))
            };
            match (state.members.evaluates_watches(handle), had) {
                (true, false) => effects.send(tell_owner(Content::WatchStarted(order.clone()))),
                (true, true) => {
                    effects.send(tell_owner(Content::WatchCancelled(watch)));
                    effects.push(Step::OwnerLeft(handle, watch));
                }
                (false, false) => {
                    self.interrupt_unevaluated(
                        owner,
                        watch,
                        state.time.tag_after(handle, None),
                        effects,
                    );
                }
                (false, true) => {}
            }
        }
    }

    pub(super) fn report_owner_left(
        &self,
        owner: Caller<'_>,
        watch: WatchHandle,
        effects: &mut Effects,
    ) {
        let explanation = format!("{owner} has left or stopped publishing");
        let news = Interruption { watch, cause: Cause::OwnerLeft, explanation };
        self.interrupt(owner, owner.state.time.tag_after(owner.handle, None), news, effects);
    }

    /// Tells those who watch an object by name of its deletion.
    pub fn note_deletion(
        &self,
        state: &State,
        object: &Identity,
        removal: &Message,
        effects: &mut Effects,
    ) {
        for &(_, watch) in self.by_object_name.range(starting_with(object.name.clone())) {
            effects.push(Change::Disconnect(watch));
            let explanation = format!("{} was deleted", object.name);
            let news = Interruption { watch, cause: Cause::ObjectDeleted, explanation };
            self.interrupt(state.caller(removal.sender), removal.tag, news, effects);
        }
    }

    pub(super) fn report_gaps(
        &self,
        cause: Caller<'_>,
        object: &Identity,
        moved: &[FieldHandle],
        tag: Option<Tag>,
        effects: &mut Effects,
    ) {
        let state = cause.state;
        if let [Some(only)] = Vec::from_iter(state.ownership.holders(object.handle))[..]
            && state.members.evaluates_watches(only)
            && state.declarations.published().get(object.class, only).is_some()
        {
            return;
        }
        for Watch { coverage, order, .. } in self.watches_of_object(state, object) {
            // A periodic watch reads whatever there is.
            let reads = if coverage.attributes.is_empty() { moved } else { &coverage.attributes };
            if !reads.iter().any(|attribute| moved.contains(attribute)) {
                continue;
            }
            match sole_holder(state, object, reads) {
                Some(holder)
                    if state.members.evaluates_watches(holder)
                        && coverage.is_published_by(state, holder) => {}
                Some(holder) => {
                    self.interrupt_unevaluated(state.caller(holder), order.watch, tag, effects)
                }
                None => self.interrupt(cause, tag, unowned(order.watch, object), effects),
            }
        }
    }

    /// In the order of their handles.
    fn watches_of_object(&self, state: &State, object: &Identity) -> Vec<&Watch> {
        let named =
            self.by_object_name.range(starting_with(object.name.clone())).map(|(_, watch)| watch);
        let levels = state.model.ancestry(object.class);
        let of_class = levels
            .flat_map(|level| self.by_class.range(starting_with(level)))
            .map(|(_, watch)| watch);
        let handles: BTreeSet<_> = named.chain(of_class).collect();
        let watches = handles.into_iter().filter_map(|handle| self.live.get(handle));
        watches.filter(|watch| state.model.is_a(object.class, watch.order.class)).collect()
    }

    /// An object of which no one federate owns all that a watch reads.
    fn first_split_object<'a>(&self, state: &'a State, watch: WatchHandle) -> Option<&'a Identity> {
        let Watch { coverage, order, .. } = self.live.get(&watch)?;
        let is_split = |object: &&Arc<Identity>| {
            state.model.is_a(object.class, order.class)
                && sole_holder(state, object, &coverage.attributes).is_none()
        };
        let object = match &order.object_name {
            _ if coverage.attributes.is_empty() => None,
            Some(name) => state.objects.named(name).filter(is_split),
            None => {
                state.ownership.split_objects().filter(is_split).min_by_key(|object| &object.name)
            }
        };
        object.map(|object| &**object)
    }

    fn interrupt_unevaluated(
        &self,
        owner: Caller<'_>,
        watch: WatchHandle,
        tag: Option<Tag>,
        effects: &mut Effects,
    ) {
        let explanation =
            format!("{owner} does not evaluate watches; subscribe to its updates instead");
        self.interrupt(
            owner,
            tag,
            Interruption { watch, cause: Cause::NotEvaluated, explanation },
            effects,
        );
    }

    /// Sends a watcher news of a gap, unless it is about a federate that has none of its object.
    pub(super) fn interrupt(
        &self,
        sender: Caller<'_>,
        mut tag: Option<Tag>,
        news: Interruption,
        effects: &mut Effects,
    ) {
        let (Caller { handle, state }, watch) = (sender, news.watch);
        let name = self.live.get(&watch).and_then(|watch| watch.order.object_name.as_ref());
        if matches!(news.cause, Cause::OwnerLeft | Cause::NotEvaluated)
            && let Some(object) = name.and_then(|name| state.objects.named(name))
            && !state.ownership.holders(object.handle).contains(&Some(handle))
        {
            return;
        }
        // In receive order, news of a gap could overtake the piece that it voids.
        if tag.is_none() && joints::is_part(watch) {
            tag = state.time.tag_after(handle, None);
        }
        effects.send_body(handle, tag, Body::To(watch.creator(), Content::WatchInterrupted(news)));
    }
}

/// The news for a new watch that has so many publishers, if it has nothing to look at.
fn lack_of_objects(state: &State, order: &WatchOrder, publishers: usize) -> Option<Interruption> {
    let (watch, class) = (order.watch, state.model.class_name(order.class));
    if publishers == 0 {
        let explanation =
            format!("nobody publishes the attributes of {class} that the watch reads");
        return Some(Interruption { watch, cause: Cause::NoOwner, explanation });
    }
    let name = order.object_name.as_ref()?;
    let exists =
        state.objects.named(name).is_some_and(|object| state.model.is_a(object.class, order.class));
    let explanation = format!("no {class} is named {name} so far");
    (!exists).then_some(Interruption { watch, cause: Cause::NoSuchObject, explanation })
}

fn unowned(watch: WatchHandle, object: &Identity) -> Interruption {
    let explanation = format!("no one federate owns all that the watch reads of {}", object.name);
    Interruption { watch, cause: Cause::NoOwner, explanation }
}

fn sole_holder(
    state: &State,
    object: &Identity,
    attributes: &[FieldHandle],
) -> Option<FederateHandle> {
    let mut holders =
        attributes.iter().map(|&attribute| state.ownership.holder(object.handle, attribute));
    let first = holders.next()?;
    if holders.all(|other| other == first) { first } else { None }
}
