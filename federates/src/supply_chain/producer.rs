//! One producer: three stocks, and the rules by which it makes, ships and buys.

use super::tier::Tier;
use super::{Order, Parameters, Shipment};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;
use tidelock_kit::{Now, Rng, Statechart, above, at_least, at_most, var};

/// Levels of stock, in lots.
const FIRST_MATERIALS: f64 = 1.5;
const FIRST_GOODS: f64 = 1.5;
const REORDER_AT: f64 = 1.0;
const START_AT: f64 = 1.0;
const STOP_AT: f64 = 2.0;
/// The least [`margin`], as a share of the smallest order.
const MARGIN: f64 = 1e-6;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Producer {
    number: usize,
    pub materials: f64,
    in_progress: f64,
    pub goods: f64,
    /// What it has ordered and not yet got.
    expected: f64,
    orders: VecDeque<Order>,
    pub backlog: f64,
}

/// Goods that have reached their buyer.
pub(super) struct Delivery(pub f64);

impl Producer {
    pub fn new(number: usize, lot: f64) -> Self {
        let (materials, goods) = (FIRST_MATERIALS * lot, FIRST_GOODS * lot);
        Self { number, materials, goods, ..Self::default() }
    }

    pub fn stock(&self) -> f64 {
        self.materials + self.in_progress + self.goods
    }

    /// What will be left once the work is finished and every order is filled.
    fn surplus(&self) -> f64 {
        self.in_progress + self.goods - self.backlog
    }
}

fn me(tier: &Tier) -> &Producer {
    tier.producers.me()
}

/// How near a level a stock must come to have reached it.
///
/// Orders and levels are round numbers, so stocks land on levels exactly: work stops at a surplus of
/// 80, and four orders of 10 leave the 40 at which it starts. Without a margin, rounding would say
/// on which side they land. Each producer has its own, or two would often buy at one instant, and
/// rounding would say who is first.
fn margin(tier: &Tier, p: Parameters) -> f64 {
    MARGIN * p.lot.min(p.order_size) * (1.0 + me(tier).number as f64 / p.producers as f64)
}

fn ship(tier: &mut Tier, now: &mut Now) {
    let me = tier.producers.me_mut();
    if let Some(Order { buyer, amount, .. }) = me.orders.pop_front() {
        me.goods -= amount;
        me.backlog -= amount;
        now.send(Shipment { tier: tier.number - 1, buyer, amount });
    }
}

fn buy(tier: &mut Tier, now: &mut Now, p: Parameters) {
    let (buyer, amount) = (me(tier).number, p.lot);
    tier.producers.me_mut().expected += amount;
    if tier.number == p.tiers {
        tier.mined += amount;
        tier.expect(buyer, amount, p.shipping_time);
    } else {
        let seller = now.random(&format!("tier {}", tier.number)).random_range(0..p.producers);
        now.send(Order { tier: tier.number + 1, seller, buyer, amount });
    }
}

pub(super) fn chart(p: Parameters) -> Statechart<Tier> {
    let mut chart = Statechart::<Tier>::new("producer");
    chart.state("trading").flow(
        var!(producers.me_mut().in_progress),
        var!(producers.me_mut().goods),
        move |it| me(it).in_progress / p.production_time,
    );
    chart.state("idle").inside("trading");
    chart.state("producing").inside("trading").flow(
        var!(producers.me_mut().materials),
        var!(producers.me_mut().in_progress),
        move |_| p.capacity,
    );
    chart.transition("idle", "producing").when(move |it| {
        at_most(me(it).surplus(), START_AT * p.lot + margin(it, p))
            & above(me(it).materials, margin(it, p))
    });
    chart.transition("producing", "idle").when(move |it| {
        at_least(me(it).surplus(), STOP_AT * p.lot) | at_most(me(it).materials, 0.0)
    });

    chart.internal("trading").on_matching(|_, _: &Order| true).then_with(|tier, order, _| {
        let me = tier.producers.me_mut();
        me.backlog += order.amount;
        me.orders.push_back(*order);
    });
    chart
        .internal("trading")
        .when(move |it| {
            let covers = |next: &Order| at_least(me(it).goods + margin(it, p), next.amount);
            me(it).orders.front().map_or(false.into(), covers)
        })
        .then(ship);
    chart
        .internal("trading")
        .when(move |it| {
            at_most(me(it).materials + me(it).expected, REORDER_AT * p.lot + margin(it, p))
        })
        .then(move |tier, now| buy(tier, now, p));
    chart.internal("trading").on_matching(|_, _: &Delivery| true).then_with(
        |tier, &Delivery(amount), _| {
            tier.in_transit -= amount;
            let me = tier.producers.me_mut();
            me.expected -= amount;
            me.materials += amount;
        },
    );
    chart
}
