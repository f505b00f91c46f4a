//! The upload route. Files go to disk as they arrive, and are then imported one by one.

use axum::Json;
use axum::extract::multipart::{Field, MultipartError, MultipartRejection};
use axum::extract::{Multipart, RawQuery, State};
use axum::http::HeaderMap;
use omnisearch_core::Code;
use omnisearch_import::{LARGEST_FILE, Plan, Summary};
use tempfile::{NamedTempFile, TempPath};
use tokio::io::AsyncWriteExt;

use super::{declared_length, until_searchable};
use crate::app::App;
use crate::auth::Admin;
use crate::http::{ApiError, Ids, Result};
use crate::openapi::Upload;

const MOST_PARTS: usize = 1000;
const LONGEST_OPTION: usize = 4096;
/// One file of the largest size, and its multipart framing.
const LARGEST_REQUEST: u64 = LARGEST_FILE + (1 << 20);
const TOO_LARGE: &str =
    "A file, and an upload as a whole, may have at most 1 GiB. Send large files one at a time.";

#[utoipa::path(
    post, path = "/organizations/{org}/projects/{project}/files",
    summary = "Import files",
    params(
        ("as" = Option<String>, Query),
        ("map" = Option<String>, Query),
        ("dateOrder" = Option<String>, Query),
        ("encoding" = Option<String>, Query),
        ("dryRun" = Option<String>, Query),
        ("log" = Option<String>, Query),
        ("prune" = Option<String>, Query),
    ),
    request_body(content = Upload, content_type = "multipart/form-data"),
    responses((status = 200, body = Summary)),
)]
pub(crate) async fn post_files(
    State(app): State<App>,
    admin: Admin,
    Ids((org, project)): Ids<(String, String)>,
    RawQuery(query): RawQuery,
    headers: HeaderMap,
    form: std::result::Result<Multipart, MultipartRejection>,
) -> Result<Json<Summary>> {
    if declared_length(&headers).is_some_and(|length| length > LARGEST_REQUEST) {
        return Err(Code::TooLarge.because(TOO_LARGE).into());
    }
    let project = super::project(&app, &org, &project).await?;
    let mut form =
        form.map_err(|_| Code::InvalidBody.because("Send the files as multipart/form-data."))?;
    let mut options = Plan::default();
    for (name, value) in url::form_urlencoded::parse(query.unwrap_or_default().as_bytes()) {
        set(&mut options, &name, &value)?;
    }

    let (mut files, mut room) = (Vec::<(String, TempPath)>::new(), LARGEST_REQUEST);
    for part in 0.. {
        let Some(mut field) = form.next_field().await.map_err(broken)? else { break };
        if part == MOST_PARTS {
            return Err(Code::TooLarge
                .because(format!("An upload may have at most {MOST_PARTS} files."))
                .into());
        }
        if let Some(name) = field.file_name().map(str::to_owned) {
            files.push((name, spool(&app, &mut field, &mut room).await?));
            continue;
        }
        let mut value = Vec::new();
        while let Some(chunk) = field.chunk().await.map_err(broken)? {
            value.extend(chunk);
            if value.len() > LONGEST_OPTION {
                return Err(Code::InvalidBody.because("A part without a filename is an option, and this one is too long to be one.").into());
            }
        }
        let (name, value) = (field.name().unwrap_or_default(), String::from_utf8_lossy(&value));
        match files.last().filter(|_| name == "fileMap") {
            Some((_, path)) => {
                options.file_maps.push((path.to_path_buf(), value.parse().map_err(invalid)?))
            }
            None => set(&mut options, name, &value)?,
        }
    }
    if files.is_empty() {
        return Err(Code::InvalidBody
            .because("No file was sent. Give each file's part a filename.")
            .into());
    }
    let _turn = app.writes.acquire().await;
    app.store
        .audit(
            admin.id(),
            "import",
            &format!("{}/{}: {} files", project.org.id, project.id, files.len()),
        )
        .await?;
    let named = files.iter().map(|(name, path)| (path.to_path_buf(), name.clone())).collect();
    let summary = app.importer.import_files(&project, named, &options, |_| {}).await?;
    until_searchable(&app).await?;
    Ok(Json(summary))
}

async fn spool(app: &App, field: &mut Field<'_>, room: &mut u64) -> Result<TempPath> {
    let (file, path) = NamedTempFile::new_in(&app.config.spool)?.into_parts();
    let mut file = tokio::io::BufWriter::with_capacity(1 << 20, tokio::fs::File::from_std(file));
    while let Some(chunk) = field.chunk().await.map_err(broken)? {
        *room = room
            .checked_sub(chunk.len() as u64)
            .ok_or_else(|| Code::TooLarge.because(TOO_LARGE))?;
        file.write_all(&chunk).await?;
    }
    file.flush().await?;
    Ok(path)
}

fn set(options: &mut Plan, name: &str, value: &str) -> Result<()> {
    let mut set = || {
        match name {
            _ if value.is_empty() => {}
            "as" | "kind" => options.table.target = Some(value.parse()?),
            "map" => options.table.map.push(value.parse()?),
            "dateOrder" => options.table.date_order = Some(value.parse()?),
            "encoding" => options.table.encoding = Some(value.to_owned()),
            "dryRun" => {
                options.dry_run = value.parse().map_err(|_| "dryRun must be true or false")?
            }
            "log" => options.log = Some(value.parse()?),
            "prune" => options.prune = value.parse().map_err(|_| "prune must be true or false")?,
            _ => return Err("the options are as, map, dateOrder, encoding, dryRun, log, prune, and fileMap after a file".to_owned()),
        }
        Ok(())
    };
    set().map_err(invalid)
}

fn invalid(remedy: String) -> ApiError {
    Code::InvalidParameter.because(format!("An option is not valid: {remedy}.")).into()
}

fn broken(error: MultipartError) -> ApiError {
    Code::InvalidBody
        .because(format!("The upload broke off or is malformed: {}.", error.body_text()))
        .into()
}
