//! One attribute of one object: who has it, who wants it, and what follows from that.

use crate::core::FederateHandle;
use bytes::Bytes;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::core) enum Owner {
    #[default]
    Nobody,
    Federate(FederateHandle),
    /// In a hand-over, so that nobody can use it. It counts as the sender's until the hand-over is
    /// routed, and then as the receiver's.
    InTransit(FederateHandle),
}

/// A pending acquisition.
#[derive(Clone, Debug)]
struct Claim {
    federate: FederateHandle,
    only_if_offered: bool,
    user_data: Bytes,
    /// Whether the owner has been asked since this came.
    passed_on: bool,
}

/// What someone must be told, in the order of telling.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Notice {
    Acquired(FederateHandle),
    Unavailable(FederateHandle),
    /// To the owner: to release it, or to confirm if it is on offer.
    Wanted {
        owner: FederateHandle,
        is_offered: bool,
        by: FederateHandle,
        user_data: Bytes,
    },
    /// To everyone who could take it.
    Available,
}

/// What a federate, or the RTI for it, does to an attribute.
#[derive(Clone, Copy, Debug)]
pub(in crate::core) enum Action {
    PassTo(Owner),
    SetOffered(bool),
    Claim {
        only_if_offered: bool,
    },
    Withdraw,
    /// Turns down all who want it.
    Deny,
    /// Withdraws, and lets go of it if it is the owner.
    Leave,
}

impl Action {
    /// Leaves it to whoever asked first, or without an owner.
    pub const LET_GO: Self = Self::PassTo(Owner::Nobody);
}

#[derive(Clone, Debug, Default)]
pub(super) struct Holding {
    owner: Owner,
    /// Whether a negotiated divestiture is under way.
    is_offered: bool,
    is_advertised: bool,
    /// First come, first served.
    claims: Vec<Claim>,
}

impl Holding {
    pub const UNOWNED: &Self =
        &Self { owner: Owner::Nobody, is_offered: false, is_advertised: false, claims: Vec::new() };

    pub fn owner(&self) -> Owner {
        self.owner
    }

    /// The federate that has it, or that it counts as being with.
    pub fn holder(&self) -> Option<FederateHandle> {
        match self.owner {
            Owner::Nobody => None,
            Owner::Federate(federate) | Owner::InTransit(federate) => Some(federate),
        }
    }

    pub fn is_owned_by(&self, federate: FederateHandle) -> bool {
        self.owner == Owner::Federate(federate)
    }

    pub fn is_offered(&self) -> bool {
        self.is_offered
    }

    pub fn is_available(&self) -> bool {
        (self.is_offered || self.owner == Owner::Nobody) && !self.is_wanted()
    }

    pub fn is_wanted(&self) -> bool {
        !self.claims.is_empty()
    }

    pub fn is_wanted_by(&self, federate: FederateHandle) -> bool {
        self.claims.iter().any(|claim| claim.federate == federate)
    }

    /// Those who own it or want it.
    pub fn parties(&self) -> impl Iterator<Item = FederateHandle> {
        let owner = match self.owner {
            Owner::Federate(owner) => Some(owner),
            Owner::Nobody | Owner::InTransit(_) => None,
        };
        owner.into_iter().chain(self.claims.iter().map(|claim| claim.federate))
    }

    /// Returns what the action itself calls for. [`settle`](Self::settle) gives the rest.
    pub fn act(&mut self, actor: FederateHandle, action: Action, user_data: &Bytes) -> Vec<Notice> {
        match action {
            Action::PassTo(owner) => self.pass_to(owner),
            Action::SetOffered(is_offered) => self.set_offered(is_offered),
            Action::Claim { only_if_offered } => {
                self.claim(actor, only_if_offered, user_data.clone())
            }
            Action::Withdraw => self.withdraw(actor),
            Action::Deny => return self.deny_all(),
            Action::Leave => {
                self.withdraw(actor);
                if self.is_owned_by(actor) {
                    self.pass_to(Owner::Nobody);
                }
            }
        }
        Vec::new()
    }

    pub fn pass_to(&mut self, owner: Owner) {
        self.owner = owner;
        self.set_offered(false);
        if let Owner::Federate(federate) = owner {
            self.withdraw(federate);
        }
    }

    fn set_offered(&mut self, is_offered: bool) {
        (self.is_offered, self.is_advertised) = (is_offered, false);
        self.claims.iter_mut().for_each(|claim| claim.passed_on = false);
    }

    /// A federate that asks again keeps its place.
    fn claim(&mut self, federate: FederateHandle, only_if_offered: bool, user_data: Bytes) {
        match self.claims.iter_mut().find(|claim| claim.federate == federate) {
            Some(claim) => claim.only_if_offered &= only_if_offered,
            None => {
                self.claims.push(Claim { federate, only_if_offered, user_data, passed_on: false });
            }
        }
    }

    fn withdraw(&mut self, federate: FederateHandle) {
        self.claims.retain(|claim| claim.federate != federate);
    }

    pub fn deny_all(&mut self) -> Vec<Notice> {
        self.claims.drain(..).map(|claim| Notice::Unavailable(claim.federate)).collect()
    }

    /// Draws the consequences of a change. Afterwards each claim waits for an owner that has been
    /// asked, or for a hand-over to arrive.
    pub fn settle(&mut self) -> Vec<Notice> {
        let mut notices = Vec::new();
        if let (Owner::Nobody, Some(first)) = (self.owner, self.claims.first()) {
            notices.push(Notice::Acquired(first.federate));
            self.pass_to(Owner::Federate(first.federate));
        }
        if !self.is_offered {
            let hopeless = self.claims.extract_if(.., |claim| claim.only_if_offered);
            notices.extend(hopeless.map(|claim| Notice::Unavailable(claim.federate)));
        }
        if let (Owner::Federate(owner), Some(first)) = (self.owner, self.claims.first()) {
            if !first.passed_on {
                let (by, user_data) = (first.federate, first.user_data.clone());
                notices.push(Notice::Wanted { owner, is_offered: self.is_offered, by, user_data });
            }
            self.claims.iter_mut().for_each(|claim| claim.passed_on = true);
        }
        if self.is_available() && !self.is_advertised {
            self.is_advertised = true;
            notices.push(Notice::Available);
        }
        notices
    }
}
