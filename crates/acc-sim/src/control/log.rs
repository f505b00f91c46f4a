//! What was asked, and which items each person was shown.

use std::collections::{HashMap, HashSet, VecDeque};

use jiff::Timestamp;
use serde::Serialize;

use crate::world::UserIndex;

const KEPT_REQUESTS: usize = 200_000;

/// One request and its outcome.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct LoggedRequest {
    pub at: Timestamp,
    pub method: String,
    /// A stable name such as `issues.list`; `unknown` if no route matched.
    pub route: String,
    pub path: String,
    /// As sent, without the `?`.
    pub query: String,
    /// Whose token, code, refresh token or unused signed link it carried.
    pub user: Option<String>,
    /// Without `b.`.
    pub project: Option<String>,
    /// The item named in the path, or the short id of the folder or file.
    pub item: Option<String>,
    /// Whether it was a list with an id filter.
    pub by_id: bool,
    /// Rows skipped.
    pub offset: u64,
    /// Rows returned; 1 for a single item.
    pub rows: usize,
    /// 0 if it was left hanging.
    pub status: u16,
}

#[derive(Default)]
pub(crate) struct Log {
    requests: VecDeque<LoggedRequest>,
    /// For each user, a flag per item position.
    shown: HashMap<UserIndex, Vec<bool>>,
    shown_members: HashMap<UserIndex, HashSet<String>>,
}

impl Log {
    pub(crate) fn record(&mut self, request: LoggedRequest) {
        if self.requests.len() == KEPT_REQUESTS {
            self.requests.pop_front();
        }
        self.requests.push_back(request);
    }

    pub(crate) fn take_requests(&mut self) -> Vec<LoggedRequest> {
        std::mem::take(&mut self.requests).into()
    }

    pub(crate) fn mark_shown(&mut self, user: UserIndex, items: &[usize]) {
        let shown = self.shown.entry(user).or_default();
        for &item in items {
            if shown.len() <= item {
                shown.resize(item + 1, false);
            }
            shown[item] = true;
        }
    }

    pub(crate) fn mark_members_shown(&mut self, user: UserIndex, ids: Vec<String>) {
        self.shown_members.entry(user).or_default().extend(ids);
    }

    pub(crate) fn shown_members(&self, user: UserIndex) -> impl Iterator<Item = &String> {
        self.shown_members.get(&user).into_iter().flatten()
    }

    pub(crate) fn shown(&self, user: UserIndex) -> impl Iterator<Item = usize> {
        let flags = self.shown.get(&user).into_iter().flatten();
        flags.enumerate().filter_map(|(item, shown)| shown.then_some(item))
    }
}
