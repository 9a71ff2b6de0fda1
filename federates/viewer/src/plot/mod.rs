//! Plots as small SVG files that follow the reader's light or dark theme.
//!
//! ```
//! use tidelock_viewer::plot::{Figure, Panel, Series};
//!
//! let level = Series::line("Tank 2", [(0.0, 0.0), (60.0, 0.95)]);
//! let panel = Panel::new("Level (m)").series(level).limit(0.9, "high");
//! assert!(Figure::new("Filling", "Time (s)").panel(panel).to_svg().starts_with("<svg"));
//! ```

mod axis;
mod svg;
mod thin;

pub(crate) use axis::round_step;
pub use svg::escape;
pub(crate) use thin::Trace;

/// A position, as x and y.
pub type Point = (f64, f64);

/// Panels above one another, with one x axis.
#[derive(Clone, Debug)]
#[must_use]
pub struct Figure {
    description: String,
    x_label: String,
    categories: Vec<String>,
    panels: Vec<Panel>,
}

impl Figure {
    /// A figure with no panels. The description is for screen readers and is not drawn.
    pub fn new(description: impl Into<String>, x_label: impl Into<String>) -> Self {
        let (description, x_label) = (description.into(), x_label.into());
        Self { description, x_label, categories: Vec::new(), panels: Vec::new() }
    }

    /// Puts names on the x axis, at 0, 1, 2 and so on, in place of numbers.
    pub fn categories(self, names: impl IntoIterator<Item = String>) -> Self {
        Self { categories: names.into_iter().collect(), ..self }
    }

    /// Adds a panel below the others.
    pub fn panel(mut self, panel: Panel) -> Self {
        self.panels.push(panel);
        self
    }
}

/// Series that share a y axis.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Panel {
    title: String,
    y_label: String,
    series: Vec<Series>,
    limits: Vec<(f64, String)>,
    notes: Vec<(Point, String)>,
}

impl Panel {
    /// An empty panel. Its axes grow to hold what is added.
    pub fn new(y_label: impl Into<String>) -> Self {
        Self { y_label: y_label.into(), ..Self::default() }
    }

    /// Puts a heading above it.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds a series in front of the others.
    pub fn series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Adds a dashed level with a short label in the margin.
    pub fn limit(mut self, y: f64, label: impl Into<String>) -> Self {
        self.limits.push((y, label.into()));
        self
    }

    /// Writes a few words just below a point.
    pub fn note(mut self, point: Point, text: impl Into<String>) -> Self {
        self.notes.push((point, text.into()));
        self
    }
}

/// Points drawn in one way. A series with an empty name is left out of the legend.
#[derive(Clone, Debug)]
#[must_use]
pub struct Series {
    name: String,
    mark: Mark,
    colour: Option<usize>,
    points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mark {
    Line,
    Dots,
    Triangles,
    Stems,
    Ticks,
    /// Its points are the two ends of each in turn.
    Intervals,
}

impl Series {
    /// How many colours there are.
    pub const COLOURS: usize = 8;

    /// Points joined by straight lines.
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(name.into(), Mark::Line, points)
    }

    /// A dot at each point.
    pub fn dots(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(name.into(), Mark::Dots, points)
    }

    /// A triangle at each point.
    pub fn triangles(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(name.into(), Mark::Triangles, points)
    }

    /// A narrow bar from 0 to each point.
    pub fn stems(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(name.into(), Mark::Stems, points)
    }

    /// A tick on the x axis for each instant.
    pub fn ticks(name: impl Into<String>, instants: impl IntoIterator<Item = f64>) -> Self {
        Self::new(name.into(), Mark::Ticks, instants.into_iter().map(|x| (x, 0.0)))
    }

    /// An error bar at each x, between two levels. It has no legend, and by default the text's
    /// colour.
    pub fn intervals(bars: impl IntoIterator<Item = (f64, [f64; 2])>) -> Self {
        let is_finite = |(_, ends): &(f64, [f64; 2])| ends.iter().all(|end| end.is_finite());
        let ends = bars.into_iter().filter(is_finite).flat_map(|(x, ends)| ends.map(|y| (x, y)));
        Self::new(String::new(), Mark::Intervals, ends)
    }

    /// Picks a colour: blue, red, green, orange, purple, light blue, brown or grey, from 0. The
    /// default is the series' place in its panel.
    pub fn colour(self, colour: usize) -> Self {
        Self { colour: Some(colour), ..self }
    }

    fn new(name: String, mark: Mark, points: impl IntoIterator<Item = Point>) -> Self {
        let points = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        Self { name, mark, colour: None, points }
    }
}
