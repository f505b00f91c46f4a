use anyhow::{Context, Result};
use omnisearch_aps::Client;
use omnisearch_core::Clock;
use omnisearch_import::Importer;
use omnisearch_search::Index;
use omnisearch_server::Server;
use omnisearch_sync::Engine;
use tokio::net::TcpListener;

use crate::data_folder::DataFolder;
use crate::settings::Settings;

pub(crate) async fn serve(settings: Settings) -> Result<()> {
    let listener = listen(&settings).await?;
    run(settings, listener, None).await
}

pub(super) async fn listen(settings: &Settings) -> Result<TcpListener> {
    let address = settings.listen();
    TcpListener::bind(address)
        .await
        .with_context(|| format!("cannot listen on {address}; choose another OMNISEARCH_LISTEN"))
}

pub(super) async fn run(
    mut settings: Settings,
    listener: TcpListener,
    banner: Option<String>,
) -> Result<()> {
    let stop = stop_signal()?;
    settings.listen = Some(listener.local_addr()?);
    let folder = DataFolder::open(&settings.data_dir()?)?;
    let _lock = folder.lock()?;
    let store = folder.store(&settings).await?;
    let index = Index::open(&folder.index(), &store.id().await?, store.log_head().await?)?;
    index.set_shorthand(settings.shorthand()?);
    settings.sync.service_account = settings.service_account()?;
    settings.sync.webhooks = settings.webhooks(store.secret_key())?;
    let engine = match settings.autodesk()? {
        Some(app) => Some(Engine::new(
            store.clone(),
            Client::new(app)?,
            settings.sync.clone(),
            Clock::system(),
        )),
        None => {
            tracing::warn!("APS_CLIENT_ID is not set, so no one can sign in with Autodesk");
            None
        }
    };
    let config = settings.server(banner, folder.empty_spool()?)?;
    crate::output::say(format_args!(
        "omnisearch is running at {}",
        config.public_url.origin().ascii_serialization()
    ));
    Server::new(config, store.clone(), index, Importer::new(store, crate::pdf_reader()?), engine)
        .run(listener, stop)
        .await?;
    Ok(())
}

#[cfg(unix)]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
