//! Runs each service of the RTI's core at one size and at ten times that, and compares the costs.
//!
//! In every case the calls and the callbacks grow tenfold. So a ratio far above 10 is a scan that
//! makes a run quadratic. `tests/bench/growth` builds and starts this.

mod cost;
mod federations;
mod members;
mod messages;
mod objects;
mod ownership;
mod regions;
mod watches;

use cost::Cost;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};
use tidelock_bench::Result;

const FACTOR: usize = 10;
const LARGEST_RATIO: f64 = 15.0;
const MOST_ROUNDS: usize = 7;
/// A case starts no further round after this long, so that a quadratic one runs only once.
const PATIENCE: Duration = Duration::from_secs(3);

/// A name, the smaller size, and what to run at a size.
type Case = (&'static str, usize, fn(usize) -> Result);

const CASES: &[Case] = &[
    ("objects", 2000, objects::lives),
    ("objects-with-other-class", 2000, objects::with_calls_on_another_class),
    ("events", 4000, messages::events),
    ("retractions", 2000, messages::retractions),
    ("retractions-before-start", 2000, messages::retractions_before_the_start),
    ("retractions-with-members", 1000, messages::retractions_with_members),
    ("watches", 2000, watches::lives),
    ("watches-with-publishes", 1000, watches::with_publishes),
    ("watches-with-shared-objects", 1000, watches::with_shared_objects),
    ("watches-across-owners", 1000, watches::across_owners),
    ("watch-across-objects", 2000, watches::one_across_objects),
    ("hand-overs-with-updates", 1500, ownership::hand_overs_with_updates),
    ("hand-overs-with-watches", 1500, ownership::hand_overs_with_watches),
    ("hand-overs-with-requests", 1500, ownership::hand_overs_with_requests),
    ("negotiations", 2000, ownership::negotiations),
    ("ownership-with-publishes", 500, ownership::with_publishes),
    ("regions", 1000, regions::lives),
    ("regions-with-hand-overs", 1000, regions::with_hand_overs),
    ("regions-with-interactions", 2000, regions::with_interactions),
    ("joins", 1000, members::plain),
    ("joins-timed", 1000, members::timed),
    ("joins-with-time-queries", 1000, members::with_time_queries),
    ("joins-with-objects-and-watches", 300, members::with_objects_and_watches),
    ("joins-with-hand-overs", 300, members::with_hand_overs),
    ("joins-with-classes", 10, members::with_classes),
    ("points", 400, federations::points),
    ("points-with-members", 400, federations::points_with_members),
    ("federations", 500, federations::lives),
];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match &arguments[..] {
        [flag, name, size] if flag == "--once" => run_here(name, size),
        prefixes => compare(prefixes),
    };
    if let Err(error) = outcome {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run_here(name: &str, size: &str) -> Result {
    let (.., run) = CASES.iter().find(|case| case.0 == name).ok_or_else(|| unknown(name))?;
    let size = size.parse()?;
    println!("{}", Cost::of(|| run(size))?);
    Ok(())
}

/// A process of its own starts with no freed memory to use again.
fn run_apart(name: &str, size: usize) -> Result<Cost> {
    let mut command = Command::new(std::env::current_exe()?);
    let output =
        command.args(["--once", name, &size.to_string()]).stderr(Stdio::inherit()).output()?;
    if !output.status.success() {
        return Err(format!("{name} failed at size {size}").into());
    }
    String::from_utf8(output.stdout)?.parse()
}

/// The least costs at both sizes. The sizes take turns, so that a busy spell slows both.
fn measure(name: &str, size: usize) -> Result<(Cost, Cost)> {
    let (start, mut small, mut large) = (Instant::now(), Cost::INFINITE, Cost::INFINITE);
    for _ in 0..MOST_ROUNDS {
        small = small.least(run_apart(name, size)?);
        large = large.least(run_apart(name, FACTOR * size)?);
        if start.elapsed() > PATIENCE {
            break;
        }
    }
    Ok((small, large))
}

/// Measures the cases whose names start with one of these prefixes, or all if there is none.
fn compare(prefixes: &[String]) -> Result {
    for prefix in prefixes {
        if !CASES.iter().any(|(name, ..)| name.starts_with(prefix)) {
            return Err(unknown(prefix).into());
        }
    }
    println!("| Case | Size | Time (ms) | Ratio | Memory (MiB) | Ratio |");
    println!("|---|---|---|---|---|---|");
    let mut above = Vec::new();
    for &(name, size, _) in CASES {
        if !prefixes.is_empty() && !prefixes.iter().any(|prefix| name.starts_with(prefix)) {
            continue;
        }
        let (small, large) = measure(name, size)?;
        let time = large.milliseconds / small.milliseconds;
        let memory = large.mebibytes / small.mebibytes;
        println!(
            "| `{name}` | {size} | {:.1}; {:.1} | {time:.1} | {:.1}; {:.1} | {memory:.1} |",
            small.milliseconds, large.milliseconds, small.mebibytes, large.mebibytes,
        );
        if time.max(memory) > LARGEST_RATIO {
            above.push(name);
        }
    }
    if !above.is_empty() {
        let names = above.join(", ");
        return Err(format!(
            "{FACTOR} times the size cost over {LARGEST_RATIO} times as much in {names}"
        )
        .into());
    }
    Ok(())
}

fn unknown(name: &str) -> String {
    let names: Vec<_> = CASES.iter().map(|case| case.0).collect();
    format!("there is no case `{name}`; the cases are {}", names.join(", "))
}
