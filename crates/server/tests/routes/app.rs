//! `let (app, anonymous, member, admin) = TestApp::start().await;`

use std::time::Duration;

use jiff::Timestamp;
use omnisearch_core::Email;
use omnisearch_import::Importer;
use omnisearch_search::Index;
use omnisearch_server::{Config, Server};
use omnisearch_store::{AccessPolicy, SecretKey, Store, Subject};
use reqwest::Method;
use secrecy::{ExposeSecret, SecretString};
use serde_json::{Value, json};
use tokio::net::TcpListener;
use tokio::task::JoinSet;
use url::Url;

pub(crate) const ORG: &str = "acme";
pub(crate) const PROJECT: &str = "yard";
const MEMBER: &str = "kim@example.com";
const HOUR: Duration = Duration::from_secs(3600);

/// Serves until it is dropped.
pub(crate) struct TestApp {
    store: Store,
    anonymous: Caller,
    _server: JoinSet<std::io::Result<()>>,
    _folder: tempfile::TempDir,
}

#[derive(Clone)]
pub(crate) struct Caller {
    http: reqwest::Client,
    url: Url,
    key: Option<SecretString>,
}

pub(crate) struct Reply {
    pub status: u16,
    pub text: String,
}

impl TestApp {
    /// An app with one empty project, and three callers: anonymous, a member of it, and an admin.
    pub(crate) async fn start() -> (Self, Caller, Caller, Caller) {
        let folder = tempfile::tempdir().unwrap();
        let key = SecretKey::from_base64(&SecretKey::generate().unwrap()).unwrap();
        let store = Store::open(&Store::sqlite_url(&folder.path().join("db")), key).await.unwrap();
        let index =
            Index::open(&folder.path().join("index"), &store.id().await.unwrap(), 0).unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url: Url = format!("http://{}", listener.local_addr().unwrap()).parse().unwrap();
        let config = Config {
            public_url: url.clone(),
            admins: Vec::new(),
            issuers: Vec::new(),
            cors_origins: Vec::new(),
            spool: folder.path().into(),
            access: AccessPolicy { grant_ttl: HOUR, open_narrow_parts: false },
            token_lifetime: HOUR,
            refresh_grace: Duration::ZERO,
            drain: Duration::ZERO,
            search_rate_limit: 0,
            search_timeout: HOUR,
            search_cache: true,
            banner: None,
        };
        // PDFs are read by the real binary, so the tests that upload one are in tests/e2e.
        let importer =
            Importer::new(store.clone(), omnisearch_pdf::Reader::new(folder.path().join("none")));
        let mut server = JoinSet::new();
        server.spawn(
            Server::new(config, store.clone(), index, importer, None)
                .run(listener, std::future::pending()),
        );

        let anonymous =
            Caller { http: omnisearch_aps::http_client(&[&url], HOUR).unwrap(), url, key: None };
        let app = Self { store, anonymous: anonymous.clone(), _server: server, _folder: folder };
        let (member, admin) = (app.person(MEMBER).await, app.caller(Subject::Admin).await);
        admin
            .send(Method::PUT, &format!("/organizations/{ORG}"), json!({"name": "Acme"}))
            .await
            .json();
        let project = json!({"name": "Yard", "members": [MEMBER]});
        admin
            .send(Method::PUT, &format!("/organizations/{ORG}/projects/{PROJECT}"), project)
            .await
            .json();
        (app, anonymous, member, admin)
    }

    /// Someone with a key, who is a member only where a test lists them.
    pub(crate) async fn person(&self, email: &str) -> Caller {
        self.caller(Subject::Email(Email::new(email).unwrap())).await
    }

    async fn caller(&self, subject: Subject) -> Caller {
        let mut tx = self.store.write().await.unwrap();
        let (_, key) = tx.create_key(&subject, None, Timestamp::now()).await.unwrap();
        tx.commit().await.unwrap();
        Caller { key: Some(key), ..self.anonymous.clone() }
    }
}

impl Caller {
    pub(crate) async fn send(&self, method: Method, path: &str, body: impl ToString) -> Reply {
        let mut request = self.http.request(method, self.url.join(path).unwrap());
        if let Some(key) = &self.key {
            request = request.bearer_auth(key.expose_secret());
        }
        let request = request
            .header("content-type", "application/json")
            .header("accept", "application/json, text/event-stream");
        let response = request.body(body.to_string()).send().await.unwrap();
        Reply { status: response.status().as_u16(), text: response.text().await.unwrap() }
    }

    pub(crate) async fn get(&self, path: &str) -> Reply {
        self.send(Method::GET, path, "").await
    }

    /// The body of a success, which need not be text.
    pub(crate) async fn download(&self, path: &str) -> Vec<u8> {
        let request = self.http.get(self.url.join(path).unwrap());
        let response = request.bearer_auth(self.key.as_ref().unwrap().expose_secret()).send().await;
        response.unwrap().error_for_status().unwrap().bytes().await.unwrap().into()
    }

    /// The result of one MCP request.
    pub(crate) async fn mcp(&self, method: &str, params: Value) -> Value {
        let request = json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params});
        self.send(Method::POST, "/mcp", request).await.json()["result"].take()
    }

    /// Upserts one record into the project, as an admin can.
    pub(crate) async fn put_record(&self, mut line: Value) {
        line["projectId"] = PROJECT.into();
        let reply =
            self.send(Method::POST, &format!("/organizations/{ORG}/records"), line).await.json();
        assert_eq!(reply["accepted"], 1, "{reply}");
    }
}

impl Reply {
    /// The body of a success.
    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        assert!((200..300).contains(&self.status), "{}: {}", self.status, self.text);
        serde_json::from_str(&self.text).unwrap()
    }

    /// The data of one server-sent event.
    #[track_caller]
    pub(crate) fn event(&self, name: &str) -> Value {
        let start = format!("event: {name}\ndata: ");
        let data = self.text.split("\n\n").find_map(|frame| frame.strip_prefix(&start));
        serde_json::from_str(data.unwrap_or_else(|| panic!("no {name} in {}", self.text))).unwrap()
    }
}
