//! `person remove`.

use anyhow::{Context, Result};
use omnisearch_aps::Client;
use omnisearch_core::{Email, printable};
use omnisearch_store::{RemovedPerson, Tokens};

use crate::data_folder::DataFolder;
use crate::output::{say, table};
use crate::settings::Settings;

#[derive(clap::Subcommand)]
pub(crate) enum PersonCommand {
    /// End a person's sign-ins, keys, consents, Autodesk tokens, grants and memberships, at once
    Remove {
        /// Their address, in any case
        #[arg(value_parser = super::token::email)]
        email: Email,
    },
}

pub(crate) async fn person(settings: Settings, command: PersonCommand) -> Result<()> {
    let PersonCommand::Remove { email } = command;
    let store = DataFolder::in_use(&settings).await?.store(&settings).await?;
    let removed = store.remove_person(&email).await?.with_context(|| {
        format!("no person, key or project member has the address {email}, so nothing was removed")
    })?;
    show(&email, &removed);
    // Our side has gone first, so that it holds even while Autodesk is down.
    for tokens in &removed.autodesk_tokens {
        match revoke(&settings, tokens).await {
            Ok(()) => say("Autodesk has revoked their tokens."),
            Err(error) => warn_unrevoked(&format!("{error:#}")),
        }
    }
    if removed.unreadable_tokens > 0 {
        warn_unrevoked("they cannot be read with this OMNISEARCH_SECRET_KEY");
    }
    if settings.admins.contains(&email) {
        eprintln!("{email} is still in the admins setting, and is an admin if they sign in again.");
    }
    Ok(())
}

fn show(email: &Email, removed: &RemovedPerson) {
    let connections = removed.autodesk_tokens.len() as u64 + removed.unreadable_tokens;
    let counts = [
        ("Browser sign-ins", removed.sign_ins),
        ("API keys", removed.keys),
        ("OAuth consents", removed.consents),
        ("Autodesk connections", connections),
        ("Grants to ACC items", removed.grants),
        ("ACC memberships", removed.acc_memberships),
        ("Listed memberships", removed.listed_memberships),
    ];
    say(format_args!("Removed {email}:"));
    table(&counts.map(|(what, count)| vec![format!("  {what}"), count.to_string()]));
}

async fn revoke(settings: &Settings, tokens: &Tokens) -> Result<()> {
    let client = Client::new(settings.autodesk()?.context("APS_CLIENT_ID is not set")?)?;
    let refresh = async {
        match &tokens.refresh {
            Some(token) => client.revoke(token, "refresh_token").await,
            None => Ok(()),
        }
    };
    let (refresh, access) = tokio::join!(refresh, client.revoke(&tokens.access, "access_token"));
    Ok(refresh.and(access)?)
}

fn warn_unrevoked(cause: &str) {
    eprintln!("Their Autodesk tokens were dropped here, but not revoked: {}.", printable(cause));
}
