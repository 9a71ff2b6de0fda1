//! Flowcharts, against timetables worked out by hand and against queueing theory.

mod blocks;
mod mistakes;
mod outside;
mod theory;

use tidelock_kit::{Flowchart, Model, Process, var};

/// Each job is a number, which tests also use as its priority or its length.
#[derive(Debug, Default)]
struct Shop {
    jobs: Process<i32>,
    level: f64,
    /// When, at which sink and which job.
    left: Vec<(f64, &'static str, i32)>,
}

type Chart = Flowchart<Shop, i32>;

/// A chart with the sinks `out` and `lost`.
fn chart() -> Chart {
    let mut chart = Chart::new("shop");
    for sink in ["out", "lost"] {
        chart.sink(sink).then(move |shop, job, now| shop.left.push((now.time(), sink, job)));
    }
    chart
}

/// Adds one machine, which takes 10 for a job. Its queue is for the test to declare.
fn machine() -> Chart {
    let mut chart = chart();
    chart.pool("machine", 1);
    chart.delay("work", tidelock_kit::Timing::fixed(10.0)).to("free");
    chart.release("free", "machine").to("out");
    chart
}

/// Enters each job at the block `in`, at its time.
fn shop(chart: Chart, jobs: &[(f64, i32)]) -> Model<Shop> {
    let mut model = Model::new(Shop::default());
    model.flowchart(var!(jobs), chart);
    for &(time, job) in jobs {
        model.at(time, move |shop, now| _ = shop.jobs.enter("in", job, now));
    }
    model
}

fn departures(chart: Chart, jobs: &[(f64, i32)]) -> Vec<(f64, &'static str, i32)> {
    shop(chart, jobs).run(1000.0).unwrap().left
}
