use hypedata::{Client, List, Result, Stream, Target};
use serde::{de::DeserializeOwned, Serialize};
use serde_json::{json, Value};
use std::time::Duration;

fn read_line() -> Option<String> {
    std::io::stdin().lines().next()?.ok()
}

/// An option that the client's types lack stops the driver.
fn typed<T: DeserializeOwned>(value: &Value) -> T {
    serde_json::from_value(value.clone()).unwrap()
}

fn target(given: &Value) -> Target {
    let Some(mut options) = given.as_object().cloned() else { return given.as_str().unwrap().into() };
    Target { url: typed(&options.remove("url").unwrap()), options: typed(&options.into()) }
}

async fn relay(mut stream: Stream) -> Result<Value> {
    while let Some(event) = stream.next().await? {
        println!("{}", json!({ "event": event }));
        if read_line().unwrap() == "leave" {
            break;
        }
    }
    Ok(json!({ "id": stream.id() }))
}

async fn all<Item: DeserializeOwned + Serialize>(mut list: List<Item>) -> Result<Value> {
    let mut items = Vec::new();
    while let Some(item) = list.next().await? {
        items.push(item);
    }
    Ok(json!(items))
}

async fn perform(hd: &Client, step: &Value) -> Result<Value> {
    let (arg, params) = (step["arg"].as_str().unwrap_or_default(), &step["params"]);
    let urls = step["urls"].as_array().into_iter().flatten().map(target);
    Ok(match step["call"].as_str().unwrap() {
        "scrape" => json!(hd.scrape(arg, typed(params)).await?),
        "parse" => json!(hd.parse(arg, typed(params)).await?),
        "search" => json!(hd.search(arg, typed(params)).await?),
        "usage" => json!(hd.usage(typed(params)).await?),
        "balance" => json!(hd.balance().await?),
        "me" => json!(hd.me().await?),
        "stream" => relay(hd.stream(urls, typed(params))).await?,
        "resume_stream" => relay(hd.resume_stream(arg, typed(&step["last_event_id"]))).await?,
        "keys.create" => json!(hd.create_key(typed(params)).await?),
        "keys.list" => all(hd.list_keys(typed(params))).await?,
        "keys.get" => json!(hd.get_key(arg).await?),
        "keys.update" => json!(hd.update_key(arg, typed(params)).await?),
        "keys.revoke" => json!(hd.revoke_key(arg, typed(params)).await?),
        "keys.rotate" => json!(hd.rotate_key(arg, typed(params)).await?),
        "keys.claim" => json!(hd.claim_key(arg).await?),
        "jobs.create" => json!(hd.create_job(urls, typed(params)).await?),
        "jobs.list" => all(hd.list_jobs(typed(params))).await?,
        "jobs.wait" => json!(hd.wait_for_job(arg).await?),
        "jobs.results" => all(hd.job_results(arg)).await?,
        "jobs.cancel" => json!(hd.cancel_job(arg).await?),
        other => panic!("{other}"),
    })
}

fn new_client(options: &Value) -> Client {
    let options = options.as_object().unwrap().iter();
    let builder = options.fold(Client::builder(), |builder, (name, value)| match name.as_str() {
        "max_retries" => builder.max_retries(typed(value)),
        "max_resumes" => builder.max_resumes(typed(value)),
        "timeout" => builder.timeout(Duration::from_secs(typed(value))),
        "stream_timeout" => builder.stream_timeout(Duration::from_secs(typed(value))),
        "tag" => builder.tag(typed::<String>(value)),
        other => panic!("{other}"),
    });
    builder.build().unwrap()
}

#[tokio::main]
async fn main() {
    while let Some(line) = read_line() {
        let step: Value = serde_json::from_str(&line).unwrap();
        let hd = new_client(&step["options"]);
        let patience = Duration::from_secs(step["cancel_after"].as_u64().unwrap_or(3600));
        let mut message = match tokio::time::timeout(patience, perform(&hd, &step)).await {
            Ok(Ok(reply)) => json!({ "reply": reply }),
            Ok(Err(e)) => json!({ "debug": format!("{e} {e:?}"), "error": {
                "kind": format!("{:?}", e.kind).to_lowercase(),
                "code": e.code, "retryable": e.retryable, "trace_id": e.trace_id, "status": e.status,
            }}),
            Err(_) => json!({ "error": { "kind": "cancelled" } }),
        };
        message["debug"] = format!("{hd:?} {}", message["debug"]).into();
        println!("{message}");
    }
}
