import { bracket, indented, JSON_NOTATION, literal, quoted, type Notation } from "./literal";
import { isEmpty, isStream, namedCall, type Fields, type SnippetCall } from "./snippet-call";

const RUST: Notation = { ...JSON_NOTATION, text: (text) => quoted(text) };

const value = (given: unknown): string => literal(given, RUST);

function options(fields: Fields): string {
  return isEmpty(fields) ? "Default::default()" : `serde_json::from_value(json!(${value(fields)}))?`;
}

function targets(urls: unknown[]): string {
  if (urls.every((url) => typeof url === "string")) return value(urls);
  const each = urls.map((given) => {
    const { url, ...own } = typeof given === "string" ? { url: given } : ((given ?? {}) as Fields);
    return `hypedata::Target { url: ${value(url ?? "")}.into(), options: ${options(own)} }`;
  });
  return bracket(RUST.list, each, RUST.indent);
}

function mainBody(call: SnippetCall): string {
  const named = namedCall(call);
  if (isStream(call)) {
    const stream = named
      ? `stream(${targets([named.subject].flat())}, ${options(named.options)})`
      : `resume_stream(${value(call.id)}, 0)`;
    return `let mut stream = hd.${stream};\nwhile let Some(event) = stream.next().await? {\n    println!("{event:?}");\n}`;
  }
  if (named)
    return `let reply = hd.${named.name}(${value(named.subject)}, ${options(named.options)}).await?;\nprintln!("{reply:?}");`;
  const params = isEmpty(call.fields) ? "()" : `json!(${value(call.fields)})`;
  return `let reply: serde_json::Value = hd.request("${call.method}", ${value(call.path)}, ${params}).await?;\nprintln!("{reply:#}");`;
}

export function rustSnippet(call: SnippetCall, baseUrl: string): string {
  const code = mainBody(call);
  return `use hypedata::Client;${code.includes("json!(") ? "\nuse serde_json::json;" : ""}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Reads HYPEDATA_API_KEY.
    let hd = Client::builder().base_url(${value(baseUrl)}).build()?;
${indented(code, RUST.indent)}
    Ok(())
}`;
}
