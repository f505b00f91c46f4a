use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Count, read};
use crate::error::Error;

/// One page of a list, with its rows still unread so that a bad one costs only itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Page {
    pub rows: Vec<Value>,
    /// How many rows the whole list has, if the reply says.
    pub total: Option<u64>,
    /// The offset that the reply says it starts at.
    pub offset: Option<u64>,
}

impl Page {
    /// A reply without its list is an error and not an empty list: absence proves nothing.
    pub fn from_reply(mut reply: Value) -> Result<Self, Error> {
        let count = |name| Count::deserialize(&reply["pagination"][name]).unwrap_or_default().0;
        let (total, offset) = (count("totalResults"), count("offset"));
        let mut take = |name| match reply.get_mut(name).map(Value::take) {
            Some(Value::Array(rows)) => Some(rows),
            _ => None,
        };
        if let Some(rows) = take("results").or_else(|| take("data")) {
            return Ok(Self { rows, total, offset });
        }
        // Issue attachments come all at once, in an envelope of their own.
        let rows = take("attachments").ok_or(Error::Unreadable("it holds no list"))?;
        Ok(Self { total: Some(rows.len() as u64), rows, offset: None })
    }

    /// Whether the list ends with this page, which was asked for at `offset`.
    pub fn is_last(&self, offset: u64) -> bool {
        let end = offset + self.rows.len() as u64;
        self.rows.is_empty() || self.total.is_some_and(|total| end >= total)
    }

    pub fn read_all<T: DeserializeOwned + Default>(&self) -> impl Iterator<Item = T> {
        self.rows.iter().map(|row| read(row).value)
    }
}
