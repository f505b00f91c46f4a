use anyhow::{Context, Result};
use jiff::Timestamp;
use omnisearch_core::{Email, printable};
use omnisearch_store::{ApiKey, Subject};
use secrecy::ExposeSecret;

use crate::data_folder::DataFolder;
use crate::output::say;
use crate::settings::Settings;

#[derive(clap::Subcommand)]
pub(crate) enum TokenCommand {
    /// Print a new API key. It cannot be shown again
    Create {
        #[command(flatten)]
        holder: Holder,
        /// A note on what the key is for
        #[arg(long)]
        label: Option<String>,
    },
    /// List the keys, without their secrets
    List,
    /// End a key at once
    Revoke {
        /// Its id from `token list`, or the key itself
        id: String,
    },
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub(crate) struct Holder {
    /// Write and see native records, but see no ACC item
    #[arg(long)]
    admin: bool,
    /// Act as the person with this verified address
    #[arg(long, value_name = "EMAIL", value_parser = email)]
    user: Option<Email>,
    /// See what the Autodesk service account sees
    #[arg(long)]
    service_account: bool,
}

pub(crate) fn email(text: &str) -> Result<Email, &'static str> {
    Email::new(text).ok_or("give one address, such as kim@example.com")
}

pub(crate) async fn token(settings: Settings, command: TokenCommand) -> Result<()> {
    let store = DataFolder::open(&settings.data_dir()?)?.store(&settings).await?;
    match command {
        TokenCommand::Create { holder, label } => {
            let subject = match holder {
                Holder { user: Some(email), .. } => Subject::Email(email),
                Holder { admin: true, .. } => Subject::Admin,
                _ => Subject::ServiceAccount,
            };
            if subject == Subject::ServiceAccount && settings.service_account()?.is_none() {
                eprintln!(
                    "This key finds nothing until the server has SSA_ID, SSA_KEY_ID and SSA_KEY_PATH."
                );
            }
            let mut tx = store.write().await?;
            let (id, key) = tx.create_key(&subject, label.as_deref(), Timestamp::now()).await?;
            tx.audit(None, "key.create", &format!("{id} for {subject}")).await?;
            tx.commit().await?;
            say(key.expose_secret());
        }
        TokenCommand::List => {
            for key in store.keys().await? {
                say(described(&key));
            }
        }
        TokenCommand::Revoke { id } => {
            let mut tx = store.write().await?;
            let revoked = tx
                .revoke_key(id.trim())
                .await?
                .context("there is no such key; `omnisearch token list` shows their ids")?;
            tx.audit(None, "key.revoke", &revoked).await?;
            tx.commit().await?;
        }
    }
    Ok(())
}

pub(super) fn described(ApiKey { id, created_at, subject, label }: &ApiKey) -> String {
    let label = label.as_deref().unwrap_or_default();
    printable(format!("{id}  {created_at:.0}  {subject}  {label}").trim_end())
}
