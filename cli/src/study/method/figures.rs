//! Figures with a place on the x axis for each row of a table.

use crate::study::statistics::Estimate;
use crate::study::table::{Column, Table};
use tidelock_viewer::plot::{Figure, Panel, Point, Series};

const MOST_ROWS: usize = 12;
/// Between the middles of two bars of one row, as a share of the figure's width.
const BAR_PITCH: f64 = 0.022;

/// The rows of a table that a figure shows, from left to right.
pub struct Rows<'a> {
    table: &'a Table,
    rows: Vec<usize>,
}

impl<'a> Rows<'a> {
    pub fn ranked(table: &'a Table) -> Self {
        Self { table, rows: table.ranking().into_iter().take(MOST_ROWS).collect() }
    }

    /// The same rows, in the study's order.
    pub fn unranked(mut self) -> Self {
        self.rows.sort_unstable();
        self
    }

    /// An empty figure with the rows' names.
    pub fn figure(&self, description: &str) -> Figure {
        let headings: Vec<_> = self.table.labels.iter().map(|label| label.0.as_str()).collect();
        let is_cut = self.table.ranking().len() > self.rows.len();
        let cut =
            if is_cut { format!(" (the {MOST_ROWS} that rank highest)") } else { String::new() };
        let names = self.rows.iter().map(|row| self.table.name(*row));
        Figure::new(description, headings.join(", ") + &cut).categories(names)
    }

    /// A column's cells, each with its x.
    pub fn cells(&self, column: &Column) -> Vec<(f64, Estimate)> {
        let cells = self.rows.iter().enumerate();
        cells.filter_map(|(place, row)| Some((place as f64, column.cells[*row]?))).collect()
    }

    /// A figure with a bar for each of the table's first `count` columns.
    pub fn bars(&self, description: &str, y_label: &str, count: usize) -> Figure {
        let mut panel = Panel::new(y_label).limit(0.0, "");
        for (place, column) in self.table.columns.iter().take(count).enumerate() {
            let shift =
                (place as f64 - (count - 1) as f64 / 2.0) * BAR_PITCH * self.rows.len() as f64;
            let cells: Vec<_> =
                self.cells(column).into_iter().map(|(x, it)| (x + shift, it)).collect();
            let bars = Series::stems(column.heading(), values(&cells)).colour(place);
            panel = panel.series(bars).series(intervals(&cells));
        }
        self.figure(description).panel(panel)
    }
}

pub fn values(cells: &[(f64, Estimate)]) -> impl Iterator<Item = Point> {
    cells.iter().map(|(x, cell)| (*x, cell.value))
}

pub fn intervals(cells: &[(f64, Estimate)]) -> Series {
    Series::intervals(cells.iter().filter_map(|(x, cell)| Some((*x, cell.interval?))))
}

/// Adds a dot with an error bar for each cell.
pub fn with_dots(panel: Panel, cells: &[(f64, Estimate)], colour: usize) -> Panel {
    panel
        .series(intervals(cells).colour(colour))
        .series(Series::dots("", values(cells)).colour(colour))
}
