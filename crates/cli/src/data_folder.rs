//! The folder that holds the database, the index and the secret key.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use omnisearch_store::{SecretKey, Store};
use secrecy::ExposeSecret;

use crate::settings::Settings;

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

    pub(crate) async fn store(&self, settings: &Settings) -> Result<Store> {
        let url = match &settings.database_url {
            Some(url) => url.expose_secret().to_owned(),
            None => Store::sqlite_url(&self.0.join("omnisearch.db")),
        };
        let key = settings.secret_key.clone().map_or_else(|| self.own_key(), Ok)?;
        Store::open(&url, key).await.context(
            "cannot open the database; check OMNISEARCH_DATA_DIR and OMNISEARCH_DATABASE_URL",
        )
    }

    fn own_key(&self) -> Result<SecretKey> {
        let path = self.0.join("secret.key");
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

fn unusable(path: &Path) -> String {
    format!(
        "cannot write to {}; set OMNISEARCH_DATA_DIR to a folder that this user owns",
        path.display()
    )
}
