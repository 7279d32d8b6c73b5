import { createInterface } from "node:readline";
import { inspect } from "node:util";
import { Hypedata, HypedataError } from "@hypedata/sdk";

const lines = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
const read = async () => (await lines.next()).value;
const write = (message) => console.log(JSON.stringify(message));
const milliseconds = (seconds) => seconds && seconds * 1000;

async function relay(stream) {
  for await (const event of stream) {
    write({ event });
    if ((await read()) === "leave") break;
  }
  return { id: stream.id };
}

async function all(listing) {
  const items = [];
  for await (const item of listing) items.push(item);
  return items;
}

function perform(hd, { call, arg, urls, params, options, last_event_id, cancel_after }) {
  const streaming = {
    timeoutMs: milliseconds(options.stream_timeout),
    maxResumes: options.max_resumes,
    throwIfRevoked: true,
  };
  return {
    scrape: () => hd.scrape(arg, params),
    parse: () => hd.parse({ html: arg, ...params }),
    search: () => hd.serp({ q: arg, ...params }),
    usage: () => hd.usage(params),
    balance: () => hd.balance({ signal: cancel_after && AbortSignal.timeout(milliseconds(cancel_after)) }),
    me: () => hd.me(),
    stream: () => relay(hd.stream({ urls, ...params }, streaming)),
    resume_stream: () => relay(hd.resumeStream(arg, { lastEventId: last_event_id, ...streaming })),
    "keys.create": () => hd.keys.create(params),
    "keys.list": () => all(hd.keys.list(params)),
    "keys.get": () => hd.keys.get(arg),
    "keys.update": () => hd.keys.update(arg, params),
    "keys.revoke": () => hd.keys.revoke(arg, params),
    "keys.rotate": () => hd.keys.rotate(arg, params),
    "keys.claim": () => hd.keys.claim(arg),
    "jobs.create": () => hd.jobs.create({ urls, ...params }),
    "jobs.list": () => all(hd.jobs.list(params)),
    "jobs.wait": () => hd.jobs.wait(arg),
    "jobs.results": () => all(hd.jobs.results(arg)),
    "jobs.cancel": () => hd.jobs.cancel(arg),
  }[call]();
}

for (let line; (line = await read());) {
  const step = JSON.parse(line);
  const { max_retries, timeout, tag } = step.options;
  const hd = new Hypedata({ maxRetries: max_retries, timeoutMs: milliseconds(timeout), tag });
  const debug = (error) => inspect([hd, error], { depth: null, showHidden: true });
  try {
    write({ reply: await perform(hd, step), debug: debug() });
  } catch (error) {
    if (!(error instanceof HypedataError) && error.name !== "TimeoutError") throw error;
    const kind = error instanceof HypedataError ? error.name.replace("Error", "").toLowerCase() : "cancelled";
    write({ error: { ...error, kind, trace_id: error.traceId }, debug: debug(error) });
  }
}
