//! Sends a request, and sends it again while its failure is retryable.

use crate::{Client, Error, ErrorKind, Result};
use reqwest::{Method, RequestBuilder, Response};
use serde::{de::DeserializeOwned, Serialize};
use serde_json::Value;
use std::future::Future;
use std::time::Duration;

const FIRST_WAIT_S: f64 = 0.2;
const LONGEST_WAIT_S: f64 = 30.0;

impl Client {
    /// Calls any route, with the same retries and errors. `params` is the query of a GET, otherwise the body.
    /// A CSV or JSON Lines reply is read as a string.
    pub async fn request<Reply: DeserializeOwned>(
        &self,
        method: &str,
        path: &str,
        params: impl Serialize,
    ) -> Result<Reply> {
        let params = to_json(params)?;
        let idempotency_key = self.new_idempotency_key();
        let mut attempt = 0;
        loop {
            let request = self.prepare(method, path, &params, &idempotency_key)?;
            // Reading the body is part of the attempt, so a reply that is cut short is retried too.
            match within(self.settings.timeout, async { decode(self.send(request).await?).await }).await {
                Ok(reply) => return Ok(reply),
                Err(failure) => {
                    tokio::time::sleep(wait_or_fail(failure, attempt, self.settings.max_retries)?).await
                }
            }
            attempt += 1;
        }
    }

    pub(crate) fn new_idempotency_key(&self) -> String {
        self.settings.idempotency_key.clone().unwrap_or_else(random_key)
    }

    pub(crate) fn prepare(
        &self,
        method: &str,
        path: &str,
        params: &Value,
        idempotency_key: &str,
    ) -> Result<RequestBuilder> {
        let method = Method::from_bytes(method.to_uppercase().as_bytes())
            .ok()
            .filter(|_| path.starts_with('/'))
            .ok_or_else(|| Error::misconfigured("Give a method and a path such as GET and /v1/members."))?;
        let mut request = self
            .http
            .request(method.clone(), format!("{}{path}", self.settings.base_url))
            .bearer_auth(self.settings.api_key.expose());
        if let Some(tag) = &self.settings.tag {
            request = request.header("x-hd-tag", tag);
        }
        if method == Method::POST {
            request = request.header("idempotency-key", idempotency_key);
        }
        Ok(match params {
            Value::Null => request,
            _ if method == Method::GET => request.query(&query_of(params)),
            _ => request.header("content-type", "application/json").body(params.to_string()),
        })
    }

    /// One attempt. The body of a success is still to be read.
    pub(crate) async fn send(&self, request: RequestBuilder) -> Result<Response> {
        let response = request.send().await.map_err(Error::from_network)?;
        if response.status().is_success() {
            return Ok(response);
        }
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        let body = response.text().await.unwrap_or_default();
        Err(Error::from_reply(status, &headers, &body.replace(self.settings.api_key.expose(), "[redacted]")))
    }
}

pub(crate) fn random_key() -> String {
    format!("{:032x}", rand::random::<u128>())
}

pub(crate) fn to_json(params: impl Serialize) -> Result<Value> {
    serde_json::to_value(params).map_err(|cause| Error::misconfigured(&format!("Not valid as JSON: {cause}")))
}

/// The options, with one more field.
pub(crate) fn with_field(options: impl Serialize, name: &str, value: impl Serialize) -> Result<Value> {
    let mut params = to_json(options)?;
    params[name] = to_json(value)?;
    Ok(params)
}

/// An empty or dotted id would name another route, and a secret must not reach a URL.
pub(crate) fn path_to(collection: &str, id: &str, action: &str) -> Result<String> {
    let id = id.trim();
    let is_plain = id.chars().all(|character| character.is_ascii_alphanumeric() || "_-".contains(character));
    if id.is_empty() || !is_plain || id.contains("hd_live_") || id.contains("hd_test_") {
        return Err(Error::misconfigured(
            "Give the object's id, such as key_Ab12Cd. A key's secret is not its id.",
        ));
    }
    Ok(format!("/v1/{collection}/{id}{action}"))
}

pub(crate) async fn within<T>(limit: Duration, work: impl Future<Output = Result<T>>) -> Result<T> {
    let late = |_| Error::new(ErrorKind::Connection, "timeout", "The API did not answer in time.");
    tokio::time::timeout(limit, work).await.map_err(late)?
}

/// Full jitter, and never less than the server asked for. The first retry is attempt 0.
pub(crate) fn wait_or_fail(failure: Error, attempt: u32, limit: u32) -> Result<Duration> {
    if !failure.retryable || attempt >= limit {
        return Err(failure);
    }
    let longest = LONGEST_WAIT_S.min(FIRST_WAIT_S * f64::from(attempt).exp2());
    Ok(Duration::from_secs_f64(rand::random::<f64>() * longest).max(failure.retry_after.unwrap_or_default()))
}

fn query_of(params: &Value) -> Vec<(&String, String)> {
    let given = params.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
    given.map(|(name, value)| (name, value.as_str().map_or_else(|| value.to_string(), Into::into))).collect()
}

async fn decode<Reply: DeserializeOwned>(response: Response) -> Result<Reply> {
    let content_type = response.headers().get("content-type").and_then(|value| value.to_str().ok());
    let is_text = content_type
        .is_some_and(|name| name.starts_with("text/csv") || name.starts_with("application/x-ndjson"));
    let body = response.bytes().await.map_err(Error::from_network)?;
    let reply = match is_text {
        true => serde_json::from_value(String::from_utf8_lossy(&body).into()),
        false => serde_json::from_slice(&body),
    };
    reply.map_err(|_| Error::unexpected("The reply is not the JSON that was expected."))
}
