//! The real engine and the simulator, sharing a clock that moves only when told to.

#[path = "../../../../tests/support/database.rs"]
mod database;

#[path = "look.rs"]
mod look;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

use acc_sim::{Limits, LoggedRequest, Scenario, Simulator, Switches};
use jiff::Timestamp;
use omnisearch_aps::{Client, Config};
use omnisearch_core::{Change, Clock, PersonId, ProjectKey, Record, RecordKey};
use omnisearch_store::{Access, AccessPolicy, SecretKey, Store};
use omnisearch_sync::{Engine, FileSettings, Settings, Worker};
use parking_lot::Mutex;
use serde_json::Value;
use url::Url;

use look::Look;

const CALLBACK: &str = "http://127.0.0.1/auth/callback";

pub(crate) struct Setup {
    pub settings: Settings,
    pub files: FileSettings,
    pub limits: Limits,
    pub switches: Switches,
    pub timeout: Duration,
}

/// Issues, RFIs and submittals only.
impl Default for Setup {
    fn default() -> Self {
        let timeout = Duration::from_secs(60);
        Self {
            settings: Settings {
                modules_off: vec!["sheets", "members", "forms", "cost", "files"],
                ..Settings::default()
            },
            files: FileSettings::default(),
            limits: Limits::default(),
            switches: Switches::default(),
            timeout,
        }
    }
}

pub(crate) struct Rig {
    pub sim: Simulator,
    pub store: Store,
    #[allow(dead_code, reason = "the benchmark shares this file")]
    pub database: String,
    pub engine: Engine,
    pub worker: Worker,
    pub people: BTreeMap<String, PersonId>,
    pub settings: Settings,
    pub files: FileSettings,
    pub clock: Clock,
    pub folder: tempfile::TempDir,
    now: Arc<Mutex<Timestamp>>,
    records: HashMap<RecordKey, (ProjectKey, Arc<Record>)>,
    keys: HashMap<String, RecordKey>,
    position: i64,
    _server: tokio::task::JoinSet<std::io::Result<()>>,
}

impl Rig {
    pub(crate) async fn new(scenario: Value, setup: Setup) -> Self {
        let now = Arc::new(Mutex::new("2026-03-02T08:00:00Z".parse::<Timestamp>().unwrap()));
        let read = now.clone();
        let read = move || *read.lock();
        let config = acc_sim::Config {
            redirect_uris: vec![CALLBACK.to_owned()],
            limits: setup.limits,
            switches: setup.switches,
            clock: Arc::new(read.clone()),
            ..Default::default()
        };
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let base_url: Url = format!("http://{}", listener.local_addr().unwrap()).parse().unwrap();
        let client = Client::new(Config {
            client_id: config.client_id.clone(),
            client_secret: config.client_secret.clone().map(Into::into),
            callback_url: CALLBACK.parse().unwrap(),
            userinfo_url: base_url.join("/userinfo").unwrap(),
            base_url,
            timeout: setup.timeout,
            webhooks: false,
        });
        let sim = Simulator::new(Scenario::from_value(scenario).unwrap(), config);
        let mut server = tokio::task::JoinSet::new();
        let served = sim.clone();
        server.spawn(async move { served.serve(listener).await });

        let folder = tempfile::tempdir().unwrap();
        let key = SecretKey::from_base64(&SecretKey::generate().unwrap()).unwrap();
        let database = database::empty_database(folder.path()).await;
        let store = Store::open(&database, key).await.unwrap();
        let clock = Clock::from_fn(read);
        let engine =
            Engine::new(store.clone(), client.unwrap(), setup.settings.clone(), clock.clone());
        engine.use_files(setup.files.clone());
        Self {
            worker: engine.worker(),
            people: BTreeMap::new(),
            settings: setup.settings,
            files: setup.files,
            records: HashMap::new(),
            keys: HashMap::new(),
            position: 0,
            _server: server,
            sim,
            database,
            store,
            engine,
            clock,
            folder,
            now,
        }
    }

    pub(crate) fn acc(&self, command: Value) {
        self.sim.apply_json(command.clone()).unwrap_or_else(|error| panic!("{command}: {error}"));
    }

    pub(crate) async fn sign_in(&mut self, user: &str) {
        let client = self.engine.client();
        let authorization = client.authorize();
        let http =
            omnisearch_aps::http_client(&[&authorization.url], Duration::from_secs(60)).unwrap();
        let response = http.get(format!("{}&user={user}", authorization.url)).send().await.unwrap();
        let back: Url = response.headers()["location"].to_str().unwrap().parse().unwrap();
        let (_, code) = back.query_pairs().find(|(name, _)| name == "code").unwrap();
        let tokens = client.exchange(&code, &authorization.verifier).await.unwrap();
        let profile = omnisearch_aps::Profile {
            id: user.into(),
            name: user.into(),
            email: None,
            email_verified: false,
        };
        self.people.insert(user.to_owned(), self.engine.connect(&profile, tokens).await.unwrap());
    }

    /// Loses everything that was only in memory.
    pub(crate) fn restart(&mut self) {
        self.engine = Engine::new(
            self.store.clone(),
            self.engine.client().clone(),
            self.settings.clone(),
            self.clock.clone(),
        );
        self.engine.use_files(self.files.clone());
        self.worker = self.engine.worker();
    }

    pub(crate) fn advance(&self, span: Duration) {
        *self.now.lock() += span;
    }

    /// Lets `span` pass in steps of `tick`, with `active` using the product all the while.
    pub(crate) async fn live(&mut self, span: Duration, tick: Duration, active: &[&str]) {
        let end = self.clock.now() + span;
        while self.clock.now() < end {
            self.advance(tick);
            if !active.is_empty() {
                let mut tx = self.store.write().await.unwrap();
                for user in active {
                    tx.mark_active(self.people[*user], self.clock.now()).await.unwrap();
                }
                tx.commit().await.unwrap();
            }
            self.worker.settle().await.unwrap();
        }
    }

    pub(crate) async fn access(&self, user: &str) -> Access {
        let person = self.store.person(self.people[user]).await.unwrap().unwrap();
        let policy = AccessPolicy { grant_ttl: self.settings.grant_ttl, open_narrow_parts: false };
        self.store.access(&person, false, policy, self.clock.now()).await.unwrap()
    }

    async fn follow_log(&mut self) {
        for (position, change) in self.store.changes_after(self.position, u32::MAX).await.unwrap() {
            self.position = position;
            match change {
                Change::Put { key, project, record } => {
                    self.keys.insert(record.source_id.clone(), key);
                    self.records.insert(key, (project, record.into()))
                }
                Change::Delete { key } => self.records.remove(&key),
            };
        }
    }

    /// What the person finds at this moment.
    pub(crate) async fn look(&mut self, user: &str) -> Look<'_> {
        self.follow_log().await;
        Look { orgs: self.access(user).await.orgs.into_values().collect(), records: &self.records }
    }

    #[allow(dead_code, reason = "the benchmark shares this file")]
    pub(crate) async fn found(&mut self, user: &str) -> BTreeMap<String, Arc<Record>> {
        self.look(user).await.items()
    }

    /// One item by ACC's id, if the person has a grant to it. Far quicker than `found`.
    pub(crate) async fn find(&mut self, user: &str, id: &str) -> Option<Arc<Record>> {
        self.follow_log().await;
        let key = self.keys.get(id)?;
        let access = self.access(user).await;
        let is_granted = access.orgs.values().any(|org| org.viewer.grants.contains(key.0));
        self.records.get(key).filter(|_| is_granted).map(|(_, record)| record.clone())
    }

    pub(crate) async fn found_in_folders(&mut self, user: &str) -> BTreeMap<String, Record> {
        self.look(user).await.in_folders()
    }

    /// The requests since this was last called.
    pub(crate) fn requests(&self) -> Vec<LoggedRequest> {
        self.sim.take_requests()
    }
}

/// Settings under which files are read, by examples/pdf_worker.rs, which Cargo puts near this program.
pub(crate) fn reading_files() -> FileSettings {
    let worker =
        std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("examples/pdf_worker");
    assert!(worker.exists(), "build it first: cargo build --workspace --all-targets");
    let mut files = FileSettings::default();
    files.reader = Some(omnisearch_pdf::Reader::new(worker));
    files.least_free = 0;
    files
}
