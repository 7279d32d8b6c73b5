use crate::transport::to_json;
use crate::{Client, Result};
use serde::{de::DeserializeOwned, Deserialize, Serialize};
use serde_json::Value;
use std::collections::VecDeque;

/// Goes through every item of a list, and fetches the next page when it needs one.
#[derive(Debug)]
#[must_use]
pub struct List<Item> {
    client: Client,
    /// The path and query of the next page, until the last has been read.
    next_page: Option<Result<(String, Value)>>,
    items: VecDeque<Item>,
}

#[derive(Deserialize)]
struct ListPage<Item> {
    data: VecDeque<Item>,
    next_cursor: Option<String>,
}

impl Client {
    /// Reads any list, such as `/v1/audit-log`.
    pub fn list<Item>(&self, path: &str, params: impl Serialize) -> List<Item> {
        self.list_at(Ok(path.into()), params)
    }

    pub(crate) fn list_at<Item>(&self, path: Result<String>, params: impl Serialize) -> List<Item> {
        let first_page = path.and_then(|path| Ok((path, to_json(params)?)));
        List { client: self.clone(), next_page: Some(first_page), items: VecDeque::new() }
    }
}

impl<Item: DeserializeOwned> List<Item> {
    /// The next item, or `None` at the end. After an error, calling it again tries the same page again.
    pub async fn next(&mut self) -> Result<Option<Item>> {
        while self.items.is_empty() {
            let Some((path, mut query)) = self.next_page.clone().transpose()? else { break };
            let page: ListPage<Item> = self.client.request("GET", &path, &query).await?;
            self.items = page.data;
            self.next_page = page.next_cursor.map(|cursor| {
                query["cursor"] = cursor.into();
                Ok((path, query))
            });
        }
        Ok(self.items.pop_front())
    }
}
