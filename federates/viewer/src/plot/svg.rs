//! Lays a figure out and writes it as SVG.

use super::axis::Axis;
use super::thin::simplify;
use super::{Figure, Mark, Panel, Point, Series};

const WIDTH: f64 = 760.0;
const LEFT: f64 = 72.0;
const RIGHT: f64 = WIDTH - 56.0;
const PANEL_HEIGHT: f64 = 180.0;
const ROW: f64 = 18.0;
/// A generous mean, since the reader's font is unknown.
const LETTER_WIDTH: f64 = 6.4;
const LONGEST_NAME: usize = 48;

/// After Okabe and Ito, so that readers with colour blindness can tell them apart.
const LIGHT: [&str; Series::COLOURS] =
    ["0072b2", "d5400e", "009e73", "e69f00", "b0569a", "56b4e9", "8c613c", "8b949e"];
const DARK: [&str; Series::COLOURS] =
    ["58a6ff", "ff7b5c", "3fc79c", "e6b13c", "dd8fc4", "a5dcff", "c49a6c", "8b949e"];

/// The figure paints its own background, so it is legible on a page of the other theme too.
const STYLE: &str = "\
.plot{font:12px Helvetica,Arial,sans-serif;color:#1f2328}.plot text{fill:currentColor}\
.plot .paper{fill:#fff}.plot path{fill:none;stroke:currentColor}.plot .grid{opacity:.1}\
.plot .limit{stroke-dasharray:5 4;opacity:.65}.plot .solid{fill:currentColor;stroke:none}\
.plot .line{stroke-width:1.6;stroke-linejoin:round}.plot .dots{stroke-width:6;stroke-linecap:round}\
.plot .stems{stroke-width:9}";

impl Figure {
    /// The figure as an `<svg>` element, which is also a whole file.
    pub fn to_svg(&self) -> String {
        let series = || self.panels.iter().flat_map(|panel| &panel.series);
        let values = series().flat_map(|series| &series.points).map(|point| point.0);
        let has = |mark| series().any(|series| series.mark == mark);
        let spare = if has(Mark::Line) && !has(Mark::Intervals) { 0.0 } else { 0.03 };
        let (x, x_ticks) = if self.categories.is_empty() {
            let x = Axis::new(values, spare, 9.0, (LEFT, RIGHT));
            (x, x.ticks().collect())
        } else {
            category_axis(&self.categories)
        };
        let mut canvas = Canvas { svg: String::new(), x, x_ticks, bottom: 0.0 };
        self.panels.iter().for_each(|panel| canvas.panel(panel));
        canvas.text(((LEFT + RIGHT) / 2.0, canvas.bottom + 14.0), "middle", "", &self.x_label);

        let (height, body) = (canvas.bottom + 26.0, canvas.svg);
        let (light, dark, description) = (palette(LIGHT), palette(DARK), escape(&self.description));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"plot\" role=\"img\" \
             width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\">\n\
             <title>{description}</title>\n<style>{STYLE}{light}@media(prefers-color-scheme:dark)\
             {{.plot{{color:#e6edf3}}.plot .paper{{fill:#0d1117}}{dark}}}</style>\n\
             <rect class=\"paper\" width=\"{WIDTH}\" height=\"{height}\" rx=\"6\"/>\n{body}</svg>\n"
        )
    }
}

/// An axis with an equal share for each name, and its ticks.
fn category_axis(names: &[String]) -> (Axis, Vec<(f64, String)>) {
    let count = names.len() as f64;
    let axis = Axis::new([-0.5, count - 0.5].into_iter(), 0.0, count, (LEFT, RIGHT));
    let letters = ((RIGHT - LEFT) / count / LETTER_WIDTH) as usize;
    let tick = |(place, name): (usize, &String)| (axis.pixel(place as f64), cut(name, letters));
    (axis, names.iter().enumerate().map(tick).collect())
}

struct Canvas {
    svg: String,
    x: Axis,
    x_ticks: Vec<(f64, String)>,
    /// Of what has been drawn so far.
    bottom: f64,
}

impl Canvas {
    fn panel(&mut self, panel: &Panel) {
        self.heading(panel);
        let (top, base) = (self.bottom + 9.0, self.bottom + 9.0 + PANEL_HEIGHT);
        let series = panel.series.iter().filter(|series| series.mark != Mark::Ticks);
        let values = series.flat_map(|series| {
            let foot = (series.mark == Mark::Stems).then_some(0.0);
            series.points.iter().map(|point| point.1).chain(foot)
        });
        let limits = panel.limits.iter().map(|limit| limit.0);
        let y = Axis::new(values.chain(limits), 0.06, 5.0, (base, top));
        self.axes(&y, top, base);
        let turn = " transform=\"rotate(-90)\"";
        self.text((-(top + base) / 2.0, 20.0), "middle", turn, &shorten(&panel.y_label));
        for (level, label) in &panel.limits {
            self.path("limit", &format!("M{LEFT} {:.1}H{RIGHT}", y.pixel(*level)));
            self.text((RIGHT + 7.0, y.pixel(*level) + 4.0), "start", "", label);
        }
        for (place, series) in panel.series.iter().enumerate() {
            let points = series.points.iter().map(|it| (self.x.pixel(it.0), y.pixel(it.1)));
            let foot = if series.mark == Mark::Ticks { base } else { y.pixel(0.0) };
            self.marks(series, place, &points.collect::<Vec<_>>(), foot);
        }
        for ((x, level), note) in &panel.notes {
            self.text((self.x.pixel(*x), y.pixel(*level) + ROW), "middle", "", note);
        }
        self.bottom = base + 24.0;
    }

    /// The title at the left and the legend at the right, on more rows if they need them.
    fn heading(&mut self, panel: &Panel) {
        self.bottom += ROW + 6.0;
        self.text(
            (LEFT, self.bottom),
            "start",
            " font-weight=\"bold\" font-size=\"13\"",
            &panel.title,
        );
        let named = panel.series.iter().enumerate().filter(|(_, series)| !series.name.is_empty());
        let width =
            |series: &Series| 34.0 + LETTER_WIDTH * shorten(&series.name).chars().count() as f64;
        let mut x = RIGHT + 12.0 - named.clone().map(|(_, series)| width(series)).sum::<f64>();
        if x < LEFT + 1.15 * LETTER_WIDTH * panel.title.chars().count() as f64 {
            x = LEFT;
            self.bottom += if panel.title.is_empty() { 0.0 } else { ROW };
        }
        for (place, series) in named {
            if x + width(series) > WIDTH {
                (x, self.bottom) = (LEFT, self.bottom + ROW);
            }
            let middle = self.bottom - 4.0;
            let key: &[Point] = match series.mark {
                Mark::Line => &[(x, middle), (x + 16.0, middle)],
                Mark::Stems => &[(x + 11.0, middle - 5.0)],
                _ => &[(x + 11.0, middle)],
            };
            self.marks(series, place, key, middle + 4.0);
            self.text((x + 21.0, self.bottom), "start", "", &shorten(&series.name));
            x += width(series);
        }
    }

    fn axes(&mut self, y: &Axis, top: f64, base: f64) {
        let (mut grid, mut frame) = (String::new(), format!("M{LEFT} {top}V{base}H{RIGHT}"));
        for (at, label) in y.ticks() {
            grid += &format!("M{LEFT} {at:.1}H{RIGHT}");
            frame += &format!("M{LEFT} {at:.1}h-4");
            self.text((LEFT - 8.0, at + 4.0), "end", "", &label);
        }
        for (at, label) in self.x_ticks.clone() {
            frame += &format!("M{at:.1} {base}v4");
            self.text((at, base + 17.0), "middle", "", &label);
        }
        self.path("grid", &grid);
        self.path("frame", &frame);
    }

    /// Draws points that are already in pixels. Stems and ticks stand on `foot`.
    fn marks(&mut self, series: &Series, place: usize, points: &[Point], foot: f64) {
        let each = |draw: &dyn Fn(f64, f64) -> String| {
            let mut marks: Vec<_> = points.iter().map(|&(x, y)| draw(x, y)).collect();
            marks.dedup();
            marks.concat()
        };
        let (class, data) = match series.mark {
            Mark::Line if points.len() > 1 => {
                let corners =
                    simplify(points, 0.15).into_iter().map(|(x, y)| format!("{x:.1} {y:.1}"));
                ("line", format!("M{}", corners.collect::<Vec<_>>().join(" ")))
            }
            Mark::Line | Mark::Dots => ("dots", each(&|x, y| format!("M{x:.1} {y:.1}h.01"))),
            Mark::Triangles => ("solid", each(&|x, y| format!("M{x:.1} {y:.1}m0-5.5 5 8.5h-10z"))),
            Mark::Stems => ("stems", each(&|x, y| format!("M{x:.1} {foot:.1}V{y:.1}"))),
            Mark::Ticks => ("line", each(&|x, _| format!("M{x:.0} {foot}v-8"))),
            Mark::Intervals => {
                let bar = |ends: &[Point]| {
                    format!("M{:.1} {:.1}m-4 0h8h-4V{:.1}m-4 0h8", ends[0].0, ends[0].1, ends[1].1)
                };
                ("line", points.chunks_exact(2).map(bar).collect())
            }
        };
        match series.colour.or((series.mark != Mark::Intervals).then_some(place)) {
            Some(colour) => self.path(&format!("{class} c{}", colour % Series::COLOURS), &data),
            None => self.path(class, &data),
        }
    }

    fn path(&mut self, class: &str, data: &str) {
        if !data.is_empty() {
            self.svg += &format!("<path class=\"{class}\" d=\"{data}\"/>\n");
        }
    }

    fn text(&mut self, (x, y): Point, anchor: &str, attributes: &str, text: &str) {
        if !text.is_empty() {
            let place = format!("x=\"{x:.0}\" y=\"{y:.0}\" text-anchor=\"{anchor}\"");
            self.svg += &format!("<text {place}{attributes}>{}</text>\n", escape(text));
        }
    }
}

fn palette(colours: [&str; Series::COLOURS]) -> String {
    colours
        .iter()
        .enumerate()
        .map(|(at, colour)| format!(".plot .c{at}{{color:#{colour}}}"))
        .collect()
}

fn shorten(name: &str) -> String {
    cut(name, LONGEST_NAME)
}

fn cut(name: &str, letters: usize) -> String {
    match name.char_indices().nth(letters) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.to_owned(),
    }
}

/// Makes any text safe inside an SVG or HTML element, or an attribute in double quotes.
pub fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let is_illegal = |it: char| it.is_control() || matches!(it, '\u{fffe}' | '\u{ffff}');
    text.replace('"', "&quot;").replace(is_illegal, "\u{fffd}")
}
