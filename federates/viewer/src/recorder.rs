//! The viewer's files: a CSV file for each class, and the plot.

use super::chart::Chart;
use super::columns::{Column, cells, columns};
use crate::csv::Writer;
use crate::inventory;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{io, mem};
use tidelock_federate::event::Interaction;
use tidelock_federate::{Model, Object, Values};

const LONGEST_STEM: usize = 100;

#[derive(Debug)]
pub(super) struct Recorder {
    tables: Tables,
    chart: Chart,
    is_finished: bool,
}

#[derive(Debug, Default)]
struct Tables {
    folder: PathBuf,
    by_class: BTreeMap<u32, Table>,
    /// In lower case, as some file systems compare them.
    stems: BTreeSet<String>,
}

#[derive(Debug)]
struct Table {
    name: String,
    columns: Vec<Column>,
    file: Writer,
}

impl Recorder {
    /// An earlier run's tables go, since this one may not have their classes.
    pub fn new(folder: &Path, federation: &str, period: f64) -> io::Result<Self> {
        inventory::remove(folder, |name| name.ends_with(".csv"))?;
        let tables = Tables { folder: folder.to_owned(), ..Tables::default() };
        Ok(Self { tables, chart: Chart::new(federation, period), is_finished: false })
    }

    pub fn object(
        &mut self,
        model: &Model,
        time: f64,
        object: &Object,
        values: &Values,
    ) -> io::Result<()> {
        let table = self.tables.of(model, values.class_handle(), "object")?;
        let cells = table.write(time, object.name(), values)?;
        for (place, (column, cell)) in table.columns.iter().zip(cells).enumerate() {
            if let Some(number) = cell.as_f64().or(cell.as_bool().map(f64::from)) {
                self.chart.value(object, place, column, time, number);
            }
        }
        Ok(())
    }

    pub fn interaction(&mut self, model: &Model, interaction: &Interaction) -> io::Result<()> {
        let Interaction { time, values, origin, .. } = interaction;
        self.chart.interaction(values.class_name(), *time);
        let table = self.tables.of(model, values.class_handle(), "sender")?;
        table.write(*time, &origin.sender, values).map(drop)
    }

    pub fn finish(&mut self) -> io::Result<()> {
        if mem::replace(&mut self.is_finished, true) {
            return Ok(());
        }
        let Tables { folder, by_class, .. } = &mut self.tables;
        for Table { name, mut file, .. } in mem::take(by_class).into_values() {
            file.flush()?;
            // A network file system may set the time of change only on closing.
            drop(file);
            inventory::add(folder, &name)?;
        }
        inventory::write(folder, "plot.svg", &self.chart.figure().to_svg())
    }
}

/// A viewer that is stopped still leaves what it saw.
impl Drop for Recorder {
    fn drop(&mut self) {
        if let Err(error) = self.finish() {
            tracing::warn!("{error}");
        }
    }
}

impl Tables {
    fn of(&mut self, model: &Model, class: u32, source: &str) -> io::Result<&mut Table> {
        use std::collections::btree_map::Entry;
        let vacancy = match self.by_class.entry(class) {
            Entry::Occupied(table) => return Ok(table.into_mut()),
            Entry::Vacant(vacancy) => vacancy,
        };
        // A class's name comes from a peer, and must not choose the folder.
        let safe = |it: char| if it.is_ascii_alphanumeric() || it == '.' { it } else { '_' };
        let mut stem: String =
            model.class_name(class).chars().map(safe).take(LONGEST_STEM).collect();
        if !self.stems.insert(stem.to_lowercase()) {
            stem = format!("{stem}-{class}");
        }
        let columns = columns(model, class);
        let headings: Vec<_> = columns.iter().map(Column::heading).collect();
        let header = ["time", source].into_iter().chain(headings.iter().map(String::as_str));
        let name = stem + ".csv";
        let file = Writer::create(&self.folder.join(&name), header)?;
        Ok(vacancy.insert(Table { name, columns, file }))
    }
}

impl Table {
    /// Returns the cells of the class's columns.
    fn write(&mut self, time: f64, source: &str, values: &Values) -> io::Result<Vec<Value>> {
        let cells = cells(&self.columns, values);
        self.file.row([time.into(), source.into()].iter().chain(&cells))?;
        Ok(cells)
    }
}
