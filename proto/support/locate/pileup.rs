//! Telling firings that close in on one instant from firings that are merely fast.

/// A bounce is lost if it rises by less than the ball sank in the last float of its fall. That is
/// so once the last gap, times the square of its ratio to the one before, is under 4 floats.
const LAST_RESOLVED_FLOATS: f64 = 64.0;
/// How far rounding can move a gap.
const JITTER_FLOATS: f64 = 8.0;
/// How far a gap may be from what the two before it foretell, as a factor.
const REGULARITY: f64 = 1.5;
/// A series counts once its gaps have shrunk by this factor, and random gaps would shrink as they
/// did with no more than this chance.
const CONVINCING: (f64, f64) = (4.0, 2e-7);
/// So many gaps in a row that are mere jitter show that time only creeps.
const MOST_CREEPING: u32 = 100;
/// So do as many that no longer shrink, after a series has come down to this share of its first.
const DEPTH: f64 = 1e-5;
/// A spell that is less than this share of its gap lasts only until rounding lets it end.
const BRIEF_SPELL: f64 = 1e-7;

/// Follows the firings of one guard or condition.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pileup {
    last_firing: Option<f64>,
    series: Option<Series>,
    creeping: u32,
    /// The gap under which a series that has come so far counts as stuck.
    depth: f64,
    /// How long the condition held after the last firing, once that is known.
    spell: Option<f64>,
    /// Whether its spells show how long its variables take to move by a float. Above a floor that
    /// is not at 0, that is much longer than a float of time.
    spells_are_rounding: bool,
}

/// Gaps that shrink by about the same ratio.
#[derive(Clone, Copy, Debug)]
struct Series {
    first: f64,
    last: f64,
    ratio: Option<f64>,
    /// About the chance that random gaps would come as near to a series.
    chance: f64,
}

impl Pileup {
    /// Counts a firing. True if the firings pile up, so that the run must end.
    pub fn fires(&mut self, time: f64) -> bool {
        let Some(last_firing) = self.last_firing.replace(time) else { return false };
        let (spell, mut float) = (self.spell.take().unwrap_or(0.0), time.next_up() - time);
        let gap = (time - last_firing).max(float);
        let last_gap = self.series.map_or(f64::INFINITY, |series| series.last);
        if gap <= JITTER_FLOATS * float || (last_gap..self.depth).contains(&gap) {
            self.creeping += 1;
        } else if gap >= self.depth {
            (self.creeping, self.depth) = (0, 0.0);
        }
        self.spells_are_rounding &= gap < 2.0 * last_gap;
        self.spells_are_rounding |= 0.0 < spell && spell < BRIEF_SPELL * gap;
        if self.spells_are_rounding {
            float = float.max(spell);
        }
        let series = self.series.map_or(Series::new(gap), |series| series.then(gap, float));
        self.series = Some(series);
        if series.is_convincing() && gap < DEPTH * series.first {
            self.depth = DEPTH * series.first;
        }
        self.creeping >= MOST_CREEPING || series.is_at_its_end(float)
    }

    /// Notes that the condition has stopped holding. Only the first time after a firing counts.
    pub fn ends(&mut self, time: f64) {
        self.spell = self.spell.or(self.last_firing.map(|firing| time - firing));
    }

    /// The longest first step for a solver that starts afresh at the last firing. A method of low
    /// order would else stride over a bounce that is lower than its tolerance.
    pub fn longest_first_step(&self) -> f64 {
        match self.series {
            Some(Series { last, ratio: Some(ratio), .. }) if ratio < 1.0 => last * ratio / 16.0,
            _ => f64::INFINITY,
        }
    }
}

impl Series {
    fn new(gap: f64) -> Self {
        Self { first: gap, last: gap, ratio: None, chance: 1.0 }
    }

    fn then(self, gap: f64, float: f64) -> Self {
        let jitter = JITTER_FLOATS * float;
        if gap > self.last + jitter {
            return Self::new(gap);
        }
        let foretold = self.ratio.map(|ratio| ratio * self.last).filter(|&foretold| {
            let is_regular =
                gap <= foretold * REGULARITY + jitter && foretold <= gap * REGULARITY + jitter;
            // Bounces below a solver's tolerance go on shrinking, but not regularly.
            is_regular || self.is_convincing()
        });
        let Self { first, chance, .. } =
            if foretold.is_some() { self } else { Self::new(self.last) };
        // A series tends to start with a gap that is several times the usual.
        let usual = first / 8.0;
        let surprise = foretold.map_or(gap / first, |near| ((gap - near).abs() + jitter) / usual);
        let ratio = Some((gap / self.last).min(1.0));
        Self { first, last: gap, ratio, chance: chance * surprise.min(1.0) }
    }

    fn is_convincing(self) -> bool {
        // One short gap after a long one is no series, however short it is.
        let has_three_gaps = self.ratio.is_some_and(|ratio| self.last / self.first < ratio);
        has_three_gaps && self.last * CONVINCING.0 <= self.first && self.chance <= CONVINCING.1
    }

    fn is_at_its_end(self, float: f64) -> bool {
        let ratio = self.ratio.unwrap_or(1.0);
        self.is_convincing() && ratio * ratio * self.last < LAST_RESOLVED_FLOATS * float
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, PartialEq)]
    enum End {
        PilesUp,
        FallsThrough,
        Rests,
    }

    /// A ball in closed form, under unit gravity, that first falls for `fall`. Each impact is at
    /// the first float at which it is below the floor, and it bounces from there.
    fn bounce(start: f64, fall: f64, restitution: f64, resting_speed: f64) -> End {
        let (mut time, mut height, mut speed) = (start, fall * fall / 2.0, 0.0_f64);
        let mut pileup = Pileup::default();
        while speed * speed + 2.0 * height > 0.0 {
            let landing = (speed * speed + 2.0 * height).sqrt();
            let mut impact = time + (speed + landing);
            if impact - time <= speed + landing {
                impact = impact.next_up();
            }
            let late = (impact - time) - (speed + landing);
            (time, height) = (impact, -late * (landing + late / 2.0));
            speed = restitution * (landing + late);
            if pileup.fires(time) {
                return End::PilesUp;
            }
            if speed < resting_speed {
                return End::Rests;
            }
        }
        End::FallsThrough
    }

    fn piles_up(start: f64, gaps: impl Iterator<Item = f64>) -> bool {
        let (mut pileup, mut elapsed) = (Pileup::default(), 0.0);
        gaps.take(100_000).any(|gap| {
            elapsed += gap;
            pileup.fires(start + elapsed)
        })
    }

    #[test]
    fn a_ball_piles_up_before_it_falls_through_the_floor() {
        for restitution in [0.01, 0.03, 0.1, 0.3, 0.5, 0.8, 0.9, 0.99, 0.999] {
            for fall in [1e-12, 1e-6, 0.45, 1e3, 1e9] {
                for start in [0.0, 1.0, 1e3, 1e6].map(|falls| falls * fall) {
                    let end = bounce(start, fall, restitution, 0.0);
                    assert_eq!(end, End::PilesUp, "{restitution}, {fall} from {start}");
                }
            }
        }
        for restitution in [0.1, 0.5, 0.9, 0.999] {
            assert_eq!(bounce(1e9, 0.45, restitution, 0.0), End::PilesUp, "{restitution}");
        }
    }

    #[test]
    fn a_ball_may_come_to_rest() {
        for restitution in [0.01, 0.1, 0.5, 0.9, 0.999] {
            assert_eq!(bounce(0.0, 0.45, restitution, 1e-10), End::Rests, "{restitution}");
        }
    }

    #[test]
    fn steady_chirping_and_random_firings_do_not_pile_up() {
        for (start, gap) in [(0.0, 5e-11), (0.0, 1e-3), (30.0 * 86_400.0, 1e-3), (1e9, 1e-3)] {
            assert!(!piles_up(start, std::iter::repeat(gap)), "steady from {start}");
            let chirp = (0..).map(|count| 10.0 * gap / (1.0 + f64::from(count)).sqrt());
            assert!(!piles_up(start, chirp), "a chirp from {start}");
            let mut state = 1_u64;
            let random = std::iter::repeat_with(|| {
                state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                -gap * libm::log((state >> 11) as f64 / (1_u64 << 53) as f64)
            });
            assert!(!piles_up(start, random), "random from {start}");
        }
    }

    #[test]
    fn firings_a_float_apart_pile_up() {
        assert!(piles_up(1.0, std::iter::repeat(f64::EPSILON)));
        assert!(piles_up(0.0, std::iter::repeat(0.0)));
    }
}
