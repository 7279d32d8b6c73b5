use crate::transport::within;
use crate::{Error, Event, Result};
use reqwest::Response;
use std::collections::VecDeque;
use std::io::BufRead;
use std::mem::take;
use std::time::Duration;

/// A newer server may send others, which are passed over.
const KNOWN_EVENTS: [&str; 6] = ["page", "error", "progress", "warning", "end", "auth_revoked"];

/// One connection of a stream. Half an event from before a drop is thrown away with it.
#[derive(Debug)]
pub(crate) struct EventSource {
    response: Response,
    unread: VecDeque<u8>,
    line: Vec<u8>,
    name: String,
    data: Vec<u8>,
}

impl EventSource {
    pub fn new(response: Response) -> Self {
        Self { response, unread: VecDeque::new(), line: Vec::new(), name: String::new(), data: Vec::new() }
    }

    pub async fn next(&mut self, longest_silence: Duration) -> Result<Event> {
        loop {
            let line = self.next_line(longest_silence).await?;
            if let Some(name) = line.strip_prefix(b"event:") {
                self.name = String::from_utf8_lossy(name).trim().into();
            } else if let Some(data) = line.strip_prefix(b"data:") {
                self.data.extend_from_slice(data);
            } else if matches!(line[..], [b'\n'] | [b'\r', b'\n']) {
                let (name, data) = (take(&mut self.name), take(&mut self.data));
                if KNOWN_EVENTS.contains(&name.as_str()) {
                    let event: Event = serde_json::from_slice(&data)
                        .map_err(|_| Error::disconnected("An event arrived damaged."))?;
                    return Ok(Event { r#type: name, ..event });
                }
            }
        }
    }

    async fn next_line(&mut self, longest_silence: Duration) -> Result<Vec<u8>> {
        loop {
            // Reading from memory cannot fail.
            let _ = self.unread.read_until(b'\n', &mut self.line);
            if self.line.ends_with(b"\n") {
                return Ok(take(&mut self.line));
            }
            let chunk =
                within(longest_silence, async { self.response.chunk().await.map_err(Error::from_network) })
                    .await?;
            self.unread =
                Vec::from(chunk.ok_or_else(|| Error::disconnected("The stream closed before its end."))?)
                    .into();
        }
    }
}
