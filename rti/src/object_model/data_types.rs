//! Merges data types, and checks that together they make sense.

use super::declarations::{Reference, check_name, shorten};
use super::{Fault, MOST_LEVELS, Place, restate, standard};
use std::collections::{HashMap, HashSet};
use tidelock_proto::support::suggestion;
use tidelock_proto::v1::data_type::Kind;
use tidelock_proto::v1::{DataType, VariantRecordType};

/// A restatement or a range of enumerators costs as much as the type that it refers to, however
/// short its own text. This bounds the sum, in enumerators, members and alternatives.
const MOST_WORK: usize = 1_000_000;

pub(super) fn merge(
    types: &mut Vec<DataType>,
    mut declared: Vec<(DataType, Place)>,
    references: &[Reference],
) -> Result<(), Fault> {
    let (general, management) = (standard::general_types(), standard::management_types());
    if types.is_empty() {
        types.extend(general.iter().chain(&management).cloned());
    }
    // The editions disagree on the management types, and files of each must load together.
    declared.retain(|(stated, _)| management.iter().all(|known| known.name != stated.name));
    let mut table = Table::new(types);
    table.check_references(&declared, references)?;

    // Alternatives name enumerators, so they come after all enumerations. Among records, one that
    // only extends another may leave its encoding out.
    declared.sort_by_key(|(stated, _)| match &stated.kind {
        Some(Kind::VariantRecord(record)) => 1 + usize::from(record.encoding.is_empty()),
        _ => 0,
    });
    let mut places = Vec::new();
    for (stated, place) in declared {
        let standard = general.iter().find(|known| known.name == stated.name);
        let position = table.add(stated, standard).map_err(|fault| fault.at(place))?;
        places.push((position, place));
    }
    let mut heights = vec![None; table.types.len()];
    for (position, place) in places {
        default_encoding(&mut table.types[position]);
        table.height(position, &mut Vec::new(), &mut heights).map_err(|fault| fault.at(place))?;
    }
    // An older type grows when one inside it is extended.
    (0..heights.len()).try_for_each(|it| table.height(it, &mut Vec::new(), &mut heights).map(drop))
}

struct Table<'a> {
    types: &'a mut Vec<DataType>,
    positions: HashMap<String, usize>,
    work: usize,
}

impl<'a> Table<'a> {
    fn new(types: &'a mut Vec<DataType>) -> Self {
        let positions = types.iter().map(|it| it.name.clone()).zip(0..).collect();
        Self { types, positions, work: 0 }
    }

    fn kind(&self, name: &str) -> Option<&Kind> {
        self.types[*self.positions.get(name)?].kind.as_ref()
    }

    fn check_references(
        &self,
        declared: &[(DataType, Place)],
        references: &[Reference],
    ) -> Result<(), Fault> {
        let all = || self.types.iter().chain(declared.iter().map(|(it, _)| it));
        let names: HashSet<_> = all().map(|it| &it.name).collect();
        let Some(unknown) = references.iter().find(|it| !names.contains(&it.data_type)) else {
            return Ok(());
        };
        let Reference { user, data_type, place } = unknown;
        let cure = suggestion(data_type, all().map(|it| it.name.as_str()));
        let cause = format!("`{user}` uses the data type `{data_type}`, which no module defines");
        let cure = if cure.ends_with('?') { &cure } else { "add the module that does" };
        Err(Fault::inconsistent(format!("{cause}; {cure}")).at(*place))
    }

    /// Gives the type's position.
    fn add(&mut self, mut stated: DataType, standard: Option<&DataType>) -> Result<usize, Fault> {
        let name = stated.name.clone();
        if let Some(Kind::VariantRecord(record)) = &mut stated.kind {
            self.resolve_enumerators(&name, record)?;
            check_part_names(&stated)?;
        }
        let Some(&position) = self.positions.get(&name) else {
            self.positions.insert(name, self.types.len());
            self.types.push(stated);
            return Ok(self.types.len() - 1);
        };
        spend(&mut self.work, weight(self.types[position].kind.as_ref()))?;
        // A standard type is checked against a copy, so that no module can add to it.
        let mut copy = standard.cloned();
        let known = copy.as_mut().unwrap_or(&mut self.types[position]);
        restate::data_type(known, stated).map_err(|difference| {
            Fault::inconsistent(format!(
                "the data type `{name}` is defined twice: {difference}; make the definitions \
                 agree, or rename one"
            ))
        })?;
        Ok(position)
    }

    /// Checks the enumerators that select alternatives, and writes out ranges such as `[A..C]`.
    fn resolve_enumerators(
        &mut self,
        name: &str,
        record: &mut VariantRecordType,
    ) -> Result<(), Fault> {
        let discriminant = match self.kind(name) {
            Some(Kind::VariantRecord(known)) if record.discriminant_type.is_empty() => {
                &known.discriminant_type
            }
            _ => &record.discriminant_type,
        };
        // With any other discriminant, the record's values are opaque.
        let Some(Kind::Enumerated(enumeration)) = self.kind(discriminant) else { return Ok(()) };
        let mut work = self.work;
        spend(&mut work, enumeration.enumerators.len())?;
        let names: Vec<&str> = enumeration.enumerators.iter().map(|it| it.name.as_str()).collect();
        let positions: HashMap<&str, usize> = names.iter().copied().zip(0..).collect();
        let find = |wanted: &str| {
            positions.get(wanted.trim()).copied().ok_or_else(|| {
                let cure = suggestion(wanted, names.iter().copied());
                Fault::inconsistent(format!(
                    "`{name}` has an alternative for `{}`, which is not in `{discriminant}`; {cure}",
                    shorten(wanted)
                ))
            })
        };
        for alternative in &mut record.alternatives {
            for item in std::mem::take(&mut alternative.enumerators) {
                if item == "HLAother" {
                    alternative.enumerators.push(item);
                    continue;
                }
                let range = item.trim_matches(['[', ']']).split_once("..");
                let (first, last) = range.unwrap_or((&item, &item));
                let (first, last) = (find(first)?, find(last)?);
                let selected = &names[first.min(last)..=first.max(last)];
                spend(&mut work, selected.len())?;
                alternative.enumerators.extend(selected.iter().map(|&it| it.to_owned()));
            }
        }
        self.work = work;
        Ok(())
    }

    /// How many levels a type has. `within` lists the types that are being measured.
    fn height(
        &self,
        position: usize,
        within: &mut Vec<usize>,
        heights: &mut [Option<usize>],
    ) -> Result<usize, Fault> {
        let name = &self.types[position].name;
        if within.contains(&position) {
            return Err(Fault::inconsistent(format!(
                "the data type `{name}` contains itself; refer to the inner value by a name or \
                 number instead"
            )));
        }
        let known = heights[position];
        if within.len() + known.unwrap_or(1) > MOST_LEVELS {
            return Err(Fault::too_large(format!(
                "data types nest more than {MOST_LEVELS} levels deep around `{name}`; flatten them"
            )));
        }
        if let Some(height) = known {
            return Ok(height);
        }
        within.push(position);
        let mut height = 1;
        for &part in parts(&self.types[position]).iter().filter_map(|&it| self.positions.get(it)) {
            height = height.max(1 + self.height(part, within, heights)?);
        }
        within.pop();
        heights[position] = Some(height);
        Ok(height)
    }
}

fn spend(work: &mut usize, amount: usize) -> Result<(), Fault> {
    *work += amount;
    if *work > MOST_WORK {
        return Err(Fault::too_large(format!(
            "the modules repeat more than {MOST_WORK} enumerators and members; remove repeated \
             definitions"
        )));
    }
    Ok(())
}

fn weight(kind: Option<&Kind>) -> usize {
    match kind {
        Some(Kind::Enumerated(it)) => it.enumerators.iter().map(|it| 1 + it.values.len()).sum(),
        Some(Kind::VariantRecord(it)) => {
            it.alternatives.iter().map(|it| 1 + it.enumerators.len()).sum()
        }
        _ => 0,
    }
}

fn default_encoding(data_type: &mut DataType) {
    let (encoding, default) = match &mut data_type.kind {
        Some(Kind::Array(it)) if it.length > 0 => (&mut it.encoding, standard::FIXED_ARRAY),
        Some(Kind::Array(it)) => (&mut it.encoding, standard::VARIABLE_ARRAY),
        Some(Kind::FixedRecord(it)) => (&mut it.encoding, standard::FIXED_RECORD),
        Some(Kind::VariantRecord(it)) => (&mut it.encoding, standard::VARIANT_RECORD),
        _ => return,
    };
    restate::describe(encoding, default.to_owned());
}

/// The names of the types that a type is made of. One that is left out is empty.
pub(super) fn parts(data_type: &DataType) -> Vec<&str> {
    match &data_type.kind {
        Some(Kind::Simple(it)) => vec![&it.representation],
        Some(Kind::Enumerated(it)) => vec![&it.representation],
        Some(Kind::Array(it)) => vec![&it.element_type],
        Some(Kind::FixedRecord(it)) => it.members.iter().map(|it| it.data_type.as_str()).collect(),
        Some(Kind::VariantRecord(it)) => {
            let alternatives = it.alternatives.iter().map(|it| it.data_type.as_str());
            alternatives.chain([it.discriminant_type.as_str()]).collect()
        }
        _ => Vec::new(),
    }
}

/// Members and enumerators are found by name, so each needs one of its own.
pub(super) fn check_part_names(data_type: &DataType) -> Result<(), Fault> {
    let (what, names): (_, Vec<_>) = match &data_type.kind {
        Some(Kind::Enumerated(it)) => {
            ("enumerator", it.enumerators.iter().map(|it| &it.name).collect())
        }
        Some(Kind::FixedRecord(it)) => ("member", it.members.iter().map(|it| &it.name).collect()),
        Some(Kind::VariantRecord(it)) => {
            ("enumerator", it.alternatives.iter().flat_map(|it| &it.enumerators).collect())
        }
        _ => return Ok(()),
    };
    let mut seen = HashSet::new();
    for name in names {
        check_name(what, name)?;
        if !seen.insert(name) {
            let owner = &data_type.name;
            let cause = format!("`{owner}` has the {what} `{name}` twice; rename or remove one");
            return Err(Fault::unreadable(cause));
        }
    }
    Ok(())
}
