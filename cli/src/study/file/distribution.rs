//! The distributions from which a parameter can be drawn.

use super::number;
use crate::definition::Node;
use crate::error::Result;
use statrs::distribution::{ContinuousCDF, LogNormal, Normal, Triangular};
use tidelock_proto::support::suggestion;

/// Each kind, with the keys that it needs.
const KINDS: [(&str, &[&str]); 5] = [
    ("uniform", &["from", "to"]),
    ("log-uniform", &["from", "to"]),
    ("triangular", &["from", "to", "mode"]),
    ("normal", &["mean", "deviation"]),
    ("log-normal", &["mean", "deviation"]),
];
/// Shares stay this far from 0 and 1, where a normal distribution has no value.
const TAIL: f64 = 1e-12;

/// A shape, cut off at `from` and `to`, which may be infinite.
#[derive(Debug)]
pub struct Distribution {
    shape: Shape,
    from: f64,
    to: f64,
}

#[derive(Debug)]
enum Shape {
    Uniform,
    LogUniform,
    Triangular(Triangular),
    Normal(Normal),
    LogNormal(LogNormal),
}

impl Distribution {
    /// `moments` are the keys `mean`, `deviation` and `mode`.
    pub(super) fn read(
        table: Node<'_>,
        kind: Option<Node<'_>>,
        (from, to): (f64, f64),
        moments: [Option<Node<'_>>; 3],
    ) -> Result<Self> {
        let name = kind.map_or(Ok("uniform".to_owned()), |kind| kind.text())?;
        let Some((_, needed)) = KINDS.iter().find(|kind| kind.0 == name) else {
            let cure = suggestion(&name, KINDS.map(|kind| kind.0));
            return Err(kind
                .unwrap_or(table)
                .error(format!("there is no distribution `{name}`; {cure}")));
        };
        if let Some(stray) = moments.iter().flatten().find(|it| !needed.contains(&it.key)) {
            let why =
                format!("a {name} range takes no `{}`; name a `distribution` that does", stray.key);
            return Err(stray.key_error(why));
        }
        let entries = table.entries()?;
        if let Some(key) = needed.iter().find(|key| entries.iter().all(|it| it.key != **key)) {
            return Err(table.error(format!("a {name} range needs `{key}`")));
        }
        let [mean, deviation, mode] =
            moments.map(|it| it.map_or(Ok(0.0), |it| number(it, "a finite number", |_| true)));
        let shape = Shape::new(&name, (from, to), [mean?, deviation?, mode?]);
        let this = Self { shape: shape.map_err(|why| table.error(why))?, from, to };
        if this.quantile(0.25) < this.quantile(0.75) {
            Ok(this)
        } else {
            Err(table.error("this leaves no room to vary; check its ends and its width"))
        }
    }

    pub fn is_bounded(&self) -> bool {
        self.from.is_finite() && self.to.is_finite()
    }

    /// The value that has this share of the probability below it.
    pub fn quantile(&self, share: f64) -> f64 {
        let Self { from, to, .. } = *self;
        let (value, scale) = match &self.shape {
            _ if share <= 0.0 && from.is_finite() => return from,
            _ if share >= 1.0 && to.is_finite() => return to,
            Shape::Uniform => (from + share * (to - from), Some(to - from)),
            Shape::LogUniform => (from * (to / from).powf(share), None),
            Shape::Triangular(shape) => (self.cut_off(shape, share), Some(to - from)),
            Shape::Normal(shape) => (self.cut_off(shape, share), None),
            Shape::LogNormal(shape) => (self.cut_off(shape, share), None),
        };
        tidy(value, scale.unwrap_or(value.abs())).clamp(from, to)
    }

    /// The same for whole numbers. A uniform range gives its ends as often as the rest.
    pub fn whole_quantile(&self, share: f64) -> i64 {
        match self.whole_count() {
            Some(count) => (self.from + (share * count).floor()).min(self.to) as i64,
            None => self.quantile(share).round() as i64,
        }
    }

    /// How many whole numbers it gives, if all are equally likely.
    pub fn whole_count(&self) -> Option<f64> {
        matches!(self.shape, Shape::Uniform).then_some(self.to - self.from + 1.0)
    }

    fn cut_off(&self, shape: &impl ContinuousCDF<f64, f64>, share: f64) -> f64 {
        let (low, high) = (shape.cdf(self.from), shape.cdf(self.to));
        let share = low + share * (high - low);
        if share.is_nan() { share } else { shape.inverse_cdf(share.clamp(TAIL, 1.0 - TAIL)) }
    }
}

impl Shape {
    fn new(
        name: &str,
        (from, to): (f64, f64),
        [mean, deviation, mode]: [f64; 3],
    ) -> Result<Self, &'static str> {
        match name {
            "uniform" => Ok(Self::Uniform),
            "log-uniform" if from > 0.0 => Ok(Self::LogUniform),
            "log-uniform" => Err("`from` must be above 0"),
            "triangular" => Triangular::new(from, to, mode)
                .map(Self::Triangular)
                .map_err(|_| "`mode` must be between `from` and `to`"),
            _ if deviation <= 0.0 => Err("`deviation` must be above 0"),
            "normal" => {
                Normal::new(mean, deviation).map(Self::Normal).map_err(|_| "it is too wide")
            }
            _ if mean <= 0.0 => Err("`mean` must be above 0"),
            _ => {
                let variance = (deviation / mean).powi(2).ln_1p();
                LogNormal::new(mean.ln() - variance / 2.0, variance.sqrt())
                    .map(Self::LogNormal)
                    .map_err(|_| "`deviation` is out of all proportion to `mean`")
            }
        }
    }
}

/// Rounds to twelve digits of `scale`. So 0.1 + 0.2 is 0.3, and the last bits, in which machines'
/// maths libraries differ, are dropped.
pub fn tidy(value: f64, scale: f64) -> f64 {
    let decimals = (11.0 - scale.log10().floor()).clamp(0.0, 340.0) as usize;
    format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0
}
