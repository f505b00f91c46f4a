//! The accept loop. axum's own has no limit on connections or on slow clients.

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tokio_io_timeout::TimeoutWriter;

/// Further clients wait in the system's queue.
const MOST_CONNECTIONS: usize = 900;
/// Also how long an idle connection is kept.
const HEADER_TIMEOUT: Duration = Duration::from_secs(20);
const LONGEST_WRITE_STALL: Duration = Duration::from_secs(30);
const LARGEST_HEAD: usize = 64 << 10;
/// How long requests in flight may take to finish once we stop accepting.
const GRACE: Duration = Duration::from_secs(10);

pub(crate) async fn serve(listener: TcpListener, router: Router, stop: impl Future<Output = ()>) {
    let (places, connections) =
        (Arc::new(Semaphore::new(MOST_CONNECTIONS)), GracefulShutdown::new());
    let accept = async {
        while let Ok(place) = places.clone().acquire_owned().await {
            let socket = match listener.accept().await {
                Ok((socket, _)) => socket,
                Err(error) => {
                    tracing::warn!(%error, "a connection was not accepted");
                    tokio::time::sleep(Duration::from_millis(100)).await;
                    continue;
                }
            };
            // Otherwise each small event would wait for the one before it to be acknowledged.
            drop(socket.set_nodelay(true));
            let mut socket = TimeoutWriter::new(socket);
            socket.set_timeout(Some(LONGEST_WRITE_STALL));
            let mut http = http1::Builder::new();
            http.timer(TokioTimer::new())
                .header_read_timeout(HEADER_TIMEOUT)
                .max_buf_size(LARGEST_HEAD);
            let connection = connections.watch(http.serve_connection(
                TokioIo::new(Box::pin(socket)),
                TowerToHyperService::new(router.clone()),
            ));
            tokio::spawn(async move { drop((connection.await, place)) });
        }
    };
    tokio::select! {
        () = accept => {}
        () = stop => {}
    }
    drop(listener);
    drop(tokio::time::timeout(GRACE, connections.shutdown()).await);
}
