//! Checks the set-up from the data folder to each ACC module, and names the fix for each fault.

use anyhow::{Result, ensure};
use jiff::Timestamp;
use omnisearch_aps::{Client, Error};
use omnisearch_core::printable;
use omnisearch_import::Importer;
use omnisearch_model::Model;
use omnisearch_store::Store;
use omnisearch_sync::Verdict::{Good, Problem, Warning};
use omnisearch_sync::{Finding, Probe, Verdict};
use secrecy::SecretString;

use crate::data_folder::DataFolder;
use crate::output::say;
use crate::settings::Settings;

#[derive(Default)]
struct Report {
    problems: usize,
}

impl Report {
    fn add(&mut self, Finding { verdict, about, text }: Finding) {
        self.problems += usize::from(verdict == Problem);
        let mark = match verdict {
            Good => "ok  ",
            Warning => "warn",
            Problem => "FAIL",
        };
        say(printable(&format!("{mark}  {about}: {text}")));
    }

    fn note(&mut self, verdict: Verdict, about: &str, text: impl Into<String>) {
        self.add(Finding::new(verdict, about, text));
    }
}

pub(crate) async fn doctor(mut settings: Settings) -> Result<()> {
    let mut report = Report::default();
    let folder = DataFolder::open(&settings.data_dir()?)?;
    let store = folder.store(&settings).await?;
    // Nothing is written there. It says which disk the estimates are for.
    settings.sync.spool = settings.data_dir()?;
    report.note(Good, "database", "it opens");
    report.add(model(&settings));
    report.add(ocr(&settings, &store).await?);
    match settings.autodesk_client()? {
        Some(client) => {
            admission(&mut report, &settings);
            autodesk(&mut report, &settings, &client, &folder, &store).await?;
            let forecast = settings.engine(&store, client)?.forecast().await?;
            forecast.into_iter().for_each(|forecast| report.add(forecast.finding()));
        }
        None => report.note(
            Warning,
            "credentials",
            "APS_CLIENT_ID is not set, so ACC is not synced. See docs/connecting-acc.md.",
        ),
    }
    omnisearch_sync::differences(&store).await?.into_iter().for_each(|finding| report.add(finding));
    ensure!(report.problems == 0, "{} check(s) failed", report.problems);
    Ok(())
}

/// Going without a model is a choice, but a damaged one is a fault.
fn model(settings: &Settings) -> Finding {
    let finding = |verdict, text: String| Finding::new(verdict, "model", text);
    let by_words =
        |verdict, cause: String| finding(verdict, format!("Search is by words alone: {cause}."));
    if !settings.meaning {
        return finding(Good, "not needed, since meaning.enabled is false".to_owned());
    }
    let folder = match settings.model_folder() {
        Ok(folder) => folder,
        Err(error) => return by_words(Warning, error.to_string()),
    };
    match Model::load(&folder).and_then(|model| model.embed("elevator pit")) {
        Ok(_) => {
            finding(Good, format!("{} in {} is whole, and runs", Model::NAME, folder.display()))
        }
        Err(error @ omnisearch_model::Error::Missing(_)) => by_words(Warning, error.to_string()),
        Err(error) => by_words(Problem, error.to_string()),
    }
}

async fn ocr(settings: &Settings, store: &Store) -> Result<Finding> {
    let importer = Importer::new(store.clone(), crate::pdf_reader()?).with_ocr(settings.ocr());
    let reading = importer.reading().await?;
    let is_well = (reading.can_read_scans || !settings.ocr)
        && !reading.lacks_workers
        && reading.waiting.set_aside == 0;
    Ok(Finding::new(if is_well { Good } else { Warning }, "OCR", reading.to_string()))
}

fn admission(report: &mut Report, settings: &Settings) {
    let (verdict, text) = match settings.admission.is_open() {
        true => (
            Warning,
            "Anyone with an Autodesk account may sign in, and what is synced for them draws on this app's request limits. Set sign_in.domains or sign_in.accounts.",
        ),
        false => (Good, "limited to those whom the sign_in settings name"),
    };
    report.note(verdict, "sign-in", text);
}

async fn autodesk(
    report: &mut Report,
    settings: &Settings,
    client: &Client,
    folder: &DataFolder,
    store: &Store,
) -> Result<()> {
    let mut app_token = None;
    if client.config().client_secret.is_none() {
        report.note(
            Good,
            "credentials",
            "a public client, whose id is checked with the callback URL",
        );
    } else {
        match client.app_token().await {
            Ok(tokens) => {
                report.note(Good, "credentials", "Autodesk accepts the client id and secret");
                app_token = Some(tokens.access);
            }
            Err(error @ Error::InvalidClient) => {
                report.note(Problem, "credentials", format!("{error}."))
            }
            Err(error) => report.note(
                Problem,
                "credentials",
                format!("{error}. Check APS_BASE_URL and this machine's network."),
            ),
        }
    }
    if client.check_scopes().await {
        let text = "Autodesk refuses this app the profapi: scope, so people sign in without it.";
        report.note(Warning, "scopes", text);
    }
    callback(report, settings, client).await?;
    let service_token = service_account(report, settings, client).await;
    let persons_token = persons_token(report, settings, client, folder, store).await?;
    let probe = |token| Probe { client, settings: &settings.sync, token };
    match &persons_token {
        Some(token) => report.add(probe(token).profile().await),
        None => report.note(
            Warning,
            "profile",
            "Not checked: it needs a person's token. Sign in once, then run doctor again.",
        ),
    }
    if let Some(token) = persons_token.as_ref().or(app_token.as_ref()).filter(|_| settings.webhooks)
    {
        report.add(probe(token).webhooks().await);
    }
    // The service account's app is provisioned apart. With no person, the check below covers it.
    if let Some(token) = service_token.as_ref().filter(|_| persons_token.is_some()) {
        let (Finding { verdict, text, .. }, _) = probe(token).provisioning().await;
        report.note(verdict.min(Warning), "provisioning of the service account", text);
    }
    let user_token = persons_token.as_ref().or(service_token.as_ref());

    let Some(token) = user_token.or(app_token.as_ref()) else {
        report.note(
            Warning,
            "provisioning",
            "Not checked, for want of a token. Sign in once, then run doctor again.",
        );
        return Ok(());
    };
    let probe = probe(token);
    let (finding, orgs) = probe.provisioning().await;
    report.add(finding);
    if user_token.is_none() {
        report.note(
            Warning,
            "modules",
            "Not checked: they need a person's token. Sign in once, then run doctor again.",
        );
    } else if !orgs.is_empty() {
        probe.modules(&orgs).await.into_iter().for_each(|finding| report.add(finding));
        let findings = probe.files(&settings.engine(store, client.clone())?, &orgs).await?;
        findings.into_iter().for_each(|finding| report.add(finding));
    }
    Ok(())
}

async fn callback(report: &mut Report, settings: &Settings, client: &Client) -> Result<()> {
    let (url, served) =
        (&client.config().callback_url, settings.public_url()?.join("/auth/callback")?);
    let (verdict, text) = match client.try_authorize().await {
        _ if *url != served => (
            Problem,
            format!(
                "APS_CALLBACK_URL is {url}, but this server answers at {served}. Correct it or OMNISEARCH_PUBLIC_URL."
            ),
        ),
        Ok(()) => (Good, format!("Autodesk offers a sign-in for {url}")),
        Err(error) if error.is_transient() => {
            (Problem, format!("{error}. Check APS_BASE_URL and this machine's network."))
        }
        Err(_) => (
            Problem,
            format!(
                "Autodesk refuses to begin a sign-in. Check APS_CLIENT_ID and APS_SCOPES, and give the app the callback URL {url}"
            ),
        ),
    };
    report.note(verdict, "callback URL", text);
    Ok(())
}

async fn service_account(
    report: &mut Report,
    settings: &Settings,
    client: &Client,
) -> Option<SecretString> {
    let exchange = async {
        anyhow::Ok(match settings.service_account()? {
            Some(account) => Some(client.service_token(&account, Timestamp::now()).await?.access),
            None => None,
        })
    };
    let token = exchange
        .await
        .inspect_err(|error| report.note(Problem, "service account key", format!("{error:#}.")));
    token.ok()?.inspect(|_| report.note(Good, "service account key", "Autodesk accepts it"))
}

/// A refresh token works once, so it is spent only when no server can be about to spend it too.
async fn persons_token(
    report: &mut Report,
    settings: &Settings,
    client: &Client,
    folder: &DataFolder,
    store: &Store,
) -> Result<Option<SecretString>> {
    let Some(person) = store.last_signed_in().await? else { return Ok(None) };
    let tokens = match store.tokens(person).await {
        Err(omnisearch_store::Error::WrongKey) => {
            let text = "It does not open the stored tokens. Restore OMNISEARCH_SECRET_KEY or secret.key, or have everyone sign in again.";
            report.note(Problem, "secret key", text);
            return Ok(None);
        }
        tokens => tokens?,
    };
    report.note(Good, "secret key", "it opens the stored tokens");
    if let Some(tokens) = tokens.filter(|tokens| Timestamp::now() < tokens.expires_at) {
        return Ok(Some(tokens.access));
    }
    let Ok(_alone) = folder.lock() else { return Ok(None) };
    Ok(settings.engine(store, client.clone())?.access_token(person).await.ok())
}
