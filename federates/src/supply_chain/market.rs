//! The market, which orders at random and at the end draws up the chain's balance.

use super::producer::Producer;
use super::{Account, Order, Parameters, Shipment};
use crate::Context;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use tidelock_federate::Builder;
use tidelock_kit::{Error, Member, Model, Rng, Statechart};

/// Each order restarts a solver, and each may have to be remembered.
const MOST_ORDERS: f64 = 1e6;

#[derive(Default, Serialize, Deserialize)]
struct Market {
    ordered: f64,
    sold: f64,
    accounts: BTreeMap<usize, Account>,
}

fn model(p: Parameters) -> Model<Market> {
    let mut demand = Statechart::<Market>::new("demand");
    demand.state("open");
    demand.internal("open").at_rate(p.order_rate).then(move |market, now| {
        let seller = now.random("market").random_range(0..p.producers);
        market.ordered += p.order_size;
        now.send(Order { tier: 1, seller, buyer: 0, amount: p.order_size });
    });
    let mut model = Model::new(Market::default());
    model.statechart(demand).publish::<Order>();
    model.subscribe::<Shipment>().on(|market, shipment: &Shipment, _| {
        if shipment.tier == 0 {
            market.sold += shipment.amount;
        }
    });
    model.subscribe::<Account>().on(|market, account: &Account, _| {
        market.accounts.insert(account.tier, *account);
    });
    model
}

pub(super) async fn run(builder: Builder, _: Context) -> Result<(), Error> {
    let mut member = Member::join(builder).await?;
    let p: Parameters = member.parameters()?;
    let made = (p.order_rate * p.order_size).min(p.capacity * p.producers as f64);
    let orders = (p.order_rate + made / p.lot) * p.end;
    if orders > MOST_ORDERS {
        return Err(Error::invalid(format!(
            "the run would have about {orders:.0} orders, but can have {MOST_ORDERS}; lower `end` \
             or `order_rate`, or raise `lot`"
        )));
    }
    let Market { ordered, sold, accounts } = member.run(model(p), p.end).await?;
    let each = |of: fn(&Account) -> f64| accounts.values().map(of).collect::<Vec<_>>();
    let (stocks, in_transit) = (each(|it| it.stock), each(|it| it.in_transit));
    let initial = Producer::new(0, p.lot).stock() * (p.tiers * p.producers) as f64;
    let mined: f64 = each(|it| it.mined).iter().sum();
    let held: f64 = stocks.iter().chain(&in_transit).sum();
    member.report("ordered", &ordered)?;
    member.report("sold", &sold)?;
    member.report("initial", &initial)?;
    member.report("mined", &mined)?;
    member.report("stocks", &stocks)?;
    member.report("in_transit", &in_transit)?;
    member.report("backlogs", &each(|it| it.backlog))?;
    member.report("imbalance", &(initial + mined - held - sold))?;
    member.resign().await
}
