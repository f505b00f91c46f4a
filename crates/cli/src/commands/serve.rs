use anyhow::{Context, Result, ensure};
use omnisearch_import::Importer;
use omnisearch_search::Index;
use omnisearch_server::Server;
use omnisearch_store::Store;
use tokio::net::TcpListener;

use crate::data_folder::DataFolder;
use crate::settings::Settings;

pub(crate) async fn serve(settings: Settings) -> Result<()> {
    let listener = listen(&settings).await?;
    run(settings, listener, None, |_| {}).await
}

pub(super) async fn listen(settings: &Settings) -> Result<TcpListener> {
    let address = settings.listen();
    TcpListener::bind(address)
        .await
        .with_context(|| format!("cannot listen on {address}; choose another OMNISEARCH_LISTEN"))
}

/// `welcome` is given the server's URL, once that has been printed.
pub(super) async fn run(
    mut settings: Settings,
    listener: TcpListener,
    banner: Option<String>,
    welcome: impl FnOnce(&str),
) -> Result<()> {
    ensure!(
        settings.works_while_serving || settings.has_shared_database(),
        "work.while_serving is false, but no other server can do the slow work of a SQLite database. Remove that setting, or move to PostgreSQL"
    );
    let stop = stop_signal()?;
    settings.listen = Some(listener.local_addr()?);
    let folder = DataFolder::open(&settings.data_dir()?)?;
    let _lock = folder.lock()?;
    let store = folder.store(&settings).await?;
    if store.is_shared() {
        check_shared_key(&store, settings.secret_key.is_some()).await?;
    }
    let index = Index::open(&folder.index(), &store.id().await?, store.log_head().await?)?;
    index.set_shorthand(settings.shorthand()?);
    settings.sync.spool = folder.empty_spool()?;
    settings.sync.pdfs = settings.attachment_text.then(crate::pdf_reader).transpose()?;
    settings.sync.service_account = settings.service_account()?;
    settings.sync.webhooks = settings.webhooks(store.secret_key())?;
    let engine = match settings.autodesk_client()? {
        Some(client) => Some(settings.engine(&store, client)?),
        None => {
            tracing::warn!("APS_CLIENT_ID is not set, so no one can sign in with Autodesk");
            None
        }
    };
    let ocr = settings.ocr();
    engine.iter().zip(ocr.clone()).for_each(|(engine, ocr)| engine.use_ocr(ocr));
    let config = settings.server(banner, settings.sync.spool.clone())?;
    let url = config.public_url.origin().ascii_serialization();
    crate::output::say(format_args!("omnisearch is running at {url}"));
    welcome(&url);
    let importer = Importer::new(store.clone(), crate::pdf_reader()?).with_ocr(ocr);
    let taker = settings.taker(&store, settings.sync.spool.clone())?;
    let mut server = Server::new(config, store, index, importer, engine)
        .use_taker(taker)
        .limit_requests(settings.request_limit)
        .cache_pictures(settings.picture_cache_bytes);
    if settings.meaning {
        match settings.model_folder() {
            Ok(folder) => server = server.use_model(folder, settings.downloads_model),
            Err(error) => tracing::warn!("searching by words alone: {error}"),
        }
    }
    server.run(listener, stop).await?;
    Ok(())
}

/// Servers with different keys would keep signing each other's people out. Setting a key is taken
/// as meaning to change it.
async fn check_shared_key(store: &Store, is_chosen: bool) -> Result<()> {
    ensure!(
        is_chosen || !store.has_another_key().await?,
        "this database is used with another secret key. Give every server the same OMNISEARCH_SECRET_KEY; the first one's is in its secret.key"
    );
    let mut tx = store.write().await?;
    tx.adopt_key().await?;
    Ok(tx.commit().await?)
}

#[cfg(unix)]
pub(super) fn stop_signal() -> Result<impl Future<Output = ()>> {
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
pub(super) fn stop_signal() -> Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
