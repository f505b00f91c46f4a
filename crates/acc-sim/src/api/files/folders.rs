//! Top folders, one folder, and a folder's contents.

use serde_json::{Value, json};

use super::Browser;
use super::resource::{FOLDER_TYPE, Spelling, item_type};
use crate::api::paging::{Page, PageRule};
use crate::http::{Outcome, Refusal, Reply, Request};
use crate::state::State;
use crate::switches::Switches;
use crate::world::ProjectType;
use crate::world::files::{File, Folder, urn};

const PAGES: PageRule = PageRule::documented(200, 200);
const SMALL_PAGE: usize = 3;
const FILTERS: [&str; 3] = ["filter[type]", "filter[id]", "filter[extension.type]"];

pub(crate) fn top(state: &mut State, request: &Request) -> Outcome {
    let browser = Browser::open(state, request)?;
    let Browser { library, project, switches, .. } = browser;
    if request.segment("hub").strip_prefix("b.") != Some(&state.world.hubs[project.hub].id) {
        return Err(Refusal::not_found("no such project in this hub"));
    }
    request.query.allow_only(&["excludeDeleted", "projectFilesOnly"])?;
    let filters = project.kind == ProjectType::Bim360 || !switches.acc_ignores_top_folder_filters;
    let exclude_deleted = browser.flag("excludeDeleted")? && filters;
    let project_files_only = browser.flag("projectFilesOnly")? && filters;
    let folders = (library.top_folders(browser.project_position, browser.reader, switches))
        .filter(|folder| !(exclude_deleted && folder.hidden))
        .filter(|folder| !project_files_only || library.store(folder) == "normal");
    Ok(Reply::json(browser.document(folders.map(|folder| browser.top_folder(folder)).collect())))
}

pub(crate) fn get(state: &mut State, request: &Request) -> Outcome {
    let browser = Browser::open(state, request)?;
    request.query.allow_only(&[])?;
    let folder = browser.named_folder()?;
    Ok(Reply::json(browser.document(browser.folder(folder, Spelling::Milliseconds))))
}

/// The number and the size of the page of contents that the request asks for.
pub(crate) fn page_in(request: &Request, switches: Switches) -> Result<(usize, usize), Refusal> {
    let limit = PAGES.page(request.query.number("page[limit]")?, None, switches)?.limit;
    let limit = if switches.small_folder_pages { limit.min(SMALL_PAGE) } else { limit };
    Ok((request.query.number("page[number]")?.unwrap_or(0), limit))
}

pub(crate) fn contents(state: &mut State, request: &Request) -> Outcome {
    let browser = Browser::open(state, request)?;
    let others = ["page[number]", "page[limit]", "includeHidden", "filter[hidden]"];
    request.query.allow_only(&[&FILTERS[..], &others].concat())?;
    let folder = browser.named_folder()?;
    let (number, limit) = page_in(request, browser.switches)?;
    let page = Page { limit, offset: number.saturating_mul(limit) };
    let hidden = match request.query.get("filter[hidden]") {
        Some(_) => Some(browser.flag("filter[hidden]")?),
        None => (!browser.flag("includeHidden")?).then_some(false),
    };

    let may_list = browser.folder_access(folder).view;
    let mut children: Vec<Child> = browser.children(folder).filter(|_| may_list).collect();
    if !browser.switches.small_folder_pages {
        children.retain(|child| browser.lists(*child, hidden));
    }
    let (mut rows, mut tips) = (Vec::new(), Vec::new());
    for &child in page.slice(&children) {
        match child {
            // Autodesk filters each page after cutting it, so one in the middle can be empty.
            _ if !browser.lists(child, hidden) || !child.passes_filters(request) => {}
            Child::Folder(folder) => rows.push(browser.folder(folder, Spelling::Ticks)),
            Child::File(file) => {
                rows.push(browser.item(file));
                tips.push(browser.version(file, file.tip()));
            }
        }
    }
    let mut body = browser.document(rows.into());
    if !tips.is_empty() {
        body["included"] = tips.into();
    }
    let next = (page.end() < children.len()).then(|| number + 1);
    for (name, number) in [("first", Some(0)), ("prev", number.checked_sub(1)), ("next", next)] {
        if let Some(number) = number {
            body["links"][name] = browser.link(request.url_with("page[number]", number));
        }
    }
    Ok(Reply::json(body))
}

#[derive(Clone, Copy)]
pub(super) enum Child<'a> {
    Folder(&'a Folder),
    File(&'a File),
}

impl Child<'_> {
    fn passes_filters(self, request: &Request) -> bool {
        let (kind, id, extension) = match self {
            Self::Folder(folder) => ("folders", urn::folder(&folder.id), FOLDER_TYPE),
            Self::File(file) => ("items", urn::item(&file.id), item_type(file)),
        };
        FILTERS.into_iter().zip([kind, &id, extension]).all(|(filter, value)| {
            request.query.list(filter).is_none_or(|wanted| wanted.contains(&value))
        })
    }
}

impl<'a> Browser<'a> {
    fn named_folder(&self) -> Result<&'a Folder, Refusal> {
        let folder = self.find_folder(&self.request.decoded_segment("urn"));
        let folder = folder.ok_or_else(|| Refusal::not_found("no such folder"))?;
        let access = self.folder_access(folder);
        let may_open = access.view || access.upload && self.switches.upload_only_is_top_folder;
        may_open.then_some(folder).ok_or_else(|| Refusal::forbidden("no right to this folder"))
    }

    pub(super) fn children(&self, folder: &Folder) -> impl Iterator<Item = Child<'a>> {
        let library = self.library;
        let folders = folder.folders.iter().map(|&it| Child::Folder(&library.folders[it]));
        folders.chain(folder.files.iter().map(|&it| Child::File(&library.files[it])))
    }

    /// Whether the caller is listed this child when asking for those that are `hidden`, or not.
    pub(super) fn lists(&self, child: Child, hidden: Option<bool>) -> bool {
        let (access, is_marked) = match child {
            Child::Folder(it) => {
                (self.folder_access(it), self.library.folder_is_marked(it, self.switches))
            }
            Child::File(it) => {
                (self.file_access(it), self.library.file_is_marked(it, self.switches))
            }
        };
        access.view && hidden.is_none_or(|hidden| hidden == is_marked)
    }

    /// It names every ancestor, although the caller may open none of them.
    fn top_folder(&self, folder: &Folder) -> Value {
        let describe = |above: &Folder| {
            json!({
                "urn": urn::folder(&above.id), "title": above.name,
                "parentUrn": self.parent_urn(above), "isRoot": above.parent.is_none(),
            })
        };
        let mut parents: Vec<Value> = self.library.upwards(folder).skip(1).map(describe).collect();
        parents.reverse();
        let mut resource = self.folder(folder, Spelling::Milliseconds);
        let data = &mut resource["attributes"]["extension"]["data"];
        data["isRoot"] = folder.parent.is_none().into();
        data["folderType"] = self.library.store(folder).into();
        data["folderParents"] = parents.into();
        resource
    }
}
