//! Two rules for every request body: it may not stall or trickle, and a refused one is read on for a moment.
//!
//! Closing a connection while the client is still sending shows it a broken pipe instead of the
//! refusal.

use std::time::{Duration, Instant};

use axum::body::{Body, BodyDataStream, HttpBody};
use axum::extract::Request;
use axum::http::header;
use futures_util::{StreamExt, stream};

const LONGEST_STALL: Duration = Duration::from_secs(30);
/// Each byte earns back this much of that time, so a body must average a kilobyte a second.
const EARNED_PER_BYTE: Duration = Duration::from_millis(1);
const LINGER: Duration = Duration::from_secs(5);

/// Holds a body until it has ended.
struct Unread(Option<BodyDataStream>);

impl Drop for Unread {
    fn drop(&mut self) {
        if let Some((mut rest, runtime)) =
            self.0.take().zip(tokio::runtime::Handle::try_current().ok())
        {
            runtime.spawn(async move {
                tokio::time::timeout(LINGER, async { while let Some(Ok(_)) = rest.next().await {} })
                    .await
            });
        }
    }
}

pub(crate) async fn guard(request: Request) -> Request {
    if request.body().is_end_stream() {
        return request;
    }
    // A client that waits for "100 Continue" sends nothing unless its body is wanted.
    let lingers = !request.headers().contains_key(header::EXPECT);
    request.map(|body| {
        let (mut unread, mut waiting) = (Unread(None), Some(body.into_data_stream()));
        if lingers {
            unread.0 = waiting.take();
        }
        let start = (unread, waiting, LONGEST_STALL);
        Body::from_stream(stream::unfold(start, |(mut unread, waiting, patience)| async move {
            let (mut body, began) = (unread.0.take().or(waiting)?, Instant::now());
            let chunk = match tokio::time::timeout(patience, body.next()).await {
                Ok(chunk) => chunk?,
                Err(stalled) => Err(axum::Error::new(stalled)),
            };
            let earned = EARNED_PER_BYTE * chunk.as_ref().map_or(0, |bytes| bytes.len() as u32);
            let patience = (patience.saturating_sub(began.elapsed()) + earned).min(LONGEST_STALL);
            unread.0 = chunk.is_ok().then_some(body);
            Some((chunk, (unread, None, patience)))
        }))
    })
}
