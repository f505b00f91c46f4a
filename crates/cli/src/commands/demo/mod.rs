//! The production server, pointed at a simulator that only this command starts.
//!
//! The simulator brings ACC's items. `sample` adds native records and suggests what to search for,
//! and `browser` opens the page. Everything but the model lives in a folder that is removed at the end.

mod browser;
mod sample;

use std::path::{Path, PathBuf};

use acc_sim::{Limits, Scenario, Simulator};
use anyhow::{Context, Result};
use omnisearch_aps::RateLimits;
use omnisearch_core::Email;
use tokio::net::TcpListener;

use super::serve;
use crate::data_folder::DataFolder;
use crate::settings::{Autodesk, Settings};

const BANNER: &str = "Demo: this is sample data from a simulated Autodesk, and nothing is kept.";
/// At Autodesk's limits, the details of a few hundred RFIs would take many minutes.
const ROOMY: RateLimits =
    RateLimits { issues: 1 << 20, rfis: 1 << 20, submittals: 1 << 20, hubs: 1 << 20 };

#[derive(clap::Args)]
pub(crate) struct DemoArguments {
    /// Load this simulator scenario instead of the sample
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
    /// Do not open a browser
    #[arg(long)]
    no_open: bool,
}

pub(crate) async fn demo(mut settings: Settings, arguments: DemoArguments) -> Result<()> {
    let is_sample = arguments.scenario.is_none();
    let scenario = match &arguments.scenario {
        Some(path) => {
            read(path).with_context(|| format!("cannot load the scenario {}", path.display()))?
        }
        None => Scenario::sample(),
    };
    let listener = match serve::listen(&settings).await {
        Err(_) if settings.listen.is_none() => TcpListener::bind("127.0.0.1:0").await?,
        listener => listener?,
    };
    settings.listen = Some(listener.local_addr()?);

    let simulator = TcpListener::bind("127.0.0.1:0").await?;
    let base_url: url::Url = format!("http://{}", simulator.local_addr()?).parse()?;
    let config = acc_sim::Config {
        redirect_uris: vec![settings.public_url()?.join("/auth/callback")?.into()],
        limits: Limits::unlimited(),
        ..Default::default()
    };

    // Nothing of a real installation in this folder or environment may be used or touched.
    let folder = tempfile::Builder::new().prefix("omnisearch-demo-").tempdir()?;
    (settings.data_dir, settings.database_url, settings.secret_key) =
        (Some(folder.path().into()), None, None);
    settings.autodesk = Autodesk {
        client_id: Some(config.client_id.clone()),
        client_secret: config.client_secret.clone().map(Into::into),
        userinfo_url: Some(base_url.join("/userinfo")?),
        base_url: Some(base_url),
        ..Default::default()
    };
    (settings.sync.accounts, settings.sync.projects, settings.sync.rate_limits) =
        (Vec::new(), Vec::new(), ROOMY);

    settings.files = Default::default();
    settings.files.sheet_text = true;
    settings.downloads_model = true;
    settings.admission = Default::default();
    (settings.webhooks, settings.drain) = (false, std::time::Duration::ZERO);

    if is_sample {
        settings.admins.extend(Email::new(sample::ADMIN));
        let store = DataFolder::open(folder.path())?.store(&settings).await?;
        sample::add_native_records(&store, &scenario, folder.path()).await?;
        store.close().await;
    }

    let acc = Simulator::new(scenario, config);
    let quick = serde_json::json!({"op": "setSwitches", "switches": {"exportsFinishAtOnce": true}});
    acc.apply_json(quick).map_err(anyhow::Error::msg)?;
    tokio::spawn(async move { acc.serve(simulator).await });
    eprintln!("{BANNER} Stop it with Ctrl-C.");
    let welcome = |url: &str| {
        if is_sample {
            eprintln!("\n{}", sample::suggestions());
        }
        if !arguments.no_open {
            browser::open(url);
        }
    };
    serve::run(settings, listener, Some(BANNER.to_owned()), welcome).await
}

fn read(path: &Path) -> Result<Scenario> {
    Ok(Scenario::from_json(crate::settings::read_text(path)?.as_bytes())?)
}
