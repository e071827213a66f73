//! The local server: the page's files, and the routes that answer its questions.
//!
//! It keeps no session and opens no file.

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, State};
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use tokio::sync::Semaphore;

use super::document::{Document, Text, check_size};
use super::export::export;
use super::guard::{self, Guard};
use super::live::{Comparison, Live, Request};
use super::{answer, clock, page};
use crate::lexer::Builder;
use crate::output::export::workers::STACK_SIZE;
use crate::text::{Locale, tr};

/// How many questions are worked on at once. With two, a slow drawing does not hold up typing.
const WORKERS: usize = 2;

/// Takes a port on the loopback interface, which no other machine can reach.
pub(crate) fn listen(port: u16) -> io::Result<TcpListener> {
    TcpListener::bind((Ipv4Addr::LOCALHOST, port))
}

/// Serves the page until the process ends. It opens with the first of `documents`, in `locale` or else the browser's.
pub(crate) fn serve(
    listener: TcpListener,
    documents: &[Document],
    builder: Builder,
    locale: Option<Locale>,
) -> io::Result<()> {
    let guard = Guard::new(listener.local_addr()?.port());
    let state =
        AppState { live: Live::new(builder, clock::milliseconds), locale, workers: Arc::new(Semaphore::new(WORKERS)) };
    let mut routes = Router::new()
        .route("/", get(Html(Bytes::from(page::served(documents, locale)))))
        .route("/ask", post(ask))
        .route("/compare", post(compare))
        .route("/handout", post(handout))
        .route("/decode", post(decode));
    for (files, kind) in [(page::STYLES, "text/css; charset=utf-8"), (page::MODULES, "text/javascript; charset=utf-8")]
    {
        for &(name, content) in files {
            routes = routes.route(&format!("/{name}"), get(([(CONTENT_TYPE, kind)], content)));
        }
    }
    let routes = routes
        .layer(DefaultBodyLimit::max(guard::MAX_REQUEST_SIZE))
        .layer(middleware::from_fn_with_state(Arc::new(guard), guard::check))
        .with_state(Arc::new(state));

    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().thread_stack_size(STACK_SIZE).enable_all().build()?;
    runtime.block_on(async { axum::serve(tokio::net::TcpListener::from_std(listener)?, routes).await })
}

struct AppState {
    live: Live,
    locale: Option<Locale>,
    workers: Arc<Semaphore>,
}

type Shared = State<Arc<AppState>>;

async fn ask(State(state): Shared, headers: HeaderMap, Json(request): Json<Request>) -> Response {
    work(state, &headers, move |live| live.answer(&request)).await
}

async fn compare(State(state): Shared, headers: HeaderMap, Json(comparison): Json<Comparison>) -> Response {
    work(state, &headers, move |live| live.compare(&comparison)).await
}

/// What `--export` would write for the texts in the editors.
async fn handout(State(state): Shared, headers: HeaderMap, Json(document): Json<Document>) -> Response {
    let locale = state.locale;
    let export = move |live: &Live| {
        check_size(tr!("the input"), document.input.text.len())?;
        let export = export(&live.builder_for(&document.grammar)?, &document, locale);
        Ok(answer::json(&export.map_err(|_| tr!("a handout needs a grammar with no error"))?.html))
    };
    work(state, &headers, export).await
}

async fn work(
    state: Arc<AppState>,
    headers: &HeaderMap,
    task: impl FnOnce(&Live) -> Result<String, String> + Send + 'static,
) -> Response {
    let locale = guard::language(headers);
    // The permit goes with the work, which runs to its end even if the browser has stopped waiting.
    let permit = state.workers.clone().acquire_owned().await;
    match tokio::task::spawn_blocking(move || (locale.speak(|| task(&state.live)), permit).0).await {
        Ok(Ok(json)) => ([(CONTENT_TYPE, "application/json")], json).into_response(),
        Ok(Err(refusal)) => (StatusCode::UNPROCESSABLE_ENTITY, refusal).into_response(),
        Err(fault) => (StatusCode::INTERNAL_SERVER_ERROR, locale.speak(|| tr!("lexbuild has a bug: {fault}", fault)))
            .into_response(),
    }
}

/// Decodes a file that the user chose in the browser, just as the command would.
async fn decode(headers: HeaderMap, bytes: Bytes) -> Response {
    match guard::language(&headers).speak(|| Text::decode(tr!("the file"), &bytes)) {
        Ok(file) => Json(file.text).into_response(),
        Err(refusal) => (StatusCode::UNPROCESSABLE_ENTITY, refusal).into_response(),
    }
}
