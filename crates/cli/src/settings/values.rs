//! Reading one setting's value. An error is the remedy, and never repeats the value, which may
//! be a secret in the wrong place.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use omnisearch_core::Email;
use omnisearch_server::Issuer;
use omnisearch_store::SecretKey;
use secrecy::SecretString;
use url::Url;

pub(super) type Parsed<T> = Result<T, String>;

const LONGEST_DURATION: Duration = Duration::from_secs(3650 * 86_400);

pub(super) fn address(text: &str) -> Parsed<SocketAddr> {
    let text = text.replacen("localhost:", "127.0.0.1:", 1);
    text.parse().map_err(|_| "give an IP address and a port, such as 127.0.0.1:8080".into())
}

pub(super) fn web_url(text: &str) -> Parsed<Url> {
    let is_plain = |url: &Url| {
        matches!(url.scheme(), "http" | "https")
            && url.username().is_empty()
            && url.fragment().is_none()
    };
    Url::parse(text)
        .ok()
        .filter(is_plain)
        .ok_or_else(|| "give a full URL that starts with https:// or http://".into())
}

pub(super) fn origin(text: &str) -> Parsed<Url> {
    let url = web_url(text)?;
    if url.path() != "/" || url.query().is_some() {
        return Err("give a URL with no path, such as https://search.example.com".into());
    }
    Ok(url)
}

pub(super) fn path(text: &str) -> PathBuf {
    text.strip_prefix("~/")
        .zip(dirs::home_dir())
        .map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}

pub(super) fn database_url(text: &str) -> Parsed<SecretString> {
    match text.split_once(':') {
Some(("postgres" | "postgresql", _)) if Url::parse(text).is_ok() => Ok(text.into()),
        Some(("sqlite", rest)) if rest.contains(":memory:") => {
            Err("name a file, so that nothing is lost".into())
        }
        Some(("sqlite", rest)) if rest.contains('?') => Ok(text.into()),
        Some(("sqlite", _)) => Ok(format!("{text}?mode=rwc").into()),
        _ => Err("give postgres://USER:PASSWORD@HOST/DATABASE or sqlite:PATH, or leave it out to use the data folder".into()),
    }
}

pub(super) fn secret_key(text: &str) -> Parsed<SecretKey> {
    SecretKey::from_base64(&text.into())
        .ok_or_else(|| "give 32 bytes in base64, as `openssl rand -base64 32` prints".into())
}

pub(super) fn duration(text: &str) -> Parsed<Duration> {
    let duration = humantime::parse_duration(text).ok();
    let in_range = duration
        .filter(|duration| (Duration::from_millis(1)..=LONGEST_DURATION).contains(duration));
    in_range.ok_or_else(|| {
        "give a time above zero with its unit, such as 90s, 15m or 24h, up to 3650d".into()
    })
}

pub(super) fn at_least(least: u32, text: &str) -> Parsed<u32> {
    let number = text.parse::<u64>().ok().map(|number| number.try_into().unwrap_or(u32::MAX));
    number
        .filter(|number| *number >= least)
        .ok_or_else(|| format!("give a whole number from {least} up"))
}

pub(super) fn from_one_to(most: u32, text: &str) -> Parsed<u32> {
    let number = text.parse().ok().filter(|number| (1..=most).contains(number));
    number.ok_or_else(|| format!("give a whole number from 1 to {most}"))
}

/// tesseract's codes, joined as it takes them.
pub(super) fn languages(text: &str) -> Parsed<String> {
    let codes = list(&text.replace('+', ","));
    let is_code =
        |code: &String| code.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_');
    match !codes.is_empty() && codes.iter().all(is_code) {
        true => Ok(codes.join("+").to_lowercase()),
        false => Err("give tesseract's codes for the languages, such as eng or eng+spa".into()),
    }
}

pub(super) fn switch(text: &str) -> Parsed<bool> {
    match text.to_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => Err("use true or false".into()),
    }
}

/// `a, b`, or `["a", "b"]` where an entry has a comma in it.
pub(super) fn list(text: &str) -> Vec<String> {
    let entries = match text.parse() {
        Ok(toml::Value::Array(entries)) => entries.iter().map(super::sources::text_of).collect(),
        _ => text.trim_matches(['[', ']']).split(',').map(str::to_owned).collect::<Vec<_>>(),
    };
    entries.iter().map(|entry| entry.trim().to_owned()).filter(|entry| !entry.is_empty()).collect()
}

/// Extensions, with or without a dot or a star before them.
pub(super) fn file_types(text: &str) -> Parsed<Vec<String>> {
    let extension = |entry: String| {
        let extension = entry.trim_start_matches(['*', '.']).to_lowercase();
        match omnisearch_sync::FileSettings::can_read(&extension) && !extension.contains('.') {
            true => Ok(extension),
            false => Err("list extensions that can be read, such as pdf, docx and xlsx; docs/documents.md has them all".into()),
        }
    };
    list(text).into_iter().map(extension).collect()
}

pub(super) fn emails(text: &str) -> Parsed<Vec<Email>> {
    let emails: Option<_> = list(text).iter().map(|entry| Email::new(entry)).collect();
    emails.ok_or_else(|| "list e-mail addresses, separated by commas".into())
}

/// A list whose entries hold no spaces, so that spaces and semicolons may separate them too.
fn words(text: &str) -> Vec<String> {
    let entries = list(text);
    let words =
        entries.iter().flat_map(|entry| entry.split(|c: char| c.is_whitespace() || c == ';'));
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

pub(super) fn domains(text: &str) -> Parsed<Vec<String>> {
    let domain = |word: &String| {
        let domain = word.strip_prefix('@').unwrap_or(word).to_ascii_lowercase();
        let is_label = |label: &str| {
            !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || c == '-')
        };
        (domain.contains('.') && domain.split('.').all(is_label)).then_some(domain)
    };
    let domains: Option<_> = words(text).iter().map(domain).collect();
    domains.ok_or_else(|| {
        "list whole domains, such as example.com. Addresses go in sign_in.addresses".into()
    })
}

pub(super) fn scopes(text: &str) -> Parsed<Vec<String>> {
    let scopes = words(text);
    if scopes.iter().any(|scope| scope == "data:read") {
        Ok(scopes)
    } else {
        Err("list Autodesk's scopes, data:read among them, with spaces between".into())
    }
}

/// An array of tables, in TOML or JSON.
pub(super) fn issuers(text: &str) -> Parsed<Vec<Issuer>> {
    let issuers: Vec<Issuer> = match text.parse::<toml::Value>() {
        Ok(value) => {
            value.try_into().map_err(|error: toml::de::Error| error.message().to_owned())?
        }
        Err(_) => serde_json::from_str(text).map_err(|error| {
            format!("give a list of objects with issuer and audience ({error})")
        })?,
    };
    let is_safe = |issuer: &Issuer| {
        Url::parse(issuer.jwks_url.as_ref().unwrap_or(&issuer.issuer))
            .is_ok_and(|url| omnisearch_aps::is_private_channel(&url))
    };
    if issuers.iter().all(|issuer| is_safe(issuer) && !issuer.audience.is_empty()) {
        Ok(issuers)
    } else {
        Err("give each an audience, and an https issuer or jwks_url".into())
    }
}

pub(super) fn guids(of: &str, text: &str) -> Parsed<Vec<String>> {
    let entries = list(text);
    let is_guid = |entry: &String| {
        let bare = entry.to_lowercase();
        let hex_digits =
            |group: &str| group.bytes().all(|byte| byte.is_ascii_hexdigit()).then_some(group.len());
        bare.trim_start_matches("b.").split('-').map(hex_digits).eq([8, 4, 4, 4, 12].map(Some))
    };
    if entries.iter().all(is_guid) {
        Ok(entries)
    } else {
        Err(format!("list {of} GUIDs, as they appear in ACC's URLs"))
    }
}

/// A form's link may also hold the id of its template.
pub(super) fn form_link(text: &str) -> Parsed<String> {
    link(&text.replace("{template}", "x")).map(|_| text.to_owned())
}

pub(super) fn link(text: &str) -> Parsed<String> {
    let filled = ["{host}", "{project}", "{id}"]
        .iter()
        .fold(text.to_owned(), |link, name| link.replace(name, "x"));
    if filled.contains(['{', '}'])
        || !(filled.starts_with("https://") || filled.starts_with("http://"))
    {
        return Err(
            "give a URL in which only {host}, {project} and {id} are to be filled in".into()
        );
    }
    Ok(text.to_owned())
}
