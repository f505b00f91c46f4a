//! A request, taken apart.

use std::collections::HashMap;

use axum::body::Bytes;
use axum::http::request::Parts;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Refusal;
use super::grant::Grant;

pub(crate) const JSON_API: &str = "application/vnd.api+json";

/// A query string or form body.
#[derive(Default)]
pub(crate) struct Params {
    pairs: Vec<(String, String)>,
    /// Set where Autodesk may ignore what it does not know.
    pub ignores_unknown: bool,
}

impl Params {
    fn parse(encoded: &[u8]) -> Self {
        let pairs = url::form_urlencoded::parse(encoded).into_owned().collect();
        Self { pairs, ignores_unknown: false }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.pairs.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.iter().find_map(|(key, value)| (key == name).then_some(value))
    }

    /// The values of a parameter that is comma-separated, repeated or both.
    pub(crate) fn list(&self, name: &str) -> Option<Vec<&str>> {
        let values = self.iter().filter(|(key, _)| *key == name);
        let list: Vec<_> = values.flat_map(|(_, value)| value.split(',')).collect();
        (!list.is_empty()).then_some(list)
    }

    pub(crate) fn number(&self, name: &str) -> Result<Option<usize>, Refusal> {
        let number = self.get(name).map(str::parse).transpose();
        number.map_err(|_| Refusal::bad_request(format!("{name} must be a whole number")))
    }

    /// Refuses other parameters, since ignoring one would hide a client's mistake.
    pub(crate) fn allow_only(&self, known: &[&str]) -> Result<(), Refusal> {
        match self.iter().find(|(name, _)| !known.contains(name)) {
            Some((name, _)) => self.unknown(name),
            None => Ok(()),
        }
    }

    /// The answer to a parameter that the route does not have.
    pub(crate) fn unknown(&self, name: &str) -> Result<(), Refusal> {
        if self.ignores_unknown { Ok(()) } else { Err(Refusal::unsupported("parameter", name)) }
    }
}

pub(crate) struct Request {
    pub head: Parts,
    pub query: Params,
    /// Empty unless the body is a form.
    pub form: Params,
    /// `None` unless the body is JSON and labelled so.
    pub json: Option<Value>,
    /// The `{name}` segments of the route's path.
    pub segments: HashMap<&'static str, String>,
    /// What the bearer token allows. Empty on routes that take no token.
    pub grant: Grant,
}

impl Request {
    pub(crate) fn new(head: Parts, body: Bytes) -> Self {
        let mut request = Self {
            query: Params::parse(head.uri.query().unwrap_or_default().as_bytes()),
            head,
            form: Params::default(),
            json: None,
            segments: HashMap::new(),
            grant: Grant::default(),
        };
        let content_type = request.header("content-type").unwrap_or_default();
        if content_type.starts_with("application/x-www-form-urlencoded") {
            request.form = Params::parse(&body);
        } else if ["application/json", JSON_API].iter().any(|it| content_type.starts_with(it)) {
            request.json = serde_json::from_slice(&body).ok();
        }
        request
    }

    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.head.headers.get(name)?.to_str().ok()
    }

    /// The `Authorization` header's value, if it uses this scheme.
    pub(crate) fn credentials(&self, scheme: &str) -> Option<&str> {
        let (given, credentials) = self.header("authorization")?.split_once(' ')?;
        given.eq_ignore_ascii_case(scheme).then_some(credentials)
    }

    pub(crate) fn segment(&self, name: &str) -> &str {
        self.segments.get(name).map_or("", String::as_str)
    }

    /// A segment that may be percent-encoded.
    pub(crate) fn decoded_segment(&self, name: &str) -> String {
        // In a path, unlike a form, `+` and `&` stand for themselves.
        let literal = self.segment(name).replace('+', "%2B").replace('&', "%26");
        let form = Params::parse(format!("{name}={literal}").as_bytes());
        form.get(name).unwrap_or_default().to_owned()
    }

    pub(crate) fn body<T: DeserializeOwned>(&self) -> Result<T, Refusal> {
        let json = self.json.as_ref().filter(|json| json.is_object());
        let json = json.ok_or_else(|| Refusal::bad_request("the body must be a JSON object"))?;
        T::deserialize(json).map_err(|error| Refusal::bad_request(error.to_string()))
    }

    /// The simulator's address, as the client knows it.
    pub(crate) fn origin(&self) -> String {
        format!("http://{}", self.header("host").unwrap_or("localhost"))
    }

    /// This request's URL without its query.
    pub(crate) fn url(&self) -> String {
        format!("{}{}", self.origin(), self.head.uri.path())
    }

    /// This request's URL with one parameter replaced.
    pub(crate) fn url_with(&self, name: &str, value: usize) -> String {
        let query = url::form_urlencoded::Serializer::new(String::new())
            .extend_pairs(self.query.iter().filter(|(key, _)| *key != name))
            .append_pair(name, &value.to_string())
            .finish();
        format!("{}?{query}", self.url())
    }
}
