//! The processor time and the memory that some work takes. Memory is read from Linux's `/proc`.

use rustix::time::{ClockId, clock_gettime};
use std::str::FromStr;
use std::time::Duration;
use std::{fmt, fs};
use tidelock_bench::Result;

#[derive(Clone, Copy)]
pub struct Cost {
    /// Processor time, which other processes disturb less than the wall clock's.
    pub milliseconds: f64,
    /// Peak resident memory, above what the process had before.
    pub mebibytes: f64,
}

impl Cost {
    pub const INFINITE: Self = Self { milliseconds: f64::INFINITY, mebibytes: f64::INFINITY };

    pub fn of(work: impl FnOnce() -> Result) -> Result<Self> {
        let (memory_before, time_before) = (mebibytes("RssAnon")?, processor_time()?);
        work()?;
        let milliseconds = (processor_time()? - time_before).as_secs_f64() * 1e3;
        // The program's own code is the same at both sizes, and would flatter the ratio.
        let peak = mebibytes("VmHWM")? - mebibytes("RssFile")? - mebibytes("RssShmem")?;
        Ok(Self { milliseconds, mebibytes: peak - memory_before })
    }

    pub fn least(self, other: Self) -> Self {
        Self {
            milliseconds: self.milliseconds.min(other.milliseconds),
            mebibytes: self.mebibytes.min(other.mebibytes),
        }
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", self.milliseconds, self.mebibytes)
    }
}

impl FromStr for Cost {
    type Err = Box<dyn std::error::Error>;

    fn from_str(text: &str) -> Result<Self> {
        let (time, memory) = text.trim().split_once(' ').ok_or("a cost is two numbers")?;
        Ok(Self { milliseconds: time.parse()?, mebibytes: memory.parse()? })
    }
}

fn processor_time() -> Result<Duration> {
    Ok(clock_gettime(ClockId::ProcessCPUTime).try_into()?)
}

fn mebibytes(field: &str) -> Result<f64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix(field)?.strip_suffix("kB"));
    let kibibytes = line.ok_or_else(|| format!("/proc/self/status has no {field}"))?;
    Ok(kibibytes.trim_start_matches(':').trim().parse::<f64>()? / 1024.0)
}
