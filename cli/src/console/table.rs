//! Columns of text.

use super::printable;

/// Lines up rows in columns. Those that `is_numeric` picks are set to the right.
pub fn table(rows: &[Vec<String>], is_numeric: impl Fn(usize) -> bool) -> String {
    const WIDEST: usize = 100;
    let width = |column| {
        rows.iter().filter_map(|row| row.get(column)).map(|it: &String| it.chars().count()).max()
    };
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().filter(|(_, (_, width))| **width > 0);
        let cells = cells.map(|(column, (cell, &width))| {
            let width = width.min(WIDEST);
            if is_numeric(column) { format!("{cell:>width$}") } else { format!("{cell:<width$}") }
        });
        printable(cells.collect::<Vec<_>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
