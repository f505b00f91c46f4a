use std::io::IsTerminal;

use anyhow::{Context, Result, bail};
use omnisearch_core::{Kind, printable};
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
        show(&events);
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

fn show(events: &Value) {
    let in_colour = std::io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let marks = if in_colour { ["\x1b[1;33m", "\x1b[0m"] } else { ["*", "*"] };
    let mut any = false;
    for kind in Kind::ALL {
        let results = events[kind.plural()]["results"].as_array().map_or(&[][..], Vec::as_slice);
        for (at, result) in results.iter().enumerate() {
            if at == 0 {
                say(format_args!(
                    "{}{}",
                    if any { "\n" } else { "" },
                    kind.plural().to_uppercase()
                ));
            }
            any = true;
            let facts = [&result["subtitle"], &result["meta"]["status"], &result["projectName"]]
                .map(|fact| fact.as_str().map(printable));
            say(format_args!(
                "  {}  ({})",
                marked(&result["title"], &result["titleRanges"], marks),
                Vec::from_iter(facts.into_iter().flatten()).join(", ")
            ));
            let snippet = &result["snippet"];
            if let Some(place) =
                snippet["in"].as_str().filter(|place| !["title", "number"].contains(place))
            {
                say(format_args!(
                    "    {}: {}",
                    printable(place),
                    marked(&snippet["text"], &snippet["ranges"], marks)
                ));
            }
            result["meta"]["url"]
                .as_str()
                .inspect(|url| say(format_args!("    {}", printable(url))));
        }
    }
    if !any {
        say("No results.");
    }
    events["done"]["notice"].as_str().inspect(|notice| eprintln!("{}", printable(notice)));
}

fn marked(text: &Value, ranges: &Value, marks: [&str; 2]) -> String {
    let ranges: Vec<[usize; 2]> = serde_json::from_value(ranges.clone()).unwrap_or_default();
    let mut edges = ranges.into_iter().flatten().zip(marks.into_iter().cycle()).peekable();
    let (mut shown, mut offset) = (String::new(), 0);
    for c in printable(text.as_str().unwrap_or_default()).chars() {
        shown.extend(
            std::iter::from_fn(|| edges.next_if(|(edge, _)| *edge <= offset)).map(|(_, mark)| mark),
        );
        shown.push(c);
        offset += c.len_utf16();
    }
    shown.extend(edges.map(|(_, mark)| mark));
    shown
}
