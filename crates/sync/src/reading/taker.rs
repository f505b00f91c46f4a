//! Reads the documents that the server that syncs offers.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use omnisearch_aps::{Client, Config, Error};
use omnisearch_pdf::{Ocr, OcrSetup, Reader};
use omnisearch_store::{Lease, Store};
use parking_lot::Mutex;
use secrecy::{ExposeSecret, SecretString};
use tokio::task::JoinSet;
use tokio::time::sleep;
use url::Url;

use super::document::{self, Outcome, blocking};
use super::free_bytes;
use super::offer::{Attempt, Offer};
use crate::fault::Result;

const POLL: Duration = Duration::from_millis(250);
const ANNOUNCEMENT_PERIOD: Duration = Duration::from_secs(2);
/// A server that cannot download would otherwise fail the whole queue, faster than the others read it.
const FIRST_REST: Duration = Duration::from_secs(1);
const LONGEST_REST: Duration = Duration::from_secs(60);
const REQUEST_TIMEOUT: Duration = Duration::from_secs(30);

/// Takes ACC's documents from the server that syncs, and reads them. It needs no Autodesk app.
pub struct Taker {
    store: Store,
    reader: Reader,
    spool: PathBuf,
    least_free: u64,
    ocr_setup: Option<OcrSetup>,
    texts: Places,
    scans: Places,
    /// None until tesseract has been found.
    ocr: Mutex<Option<Ocr>>,
    has_right_key: AtomicBool,
    client: Mutex<Option<Client>>,
}

/// For one kind of reading.
struct Places {
    count: usize,
    is_resting: AtomicBool,
}

impl Places {
    fn new(count: usize) -> Self {
        Self { count: count.max(1), is_resting: false.into() }
    }
}

impl Taker {
    /// Downloads lie in `spool`, and none begins while its disk has fewer than `least_free` bytes.
    /// It reads as many at once as the server that syncs does.
    pub fn new(store: Store, reader: Reader, spool: PathBuf, least_free: u64) -> Self {
        Self {
            store,
            reader,
            spool,
            least_free,
            ocr_setup: None,
            texts: Places::new(super::readers_beside_search()),
            scans: Places::new(1),
            ocr: Mutex::default(),
            has_right_key: true.into(),
            client: Mutex::default(),
        }
    }

    /// Without this, or with None, it leaves scans to others.
    pub fn with_ocr(self, ocr_setup: Option<OcrSetup>) -> Self {
        Self { ocr_setup, ..self }
    }

    /// Reads this many documents at once for their text, and as many by OCR.
    pub fn at_once(self, documents: usize) -> Self {
        Self { texts: Places::new(documents), scans: Places::new(documents), ..self }
    }

    /// Works until dropped, and lets the other servers know that it does.
    pub async fn run(self) {
        if !self.store.takes_slow_work() {
            return std::future::pending().await;
        }
        let taker = Arc::new(self);
        taker.announce().await;
        let announcing = async {
            loop {
                sleep(ANNOUNCEMENT_PERIOD).await;
                taker.announce().await;
            }
        };
        tokio::join!(announcing, taker.take_offers(false), taker.take_offers(true));
    }

    async fn announce(&self) {
        if let Err(error) = self.try_to_announce().await {
            tracing::warn!(%error, "the other servers cannot be told that this one takes slow work");
        }
    }

    async fn try_to_announce(&self) -> Result<()> {
        let is_missing = self.ocr.lock().is_none();
        if is_missing && let Some(setup) = self.ocr_setup.clone() {
            let found = blocking(move || setup.find()).await?.ok();
            *self.ocr.lock() = found;
        }
        let is_right = !self.store.has_another_key().await?;
        if self.has_right_key.swap(is_right, Ordering::Relaxed) && !is_right {
            tracing::error!(
                "the database is now used with another OMNISEARCH_SECRET_KEY, so none of ACC's documents is read here"
            );
        }
        let has_ocr = self.ocr.lock().is_some();
        let [readers, scanners] = [false, true].map(|is_scan| self.open_places(is_scan) as u32);
        Ok(self.store.announce_worker(has_ocr, readers, scanners).await?)
    }

    fn places(&self, is_scan: bool) -> &Places {
        if is_scan { &self.scans } else { &self.texts }
    }

    /// The server that syncs reads without offers, so it takes none.
    fn open_places(&self, is_scan: bool) -> usize {
        let places = self.places(is_scan);
        let is_able = !self.store.is_leading()
            && !places.is_resting.load(Ordering::Relaxed)
            && self.has_right_key.load(Ordering::Relaxed)
            && (!is_scan || self.ocr.lock().is_some())
            && free_bytes(&self.spool).is_none_or(|free| free >= self.least_free);
        if is_able { places.count } else { 0 }
    }

    async fn take_offers(self: &Arc<Self>, is_scan: bool) {
        let places = self.places(is_scan);
        let (mut reading, mut rest) = (JoinSet::<bool>::new(), FIRST_REST);
        loop {
            let is_full = reading.len() >= places.count;
            let ended = if is_full { reading.join_next().await } else { reading.try_join_next() };
            match ended {
                Some(Ok(true)) => rest = FIRST_REST,
                Some(_) => {
                    places.is_resting.store(true, Ordering::Relaxed);
                    sleep(rest).await;
                    places.is_resting.store(false, Ordering::Relaxed);
                    rest = (2 * rest).min(LONGEST_REST);
                }
                None if self.open_places(is_scan) == 0 => sleep(POLL).await,
                None => match self.store.lease_reading(is_scan).await {
                    Ok(Some((lease, offer))) => {
                        reading.spawn(self.clone().answer(lease, offer, is_scan));
                    }
                    Ok(None) => sleep(POLL).await,
                    Err(error) => {
                        tracing::error!(%error, "no document could be taken");
                        sleep(ANNOUNCEMENT_PERIOD).await;
                    }
                },
            }
        }
    }

    /// False after a failure that may be this server's own.
    async fn answer(self: Arc<Self>, mut lease: Lease, offer: SecretString, is_scan: bool) -> bool {
        let attempt = tokio::select! {
            attempt = self.attempt(&offer, is_scan) => attempt,
            () = lease.lost() => return true,
        };
        let mut is_well = true;
        if let Attempt::Failed { reason, .. } = &attempt {
            tracing::warn!(reason, "a document was not read");
            is_well = false;
        }
        let finishing = async {
            let json = blocking(move || serde_json::json!(attempt).to_string()).await?;
            Result::Ok(self.store.finish_reading(&lease, &json).await?)
        };
        match finishing.await {
            Ok(true) => {}
            Ok(false) => tracing::info!("a document went to another server while it was read here"),
            Err(error) => {
                tracing::error!(%error, "a document's text could not be stored");
                is_well = false;
            }
        }
        is_well
    }

    async fn attempt(&self, offer: &SecretString, is_scan: bool) -> Attempt {
        let Ok(offer) = serde_json::from_str(offer.expose_secret()) else {
            return Attempt::of_another_version();
        };
        let began = Instant::now();
        match self.read(offer, is_scan).await {
            Ok(outcome) => Attempt::Ended { outcome, took: began.elapsed() },
            Err(fault) => Attempt::failed(&fault),
        }
    }

    async fn read(
        &self,
        Offer { signed, autodesk, terms }: Offer,
        is_scan: bool,
    ) -> Result<Outcome> {
        let client = self.client_for(&autodesk)?;
        let Some(file) = document::download(&client, &signed, &terms, &self.spool).await? else {
            return Ok(Outcome::TooLarge);
        };
        let ocr = self.ocr.lock().clone().filter(|_| is_scan);
        document::read(&self.reader, &file, &terms, ocr.as_ref()).await
    }

    /// It only follows links, so it is no app's, and never asks `autodesk` itself.
    fn client_for(&self, autodesk: &str) -> Result<Client> {
        let url = Url::parse(autodesk).map_err(|_| Error::Unreadable("its base URL is no URL"))?;
        let mut kept = self.client.lock();
        if let Some(client) = kept.as_ref().filter(|client| client.config().base_url == url) {
            return Ok(client.clone());
        }
        let client = Client::new(Config {
            client_id: String::new(),
            client_secret: None,
            callback_url: url.clone(),
            userinfo_url: url.clone(),
            base_url: url,
            timeout: REQUEST_TIMEOUT,
            webhooks: false,
        })?;
        Ok(kept.insert(client).clone())
    }
}
