use crate::{Client, Error, Result, Secret};
use reqwest::{redirect, Url};
use std::env;
use std::time::Duration;

const DEFAULT_URL: &str = "https://api.hypedata.io";

/// A client's options. Get one from [`Client::builder`], or from [`Client::to_builder`] to change some.
#[derive(Clone, Debug)]
#[must_use]
pub struct ClientBuilder {
    pub(crate) api_key: Secret,
    pub(crate) base_url: String,
    pub(crate) max_retries: u32,
    pub(crate) max_resumes: u32,
    pub(crate) timeout: Duration,
    pub(crate) stream_timeout: Duration,
    pub(crate) tag: Option<String>,
    pub(crate) idempotency_key: Option<String>,
    pub(crate) http: Option<reqwest::Client>,
}

impl Default for ClientBuilder {
    fn default() -> Self {
        let read = |name| env::var(name).ok().filter(|value| !value.trim().is_empty());
        Self {
            api_key: Secret::default(),
            base_url: String::new(),
            max_retries: 3,
            max_resumes: 10,
            timeout: Duration::from_secs(300),
            stream_timeout: Duration::from_secs(30),
            tag: None,
            idempotency_key: None,
            http: None,
        }
        .api_key(read("HYPEDATA_API_KEY").unwrap_or_default())
        .base_url(read("HYPEDATA_URL").unwrap_or(DEFAULT_URL.into()))
    }
}

impl ClientBuilder {
    /// By default `HYPEDATA_API_KEY`.
    pub fn api_key(self, key: impl AsRef<str>) -> Self {
        Self { api_key: Secret(key.as_ref().trim().into()), ..self }
    }

    /// By default `HYPEDATA_URL`, and then `https://api.hypedata.io`.
    pub fn base_url(self, url: impl AsRef<str>) -> Self {
        let base_url = url.as_ref().trim().trim_end_matches('/').trim_end_matches("/v1").into();
        Self { base_url, ..self }
    }

    /// 3 by default; 0 turns retries off.
    pub fn max_retries(self, max_retries: u32) -> Self {
        Self { max_retries, ..self }
    }

    /// How many attempts to resume a stream may pass with no result. 10 by default.
    pub fn max_resumes(self, max_resumes: u32) -> Self {
        Self { max_resumes, ..self }
    }

    /// The time allowed for each attempt. 5 minutes by default.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// How long a silence counts as a dropped stream. 30 seconds by default.
    pub fn stream_timeout(self, stream_timeout: Duration) -> Self {
        Self { stream_timeout, ..self }
    }

    /// Labels requests in usage reports.
    pub fn tag(self, tag: impl Into<String>) -> Self {
        Self { tag: Some(tag.into()), ..self }
    }

    /// Your own key, to repeat one call safely after your program crashes. By default each call makes a random one.
    pub fn idempotency_key(self, key: impl Into<String>) -> Self {
        Self { idempotency_key: Some(key.into()), ..self }
    }

    /// Checks the options. No message quotes its value, which may be a key in the wrong place.
    pub fn build(mut self) -> Result<Client> {
        if let Some(problem) = self.problem() {
            return Err(Error::misconfigured(problem));
        }
        let http = match self.http.take() {
            Some(shared) => shared,
            // A followed redirect would turn a POST into a GET.
            None => reqwest::Client::builder()
                .redirect(redirect::Policy::none())
                .user_agent(concat!("hypedata-rust/", env!("CARGO_PKG_VERSION")))
                .build()
                .map_err(|cause| Error::misconfigured(&format!("TLS could not be set up: {cause}")))?,
        };
        Ok(Client { http, settings: self })
    }

    fn problem(&self) -> Option<&'static str> {
        let is_web_address =
            Url::parse(&self.base_url).is_ok_and(|url| matches!(url.scheme(), "http" | "https"));
        let mut header_text = self.tag.iter().chain(&self.idempotency_key).flat_map(|text| text.chars());
        if self.api_key.0.is_empty() {
            Some("Call api_key(), or set HYPEDATA_API_KEY.")
        } else if !self.api_key.0.chars().all(|character| character.is_ascii_graphic()) {
            Some("The API key holds a space or a character that no key has.")
        } else if !is_web_address || self.base_url.contains(['?', '#', '@']) {
            Some("The base URL must look like https://api.hypedata.io, with no query or password.")
        } else if !header_text.all(|character| matches!(character, ' '..='~')) {
            Some("The tag and the idempotency key must be printable ASCII.")
        } else {
            None
        }
    }
}
