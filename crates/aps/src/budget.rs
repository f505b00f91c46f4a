//! How many requests may go, and when.
//!
//! Autodesk does not say what kind of window it counts in. Never exceeding the limit in *any*
//! minute is safe under all of them.

use std::collections::{HashMap, VecDeque};

use jiff::{SignedDuration, Timestamp};
use omnisearch_core::PersonId;
use serde::{Deserialize, Serialize};

/// A second over the minute, because requests do not arrive as evenly as they leave.
const WINDOW: SignedDuration = SignedDuration::from_secs(61);
/// Paced requests go in about this many batches in each window.
const BATCHES: u32 = 12;

/// A family of routes that share a rate limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Api {
    Hubs,
    Issues,
    Rfis,
    Submittals,
    Admin,
    Webhooks,
    Sheets,
    Forms,
    Cost,
    Storage,
    Locations,
    Companies,
    Relationships,
    /// Each endpoint of Files has a budget of its own.
    TopFolders,
    FolderContents,
    Folders,
    Files,
    Commands,
    FileAttributes,
}

impl Api {
    fn is_of_files(self) -> bool {
        use Api::*;
        matches!(self, TopFolders | FolderContents | Folders | Files | Commands | FileAttributes)
    }
}

/// Requests per minute. The defaults are Autodesk's published limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RateLimits {
    /// Per person. The others are for the whole app.
    pub issues: u32,
    pub rfis: u32,
    pub submittals: u32,
    /// Hub lists and project lists together.
    pub hubs: u32,
}

impl Default for RateLimits {
    fn default() -> Self {
        Self { issues: 500, rfis: 100, submittals: 600, hubs: 50 }
    }
}

impl RateLimits {
    /// The APIs that have no setting of their own rise and fall with `issues`.
    pub fn of(&self, api: Api) -> u32 {
        let scaled = |usual: u64| {
            (usual * u64::from(self.issues) / u64::from(Self::default().issues))
                .try_into()
                .unwrap_or(u32::MAX)
        };
        match api {
            Api::Hubs => self.hubs,
            Api::Issues => self.issues,
            Api::Rfis => self.rfis,
            Api::Submittals => self.submittals,
            Api::Forms | Api::Sheets | Api::Companies => scaled(100),
            // The limit for one person, which also keeps within the app's 600.
            Api::Locations => scaled(200),
            Api::Relationships => scaled(120),
            Api::Admin => scaled(600),
            Api::Storage => scaled(1000),
            Api::TopFolders | Api::FolderContents | Api::Folders | Api::Files | Api::Commands => {
                scaled(300)
            }
            // Unpublished. A 429 is honoured if they are too generous.
            Api::Cost | Api::FileAttributes => scaled(300),
            Api::Webhooks => scaled(50),
        }
    }
}

/// How much of a budget a request may draw on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Share {
    All,
    /// Leaves a tenth free, so that someone who signs in does not wait out a backlog's minute.
    Spare,
}

/// Whose limits a request counts against. The default is the app's own token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Spender {
    pub(crate) person: Option<PersonId>,
    /// The app that owns the service account has limits of its own.
    is_second_app: bool,
}

impl Spender {
    pub fn person(person: PersonId) -> Self {
        Self { person: Some(person), is_second_app: false }
    }

    pub fn through_second_app(self) -> Self {
        Self { is_second_app: true, ..self }
    }

    /// Submittals also have a limit per person, but it equals the app's and so never binds first.
    fn on(self, api: Api) -> (Api, Self) {
        let is_personal = matches!(api, Api::Issues | Api::Forms | Api::Relationships);
        (api, Self { person: self.person.filter(|_| is_personal), ..self })
    }
}

/// What each budget has spent lately, and so when its next request may go.
#[derive(Debug)]
pub struct Ledger {
    limits: RateLimits,
    files_limit: Option<u32>,
    windows: HashMap<(Api, Spender), Spent>,
}

/// What one budget has spent in the last minute, for whichever server syncs next.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Usage {
    #[serde(rename = "lane")]
    pub api: Api,
    #[serde(flatten)]
    pub(crate) spender: Spender,
    pub requests: usize,
    /// They are all counted as of the last.
    pub(crate) last: Timestamp,
    pub(crate) held_until: Option<Timestamp>,
}

#[derive(Debug, Default)]
struct Spent {
    times: VecDeque<Timestamp>,
    held_until: Option<Timestamp>,
}

impl Spent {
    /// From when the last `span` holds fewer than `count` requests.
    fn fewer_than_at(&self, count: u32, span: SignedDuration) -> Timestamp {
        let blocker = self.times.len().checked_sub(count.max(1) as usize);
        blocker.map_or(Timestamp::MIN, |at| self.times[at] + span)
    }
}

impl Ledger {
    pub fn new(limits: RateLimits) -> Self {
        Self { limits, files_limit: None, windows: HashMap::new() }
    }

    /// Sets the requests per minute of each endpoint of Files.
    pub fn with_files_limit(self, files_limit: Option<u32>) -> Self {
        Self { files_limit, ..self }
    }

    /// In requests per minute.
    pub fn limit(&self, api: Api) -> u32 {
        self.files_limit.filter(|_| api.is_of_files()).unwrap_or(self.limits.of(api)).max(1)
    }

    /// The earliest time at which `spender` may send to `api`.
    pub fn ready_at(&self, api: Api, spender: Spender, share: Share) -> Timestamp {
        let limit = self.limit(api);
        self.room_at(api, spender, if share == Share::All { limit } else { limit - limit / 10 })
    }

    /// The earliest time at which one more request leaves at most `ceiling` in the window.
    pub fn room_at(&self, api: Api, spender: Spender, ceiling: u32) -> Timestamp {
        let Some(spent) = self.windows.get(&spender.on(api)) else { return Timestamp::MIN };
        let ceiling = ceiling.min(self.limit(api));
        spent.fewer_than_at(ceiling, WINDOW).max(spent.held_until.unwrap_or(Timestamp::MIN))
    }

    /// Like [`room_at`](Self::room_at), but only half of `ceiling` may go at once, and the rest is
    /// spread out. Under steady demand room then comes every few seconds instead of once a minute.
    pub fn paced_at(&self, api: Api, spender: Spender, ceiling: u32) -> Timestamp {
        let Some(spent) = self.windows.get(&spender.on(api)) else { return Timestamp::MIN };
        let ceiling = ceiling.max(1);
        let batch = ceiling.div_ceil(BATCHES);
        let batch_seconds = WINDOW.as_secs() * i64::from(batch) / i64::from(ceiling);
        let in_burst = spent.fewer_than_at(ceiling / 2, WINDOW);
        let in_step = spent.fewer_than_at(batch, SignedDuration::from_secs(batch_seconds));
        in_burst.min(in_step).max(self.room_at(api, spender, ceiling))
    }

    pub fn spend(&mut self, api: Api, spender: Spender, now: Timestamp) {
        let times = &mut self.windows.entry(spender.on(api)).or_default().times;
        while times.front().is_some_and(|&time| time + WINDOW <= now) {
            times.pop_front();
        }
        times.push_back(now);
    }

    pub fn in_use(&self, now: Timestamp) -> Vec<Usage> {
        let summary = |(&(api, spender), spent): (&(Api, Spender), &Spent)| {
            let requests =
                spent.times.len() - spent.times.partition_point(|&time| time + WINDOW <= now);
            let held_until = spent.held_until.filter(|until| *until > now);
            let last = *spent.times.back()?;
            (requests > 0 || held_until.is_some()).then_some(Usage {
                api,
                spender,
                requests,
                last,
                held_until,
            })
        };
        self.windows.iter().filter_map(summary).collect()
    }

    pub fn inherit(&mut self, usages: Vec<Usage>) {
        for Usage { api, spender, requests, last, held_until } in usages {
            let spent = Spent { times: vec![last; requests].into(), held_until };
            self.windows.insert((api, spender), spent);
        }
    }

    /// Stops everyone who shares this budget, after a 429.
    pub fn hold(&mut self, api: Api, spender: Spender, until: Timestamp) {
        let spent = self.windows.entry(spender.on(api)).or_default();
        spent.held_until = spent.held_until.max(Some(until));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Budgets, Lane};

    const ANN: PersonId = PersonId(1);
    const BO: PersonId = PersonId(2);

    fn second(n: i64) -> Timestamp {
        Timestamp::from_second(n).unwrap()
    }

    #[test]
    fn rfis_are_shared_issues_are_personal_and_a_backlog_leaves_room() {
        let mut budgets = Budgets::new(RateLimits { issues: 10, rfis: 10, ..Default::default() });
        for n in 0..9 {
            budgets.spend(Lane::Rfis, ANN, second(n));
            budgets.spend(Lane::Issues, ANN, second(n));
        }
        assert_eq!(budgets.ready_at(Lane::Rfis, BO, Share::Spare), second(61));
        assert_eq!(budgets.ready_at(Lane::Issues, BO, Share::Spare), Timestamp::MIN);
        assert_eq!(budgets.ready_at(Lane::Rfis, BO, Share::All), Timestamp::MIN);
        budgets.spend(Lane::Rfis, BO, second(9));
        assert_eq!(budgets.ready_at(Lane::Rfis, ANN, Share::All), second(61));
        assert_eq!(budgets.ready_at(Lane::Rfis, ANN, Share::Spare), second(62));
    }

    #[test]
    fn paced_requests_begin_with_a_burst_and_then_never_pause_for_long() {
        let (mut ledger, ann) = (Ledger::new(RateLimits::default()), Spender::person(ANN));
        let mut sent = vec![second(0)];
        for _ in 0..900 {
            let at = ledger.paced_at(Api::Rfis, ann, 90).max(sent[sent.len() - 1]);
            ledger.spend(Api::Rfis, ann, at);
            sent.push(at);
        }
        assert_eq!((sent[45], sent[46]), (second(0), second(5)));
        assert!(sent[1..].windows(91).all(|run| run[90] >= run[0] + WINDOW));
        assert!(sent[900] <= second(610), "pacing costs no throughput");
        let longest_pause = sent[450..].windows(2).map(|two| two[1].duration_since(two[0])).max();
        assert!(longest_pause <= Some(SignedDuration::from_secs(10)), "{longest_pause:?}");
    }

    #[test]
    fn a_hold_is_never_shortened() {
        let mut budgets = Budgets::new(RateLimits::default());
        budgets.hold(Lane::Rfis, ANN, second(30));
        budgets.hold(Lane::Rfis, BO, second(5));
        assert_eq!(budgets.ready_at(Lane::Rfis, BO, Share::All), second(30));
    }

    #[test]
    fn a_second_app_has_budgets_of_its_own_and_the_next_server_inherits_both() {
        let limits = RateLimits { rfis: 1, ..Default::default() };
        let (ann, robot) = (Spender::person(ANN), Spender::person(BO).through_second_app());
        let first = r#"[{"lane":"Rfis","person":null,"requests":1,"last":"1970-01-01T00:00:00Z","held_until":null}]"#;
        let mut ledger = Ledger::new(limits);
        ledger.inherit(serde_json::from_str(first).unwrap());
        assert_eq!(ledger.ready_at(Api::Rfis, robot, Share::All), Timestamp::MIN);
        ledger.spend(Api::Rfis, robot, second(5));

        let mut next = Ledger::new(limits);
        next.inherit(serde_json::from_value(serde_json::json!(ledger.in_use(second(6)))).unwrap());
        let ready = [ann, robot].map(|spender| next.ready_at(Api::Rfis, spender, Share::All));
        assert_eq!(ready, [second(61), second(66)]);
    }
}
