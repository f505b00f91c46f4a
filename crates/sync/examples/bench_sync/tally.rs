use std::collections::{BTreeMap, HashSet};

use acc_sim::LoggedRequest;

/// Requests to ACC's APIs. Signing in and refreshing are not sync's to choose.
#[derive(Default)]
pub(crate) struct Tally {
    pub sent: u64,
    pub limited: u64,
    /// By route, how often one item's detail was fetched again.
    pub repeats: BTreeMap<String, u64>,
    fetched: HashSet<String>,
}

impl Tally {
    pub(crate) fn add(&mut self, requests: Vec<LoggedRequest>) {
        for request in requests {
            self.limited += u64::from(request.status == 429);
            self.sent += u64::from(!request.path.starts_with("/authentication"));
            if request.item.is_some() && !self.fetched.insert(request.path) {
                *self.repeats.entry(request.route.to_string()).or_default() += 1;
            }
        }
    }
}
