use crate::transport::with_field;
use crate::{
    Balance, ClientBuilder, OwnKey, Page, ParseOptions, Parsed, Result, ScrapeOptions, Search, SearchOptions,
    Usage, UsageParams,
};
use serde::Serialize;

/// The Hypedata API. Clones are cheap, and share their connections.
#[derive(Clone, Debug)]
pub struct Client {
    pub(crate) http: reqwest::Client,
    pub(crate) settings: ClientBuilder,
}

/// A URL of a stream or job. Its own options override the shared ones; a plain string has none.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Target {
    pub url: String,
    #[serde(flatten)]
    pub options: ScrapeOptions,
}

impl<Url: AsRef<str>> From<Url> for Target {
    fn from(url: Url) -> Self {
        Self { url: url.as_ref().into(), options: ScrapeOptions::default() }
    }
}

impl Client {
    /// Starts from `HYPEDATA_API_KEY` and `HYPEDATA_URL`.
    pub fn builder() -> ClientBuilder {
        ClientBuilder::default()
    }

    /// For a client with other options, on the same connections.
    pub fn to_builder(&self) -> ClientBuilder {
        ClientBuilder { http: Some(self.http.clone()), ..self.settings.clone() }
    }

    /// Fetches one page.
    pub async fn scrape(&self, url: &str, options: ScrapeOptions) -> Result<Page> {
        self.request("POST", "/v1/scrape", with_field(options, "url", url)?).await
    }

    /// Reads values from HTML that you already have.
    pub async fn parse(&self, html: &str, options: ParseOptions) -> Result<Parsed> {
        self.request("POST", "/v1/parse", with_field(options, "html", html)?).await
    }

    /// Returns ranked web results.
    pub async fn search(&self, query: &str, options: SearchOptions) -> Result<Search> {
        self.request("POST", "/v1/serp", with_field(options, "q", query)?).await
    }

    /// Reports requests and credits over a period.
    pub async fn usage(&self, params: UsageParams) -> Result<Usage> {
        self.request("GET", "/v1/usage", params).await
    }

    /// Returns the workspace's credits and plan.
    pub async fn balance(&self) -> Result<Balance> {
        self.request("GET", "/v1/balance", ()).await
    }

    /// Returns this key's own limits. It needs no scope.
    pub async fn me(&self) -> Result<OwnKey> {
        self.request("GET", "/v1/me", ()).await
    }
}

pub(crate) fn targets(urls: impl IntoIterator<Item = impl Into<Target>>) -> Vec<Target> {
    urls.into_iter().map(Into::into).collect()
}
