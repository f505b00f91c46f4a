use std::io::IsTerminal;

use anyhow::{Context, Result, bail};
use omnisearch_core::{Kind, printable};
use omnisearch_live::SearchResult;
use serde::Deserialize;
use serde_json::Value;

use crate::output::say;
use crate::remote::Remote;
use crate::settings::Settings;

#[derive(clap::Args)]
pub(crate) struct SearchArguments {
    /// What to look for
    #[arg(required = true)]
    query: Vec<String>,
    /// The organization [default: your only one]
    #[arg(long, value_name = "ID")]
    org: Option<String>,
    /// Only this project
    #[arg(long, value_name = "ID")]
    project: Option<String>,
    /// Only this type: projects, documents, contacts, drawings, specs, reports or files
    #[arg(long = "type", value_name = "TYPE")]
    kind: Option<String>,
    /// Results of each type, up to 50
    #[arg(long, default_value_t = 5)]
    limit: u32,
    /// Leave out what is found only by meaning
    #[arg(long)]
    words_only: bool,
    /// Print one JSON object, with a key for each event of the stream
    #[arg(long)]
    json: bool,
}

pub(crate) async fn search(settings: Settings, arguments: SearchArguments) -> Result<()> {
    let remote = Remote::new(&settings)?;
    let org = match arguments.org {
        Some(org) => org,
        None => only_org(&remote).await?,
    };
    let given = [
        ("orgId", Some(org)),
        ("q", Some(arguments.query.join(" "))),
        ("projectId", arguments.project),
        ("type", arguments.kind),
        ("meaning", arguments.words_only.then(|| "false".to_owned())),
        ("limit", Some(arguments.limit.to_string())),
    ];
    let stream = remote
        .send(remote.request(reqwest::Method::GET, "/search")?.query(&given))
        .await?
        .text()
        .await?;
    let event = |frame: &str| {
        let (name, data) = frame.strip_prefix("event: ")?.split_once("\ndata: ")?;
        Some((name.to_owned(), serde_json::from_str::<Value>(data).ok()?))
    };
    let events: Value = stream.split("\n\n").filter_map(event).collect();
    let failed = events["done"]["errors"].as_array().context("the reply broke off; try again")?;
    if arguments.json {
        say(&events);
    } else {
        show(&events)?;
    }
    if !failed.is_empty() {
        bail!("these types failed: {}", events["done"]["errors"]);
    }
    Ok(())
}

async fn only_org(remote: &Remote) -> Result<String> {
    let text = |org: &Value, key: &str| org[key].as_str().unwrap_or_default().to_owned();
    match remote.get("/organizations").await?.as_array().map_or(&[][..], Vec::as_slice) {
        [] => bail!("this key has access to no organization"),
        [only] => Ok(text(only, "id")),
        several => bail!(
            "choose one with --org:{}",
            String::from_iter(
                several
                    .iter()
                    .map(|org| printable(&format!("  {}  {}", text(org, "id"), text(org, "name"))))
                    .map(|line| format!("\n{line}"))
            )
        ),
    }
}

fn show(events: &Value) -> Result<()> {
    let in_colour = std::io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let marks = if in_colour { ["\x1b[1;33m", "\x1b[0m"] } else { ["*", "*"] };
    let mut any = false;
    for kind in Kind::ALL {
        let results = Option::<Vec<SearchResult>>::deserialize(&events[kind.plural()]["results"]);
        let results = results
            .context("the reply holds no results; check OMNISEARCH_URL")?
            .unwrap_or_default();
        if !results.is_empty() {
            say(format_args!("{}{}", if any { "\n" } else { "" }, kind.plural().to_uppercase()));
            any = true;
        }
        results.iter().for_each(|result| show_result(result, marks));
    }
    if !any {
        say("No results.");
    }
    events["done"]["notice"].as_str().inspect(|notice| eprintln!("{}", printable(notice)));
    Ok(())
}

fn show_result(result: &SearchResult, marks: [&str; 2]) {
    let meta = |key: &str| result.meta.get(key)?.as_deref();
    let facts = [result.subtitle.as_deref(), meta("status"), result.project_name.as_deref()];
    let facts = Vec::from_iter(facts.into_iter().flatten().map(printable)).join(", ");
    say(format_args!("  {}  ({facts})", marked(&result.title, &result.title_ranges, marks)));
    if let Some(snippet) =
        result.snippet.as_ref().filter(|snippet| !["title", "number"].contains(&&*snippet.place))
    {
        say(format_args!(
            "    {}: {}",
            printable(&snippet.place),
            marked(&snippet.text, &snippet.ranges, marks)
        ));
    }
    if meta("matchedBy") == Some("meaning") {
        say("    found by meaning");
    } else if !result.missing.is_empty() {
        say(format_args!("    without: {}", printable(&result.missing.join(", "))));
    }
    meta("url").inspect(|url| say(format_args!("    {}", printable(url))));
}

fn marked(text: &str, ranges: &[[usize; 2]], marks: [&str; 2]) -> String {
    let mut edges = ranges.iter().flatten().copied().zip(marks.into_iter().cycle()).peekable();
    let (mut shown, mut offset) = (String::new(), 0);
    for c in printable(text).chars() {
        shown.extend(
            std::iter::from_fn(|| edges.next_if(|(edge, _)| *edge <= offset)).map(|(_, mark)| mark),
        );
        shown.push(c);
        offset += c.len_utf16();
    }
    shown.extend(edges.map(|(_, mark)| mark));
    shown
}
