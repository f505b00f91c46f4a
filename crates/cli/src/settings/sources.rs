//! Where settings come from. Each remembers its place, so that an error can name it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::keys::{KEYS, Key};

const DEFAULT_FILE: &str = "omnisearch.toml";
const DOT_ENV: &str = ".env";

#[derive(clap::Args)]
pub(crate) struct Flags {
    /// Read settings from this file instead of ./omnisearch.toml
    #[arg(long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Address and port to listen on [default: 127.0.0.1:8080]
    #[arg(long, global = true, value_name = "ADDRESS")]
    listen: Option<String>,
    /// Where browsers reach the server [default: derived from --listen]
    #[arg(long, global = true, value_name = "URL")]
    public_url: Option<String>,
    /// Where the database and the index are kept [default: the platform's data folder]
    #[arg(long, global = true, value_name = "FOLDER")]
    data_dir: Option<String>,
}

pub(super) struct Given {
    pub key: &'static Key,
    pub value: String,
    pub place: String,
}

/// The setting that wins for each key. An empty value counts as not given.
pub(super) fn gather(flags: &Flags) -> Result<Vec<Given>> {
    let mut given = Vec::new();
    let file =
        flags.config.as_deref().or(Some(Path::new(DEFAULT_FILE)).filter(|path| path.exists()));
    if let Some(path) = file {
        let name = path.display().to_string();
        given.extend(from_toml(
            &read_text(path).with_context(|| format!("cannot read {name}"))?,
            &name,
        )?);
    }
    if Path::new(DOT_ENV).is_file() {
        given.extend(from_dot_env(&read_text(Path::new(DOT_ENV)).context("cannot read .env")?)?);
    }
    for (name, value) in std::env::vars_os() {
        given.extend(from_variable(
            &name.to_string_lossy(),
            &value.to_string_lossy(),
            "the environment",
        )?);
    }
    for (path, value) in [
        ("listen", &flags.listen),
        ("public_url", &flags.public_url),
        ("data_dir", &flags.data_dir),
    ] {
        let (key, place) =
            (KEYS.iter().find(|key| key.path == path), format!("--{}", path.replace('_', "-")));
        given.extend(key.zip(value.clone()).map(|(key, value)| Given { key, value, place }));
    }

    let mut winners: Vec<Given> = Vec::new();
    for mut given in given.into_iter().rev() {
        given.value = given.value.trim().to_owned();
        if given.value.contains('\u{fffd}') {
            bail!("{} has characters that are not UTF-8. Save it as UTF-8", given.place);
        }
        if !given.value.is_empty() && winners.iter().all(|winner| winner.key.path != given.key.path)
        {
            winners.push(given);
        }
    }
    Ok(winners)
}

/// A text file as editors save it: UTF-8 or UTF-16, with any line ends.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path)?;
    let unmarked = match bytes[..] {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ => UTF_8,
    };
    let encoding = Encoding::for_bom(&bytes).map_or(unmarked, |(encoding, _)| encoding);
    let text = encoding.decode_with_bom_removal(&bytes).0;
    Ok(text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

pub(super) fn from_toml(text: &str, file: &str) -> Result<Vec<Given>> {
    // Text copied from a web page has non-breaking spaces.
    let spaced = text.replace('\u{a0}', " ");
    let parsed = text.parse().or_else(|_| spaced.parse());
    // The parser's own message would quote the line, which may hold a secret.
    let table: toml::Table = parsed.map_err(|error: toml::de::Error| {
        let line = spaced
            .bytes()
            .take(error.span().map_or(0, |span| span.start))
            .filter(|&byte| byte == b'\n')
            .count();
        anyhow!("line {} of {file} is not valid TOML: {}", line + 1, error.message())
    })?;
    let mut pending: Vec<_> = table.into_iter().collect();
    let mut given = Vec::new();
    while let Some((path, value)) = pending.pop() {
        match (KEYS.iter().find(|key| key.path == path), value) {
            (Some(key), value) => given.push(Given {
                key,
                value: text_of(&value),
                place: format!("{path} in {file}"),
            }),
            (None, toml::Value::Table(table)) => {
                pending.extend(
                    table.into_iter().map(|(name, value)| (format!("{path}.{name}"), value)),
                );
            }
            (None, _) => {
                return Err(unknown(&path, file, KEYS.iter().map(|key| key.path.to_owned())));
            }
        }
    }
    Ok(given)
}

pub(super) fn text_of(value: &toml::Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// Values are literal. A shell's escapes and `$` would corrupt Windows paths and secrets.
fn from_dot_env(text: &str) -> Result<Vec<Given>> {
    let mut given = Vec::new();
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        let line = line.strip_prefix("export ").unwrap_or(line);
        let place = format!("line {number} of {DOT_ENV}");
        let is_ours = ["OMNISEARCH_", "APS_", "SSA_"]
            .iter()
            .any(|prefix| line.to_uppercase().starts_with(prefix));
        if !is_ours {
            continue;
        }
        let (name, value) =
            line.split_once('=').with_context(|| format!("{place} must read NAME=value"))?;
        let value = value.trim();
        let value = match value.chars().next() {
            Some(quote @ ('"' | '\'')) => {
                let inside = value[1..]
                    .split_once(quote)
                    .filter(|(_, rest)| rest.is_empty() || rest.trim().starts_with('#'));
                inside.with_context(|| format!("{place} has unbalanced quotes"))?.0
            }
            Some('“' | '”' | '‘' | '’') => {
                bail!("{place} has curly quotes. Use straight ones, or none")
            }
            Some('#') => "",
            _ => value
                .split(" #")
                .next()
                .and_then(|value| value.split("\t#").next())
                .unwrap_or(value),
        };
        given.extend(from_variable(&name.trim().to_uppercase(), value, &place)?);
    }
    Ok(given)
}

fn from_variable(name: &str, value: &str, place: &str) -> Result<Option<Given>> {
    if let Some(key) = KEYS.iter().find(|key| key.variable() == name) {
        return Ok(Some(Given {
            key,
            value: value.to_owned(),
            place: format!("{name} in {place}"),
        }));
    }
    // Other programs use `APS_` names too, so only a near miss of one of ours is a mistake.
    let is_near = || KEYS.iter().any(|key| strsim::damerau_levenshtein(&key.variable(), name) <= 3);
    let is_shared = name.starts_with("APS_") || name.starts_with("SSA_");
    // Kubernetes sets these for a Service named omnisearch, or omnisearch-anything.
    let is_injected = name.contains("_SERVICE_HOST")
        || name.contains("_SERVICE_PORT")
        || name.contains("_PORT_")
        || name.ends_with("_PORT") && value.contains("://");
    if name.starts_with("OMNISEARCH_") && !is_injected || is_shared && is_near() {
        return Err(unknown(name, place, KEYS.iter().map(Key::variable)));
    }
    Ok(None)
}

fn unknown(name: &str, place: &str, known: impl Iterator<Item = String>) -> anyhow::Error {
    let distances = known.map(|known| {
        (strsim::damerau_levenshtein(&known.to_lowercase(), &name.to_lowercase()), known)
    });
    let remedy = match distances.min() {
        Some((distance, nearest)) if distance <= 5 => format!("Did you mean {nearest}?"),
        _ => "Remove it; config/omnisearch.example.toml lists every setting.".to_owned(),
    };
    anyhow!("{name} in {place} is not a setting. {remedy}")
}
