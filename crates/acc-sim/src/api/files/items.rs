//! One item, and one version.

use serde_json::json;

use super::Browser;
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::world::files::File;

pub(crate) fn item(state: &mut State, request: &Request) -> Outcome {
    let browser = Browser::open(state, request)?;
    request.query.allow_only(&["includePathInProject"])?;
    let file = browser.find_item(&request.decoded_segment("urn"));
    let file = file.ok_or_else(|| Refusal::not_found("no such item"))?;
    browser.require_view(file)?;
    let mut item = browser.item(file);
    if browser.flag("includePathInProject")? {
        let folders = browser.library.upwards(browser.library.folder_of(file));
        let path = folders.fold(String::new(), |path, folder| format!("/{}{path}", folder.name));
        item["attributes"]["pathInProject"] = path.into();
    }
    let mut body = browser.document(item);
    body["included"] = json!([browser.version(file, file.tip())]);
    Ok(Reply::json(body))
}

pub(crate) fn version(state: &mut State, request: &Request) -> Outcome {
    let browser = Browser::open(state, request)?;
    request.query.allow_only(&[])?;
    let found = browser.find_version(&request.decoded_segment("urn"));
    let (file, version) = found.ok_or_else(|| Refusal::not_found("no such version"))?;
    browser.require_view(file)?;
    Ok(Reply::json(browser.document(browser.version(file, version))))
}

impl Browser<'_> {
    fn require_view(&self, file: &File) -> Result<(), Refusal> {
        let may_view = self.file_access(file).view;
        may_view.then_some(()).ok_or_else(|| Refusal::forbidden("no right to this file"))
    }
}
