use std::collections::{BTreeMap, HashSet};

use acc_sim::LoggedRequest;
use jiff::Timestamp;

use crate::robot::ROBOT;

/// Requests to ACC's APIs. Signing in and refreshing are not sync's to choose.
#[derive(Default)]
pub(crate) struct Tally {
    pub sent: u64,
    pub limited: u64,
    pub details: u64,
    /// Requests on the RFI budget of the app that people sign in to.
    pub rfis_of_people: u64,
    pub last_rfi_detail_at: Timestamp,
    /// By route, how often one item's detail was fetched again.
    pub repeats: BTreeMap<String, u64>,
    fetched: HashSet<String>,
}

impl Tally {
    pub(crate) fn add(&mut self, requests: Vec<LoggedRequest>) {
        for request in requests {
            self.limited += u64::from(request.status == 429);
            self.sent += u64::from(!request.path.starts_with("/authentication"));
            self.details += u64::from(request.item.is_some());
            if request.route.starts_with("rfis.") {
                self.rfis_of_people += u64::from(request.user.as_deref() != Some(ROBOT));
                if request.item.is_some() {
                    self.last_rfi_detail_at = request.at;
                }
            }
            if request.item.is_some() && !self.fetched.insert(request.path) {
                *self.repeats.entry(request.route.to_string()).or_default() += 1;
            }
        }
    }
}
