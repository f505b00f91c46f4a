//! Sorts the files of one import, so that a Data Connector extract is read as one thing.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};
use zip::ZipArchive;

use crate::table::Target;
use crate::table::join::{Extract, TableOf, has_items};

/// Of the tables that are taken from one zipped extract.
const LARGEST_EXTRACT: u64 = 512 << 20;
const UNUSED: &str = "it is a part of a Data Connector extract that holds nothing to search for";

pub(crate) struct Input {
    pub path: PathBuf,
    pub name: String,
    pub part: Part,
    /// Deletes a table that was unpacked.
    _unpacked: Option<TempPath>,
}

/// What a file is to its import.
pub(crate) enum Part {
    Alone,
    Main(Extract),
    /// It is not read on its own, for this reason.
    Passed(String),
    Refused(String),
}

impl Input {
    pub(crate) fn new(path: &Path, name: &str) -> Self {
        Self { path: path.to_owned(), name: name.to_owned(), part: Part::Alone, _unpacked: None }
    }

    fn folder(&self) -> &str {
        self.name.rsplit_once('/').map_or("", |(folder, _)| folder)
    }
}

pub(crate) fn sort(
    files: &[(PathBuf, String)],
    project: &str,
    target: Option<Target>,
) -> Vec<Input> {
    if target == Some(Target::File) {
        return files.iter().map(|(path, name)| Input::new(path, name)).collect();
    }
    let mut inputs = Vec::from_iter(files.iter().flat_map(|(path, name)| unpack(path, name)));
    let is_table = |input: &Input| input.name.to_lowercase().ends_with(".csv");
    let items =
        Vec::from_iter(inputs.iter().map(|input| is_table(input).then(|| has_items(&input.path))?));
    let tables =
        inputs.iter().zip(&items).map(|(input, items)| items.and(TableOf::named(&input.name)));
    let tables = Vec::from_iter(tables);
    let mut mains = BTreeSet::new();
    let mut sides = BTreeMap::<String, BTreeMap<_, _>>::new();
    for (input, table) in inputs.iter().zip(&tables) {
        let folder = input.folder().to_owned();
        match table {
            Some(TableOf::Main(main)) => drop(mains.insert((folder, *main))),
            Some(TableOf::Side(side, _)) => {
                drop(sides.entry(folder).or_default().insert(*side, input.path.clone()))
            }
            None => {}
        }
    }
    let in_extract = |folder: &str| mains.iter().any(|(own, _)| own == folder);
    for ((input, table), items) in inputs.iter_mut().zip(tables).zip(items) {
        let folder = input.folder().to_owned();
        let is_about_extract = match input.name.rsplit('/').next().unwrap_or_default() {
            "metadata.csv" | "README.html" => in_extract(&folder),
            _ => folder
                .strip_suffix("schemas")
                .is_some_and(|it| in_extract(it.trim_end_matches('/'))),
        };
        input.part = match table {
            Some(TableOf::Main(main)) => {
                let sides = sides.get(&folder).cloned().unwrap_or_default();
                Extract::new(main, sides, project).map_or(Part::Alone, Part::Main)
            }
            Some(TableOf::Side(_, users)) => {
                match users.iter().find(|main| mains.contains(&(folder.clone(), **main))) {
                    Some(main) => Part::Passed(format!("it was joined to {main}.csv")),
                    None if in_extract(&folder) => Part::Passed(UNUSED.to_owned()),
                    None => Part::Refused(format!(
                        "it is a side table of a Data Connector extract, with no items of its own; \
                     import it together with {}.csv, or import the extract's whole folder",
                        users[0]
                    )),
                }
            }
            None if items.is_some() && in_extract(&folder) && !is_sheets(&input.name) => {
                Part::Passed(UNUSED.to_owned())
            }
            None if items == Some(false) && target.is_none() || is_about_extract => {
                Part::Passed(UNUSED.to_owned())
            }
            None => continue,
        };
    }
    inputs
}

/// An extract's sheets need no other table.
fn is_sheets(name: &str) -> bool {
    name.to_lowercase().ends_with("sheets_sheets.csv")
}

/// The tables of a zipped extract, or else the file itself.
fn unpack(path: &Path, name: &str) -> Vec<Input> {
    let tables = name.to_lowercase().ends_with(".zip").then(|| unpack_tables(path, name));
    match tables {
        Some(Ok(tables)) if !tables.is_empty() => tables,
        Some(Err(error)) => {
            vec![Input {
                part: Part::Refused(format!("its tables cannot be unpacked: {error}")),
                ..Input::new(path, name)
            }]
        }
        _ => vec![Input::new(path, name)],
    }
}

fn unpack_tables(path: &Path, name: &str) -> io::Result<Vec<Input>> {
    let Ok(Ok(mut archive)) = File::open(path).map(ZipArchive::new) else { return Ok(Vec::new()) };
    let names =
        (0..archive.len()).filter_map(|at| Some(archive.name_for_index(at)?.ok()?.into_owned()));
    let members = Vec::from_iter(names.filter(|it| TableOf::named(it).is_some() || is_sheets(it)));
    if !members.iter().any(|member| matches!(TableOf::named(member), Some(TableOf::Main(_)))) {
        return Ok(Vec::new());
    }
    let (mut tables, mut room) = (Vec::new(), LARGEST_EXTRACT);
    for member in members {
        let (packed, mut file) = (archive.by_name(&member)?, NamedTempFile::new()?);
        let size = packed.size();
        let too_large = || {
            io::Error::other(
                "they are over the limit of 512 MiB; unpack the extract, and import its folder",
            )
        };
        room = room.checked_sub(size).ok_or_else(too_large)?;
        if io::copy(&mut packed.take(size + 1), &mut file)? > size {
            return Err(too_large());
        }
        let input = Input::new(file.path(), &format!("{name}/{member}"));
        tables.push(Input { _unpacked: Some(file.into_temp_path()), ..input });
    }
    Ok(tables)
}
