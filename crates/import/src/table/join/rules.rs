//! The rules in `data/data-connector.txt`.

use std::sync::LazyLock;

use crate::table::Target;

pub(super) struct Module {
    pub table: &'static str,
    pub target: Target,
    pub rules: Vec<Rule>,
}

pub(super) struct Rule {
    pub header: &'static str,
    pub field: &'static str,
    /// Empty for a column that the main table has.
    pub paths: Vec<Path>,
}

pub(super) struct Path {
    pub start: &'static str,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub table: &'static str,
    pub key: &'static str,
    pub column: &'static str,
}

pub(super) static MODULES: LazyLock<Vec<Module>> = LazyLock::new(|| {
    let mut modules = Vec::<Module>::new();
    let lines = include_str!("../../../data/data-connector.txt").lines();
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let heading =
            line.strip_prefix('[').and_then(|it| it.trim_end_matches(']').split_once(": "));
        if let Some((table, kind)) = heading {
            let target = kind.parse().expect("a section names a kind");
            modules.push(Module { table, target, rules: Vec::new() });
            continue;
        }
        let (column, paths) = line.split_once("  from  ").unwrap_or((line, ""));
        let (header, field) = column.rsplit_once('=').expect("a rule names a field");
        let paths = paths.split_terminator('|').map(Path::parse).collect();
        modules.last_mut().expect("a rule is in a section").rules.push(Rule {
            header,
            field,
            paths,
        });
    }
    modules
});

impl Module {
    /// Every step of its rules, with those that give headers.
    pub(super) fn steps(&self) -> Vec<Step> {
        let of_headers =
            self.rules.iter().filter_map(Rule::header_path).flat_map(|path| path.steps);
        let paths = self.rules.iter().flat_map(|rule| &rule.paths);
        paths.flat_map(|path| &path.steps).copied().chain(of_headers).collect()
    }
}

impl Rule {
    pub(super) fn header_path(&self) -> Option<Path> {
        self.header.strip_prefix('$').map(Path::parse)
    }
}

impl Path {
    fn parse(text: &'static str) -> Self {
        let step = |text: &'static str| {
            let (table, rest) = text.split_once('.')?;
            rest.split_once(':').map(|(key, column)| Step { table, key, column })
        };
        let mut pieces = text.split('>').map(str::trim);
        let start = pieces.next().unwrap_or_default();
        Self {
            start,
            steps: pieces.map(|it| step(it).expect("a step is TABLE.KEY:COLUMN")).collect(),
        }
    }
}
