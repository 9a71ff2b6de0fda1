//! Maps values to pixels, and picks round ticks.

/// Values are clamped to this, so that no difference overflows.
const LARGEST: f64 = 1e300;
const MOST_TICKS: usize = 20;

#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    low: f64,
    high: f64,
    step: f64,
    pixels: (f64, f64),
}

impl Axis {
    /// Holds all the values, with a share of their span to spare at each end that is not 0.
    pub fn new(
        values: impl Iterator<Item = f64>,
        spare: f64,
        ticks: f64,
        pixels: (f64, f64),
    ) -> Self {
        let ends = values.map(|it| it.clamp(-LARGEST, LARGEST)).map(|it| (it, it));
        let (low, high) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
        let size = low.abs().max(high.abs());
        let (low, high) = if size < 1.0 / LARGEST {
            (0.0, 1.0)
        } else if high - low < size * 1e-9 {
            (low - size / 10.0, high + size / 10.0)
        } else {
            let spare = |end: f64| if end == 0.0 { 0.0 } else { (high - low) * spare };
            (low - spare(low), high + spare(high))
        };
        Self { low, high, step: round_step((high - low) / ticks * 2.0), pixels }
    }

    pub fn pixel(&self, value: f64) -> f64 {
        let share = (value.clamp(self.low, self.high) - self.low) / (self.high - self.low);
        self.pixels.0 + share * (self.pixels.1 - self.pixels.0)
    }

    /// Each tick's pixel and label.
    pub fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let first = (self.low / self.step - 1e-9).ceil();
        let values = (0..MOST_TICKS).map(move |index| (first + index as f64) * self.step + 0.0);
        values
            .take_while(|&value| value <= self.high + self.step * 1e-9)
            .map(|value| (self.pixel(value), self.label(value)))
    }

    fn label(&self, value: f64) -> String {
        let last_digit = self.step.log10().floor();
        let size = self.low.abs().max(self.high.abs());
        if (1e-3..1e6).contains(&size) {
            format!("{value:.*}", (-last_digit).max(0.0) as usize)
        } else if value == 0.0 {
            "0".to_owned()
        } else {
            format!("{value:.*e}", (value.abs().log10().floor() - last_digit).max(0.0) as usize)
        }
    }
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `step`.
pub(crate) fn round_step(step: f64) -> f64 {
    let power = 10_f64.powf(step.log10().floor());
    [5.0, 2.0].into_iter().map(|it| it * power).find(|&it| it <= step).unwrap_or(power)
}
