use anyhow::{Result, ensure};
use omnisearch_import::Importer;
use omnisearch_server::WorkServer;

use super::serve::{listen, stop_signal};
use crate::data_folder::DataFolder;
use crate::settings::Settings;

pub(crate) async fn work(mut settings: Settings) -> Result<()> {
    ensure!(
        settings.has_shared_database(),
        "a worker needs the servers' PostgreSQL database; set OMNISEARCH_DATABASE_URL. A SQLite database has one server, and `omnisearch serve` does its slow work"
    );
    // One settings file can then serve every machine.
    settings.works_while_serving = true;
    let stop = stop_signal()?;
    let folder = DataFolder::in_use(&settings).await?;
    let _lock = folder.lock()?;
    let store = folder.store(&settings).await?;
    ensure!(
        !store.has_another_key().await?,
        "this database is used with another secret key. Give this worker the servers' OMNISEARCH_SECRET_KEY; if they have none, it is in the first one's secret.key"
    );
    let listener = match settings.listen {
        Some(_) => Some(listen(&settings).await?),
        None => None,
    };

    let spool = folder.empty_spool()?;
    let importer = Importer::new(store.clone(), crate::pdf_reader()?).with_ocr(settings.ocr());
    if let Err(why) = importer.ocr().await {
        tracing::warn!("no scan is read here, because {why}");
    }
    let taker = settings.taker(&store, spool.clone())?;
    let at_once = settings.work_concurrency();
    let mut worker = WorkServer::new(store, importer, taker, spool, at_once);
    if settings.meaning {
        match settings.model_folder() {
            Ok(folder) => worker = worker.use_model(folder),
            Err(error) => tracing::warn!("nothing is embedded here: {error}"),
        }
    }
    let address = listener.as_ref().map(|listener| listener.local_addr()).transpose()?;
    let probes = address.map(|address| format!(", with its health at http://{address}/health"));
    crate::output::say(format_args!(
        "omnisearch is taking slow work{}",
        probes.unwrap_or_default()
    ));
    worker.run(listener, stop).await?;
    Ok(())
}
