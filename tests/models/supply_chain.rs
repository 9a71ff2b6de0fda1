use super::{assert_repeatable_and_plotted, number, results};
use crate::cli::harness::{Scratch, assert_close, numbers};
use crate::support::run;
use serde_json::json;

#[test]
fn goods_are_conserved_across_federates() {
    let results = results("supply-chain", "producers=2 order_rate=1.2 end=45");
    let total = |name| numbers(&results[name]).iter().sum::<f64>();
    // Six producers start with three lots of 40 each.
    let came_in = 720.0 + number(&results, "mined");
    let accounted = total("stocks") + total("in_transit") + number(&results, "sold");
    assert!((came_in - accounted).abs() < 1e-7, "{results}");
    assert!(number(&results, "imbalance").abs() < 1e-7, "{results}");
    assert!(number(&results, "mined") > 0.0 && total("in_transit") > 0.0, "{results}");
    let owed = numbers(&results["backlogs"])[0];
    assert_eq!(number(&results, "ordered"), number(&results, "sold") + owed);
}

#[test]
fn a_swamped_producer_sells_what_it_can_make() {
    let results =
        results("supply-chain", "tiers=1 producers=1 order_rate=9 order_size=20 end=19.5");
    // An order within the first half day (all but 1% of seeds) starts work at 8 a day, and it never
    // stops. By the end 152 to 156 have begun, of which 16 are in progress: with the first 60, there
    // are 196 to 200 to sell, in twenties.
    assert_eq!(number(&results, "sold"), 180.0);
    // It reorders when 20, 60, 100 and 140 of its materials are used.
    assert_eq!(number(&results, "mined"), 160.0);
}

#[test]
fn without_orders_nothing_moves() {
    let results = results("supply-chain", "order_rate=0");
    assert_close(&results["stocks"], &json!([360, 360, 360]), 0.0);
    assert_eq!(number(&results, "mined"), 0.0);
}

#[test]
fn it_repeats_and_is_plotted() {
    let series = ["tier 1 Goods", "tier 2 Backlog"];
    assert_repeatable_and_plotted("supply-chain", "tiers=2 producers=1 end=10", &series);
}

#[test]
fn impossible_parameters_are_explained() {
    run(async {
        let scratch = Scratch::new();
        scratch.run("run supply-chain --set tiers=0").await.fails_with(&["tiers", "1"]);
        let endless = "run supply-chain --set order_rate=1000 --set end=10000";
        scratch.run(endless).await.fails_with(&["orders", "lower `end`"]);
    });
}

/// Stocks land exactly on the levels that start work and place orders.
#[test]
fn the_last_digit_of_a_parameter_decides_nothing() {
    let [plain, nudged] = [8.0, 8.0_f64.next_up()].map(|capacity| {
        results("supply-chain", &format!("capacity={capacity:?} end=60 viewer=false"))
    });
    for name in ["sold", "mined", "in_transit", "backlogs"] {
        assert_eq!(plain[name], nudged[name], "{name}");
    }
    assert_close(&plain["stocks"], &nudged["stocks"], 1e-7);
}
