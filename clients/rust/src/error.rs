use reqwest::header::HeaderMap;
use serde_json::Value;
use std::fmt;
use std::time::{Duration, SystemTime};

/// The result of every call.
pub type Result<T> = std::result::Result<T, Error>;

/// What kind of thing went wrong. [`Error::code`] says exactly what.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// 400, 413 and 451: this request cannot succeed as it is.
    InvalidRequest,
    /// 401: the key is missing, unknown, revoked, expired or disabled.
    Authentication,
    /// The key stopped working in the middle of a stream.
    AuthRevoked,
    /// 402: the balance, a budget or the key's ceiling does not cover the cost.
    Credits,
    /// 403: the key may not do this, or not from this address.
    Permission,
    NotFound,
    Conflict,
    RateLimit,
    /// The page being scraped failed or was too slow. Nothing was charged.
    Upstream,
    /// Any other 5xx.
    Server,
    /// No whole reply arrived.
    Connection,
    /// The client was given a setting or an argument that it cannot send.
    Configuration,
    Other,
}

/// Everything that a call can fail with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Error {
    pub kind: ErrorKind,
    pub code: String,
    pub message: String,
    pub retryable: bool,
    pub trace_id: Option<String>,
    /// Of the API's reply, if there was one.
    pub status: Option<u16>,
    /// How long the API asked the caller to wait.
    pub retry_after: Option<Duration>,
    /// The API's whole error object. Some codes add fields to it, such as `resets_at`.
    pub details: Box<Value>,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.code, self.message)
    }
}

impl std::error::Error for Error {}

impl Error {
    pub(crate) fn new(kind: ErrorKind, code: &str, message: &str) -> Self {
        Self {
            kind,
            code: code.into(),
            message: message.into(),
            retryable: kind == ErrorKind::Connection,
            trace_id: None,
            status: None,
            retry_after: None,
            details: Box::default(),
        }
    }

    pub(crate) fn misconfigured(message: &str) -> Self {
        Self::new(ErrorKind::Configuration, "invalid_configuration", message)
    }

    pub(crate) fn unexpected(message: &str) -> Self {
        Self::new(ErrorKind::Other, "unexpected_reply", &format!("{message} Check the base URL."))
    }

    pub(crate) fn disconnected(message: &str) -> Self {
        Self::new(ErrorKind::Connection, "connection_failed", message)
    }

    pub(crate) fn from_network(cause: reqwest::Error) -> Self {
        Self::disconnected(&format!("The connection to the API failed: {cause}"))
    }

    /// A proxy's error page is not in the API's format, so its status and headers speak for it.
    pub(crate) fn from_reply(status: u16, headers: &HeaderMap, body: &str) -> Self {
        let header = |name| headers.get(name).and_then(|value| value.to_str().ok());
        let given = serde_json::from_str::<Value>(body)
            .map(|reply| reply["error"].clone())
            .ok()
            .filter(|error| error["code"].is_string())
            .unwrap_or_default();
        let unknown =
            format!("The server answered {status}, and not in the API's format. Check the base URL.");
        let code = given["code"].as_str().unwrap_or("unexpected_reply");
        Self {
            kind: kind_of(status, code),
            code: code.into(),
            message: given["message"].as_str().unwrap_or(&unknown).into(),
            retryable: given["retryable"].as_bool().unwrap_or(matches!(status, 429 | 500 | 502..=504)),
            trace_id: given["trace_id"].as_str().or(header("x-hd-trace-id")).map(Into::into),
            status: Some(status),
            retry_after: given["retry_after_s"]
                .as_f64()
                .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
                .or_else(|| header("retry-after").and_then(time_to_wait)),
            details: Box::new(given),
        }
    }
}

fn kind_of(status: u16, code: &str) -> ErrorKind {
    match status {
        _ if code.starts_with("upstream_") => ErrorKind::Upstream,
        400 | 413 | 451 => ErrorKind::InvalidRequest,
        401 => ErrorKind::Authentication,
        402 => ErrorKind::Credits,
        403 => ErrorKind::Permission,
        404 => ErrorKind::NotFound,
        409 => ErrorKind::Conflict,
        429 => ErrorKind::RateLimit,
        500.. => ErrorKind::Server,
        _ => ErrorKind::Other,
    }
}

fn time_to_wait(header: &str) -> Option<Duration> {
    match header.parse() {
        Ok(seconds) => Some(Duration::from_secs(seconds)),
        Err(_) => httpdate::parse_http_date(header).ok()?.duration_since(SystemTime::now()).ok(),
    }
}
