//! Fewer points that look the same.

use super::Point;

/// More than a figure has pixels across. Thinning leaves at most four points in each.
const COLUMNS: usize = 1024;

/// A series of any length in bounded memory. Thinning keeps the first, last, lowest and highest
/// point of each narrow column, so no peak is lost.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    points: Vec<Point>,
}

impl Trace {
    /// Adds a point. One that is not finite is dropped, and a late one moves up to the last x.
    pub fn push(&mut self, x: f64, y: f64) {
        if !(x.is_finite() && y.is_finite()) {
            return;
        }
        if self.points.len() >= 8 * COLUMNS {
            self.thin();
        }
        self.points.push((self.points.last().map_or(x, |last| last.0.max(x)), y));
    }

    /// Adds a periodic sample. Owners skip those that would repeat the last, so after a gap the
    /// last value is held through it.
    pub fn push_sample(&mut self, time: f64, value: f64, period: f64) {
        if let Some(&(last_time, last)) = self.points.last()
            && time - last_time > 1.5 * period
        {
            self.push(time - period, last);
        }
        self.push(time, value);
    }

    /// What is left of the series, in order.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    fn thin(&mut self) {
        let &[(start, _), .., (end, _)] = &self.points[..] else { return };
        let column = |point: &Point| ((point.0 - start) / (end - start) * COLUMNS as f64) as usize;
        let outline = |points: &[Point]| {
            let by_height = |&a: &usize, &b: &usize| points[a].1.total_cmp(&points[b].1);
            let (low, high) =
                ((0..points.len()).min_by(by_height), (0..points.len()).max_by(by_height));
            let kept =
                move |at| at == 0 || at + 1 == points.len() || [low, high].contains(&Some(at));
            (0..points.len()).filter(|&at| kept(at)).map(|at| points[at]).collect::<Vec<_>>()
        };
        self.points =
            self.points.chunk_by(|a, b| column(a) == column(b)).flat_map(outline).collect();
    }
}

/// Drops the points of a line that are within `tolerance` of what remains (Douglas and Peucker).
pub(super) fn simplify(points: &[Point], tolerance: f64) -> Vec<Point> {
    let mut kept: Vec<Point> = points.first().copied().into_iter().collect();
    let mut spans = if points.len() > 1 { vec![(0, points.len() - 1)] } else { Vec::new() };
    while let Some((from, to)) = spans.pop() {
        let distances =
            (from + 1..to).map(|at| (distance(points[at], points[from], points[to]), at));
        match distances.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, at)) if distance > tolerance => spans.extend([(at, to), (from, at)]),
            _ => kept.push(points[to]),
        }
    }
    kept
}

/// From a point to a segment.
fn distance(point: Point, from: Point, to: Point) -> f64 {
    let (x, y, dx, dy) = (point.0 - from.0, point.1 - from.1, to.0 - from.0, to.1 - from.1);
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (x - along * dx).hypot(y - along * dy)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_trace_is_bounded_and_keeps_its_peak() {
        let mut trace = Trace::default();
        for step in 0..1_000_000 {
            trace.push(f64::from(step), if step == 123_457 { 9.0 } else { f64::from(step % 7) });
        }
        assert!(trace.points().len() <= 8192);
        assert!(trace.points().contains(&(123_457.0, 9.0)));
    }
}
