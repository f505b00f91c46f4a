use axum::http::{HeaderName, HeaderValue, Response, StatusCode};
use serde_json::Value;

use super::Refusal;

pub(crate) type Outcome = Result<Reply, Refusal>;

/// Where a command's reply has its rows.
const PERMISSIONS: &str = "/data/attributes/extension/data/permissions";

enum Content {
    Empty,
    Json(Value),
    Html(String),
    File(Vec<u8>),
}

pub(crate) struct Reply {
    pub status: u16,
    /// Positions of the items that it reveals.
    pub shown: Vec<usize>,
    /// Ids of the project members that it reveals.
    pub shown_members: Vec<String>,
    headers: Vec<(&'static str, String)>,
    content: Content,
}

impl Reply {
    pub(crate) fn empty(status: u16) -> Self {
        Self {
            status,
            shown: Vec::new(),
            shown_members: Vec::new(),
            headers: Vec::new(),
            content: Content::Empty,
        }
    }

    pub(crate) fn json(body: Value) -> Self {
        Self::json_with_status(200, body)
    }

    pub(crate) fn json_with_status(status: u16, body: Value) -> Self {
        Self { content: Content::Json(body), ..Self::empty(status) }
    }

    pub(crate) fn html(status: u16, page: String) -> Self {
        Self { content: Content::Html(page), ..Self::empty(status) }
    }

    pub(crate) fn file(bytes: Vec<u8>) -> Self {
        Self { content: Content::File(bytes), ..Self::empty(200) }
    }

    pub(crate) fn with_header(mut self, name: &'static str, value: impl ToString) -> Self {
        self.headers.push((name, value.to_string()));
        self
    }

    pub(crate) fn showing(self, shown: Vec<usize>) -> Self {
        Self { shown, ..self }
    }

    pub(crate) fn showing_members(self, rows: &[Value]) -> Self {
        let ids = rows.iter().filter_map(|row| row["id"].as_str());
        Self { shown_members: ids.map(str::to_owned).collect(), ..self }
    }

    /// The rows of a list, whichever envelope it has.
    pub(crate) fn list_mut(&mut self) -> Option<&mut Vec<Value>> {
        let Content::Json(body) = &mut self.content else { return None };
        if body.pointer(PERMISSIONS).is_some() {
            return body.pointer_mut(PERMISSIONS)?.as_array_mut();
        }
        let mut lists = body
            .as_object_mut()?
            .iter_mut()
            .filter(|(key, _)| matches!(key.as_str(), "results" | "attachments" | "data"));
        lists.find_map(|(_, rows)| rows.as_array_mut())
    }

    /// The rows of a list, or the single item of a get-one.
    pub(crate) fn rows_mut(&mut self) -> &mut [Value] {
        if self.list_mut().is_some() {
            return self.list_mut().map(Vec::as_mut_slice).unwrap_or_default();
        }
        match &mut self.content {
            Content::Json(body) => match self.shown.is_empty() {
                false => std::slice::from_mut(body),
                true => body.get_mut("data").map(std::slice::from_mut).unwrap_or_default(),
            },
            _ => &mut [],
        }
    }

    pub(crate) fn into_http(mut self) -> Response<Vec<u8>> {
        let (content_type, body) = match self.content {
            Content::Empty => (None, Vec::new()),
            Content::Json(body) => {
                (Some("application/json; charset=utf-8"), body.to_string().into_bytes())
            }
            Content::Html(page) => (Some("text/html; charset=utf-8"), page.into_bytes()),
            Content::File(bytes) => (Some("application/octet-stream"), bytes),
        };
        self.headers.extend(content_type.map(|value| ("content-type", value.to_owned())));
        let mut response = Response::new(body);
        *response.status_mut() =
            StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        for (name, value) in self.headers {
            if let Ok(value) = HeaderValue::try_from(value) {
                response.headers_mut().insert(HeaderName::from_static(name), value);
            }
        }
        response
    }
}
