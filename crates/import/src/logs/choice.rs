//! Chooses the log that a table is a version of.

use std::collections::{HashMap, HashSet};

use omnisearch_core::{ProjectKey, RecordId};
use omnisearch_store::{Result, Tx};

use super::earlier::Earlier;
use crate::cell::shorten;
use crate::read::batch::Namer;
use crate::table::{Gist, Likeness, Sample};

/// One file's rows of one kind, as a version of a log.
pub(crate) struct Version {
    pub(super) project: ProjectKey,
    pub(super) namer: Namer,
    pub(crate) kind: String,
    pub(super) log: String,
    pub(super) reason: Reason,
    /// The other logs that it agrees with. It takes over the rows that it shares with them.
    pub(super) kin: Vec<String>,
    /// A log with its file's name that it does not agree with. In case it is that log after all, its
    /// rows take the restrictions of those with their numbers.
    pub(super) namesake: Option<String>,
    pub(super) earlier: Earlier,
    /// The records that its rows are.
    pub(super) seen: HashSet<RecordId>,
    /// Rows that were stored beside an unrelated one with their number.
    pub(super) set_beside: Vec<String>,
    /// Rows that were updated though their titles have little in common.
    pub(super) retitled: Vec<String>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Reason {
    Named {
        is_new: bool,
    },
    Agrees {
        alike: usize,
        shared: usize,
    },
    /// It has the log's name, and none of its numbers.
    Continues,
    /// With a log that has other rows under the same numbers.
    New {
        unlike: Option<String>,
    },
}

/// How the rows compare that a table and a log both have a key for.
#[derive(Clone, Copy, Default)]
pub(super) struct Vote {
    same: usize,
    reworded: usize,
    unrelated: usize,
    shared: usize,
}

impl Vote {
    pub(super) fn add(&mut self, likeness: Likeness) {
        self.shared += 1;
        self.same += usize::from(likeness == Likeness::Same);
        self.reworded += usize::from(likeness == Likeness::Reworded);
        self.unrelated += usize::from(likeness == Likeness::Unrelated);
    }

    /// Two punch lists may be worded much alike, so under a new name most rows must be the same.
    pub(super) fn agrees(self, has_its_name: bool) -> bool {
        let Self { same, reworded, unrelated, shared } = self;
        let alike = same + reworded;
        let agrees_by_name = 2 * alike >= shared || shared == 1 && unrelated == 0;
        shared > 0
            && (2 * same > shared || same > 0 && alike == shared || has_its_name && agrees_by_name)
    }
}

/// Whether a key names one thing in any log: an address, a section, or a digest of the row.
pub(super) fn is_universal(key: &str) -> bool {
    key.split_once(':')
        .is_some_and(|(kind, rest)| matches!(kind, "contact" | "spec") || rest.starts_with('~'))
}

impl Version {
    /// `named` is what `--log` said.
    pub(crate) async fn choose(
        tx: &mut Tx,
        (project, namer): (ProjectKey, &Namer),
        sample: Sample,
        file_name: &str,
        named: Option<&str>,
    ) -> Result<Self> {
        let sizes = tx.logs(project, &sample.kind).await?;
        let logs = Vec::from_iter(sizes.iter().map(|(log, _)| log.clone()));
        let stem = shorten(file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem), 200);
        let called =
            |name: &str| logs.iter().find(|log| log.to_lowercase() == name.to_lowercase()).cloned();
        let votes =
            if logs.is_empty() { HashMap::new() } else { votes(tx, project, &sample).await? };
        let vote = |log: &String| votes.get(log).copied().unwrap_or_default();
        // The second log that came from `punch.csv` is called `punch (2)`.
        let has_its_name = |log: &String| {
            let rest = log.to_lowercase().strip_prefix(&stem.to_lowercase()).map(str::to_owned);
            rest.is_some_and(|rest| {
                rest.is_empty() || rest.starts_with(" (") && rest.ends_with(')')
            })
        };
        // Two lists of contacts may have a person in common, and that must not make them one.
        let is_by_number = sample.rows.iter().any(|(key, _)| !is_universal(key));
        let shares_enough = |(log, size): &&(String, usize)| {
            let of_the_log = size * sample.rows.len() / sample.count.max(1);
            is_by_number
                || has_its_name(log)
                || 2 * vote(log).shared >= sample.rows.len().min(of_the_log)
        };
        let candidates = sizes.iter().filter(shares_enough).map(|(log, _)| log);
        let mut kin =
            Vec::from_iter(candidates.filter(|log| vote(log).agrees(has_its_name(log))).cloned());
        kin.sort_by_key(|log| {
            let Vote { same, reworded, .. } = vote(log);
            std::cmp::Reverse((same, reworded, has_its_name(log)))
        });
        let namesake = called(&stem);
        let (log, reason) = match (named, kin.first(), &namesake) {
            (Some(name), ..) => {
                kin.clear();
                let is_new = called(name).is_none();
                (called(name).unwrap_or_else(|| name.to_owned()), Reason::Named { is_new })
            }
            (None, Some(best), _) => {
                let Vote { same, reworded, shared, .. } = vote(best);
                (best.clone(), Reason::Agrees { alike: same + reworded, shared })
            }
            (None, None, Some(log)) if vote(log).shared == 0 => (log.clone(), Reason::Continues),
            (None, None, _) => {
                let names = [stem.clone()]
                    .into_iter()
                    .chain((2..).map(|count| format!("{stem} ({count})")));
                let name =
                    names.into_iter().find(|name| called(name).is_none()).unwrap_or_default();
                (
                    name,
                    Reason::New {
                        unlike: logs
                            .iter()
                            .find(|log| is_by_number && vote(log).shared > 0)
                            .cloned(),
                    },
                )
            }
        };
        // Only a log whose rows are the very same gives them up.
        kin.retain(|other| *other != log && vote(other).agrees(false));
        let earlier = Earlier::of(tx.rows_without_a_log(project).await?, namer, &sample);
        Ok(Self {
            project,
            namer: namer.clone(),
            kind: sample.kind,
            namesake: namesake.filter(|_| matches!(reason, Reason::New { .. })),
            log,
            reason,
            kin,
            earlier,
            seen: HashSet::new(),
            set_beside: Vec::new(),
            retitled: Vec::new(),
        })
    }
}

async fn votes(tx: &mut Tx, project: ProjectKey, sample: &Sample) -> Result<HashMap<String, Vote>> {
    let gists =
        HashMap::<&str, &Gist>::from_iter(sample.rows.iter().map(|(key, gist)| (&**key, gist)));
    let keys = Vec::from_iter(gists.keys().copied());
    let mut best = HashMap::<(String, String), Likeness>::new();
    for row in tx.log_rows((project, &sample.kind), &[], &keys).await? {
        let Some(gist) = gists.get(&*row.row_key) else { continue };
        let likeness = match is_universal(&row.row_key) {
            true => Likeness::Same,
            false => gist.likeness(&Gist::of(&row.record)),
        };
        let known = best.entry((row.log, row.row_key)).or_insert(likeness);
        *known = likeness.max(*known);
    }
    let mut votes = HashMap::<String, Vote>::new();
    best.into_iter().for_each(|((log, _), likeness)| votes.entry(log).or_default().add(likeness));
    Ok(votes)
}
