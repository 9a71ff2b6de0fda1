//! The duties on those of a federate's objects that solvers move, beside others that only jump.

use crate::Object;
use crate::event::WatchOrder;
use crate::owner::{Duties, Transfer};

/// Only a solver has the path to evaluate on, so it borrows the duties, and its orders wait for it.
#[derive(Debug)]
pub(crate) struct Solvers {
    duties: Duties,
    orders: Vec<WatchOrder>,
}

impl Default for Solvers {
    fn default() -> Self {
        Self { duties: Duties::new(None, f64::INFINITY), orders: Vec::new() }
    }
}

impl Solvers {
    pub fn has(&self, object: u64) -> bool {
        self.duties.has(object)
    }

    pub fn take_orders(&mut self) -> Vec<WatchOrder> {
        std::mem::take(&mut self.orders)
    }

    pub fn lend(&mut self) -> Duties {
        std::mem::replace(&mut self.duties, Self::default().duties)
    }

    pub fn restore(&mut self, duties: Duties) {
        self.duties = duties;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.duties.is_empty()
    }

    pub(super) fn receive(&mut self, order: WatchOrder) {
        self.orders.push(order);
        if self.is_empty() {
            self.take_orders().into_iter().for_each(|order| self.duties.note(order));
        }
    }

    pub(super) fn take_over(&mut self, object: &Object, holding_watches: Vec<u64>) {
        self.duties.add(object);
        self.acquire(&Transfer::whole(object.handle(), 0.0), holding_watches);
    }

    pub(super) fn acquire(&mut self, transfer: &Transfer<'_>, holding_watches: Vec<u64>) {
        self.duties.acquire(transfer, holding_watches);
    }

    pub(super) fn holding(&self, transfer: &Transfer<'_>) -> Vec<u64> {
        self.duties.holding(transfer)
    }

    pub(super) fn divest(&mut self, transfer: &Transfer<'_>) {
        self.duties.divest(transfer);
    }
}
