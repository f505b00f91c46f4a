//! What a version holds. A PDF is composed when it is asked for, and only its length is kept.

use std::sync::OnceLock;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;

use crate::world::attachment::PLACEHOLDER;
use crate::world::drawing::{self, Drawing};
use crate::world::pdf;

/// A version's content, as a scenario or a command gives it.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Upload {
    pages: Option<Vec<String>>,
    drawings: Option<Vec<Drawing>>,
    base64: Option<String>,
    text: Option<String>,
    size: Option<u64>,
}

#[derive(Debug)]
enum Body {
    Pages(Vec<String>),
    Drawings(Vec<Drawing>),
    Bytes(Vec<u8>),
}

#[derive(Debug)]
pub(crate) struct Stored {
    /// Its `bucket/key`.
    pub object: String,
    body: Body,
    reported_size: OnceLock<u64>,
}

impl Upload {
    pub(super) fn store_as(self, object: String) -> Result<Stored, String> {
        let decoded = self.base64.map(|text| BASE64_STANDARD.decode(text)).transpose();
        let given = [
            self.pages.map(Body::Pages),
            self.drawings.map(Body::Drawings),
            decoded.map_err(|error| format!("base64: {error}"))?.map(Body::Bytes),
            self.text.map(|text| Body::Bytes(text.into_bytes())),
        ];
        let mut given = given.into_iter().flatten();
        let body = given.next().unwrap_or_else(|| Body::Bytes(PLACEHOLDER.into()));
        if given.next().is_some() {
            return Err("give only one of pages, drawings, base64 and text".into());
        }
        let reported_size = self.size.map(OnceLock::from).unwrap_or_default();
        match &body {
            Body::Pages(pages) if pages.is_empty() => Err("a PDF needs a page".into()),
            Body::Drawings(sheets) if sheets.is_empty() => Err("a PDF needs a page".into()),
            _ => Ok(Stored { object, body, reported_size }),
        }
    }
}

impl Stored {
    pub(crate) fn bytes(&self) -> Vec<u8> {
        match &self.body {
            Body::Pages(pages) => pdf::compose(pages),
            Body::Drawings(sheets) => drawing::compose(sheets),
            Body::Bytes(bytes) => bytes.clone(),
        }
    }

    pub(crate) fn reported_size(&self) -> u64 {
        *self.reported_size.get_or_init(|| self.bytes().len() as u64)
    }

    pub(super) fn pages(&self) -> Option<Vec<String>> {
        match &self.body {
            Body::Pages(pages) => Some(pages.clone()),
            Body::Drawings(sheets) => Some(sheets.iter().map(Drawing::text).collect()),
            Body::Bytes(_) => None,
        }
    }
}
