//! The numbers of an object class, and which of them place and colour it on the map.

use crate::columns::{Column, columns};
use tidelock_federate::Model;
use tidelock_federate::encoding::Codec;
use tidelock_federate::raw::v1::data_type::Kind;
use tidelock_federate::raw::v1::enumerated_type::Enumerator;

const MOST_NUMBERS: usize = 256;

#[derive(Debug)]
pub struct Layout {
    pub columns: Vec<Column>,
    /// The columns of x and y.
    pub position: Option<[usize; 2]>,
    /// The column that colours it.
    shade: Option<(usize, Vec<Enumerator>)>,
}

impl Layout {
    pub fn new(model: &Model, class: u32) -> Self {
        let mut columns = columns(model, class);
        columns.retain(|column| Codec::new(model, &column.data_type).is_numeric());
        columns.truncate(MOST_NUMBERS);
        let shade = columns.iter().enumerate().find_map(|(place, column)| {
            match model.data_type(&column.data_type)?.kind.as_ref()? {
                Kind::Enumerated(it) if !column.data_type.to_lowercase().ends_with("boolean") => {
                    Some((place, it.enumerators.clone()))
                }
                _ => None,
            }
        });
        Self { position: position(&columns), shade, columns }
    }

    /// The enumerator that colours an object with these numbers.
    pub fn shade(&self, numbers: &[f64]) -> Option<&str> {
        let (place, enumerators) = self.shade.as_ref()?;
        let is_it = |it: &&Enumerator| it.values.iter().any(|&it| it as f64 == numbers[*place]);
        enumerators.iter().find(is_it).map(|it| it.name.as_str())
    }
}

/// `X` and `Y`, alone or after a name that ends in `Position` or `Location`.
fn position(columns: &[Column]) -> Option<[usize; 2]> {
    let plain = |column: &Column| column.name().to_lowercase().replace(['.', '_'], "");
    let names: Vec<_> = columns.iter().map(plain).collect();
    names.iter().enumerate().find_map(|(x, name)| {
        let stem = name.strip_suffix('x')?;
        let is_place = stem.is_empty() || stem.ends_with("position") || stem.ends_with("location");
        let y = names.iter().position(|it| is_place && it.strip_suffix('y') == Some(stem))?;
        Some([x, y])
    })
}
