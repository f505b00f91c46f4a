//! The folder that holds the database, the index and the secret key.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, bail, ensure};
use omnisearch_core::printable;
use omnisearch_store::{SecretKey, Store};
use secrecy::ExposeSecret;

use crate::settings::Settings;

const DATABASE: &str = "omnisearch.db";
const SECRET_KEY: &str = "secret.key";
const UNOPENED: &str =
    "cannot open the database; check OMNISEARCH_DATA_DIR and OMNISEARCH_DATABASE_URL";

/// A server's stderr is its log, so it has no room for a plain sentence.
pub(crate) static RUNS_A_SERVER: AtomicBool = AtomicBool::new(false);

pub(crate) struct DataFolder(PathBuf);

impl DataFolder {
    /// Makes the folder, for its owner alone, if it is missing.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        builder.recursive(true).create(path).with_context(|| unusable(path))?;
        Ok(Self(std::path::absolute(path)?))
    }

    pub(crate) fn index(&self) -> PathBuf {
        self.0.join("index")
    }

    /// Only for the server that holds the lock.
    pub(crate) fn empty_spool(&self) -> Result<PathBuf> {
        let spool = self.0.join("uploads");
        if spool.exists() {
            fs::remove_dir_all(&spool)?;
        }
        fs::create_dir(&spool).with_context(|| unusable(&self.0))?;
        Ok(spool)
    }

    pub(crate) fn is_served(&self) -> bool {
        self.lock().is_err()
    }

    /// Held for as long as the file is open, and freed by the system however we end.
    pub(crate) fn lock(&self) -> Result<File> {
        let file = File::create(self.0.join("server.lock")).with_context(|| unusable(&self.0))?;
        match file.try_lock() {
            Ok(()) => Ok(file),
            Err(TryLockError::WouldBlock) => {
                bail!(
                    "another omnisearch server is using {}. Stop it, or give this one its own OMNISEARCH_DATA_DIR",
                    self.0.display()
                )
            }
            Err(TryLockError::Error(error)) => Err(error).with_context(|| unusable(&self.0)),
        }
    }

    /// For a command that would do harm, or nothing, if the settings led it to the wrong place.
    pub(crate) async fn in_use(settings: &Settings) -> Result<Self> {
        let path = settings.data_dir()?;
        let url = database_url(settings, &path);
        ensure!(
            Store::exists(&url).await.context(UNOPENED)?,
            "there is no database in {}. Run this with the server's OMNISEARCH_DATA_DIR or OMNISEARCH_DATABASE_URL",
            Store::location(&url)?
        );
        Self::open(&path)
    }

    /// Whether `path` is a file that the server needs.
    pub(crate) fn needs(&self, path: &Path) -> bool {
        let own = [DATABASE, "omnisearch.db-wal", SECRET_KEY]
            .map(|name| self.0.join(name).canonicalize().ok());
        path.canonicalize().is_ok_and(|path| own.contains(&Some(path)))
    }

    pub(crate) async fn store(&self, settings: &Settings) -> Result<Store> {
        let url = database_url(settings, &self.0);
        let store = Store::open(&url, self.key(settings)?).await.context(UNOPENED)?;
        if store.is_new() {
            announce_new_database(&url)?;
        }
        Ok(if settings.works_while_serving { store } else { store.without_slow_work() })
    }

    /// Has `fill` write a new SQLite database, which then takes the place of the present one,
    /// whatever state that is in. Gives where that one went.
    pub(crate) async fn replace_database(
        &self,
        settings: &Settings,
        fill: impl AsyncFnOnce(&Store) -> Result<()>,
    ) -> Result<Option<PathBuf>> {
        let workshop = tempfile::tempdir_in(&self.0).with_context(|| unusable(&self.0))?;
        let store =
            Store::open(&Store::sqlite_url(&workshop.path().join(DATABASE)), self.key(settings)?)
                .await?;
        let filled = fill(&store).await;
        store.close().await;
        filled?;
        let aside = tempfile::Builder::new().prefix("replaced-").tempdir_in(&self.0)?.keep();
        for (from, to) in [(&*self.0, &aside), (workshop.path(), &self.0)] {
            for name in ["-wal", "-shm", ""].map(|ending| format!("{DATABASE}{ending}")) {
                if from.join(&name).exists() {
                    fs::rename(from.join(&name), to.join(&name))?;
                }
            }
        }
        // Only an empty folder can be removed.
        if fs::remove_dir(&aside).is_err() {
            return Ok(Some(aside));
        }
        announce_new_database(&database_url(settings, &self.0))?;
        Ok(None)
    }

    fn key(&self, settings: &Settings) -> Result<SecretKey> {
        settings.secret_key.clone().map_or_else(|| self.own_key(), Ok)
    }

    fn own_key(&self) -> Result<SecretKey> {
        let path = self.0.join(SECRET_KEY);
        if !path.exists() {
            // A temporary file has mode 0600, and appears under its name only once it is whole.
            let mut file =
                tempfile::NamedTempFile::new_in(&self.0).with_context(|| unusable(&self.0))?;
            writeln!(file, "{}", SecretKey::generate()?.expose_secret())?;
            file.as_file().sync_all()?;
            match file.persist_noclobber(&path) {
                Err(lost) if lost.error.kind() != ErrorKind::AlreadyExists => {
                    return Err(lost.error.into());
                }
                _ => {}
            }
        }
        let text =
            fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
        SecretKey::from_base64(&text.into()).with_context(|| {
            format!("{} does not hold 32 bytes in base64. Restore it, or delete it and have everyone sign in again", path.display())
        })
    }
}

/// Wrong settings lead to a new database, and whatever is put there never reaches the server.
fn announce_new_database(url: &str) -> Result<()> {
    let location = printable(&Store::location(url)?);
    if RUNS_A_SERVER.load(Ordering::Relaxed) {
        tracing::info!(location, "made a new database");
    } else {
        eprintln!(
            "Made a new database in {location}. If your server uses another, run this again with its OMNISEARCH_DATA_DIR or OMNISEARCH_DATABASE_URL."
        );
    }
    Ok(())
}

fn database_url(settings: &Settings, folder: &Path) -> String {
    match &settings.database_url {
        Some(url) => url.expose_secret().to_owned(),
        None => Store::sqlite_url(&folder.join(DATABASE)),
    }
}

fn unusable(path: &Path) -> String {
    format!(
        "cannot write to {}; set OMNISEARCH_DATA_DIR to a folder that this user owns",
        path.display()
    )
}
