use reqwest::Method;
use serde_json::Value;
use url::Url;

use crate::budget::Api;
use crate::error::Error;
use crate::wire::Page;

/// One call to Autodesk. It holds a path and never a host, so a token can only go to the
/// configured one.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub(crate) method: Method,
    pub(crate) body: Option<Value>,
    pub(crate) headers: Vec<(&'static str, String)>,
    api: Api,
    path: Vec<String>,
    query: Vec<(&'static str, String)>,
}

/// A stretch of a list, counted in rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub offset: u64,
    pub limit: u64,
}

impl Request {
    /// `base` is a fixed path. Each of `segments` is escaped, since ids come from replies.
    pub(crate) fn get(api: Api, base: &str, segments: &[&str]) -> Self {
        let path = base.split('/').chain(segments.iter().copied()).map(str::to_owned).collect();
        Self { method: Method::GET, body: None, headers: Vec::new(), api, path, query: Vec::new() }
    }

    pub(crate) fn post(self, body: Value) -> Self {
        Self { method: Method::POST, body: Some(body), ..self }
    }

    pub(crate) fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        self.query.retain(|(existing, _)| *existing != name);
        self.query.push((name, value.to_string()));
        self
    }

    pub(crate) fn window(self, window: Window) -> Self {
        self.with("limit", window.limit).at_offset(window.offset)
    }

    pub fn at_offset(self, offset: u64) -> Self {
        self.with("offset", offset)
    }

    /// Routes the call to the account's region, on the APIs that take one.
    pub fn in_region(mut self, region: Option<&str>) -> Self {
        let header = match self.api {
            Api::Issues | Api::Webhooks | Api::Relationships => "x-ads-region",
            Api::Admin | Api::Companies | Api::Cost => "region",
            _ => return self,
        };
        let plain = |code: &&str| code.bytes().all(|byte| byte.is_ascii_alphabetic());
        self.headers.extend(region.filter(plain).map(|code| (header, code.to_owned())));
        self
    }

    pub fn api(&self) -> Api {
        self.api
    }

    /// Reads the reply to a list. Companies come as a bare array, which a short page ends.
    pub fn read_page(&self, reply: Value) -> Result<Page, Error> {
        let number = |name| {
            let (_, value) = self.query.iter().find(|(given, _)| *given == name)?;
            value.parse::<u64>().ok()
        };
        match reply {
            Value::Array(rows) if self.api == Api::Companies => {
                let count = rows.len() as u64;
                let is_short = number("limit").is_some_and(|limit| count < limit);
                let total = is_short.then(|| number("offset").unwrap_or(0) + count);
                Ok(Page { rows, total, offset: None })
            }
            enveloped => Page::from_reply(enveloped),
        }
    }

    pub(crate) fn url(&self, base: &Url) -> Url {
        let mut url = base.clone();
        if let Ok(mut segments) = url.path_segments_mut() {
            segments.pop_if_empty().extend(&self.path);
        }
        if !self.query.is_empty() {
            // `+` for a space is a form convention, and a list's commas are its syntax.
            url.query_pairs_mut().extend_pairs(&self.query);
            let query = url.query().map(|query| query.replace('+', "%20").replace("%2C", ","));
            url.set_query(query.as_deref());
        }
        url
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_from_a_reply_cannot_leave_its_path_segment() {
        let base = Url::parse("http://127.0.0.1:9/aps/").unwrap();
        let request = Request::get(Api::Issues, "a/b", &["../x?y#z", "c"]).with("sort", "d e+f");
        assert_eq!(
            request.url(&base).as_str(),
            "http://127.0.0.1:9/aps/a/b/..%2Fx%3Fy%23z/c?sort=d%20e%2Bf"
        );
    }
}
