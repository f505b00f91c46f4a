//! Imports files straight into the store, where a running server finds them in the change log.
//!
//! `walk` turns the paths that were named into files, the import crate reads each one, and `report`
//! prints what became of it.

mod report;
mod walk;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use jiff::Timestamp;
use omnisearch_core::{Email, OrgId, ProjectId, ProjectKey, check_id};
use omnisearch_import::{
    DateOrder, FileReport, Importer, LogName, Mapping, Plan, TableOptions, Target,
};
use omnisearch_search::Index;
use omnisearch_store::{Org, Origin, Project, Store};

use crate::data_folder::DataFolder;
use crate::output::say;
use crate::settings::Settings;
use report::{show, show_log};
use walk::files;

#[derive(clap::Args)]
pub(crate) struct ImportArguments {
    /// The organization's id. It is created if need be
    #[arg(long, value_name = "ID", value_parser = id)]
    org: String,
    /// The project's id. It is created if need be
    #[arg(long, value_name = "ID", value_parser = id)]
    project: String,
    /// What the files hold: rfi, submittal, issue, another document format, contact, drawing,
    /// spec, report or file [default: told from each file]
    #[arg(long = "as", value_name = "KIND")]
    target: Option<Target>,
    /// Show how the files are understood, and store nothing
    #[arg(long)]
    dry_run: bool,
    /// Read a column as a field, such as "Log No.=number". May be repeated
    #[arg(long, value_name = "COLUMN=FIELD")]
    map: Vec<Mapping>,
    /// Whether 03/04/2026 is dmy or mdy
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// The encoding of text files, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The log that the tables are versions of [default: told from their rows]
    #[arg(long, value_name = "NAME")]
    log: Option<LogName>,
    /// Remove the log's rows that this version lacks
    #[arg(long)]
    prune: bool,
    /// Give this person access to the project. May be repeated
    #[arg(long, value_name = "EMAIL", value_parser = super::token::email)]
    member: Vec<Email>,
    /// Files, or folders to import whole
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

fn id(text: &str) -> Result<String, &'static str> {
    check_id(text).map(str::to_owned)
}

pub(crate) async fn import(settings: Settings, arguments: ImportArguments) -> Result<()> {
    let files = files(&arguments.paths)?;
    let folder = DataFolder::open(&settings.data_dir()?)?;
    let store = folder.store(&settings).await?;
    let project = match arguments.dry_run {
        true => project_to_try(&store, &arguments).await?,
        false => provide_project(&store, &arguments).await?,
    };
    let ImportArguments { target, map, date_order, encoding, dry_run, log, prune, .. } = arguments;
    let mut plan = Plan::default();
    plan.table = TableOptions { target, map, date_order, encoding };
    plan.dry_run = dry_run;
    plan.log = log;
    plan.prune = prune;
    let importer = Importer::new(store.clone(), crate::pdf_reader()?).with_ocr(settings.ocr());

    let bar = ProgressBar::new(files.len() as u64)
        .with_style(ProgressStyle::with_template("{spinner} {bar:30} {pos}/{len} {elapsed}")?);
    bar.enable_steady_tick(Duration::from_millis(100));
    let each = |report: &FileReport| {
        bar.suspend(|| show(report, dry_run));
        bar.inc(1);
    };
    let summary = importer.import_files(&project, files, &plan, each).await?;
    until_searchable(&folder, &store).await?;
    bar.finish_and_clear();
    summary.logs.iter().for_each(|log| show_log(log, prune));
    match dry_run {
        true => say(format_args!(
            "Dry run: {} read, {} rejected, {} skipped. Nothing was stored.",
            summary.counts.read, summary.counts.rejected, summary.counts.skipped
        )),
        false => say(format_args!("Total: {}", summary.counts)),
    }
    ensure!(
        summary.failed == 0,
        "{} file(s) could not be imported; the others were",
        summary.failed
    );
    Ok(())
}

/// A dry run creates nothing, but must still find the records that other projects have.
async fn project_to_try(store: &Store, arguments: &ImportArguments) -> Result<Project> {
    let (org_id, id) = (OrgId::new(&arguments.org), ProjectId::new(&arguments.project));
    Ok(store.find_project(&org_id, &id).await?.unwrap_or_else(|| Project {
        // No stored record is in a project with this key.
        key: ProjectKey(u32::MAX),
        name: id.to_string(),
        org: Org { name: org_id.to_string(), id: org_id, region: None },
        id,
        origin: Origin::Native,
        archived: false,
        created_at: None,
    }))
}

async fn provide_project(store: &Store, arguments: &ImportArguments) -> Result<Project> {
    let (org_id, id) = (OrgId::new(&arguments.org), ProjectId::new(&arguments.project));
    let (org, known) = (store.org(&org_id).await?, store.find_project(&org_id, &id).await?);
    let mut tx = store.write().await?;
    let org = match org {
        Some(org) => org,
        None => tx.put_native_org(&org_id, org_id.as_str()).await?,
    };
    let name = known.map_or_else(|| id.to_string(), |known| known.name);
    let key = tx.put_native_project(&org, &id, &name, None, Timestamp::now()).await?;
    tx.list_members(key, &arguments.member, false).await?;
    tx.audit(None, "import", &format!("{org_id}/{id}")).await?;
    tx.commit().await?;
    Ok(store.project(key).await?)
}

/// If a server is running on this folder, waits for as long as it is making headway.
async fn until_searchable(folder: &DataFolder, store: &Store) -> Result<()> {
    const STEP: Duration = Duration::from_millis(50);
    let head = store.log_head().await?;
    let (mut position, mut patience) = (None, 0);
    while folder.is_served() && position < Some(head) && patience < 600 {
        let now = Index::saved_position(&folder.index(), &store.id().await?);
        (position, patience) = (now, if now == position { patience + 1 } else { 0 });
        tokio::time::sleep(STEP).await;
    }
    Ok(())
}
