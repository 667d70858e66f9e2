//! `/metrics` and `/health`, on loopback.

use std::convert::Infallible;
use std::net::Ipv4Addr;
use std::sync::Arc;
use std::time::Duration;

use hyper::header::{HeaderValue, CONTENT_TYPE};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, Response, StatusCode};
use hyper_util::rt::TokioIo;
use tokio::net::TcpListener;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tracing::info;

use crate::metrics::Metrics;
use crate::{Error, Result};

const PLAIN: &str = "text/plain; charset=utf-8";
const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";
/// Clients that hang must not use up the sockets that posts need.
const MOST_CLIENTS: usize = 16;
const PATIENCE: Duration = Duration::from_secs(5);

pub async fn bind(port: u16) -> Result<TcpListener> {
    let fault = |error| {
        Error(format!(
            "cannot use metrics_port {port}: {error}; choose another"
        ))
    };
    let listener = (TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await).map_err(fault)?;
    let address = listener.local_addr().map_err(fault)?;
    info!("serving /metrics and /health at http://{address}");
    Ok(listener)
}

pub async fn serve(listener: TcpListener, metrics: Arc<Metrics>) {
    let mut clients = JoinSet::new();
    loop {
        if clients.len() >= MOST_CLIENTS {
            clients.join_next().await;
        }
        let Ok((socket, _)) = listener.accept().await else {
            sleep(PATIENCE).await;
            continue;
        };
        let metrics = metrics.clone();
        let service = service_fn(move |request| {
            std::future::ready(Ok::<_, Infallible>(answer(&metrics, &request)))
        });
        let connection = (http1::Builder::new().keep_alive(false))
            .serve_connection(TokioIo::new(socket), service);
        clients.spawn(timeout(PATIENCE, connection));
    }
}

fn answer<Body>(metrics: &Metrics, request: &Request<Body>) -> Response<String> {
    let (status, kind, text) = match request.uri().path() {
        "/metrics" => (StatusCode::OK, OPEN_METRICS, metrics.text()),
        "/health" => match metrics.health() {
            (true, lines) => (StatusCode::OK, PLAIN, lines),
            (false, lines) => (StatusCode::SERVICE_UNAVAILABLE, PLAIN, lines),
        },
        _ => (
            StatusCode::NOT_FOUND,
            PLAIN,
            "try /metrics or /health\n".into(),
        ),
    };
    let mut response = Response::new(text);
    *response.status_mut() = status;
    (response.headers_mut()).insert(CONTENT_TYPE, HeaderValue::from_static(kind));
    response
}
