//! Frames a search's answers as server-sent events.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Instant;

use futures_util::{Stream, StreamExt, stream};
use omnisearch_core::Kind;
use serde_json::json;

#[derive(Clone, Debug)]
pub(crate) struct Answer {
    /// A JSON array.
    pub results: Arc<str>,
    pub more: bool,
    pub cached: bool,
}

pub(super) fn frames(
    answers: impl Stream<Item = (Kind, Option<Answer>)> + Send + Unpin,
    began: Instant,
    notice: Option<&'static str>,
) -> impl Stream<Item = Result<String, Infallible>> + Send {
    let events = stream::unfold(Some((answers, Vec::new())), move |state| async move {
        let (mut answers, mut errors) = state?;
        let Some((kind, answer)) = answers.next().await else {
            metrics::histogram!("omnisearch_search_seconds").record(began.elapsed());
            let mut done = json!({"elapsed": began.elapsed().as_millis() as u64, "errors": errors});
            if let Some(notice) = notice {
                done["notice"] = notice.into();
            }
            return Some((format!("event: done\ndata: {done}\n\n"), None));
        };
        let Answer { results, more, cached } = answer.unwrap_or_else(|| {
            errors.push(kind.plural());
            Answer { results: "[]".into(), more: false, cached: false }
        });
        let data = format!(r#"{{"results":{results},"cached":{cached},"more":{more}}}"#);
        Some((
            format!("event: {}\ndata: {}\n\n", kind.plural(), on_one_line(data)),
            Some((answers, errors)),
        ))
    });
    stream::iter([":ok\n\n".to_owned()]).chain(events).map(Ok)
}

/// JSON leaves these unescaped, and some clients split lines on them.
fn on_one_line(json: String) -> String {
    let breaks = ['\u{85}', '\u{2028}', '\u{2029}'];
    breaks.into_iter().fold(json, |json, c| match json.contains(c) {
        true => json.replace(c, &format!("\\u{:04x}", u32::from(c))),
        false => json,
    })
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::time::Duration;

    use omnisearch_search::Error;
    use tokio::sync::mpsc;

    use super::*;
    use crate::search::threads::answers;

    /// Projects answer, documents panic, contacts fail, and the rest run until they are cancelled.
    fn uneven(
        log: mpsc::UnboundedSender<&'static str>,
    ) -> impl Fn(Kind, &AtomicBool) -> Result<Answer, Error> {
        move |kind, cancelled| match kind {
            Kind::Project => {
                Ok(Answer { results: "[\"a\u{2028}b\"]".into(), more: true, cached: false })
            }
            Kind::Document => panic!("on purpose"),
            Kind::Contact => Err(Error::Index("on purpose".into())),
            _ => {
                log.send("began").unwrap();
                while !cancelled.load(Ordering::Relaxed) {
                    std::thread::yield_now();
                }
                log.send("stopped").unwrap();
                Err(Error::Cancelled)
            }
        }
    }

    #[tokio::test]
    async fn types_that_fail_or_hang_are_empty_and_named_and_hold_up_no_other() {
        let (log, mut logged) = mpsc::unbounded_channel();
        let kinds = vec![
            Kind::Spec,
            Kind::File,
            Kind::Report,
            Kind::Project,
            Kind::Document,
            Kind::Contact,
        ];
        let hour = Duration::from_secs(3600);
        let mut frames = Box::pin(frames(answers(kinds, hour, uneven(log)), Instant::now(), None));
        let mut early: Vec<_> = frames.by_ref().take(4).map(Result::unwrap).collect().await;
        early.sort();
        let empty = |name| {
            format!("event: {name}\ndata: {{\"results\":[],\"cached\":false,\"more\":false}}\n\n")
        };
        let projects = "event: projects\ndata: {\"results\":[\"a\\u2028b\"],\"cached\":false,\"more\":true}\n\n";
        assert_eq!(early, [":ok\n\n", &empty("contacts"), &empty("documents"), projects]);

        tokio::time::pause();
        tokio::time::advance(hour * 2).await;
        let late: Vec<_> = frames.map(Result::unwrap).collect().await;
        assert!(["specs", "files", "reports"].iter().all(|name| late.contains(&empty(name))));
        let failed = ["specs", "files", "reports", "documents", "contacts"];
        assert!(failed.iter().all(|name| late[3].contains(name)), "{late:?}");
        let mut stopped = 0;
        while stopped < 3 {
            stopped += usize::from(logged.recv().await.unwrap() == "stopped");
        }
    }

    #[tokio::test]
    async fn work_stops_when_the_client_hangs_up() {
        let (log, mut logged) = mpsc::unbounded_channel();
        let client =
            tokio::spawn(answers(vec![Kind::File], Duration::from_secs(3600), uneven(log)).count());
        assert_eq!(logged.recv().await, Some("began"));
        client.abort();
        assert_eq!(logged.recv().await, Some("stopped"));
    }
}
