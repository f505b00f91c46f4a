//! A running simulator with a clock that tests move, and a small client for it.

use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, LazyLock};

use acc_sim::{Config, Scenario, Simulator};
use jiff::Timestamp;
use reqwest::header::HeaderMap;
use reqwest::{Client, ClientBuilder, Method, RequestBuilder, redirect};
use serde_json::{Value, json};
use tokio::net::TcpListener;
use url::Url;

pub(crate) const CALLBACK: &str = "http://localhost/callback";
pub(crate) const ISSUES: &str = "/construction/issues/v1/projects/p1";
pub(crate) const RFIS: &str = "/construction/rfis/v3/projects/p1";
pub(crate) const SUBMITTALS: &str = "/construction/submittals/v2/projects/p1";
pub(crate) const START: &str = "2026-06-01T12:00:30.000Z";

/// Without a pool, since each test has its own runtime.
static HTTP: LazyLock<Client> = LazyLock::new(|| {
    let builder = ClientBuilder::new().no_proxy().redirect(redirect::Policy::none());
    builder.pool_max_idle_per_host(0).build().unwrap()
});

/// Ann is the admin of `p1`, Bob a member, Cy an outsider. Each module has three items, updated at
/// noon on March 1, 2 and 3; Bob cannot see the third.
pub(crate) fn scenario() -> Value {
    let items = |prefix: &str| -> Value {
        let item = |n: u32| {
            json!({
                "id": format!("{prefix}{n}"), "title": format!("Item {n}"), "status": "open",
                "createdBy": "ann", "updatedAt": format!("2026-03-0{n}T12:00:00.000Z"),
                "_visibleTo": if n < 3 { json!(["ann", "bob"]) } else { json!(["ann"]) },
            })
        };
        (1..=3).map(item).collect()
    };
    json!({
        "users": [
            {"id": "ann", "name": "Ann Admin", "email": "ann@example.com", "role": "<b>Boss</b>"},
            {"id": "bob", "name": "Bob Builder", "email": "bob@example.com", "company": "Bob & Co"},
            {"id": "cy", "name": "Cy", "email": "cy@example.com"},
        ],
        "hubs": [{"id": "h1", "name": "Hub", "projects": [
            {
                "id": "p1", "name": "Tower", "members": ["ann", "bob"], "admins": ["ann"],
                "issues": items("i"), "rfis": items("r"), "submittals": items("s"),
            },
            {"id": "p2", "name": "Legacy", "type": "BIM360", "members": ["ann"]},
        ]}],
    })
}

pub(crate) struct Acc {
    pub simulator: Simulator,
    pub url: String,
    seconds: Arc<AtomicI64>,
}

impl Acc {
    pub(crate) async fn start() -> Self {
        Self::with(Config::default()).await
    }

    pub(crate) async fn with(config: Config) -> Self {
        Self::serving(scenario(), config).await
    }

    pub(crate) async fn serving(scenario: Value, config: Config) -> Self {
        let seconds = Arc::new(AtomicI64::new(START.parse::<Timestamp>().unwrap().as_second()));
        let read = seconds.clone();
        let clock = Arc::new(move || Timestamp::from_second(read.load(Ordering::SeqCst)).unwrap());
        let config = Config { redirect_uris: vec![CALLBACK.into()], clock, ..config };
        let simulator = Simulator::new(Scenario::from_value(scenario).unwrap(), config);
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let server = simulator.clone();
        tokio::spawn(async move { server.serve(listener).await });
        Self { simulator, url, seconds }
    }

    pub(crate) fn now(&self) -> i64 {
        self.seconds.load(Ordering::SeqCst)
    }

    pub(crate) fn advance(&self, seconds: i64) {
        self.seconds.fetch_add(seconds, Ordering::SeqCst);
    }

    pub(crate) fn try_apply(&self, command: Value) -> Result<(), String> {
        self.simulator.apply_json(command)
    }

    #[track_caller]
    pub(crate) fn apply(&self, command: Value) {
        self.try_apply(command).unwrap();
    }

    #[track_caller]
    pub(crate) fn put(&self, module: &str, item: Value) {
        self.apply(json!({"op": "putItem", "project": "p1", "module": module, "item": item}));
    }

    pub(crate) async fn app_session(&self) -> Session<'_> {
        let form = [("grant_type", "client_credentials"), ("scope", "data:read")];
        self.session(&self.token(&form).await)
    }

    #[track_caller]
    pub(crate) fn switch(&self, name: &str, on: bool) {
        self.apply(json!({"op": "setSwitches", "switches": {name: on}}));
    }

    pub(crate) fn request(&self, method: Method, path: &str) -> RequestBuilder {
        HTTP.request(method, format!("{}{path}", self.url))
    }

    /// `extra` comes first, so it overrides the valid parameters after it.
    pub(crate) async fn authorize(&self, extra: &str) -> Answer {
        let valid = "response_type=code&client_id=sim-client&scope=data:read&state=s1";
        let path = format!("/authentication/v2/authorize?{extra}&{valid}&redirect_uri={CALLBACK}");
        send(self.request(Method::GET, &path)).await
    }

    pub(crate) fn oauth(&self, endpoint: &str, form: &[(&str, &str)]) -> RequestBuilder {
        self.request(Method::POST, &format!("/authentication/v2/{endpoint}")).form(form)
    }

    pub(crate) async fn token(&self, form: &[(&str, &str)]) -> Answer {
        send(self.oauth("token", form).basic_auth("sim-client", Some("sim-secret"))).await
    }

    pub(crate) async fn redeem(&self, code: &str, extra: &[(&str, &str)]) -> Answer {
        let form =
            [("grant_type", "authorization_code"), ("code", code), ("redirect_uri", CALLBACK)];
        self.token(&[extra, &form].concat()).await
    }

    pub(crate) async fn sign_in(&self, user: &str) -> Session<'_> {
        self.sign_in_with(user, "data:read data:write account:read").await
    }

    pub(crate) async fn sign_in_with(&self, user: &str, scope: &str) -> Session<'_> {
        let code = self.authorize(&format!("user={user}&scope={scope}")).await.callback("code");
        self.session(&self.redeem(&code, &[]).await)
    }

    pub(crate) fn session(&self, tokens: &Answer) -> Session<'_> {
        assert_eq!(tokens.status, 200, "{}", tokens.text);
        let token = |name: &str| tokens.json[name].as_str().unwrap_or_default().to_owned();
        Session { acc: self, access: token("access_token"), refresh: token("refresh_token") }
    }
}

pub(crate) struct Session<'a> {
    acc: &'a Acc,
    pub access: String,
    pub refresh: String,
}

impl Session<'_> {
    pub(crate) fn request(&self, method: Method, path: &str) -> RequestBuilder {
        self.acc.request(method, path).bearer_auth(&self.access)
    }

    pub(crate) async fn get(&self, path: &str) -> Answer {
        send(self.request(Method::GET, path)).await
    }

    pub(crate) async fn post(&self, path: &str, body: Value) -> Answer {
        send(self.request(Method::POST, path).json(&body)).await
    }

    pub(crate) async fn issues(&self, query: &str) -> Answer {
        self.get(&format!("{ISSUES}/issues?{query}")).await
    }

    pub(crate) async fn rfis(&self, search: Value) -> Answer {
        self.post(&format!("{RFIS}/search:rfis"), search).await
    }

    pub(crate) async fn submittals(&self, query: &str) -> Answer {
        self.get(&format!("{SUBMITTALS}/items?{query}")).await
    }

    pub(crate) async fn refresh(&self) -> Answer {
        self.acc.token(&[("grant_type", "refresh_token"), ("refresh_token", &self.refresh)]).await
    }
}

pub(crate) struct Answer {
    pub status: u16,
    pub text: String,
    pub json: Value,
    headers: HeaderMap,
}

pub(crate) async fn send(request: RequestBuilder) -> Answer {
    let response = request.send().await.unwrap();
    let (status, headers) = (response.status().as_u16(), response.headers().clone());
    let text = response.text().await.unwrap();
    Answer { status, headers, json: serde_json::from_str(&text).unwrap_or_default(), text }
}

impl Answer {
    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap())
    }

    /// A parameter of the URL that the browser is sent back to.
    #[track_caller]
    pub(crate) fn callback(&self, name: &str) -> String {
        let url = Url::parse(self.header("location").expect(&self.text)).unwrap();
        let value = url.query_pairs().find(|(key, _)| key == name);
        value.unwrap_or_else(|| panic!("no {name} in {url}")).1.into_owned()
    }

    #[track_caller]
    pub(crate) fn rows(&self) -> &[Value] {
        let rows = self.json.get("results").or(self.json.get("data"));
        rows.and_then(Value::as_array).expect(&self.text)
    }

    /// The rows' ids, separated by spaces.
    #[track_caller]
    pub(crate) fn ids(&self) -> String {
        self.rows().iter().map(|row| row["id"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn oauth_error(&self) -> (u16, &str) {
        (self.status, self.json["error"].as_str().unwrap_or_default())
    }
}
