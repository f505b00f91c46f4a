//! The parts of ACC that hold items.

use serde::Deserialize;

use crate::time::{self, Micros};

/// A part of ACC that holds items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Module {
    Issues,
    Rfis,
    Submittals,
    Sheets,
    Forms,
    Pco,
    Rfq,
    Rco,
    Oco,
    Sco,
}

impl Module {
    pub(crate) const ALL: [Self; 10] = [
        Self::Issues,
        Self::Rfis,
        Self::Submittals,
        Self::Sheets,
        Self::Forms,
        Self::Pco,
        Self::Rfq,
        Self::Rco,
        Self::Oco,
        Self::Sco,
    ];

    /// Cost Management's kinds of change order.
    pub(crate) const COST: [Self; 5] = [Self::Pco, Self::Rfq, Self::Rco, Self::Oco, Self::Sco];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Issues => "issues",
            Self::Rfis => "rfis",
            Self::Submittals => "submittals",
            Self::Sheets => "sheets",
            Self::Forms => "forms",
            Self::Pco => "pco",
            Self::Rfq => "rfq",
            Self::Rco => "rco",
            Self::Oco => "oco",
            Self::Sco => "sco",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|module| module.name() == name)
    }

    /// Reads a project's `modules`, where `cost` stands for every kind of change order.
    /// `files` is accepted and left to [`Module::lists_files`].
    pub(crate) fn parse_list(names: &[String]) -> Result<Vec<Self>, String> {
        let mut modules = Vec::new();
        for name in names {
            match Self::named(name) {
                Some(module) => modules.push(module),
                None if name == "cost" => modules.extend(Self::COST),
                None if name == "files" => {}
                None => return Err(format!("unknown module {name:?}")),
            }
        }
        Ok(modules)
    }

    pub(crate) fn lists_files(names: &[String]) -> bool {
        names.iter().any(|name| name == "files")
    }

    pub(crate) fn is_cost(self) -> bool {
        Self::COST.contains(&self)
    }

    /// An instant as this module writes it.
    pub(crate) fn timestamp(self, at: Micros) -> String {
        match self {
            Self::Submittals => time::format(at, 6),
            Self::Forms => time::format(at, 6).replace('Z', "+00:00"),
            _ => time::format(at, 3),
        }
    }
}
