//! What the server refuses before it does any work.
//!
//! Any site can make a browser call a loopback port. Its requests then carry that site's `Origin`,
//! or its `Host` if it has pointed its own name at 127.0.0.1. Both must name this server.

use std::sync::Arc;
use std::time::Duration;

use axum::body::HttpBody;
use axum::extract::{Request, State};
use axum::http::header::{
    ACCEPT_LANGUAGE, CACHE_CONTROL, CONTENT_SECURITY_POLICY, HOST, ORIGIN, X_CONTENT_TYPE_OPTIONS,
};
use axum::http::{HeaderMap, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tokio::sync::Semaphore;

use crate::text::{Locale, tr, verbatim};

/// Room for a grammar and an input of the largest size, with JSON's escapes.
pub(super) const MAX_REQUEST_SIZE: usize = 8 << 20;
/// A browser opens six connections at most, so only something else meets this limit.
const MAX_OPEN_REQUESTS: usize = 16;
const MAX_WAIT: Duration = Duration::from_secs(60);

/// The browser itself then keeps the page from loading or sending anything elsewhere.
const POLICY: &str = verbatim!(
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
);

/// The language in which a request is answered. The page names its own.
pub(super) fn language(headers: &HeaderMap) -> Locale {
    let tags = headers.get(ACCEPT_LANGUAGE).and_then(|tags| tags.to_str().ok()).unwrap_or_default();
    tags.split([',', ';', ' ']).find_map(Locale::of_tag).unwrap_or(Locale::English)
}

pub(super) struct Guard {
    port: u16,
    open_requests: Semaphore,
}

impl Guard {
    pub fn new(port: u16) -> Self {
        Self { port, open_requests: Semaphore::new(MAX_OPEN_REQUESTS) }
    }

    fn is_own_host(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && port == self.port.to_string()
    }

    fn is_own(&self, headers: &HeaderMap) -> bool {
        let all_are_own = |header, scheme| {
            let mut hosts = headers.get_all(header).iter().map(|value| value.to_str().ok()?.strip_prefix(scheme));
            hosts.all(|host| host.is_some_and(|host| self.is_own_host(host)))
        };
        headers.contains_key(HOST) && all_are_own(HOST, "") && all_are_own(ORIGIN, "http://")
    }

    async fn admit(&self, request: Request, next: Next) -> Result<Response, (StatusCode, String)> {
        let locale = language(request.headers());
        if !self.is_own(request.headers()) {
            let refusal = locale.speak(|| {
                tr!("this server answers only its own page: open http://127.0.0.1:{port}/", port = self.port)
            });
            return Err((StatusCode::FORBIDDEN, refusal));
        }
        if request.body().size_hint().lower() > MAX_REQUEST_SIZE as u64 {
            let refusal = locale.speak(|| {
                tr!("the request passes the limit of {limit} MiB: use a shorter text", limit = MAX_REQUEST_SIZE >> 20)
            });
            return Err((StatusCode::PAYLOAD_TOO_LARGE, refusal));
        }
        let busy = || {
            (
                StatusCode::SERVICE_UNAVAILABLE,
                locale.speak(|| tr!("the server is at its limit of work: try again")).to_owned(),
            )
        };
        let _permit = self.open_requests.try_acquire().map_err(|_| busy())?;
        tokio::time::timeout(MAX_WAIT, next.run(request)).await.map_err(|_| busy())
    }
}

pub(super) async fn check(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let headers = [(CONTENT_SECURITY_POLICY, POLICY), (X_CONTENT_TYPE_OPTIONS, "nosniff"), (CACHE_CONTROL, "no-store")];
    (headers, guard.admit(request, next).await).into_response()
}
