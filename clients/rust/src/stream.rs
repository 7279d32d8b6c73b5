use crate::client::targets;
use crate::events::EventSource;
use crate::transport::{path_to, random_key, wait_or_fail, with_field, within};
use crate::{Client, Error, ErrorKind, Event, Result, StreamOptions, Target};
use serde_json::Value;
use tokio::time::{sleep_until, Instant};

/// Events, read as fast as [`Stream::next`] is called. It resumes by itself after a drop.
/// Dropping it closes the connection, which stops the fetching.
#[derive(Debug)]
#[must_use]
pub struct Stream {
    client: Client,
    params: Result<Value>,
    idempotency_key: String,
    id: Option<String>,
    last_event_id: i64,
    source: Option<EventSource>,
    /// Failures in a row: to open, and then to get a result.
    failures: u32,
    /// Kept here, so that dropping a call of `next` does not cut a wait short.
    not_before: Instant,
    outcome: Option<Result<()>>,
}

impl Client {
    /// Scrapes up to 10,000 URLs as events. Nothing is sent before the first call of `next`.
    pub fn stream(
        &self,
        urls: impl IntoIterator<Item = impl Into<Target>>,
        options: StreamOptions,
    ) -> Stream {
        Stream { params: with_field(options, "urls", targets(urls)), id: None, ..self.resume_stream("", 0) }
    }

    /// Takes up a stream that was left within the last 15 minutes.
    pub fn resume_stream(&self, id: &str, last_event_id: i64) -> Stream {
        Stream {
            client: self.clone(),
            params: Ok(Value::Null),
            idempotency_key: self.new_idempotency_key(),
            id: Some(id.into()),
            last_event_id,
            source: None,
            failures: 0,
            not_before: Instant::now(),
            outcome: None,
        }
    }
}

impl Stream {
    /// Known once the stream has opened. It is also the job's id.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// The id of the last result that was handed over.
    pub fn last_event_id(&self) -> i64 {
        self.last_event_id
    }

    /// The next event, or `None` after `end`. After `auth_revoked` it fails with [`ErrorKind::AuthRevoked`].
    /// No event is lost if its future is dropped, so it can be used in `select!`.
    pub async fn next(&mut self) -> Result<Option<Event>> {
        loop {
            if let Some(outcome) = &self.outcome {
                self.source = None;
                return outcome.clone().map(|()| None);
            }
            match self.read().await {
                Ok(event) if self.accept(&event) => return Ok(Some(event)),
                Ok(_repeated) => {}
                Err(failure) => self.plan_retry(failure),
            }
        }
    }

    async fn read(&mut self) -> Result<Event> {
        let source = match self.source.take() {
            Some(source) => source,
            None => self.connect().await?,
        };
        self.source.insert(source).next(self.client.settings.stream_timeout).await
    }

    async fn connect(&mut self) -> Result<EventSource> {
        sleep_until(self.not_before).await;
        let request = match &self.id {
            None => {
                self.client.prepare("POST", "/v1/stream", &self.params.clone()?, &self.idempotency_key)?
            }
            Some(id) => self
                .client
                .prepare("POST", &path_to("stream", id, "")?, &Value::Null, &random_key())?
                .header("last-event-id", self.last_event_id),
        };
        let response = within(self.client.settings.stream_timeout, self.client.send(request)).await?;
        if self.id.is_none() {
            let id = response.headers().get("x-hd-stream-id").and_then(|value| value.to_str().ok());
            self.id = Some(id.ok_or_else(|| Error::unexpected("The reply has no X-Hd-Stream-Id."))?.into());
            self.failures = 0;
        }
        Ok(EventSource::new(response))
    }

    /// Drops results that were already handed over, and notes the last event.
    fn accept(&mut self, event: &Event) -> bool {
        match (event.r#type.as_str(), event.id) {
            ("page" | "error", Some(id)) if id <= self.last_event_id => return false,
            ("page" | "error", Some(id)) => (self.last_event_id, self.failures) = (id, 0),
            ("end", _) => self.outcome = Some(Ok(())),
            ("auth_revoked", _) => {
                let code = event.code.as_deref().unwrap_or("revoked");
                let error = Error::new(ErrorKind::AuthRevoked, code, "The stream's key stopped working.");
                self.outcome = Some(Err(Error { trace_id: event.trace_id.clone(), ..error }));
            }
            _ => {}
        }
        true
    }

    fn plan_retry(&mut self, failure: Error) {
        self.source = None;
        let settings = &self.client.settings;
        let limit = if self.id.is_some() { settings.max_resumes } else { settings.max_retries };
        match wait_or_fail(failure, self.failures, limit) {
            Ok(wait) => self.not_before = Instant::now() + wait,
            Err(failure) => self.outcome = Some(Err(failure)),
        }
        self.failures += 1;
    }
}
