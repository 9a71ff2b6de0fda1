//! The station as a flowchart, in which customers are passive.

use super::parameters::Parameters;
use super::station::{Books, Station};
use serde::{Deserialize, Serialize};
use tidelock_kit::{Flowchart, Model, Now, Process, Timing, var};

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Hall {
    customers: Process<Customer>,
}

#[derive(Default, Serialize, Deserialize)]
struct Customer {
    needs_rework: bool,
}

impl Station for Hall {
    fn model(p: Parameters) -> Model<Self> {
        let mut chart = Flowchart::<Self, Customer>::new("station");
        chart.warmup(p.warmup).pool("servers", p.servers);
        chart.seize("queue", "servers").to("service");
        chart
            .delay("service", Timing::computed(move |_, now| p.service_time(now)))
            .on_exit(move |hall, now| hall.customers.me_mut().needs_rework = p.needs_rework(now))
            .to("release");
        chart.release("release", "servers").to("check");
        chart.branch("check").when(|hall| hall.customers.me().needs_rework, "queue").to("delay");
        chart.delay("delay", Timing::fixed(p.delay)).to("exit");
        chart.sink("exit");
        chart
            .interrupt_after(Timing::computed(move |_, now| p.time_to_emergency(now)), "emergency");
        chart.sink("emergency");

        let mut model = Model::new(Self::default());
        model.flowchart(var!(customers), chart);
        model
    }

    fn admit(&mut self, now: &Now) {
        self.customers.enter("queue", Customer::default(), now);
    }

    fn books(&self) -> Books {
        let of = |block| *self.customers.statistics(block);
        Books {
            queue: of("queue"),
            service: of("service"),
            delay: of("delay"),
            overall: *self.customers.overall(),
            emergencies: of("emergency").stays.count(),
        }
    }
}
