//! A Data Connector extract, as one table for each kind of item.
//!
//! An item's comments, attachments, types and custom attributes are in `side` tables. By the `rules`
//! they become further columns of its main table, which is then read like any log.

mod rules;
mod side;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use omnisearch_core::ProjectId;

use super::source::{RawRow, Source};
use super::{Refusal, TableOptions, TableReport};
use crate::cell::{shorten, squash};
use rules::{MODULES, Module, Rule, Step};
use side::{Columns, Side};

const PROJECT_COLUMN: &str = "bim360_project_id";
pub(super) const ACCOUNT_COLUMN: &str = "bim360_account_id";
pub(super) const NO_PERMISSIONS: &str = "a Data Connector extract carries no permissions, so every \
    member of the project will find all of it, whatever ACC shows them";
const MOST_ADDED_COLUMNS: usize = 1000;
/// These hold the same tables under another name.
const ALIASES: [(&str, &str); 2] = [("cdc", ""), ("issuesbim360_", "issues_")];

/// One main table, with the tables that were given beside it.
#[derive(Clone)]
pub(crate) struct Extract {
    module: &'static Module,
    /// By their names in the rules.
    sides: BTreeMap<&'static str, PathBuf>,
    project: ProjectId,
}

/// What a file of an extract is.
pub(crate) enum TableOf {
    Main(&'static str),
    /// With the main tables that draw on it.
    Side(&'static str, Vec<&'static str>),
}

impl TableOf {
    /// Goes by its name, to which a download may have added.
    pub(crate) fn named(file_name: &str) -> Option<Self> {
        let stem = file_name.rsplit('/').next()?.to_lowercase();
        let stem = stem.strip_suffix(".csv")?.split([' ', '(', '-']).next()?.to_owned();
        let unalias = |(alias, name)| Some(format!("{name}{}", stem.strip_prefix(alias)?));
        let stem = ALIASES.into_iter().find_map(unalias).unwrap_or(stem.clone());
        if let Some(module) = MODULES.iter().find(|module| module.table == stem) {
            return Some(Self::Main(module.table));
        }
        let step_of = |module: &Module| module.steps().into_iter().find(|step| step.table == stem);
        let users = MODULES.iter().filter(|module| step_of(module).is_some());
        Some(Self::Side(
            MODULES.iter().find_map(step_of)?.table,
            users.map(|it| it.table).collect(),
        ))
    }
}

/// Whether a table's header shows it to be from an extract, and whether it then has items of its own.
pub(crate) fn has_items(path: &Path) -> Option<bool> {
    let mut source =
        Source::open(path, &TableOptions::default(), None, &mut TableReport::default()).ok()?;
    let columns = Columns::of(&first_row(&mut source).ok()??).0;
    let numbers = ["display_id", "custom_identifier", "identifier", "nat_sort_name"];
    columns.contains_key(ACCOUNT_COLUMN).then(|| numbers.iter().any(|it| columns.contains_key(*it)))
}

fn first_row(source: &mut Source) -> Result<Option<RawRow>, Refusal> {
    let mut first = None;
    let _ = source.scan(0, &mut |row| {
        first = Some(row);
        ControlFlow::Break(())
    })?;
    Ok(first)
}

impl Extract {
    pub(crate) fn new(
        main: &str,
        sides: BTreeMap<&'static str, PathBuf>,
        project: &str,
    ) -> Option<Self> {
        let module = MODULES.iter().find(|module| module.table == main)?;
        Some(Self { module, sides, project: ProjectId::new(project) })
    }

    /// Makes `source` give the joined rows, and gives the options by which to read those.
    pub(super) fn join(
        &self,
        source: &mut Source,
        options: &TableOptions,
        report: &mut TableReport,
    ) -> Result<TableOptions, Refusal> {
        let Some(header) = first_row(source)? else { return Ok(options.clone()) };
        let mut join = Join {
            module: self.module,
            columns: Columns::of(&header),
            header_line: header.line,
            sides: self.read_sides(options, report)?,
            added: BTreeMap::new(),
            only_project: None,
        };
        join.only_project = self.choose_project(source, &join, report)?;
        let mut map = join.add_columns(&header);
        // What the user says comes last, and so wins.
        map.extend(options.map.iter().cloned());
        source.join = Some(join);
        Ok(TableOptions { target: Some(self.module.target), map, ..options.clone() })
    }

    fn read_sides(
        &self,
        options: &TableOptions,
        report: &mut TableReport,
    ) -> Result<HashMap<&'static str, Side>, Refusal> {
        let (steps, mut sides) = (self.module.steps(), HashMap::new());
        for (table, path) in &self.sides {
            let of_table = steps.iter().filter(|step| step.table == *table);
            let keys = BTreeSet::from_iter(of_table.map(|step| step.key));
            if keys.is_empty() {
                continue;
            }
            match Side::read(path, keys.into_iter(), options) {
                Ok((side, faulty)) => {
                    if faulty > 0 {
                        report.warn(format!("{faulty} rows of {table}.csv could not be read"));
                    }
                    sides.insert(*table, side);
                }
                Err(why) => report.warn(format!("{table}.csv was left out: {why}")),
            }
        }
        Ok(sides)
    }

    /// An account's extract holds all of its projects.
    fn choose_project(
        &self,
        source: &mut Source,
        join: &Join,
        report: &mut TableReport,
    ) -> Result<Option<ProjectId>, Refusal> {
        let mut projects = BTreeSet::new();
        let _ = source.scan(0, &mut |row| {
            let project =
                join.columns.cell(&row, PROJECT_COLUMN).filter(|_| row.line > join.header_line);
            projects.extend(project.map(|id| ProjectId::new(id).to_string()));
            ControlFlow::Continue(())
        })?;
        let (count, is_named) = (projects.len(), projects.contains(self.project.as_str()));
        match (count, is_named) {
            (..=1, _) => {}
            (_, true) => report
                .warn(format!("it holds {count} projects, and only this one's rows were read")),
            (_, false) => report.warn(format!(
                "it holds {count} projects, which all go into this one; to take only one, give its \
                 id as the project: {}",
                shorten(&Vec::from_iter(projects).join(", "), 400)
            )),
        }
        Ok(is_named.then(|| self.project.clone()))
    }
}

/// Adds the cells of the side tables to each row of the main one.
pub(super) struct Join {
    module: &'static Module,
    columns: Columns,
    header_line: u64,
    sides: HashMap<&'static str, Side>,
    /// The position and header of each added column, by the place of its rule and its name there.
    added: BTreeMap<(usize, String), (usize, String)>,
    only_project: Option<ProjectId>,
}

impl Join {
    fn add_columns(&mut self, header: &RawRow) -> Vec<super::Mapping> {
        let mut taken = BTreeSet::from_iter(header.texts().map(squash));
        let mut position = header.cells.last().map_or(0, |(last, _)| *last);
        let mut mapped = Vec::new();
        for (place, rule) in self.module.rules.iter().enumerate() {
            if rule.paths.is_empty() && self.columns.0.contains_key(rule.header) {
                mapped.push(format!("{}={}", rule.header, rule.field));
            }
            for name in self.names_of(rule).into_iter().take(MOST_ADDED_COLUMNS) {
                let mut header = shorten(&name, 100);
                while !taken.insert(squash(&header)) && header.len() < 190 {
                    header += " (more)";
                }
                position += 1;
                mapped.push(format!("{header}={}", rule.field));
                self.added.insert((place, name), (position, header));
            }
        }
        mapped.iter().filter_map(|mapping| mapping.parse().ok()).collect()
    }

    /// The columns that a rule adds, given the tables that there are.
    fn names_of(&self, rule: &Rule) -> BTreeSet<String> {
        let sides = rule.paths.iter().filter_map(|path| self.sides.get(path.steps[0].table));
        let of_side = |side: &Side| match rule.header_path() {
            Some(_) => side.rows.iter().filter_map(|row| self.name_in(rule, side, row)).collect(),
            None => vec![rule.header.to_owned()],
        };
        sides.flat_map(of_side).collect()
    }

    fn name_in(&self, rule: &Rule, side: &Side, row: &RawRow) -> Option<String> {
        let Some(path) = rule.header_path() else { return Some(rule.header.to_owned()) };
        self.follow(side.columns.cell(row, path.start)?, &path.steps)
            .first()
            .map(|it| (*it).to_owned())
    }

    fn follow<'a>(&'a self, value: &'a str, steps: &[Step]) -> Vec<&'a str> {
        let [step, rest @ ..] = steps else { return vec![value] };
        let Some(side) = self.sides.get(step.table) else { return Vec::new() };
        let values = side
            .matching(step, value)
            .into_iter()
            .filter_map(|row| side.columns.cell(row, step.column));
        values.flat_map(|value| self.follow(value, rest)).collect()
    }

    pub(super) fn extend(&self, row: &mut RawRow) {
        if row.line == self.header_line {
            self.added.values().for_each(|(position, header)| row.push(*position, header));
            return row.cells.sort();
        }
        let project = self.columns.cell(row, PROJECT_COLUMN).map(ProjectId::new);
        if self.only_project.is_some() && project != self.only_project {
            return row.cells.clear();
        }
        let mut cells = Vec::new();
        for (place, rule) in self.module.rules.iter().enumerate() {
            for path in &rule.paths {
                let (first, rest) = (&path.steps[0], &path.steps[1..]);
                let Some(side) = self.sides.get(first.table) else { continue };
                for found in
                    side.matching(first, self.columns.cell(row, path.start).unwrap_or_default())
                {
                    let column = self
                        .name_in(rule, side, found)
                        .and_then(|name| self.added.get(&(place, name)));
                    let Some(((position, _), value)) =
                        column.zip(side.columns.cell(found, first.column))
                    else {
                        continue;
                    };
                    cells.extend(
                        self.follow(value, rest)
                            .into_iter()
                            .map(|text| (*position, text.to_owned())),
                    );
                }
            }
        }
        cells.dedup();
        row.cells.extend(cells);
    }
}
