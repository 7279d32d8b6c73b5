import { randomUUID } from "node:crypto";
import { afterAll, beforeEach, expect, test } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { checkModel } from "@/lib/features/scraping/ai-parser/check-model";
import { completion, MODEL_NAME, modelError, startModelServer } from "../../../fakes/model-server";
import { jsonLd, product } from "../../../support/extraction";
import { makeKey, makeWorkspace } from "../../../support/fixtures";
import { useScraping } from "../../../support/scraping";
import { openStream } from "../../../support/streams";

const t = useScraping();
const modelKey = randomUUID();
const model = await startModelServer(modelKey);
afterAll(model.close);
beforeEach(() => {
  applySettings({ PARSER_MODEL_URL: model.url, PARSER_MODEL: MODEL_NAME, PARSER_MODEL_KEY: modelKey });
  model.requests.length = 0;
  model.reply = completion({ warranty: "Two years" });
});

const HTML = `<html lang="en">${jsonLd(product("Desk lamp", 49))}<script>secretScript()</script><h1>Desk lamp</h1>
  <p>Warranty: two   years. Weighs 1,250 g. Dimmable.</p><p>Spare bulb $4<sup>50</sup></p><a href="/manual">Manual</a>`;
const WARRANTY = { name: "string", warranty: "how long the warranty lasts" };
const parse = (extract, more = {}, key = t.workspace.adminKey) =>
  t.api.post("/v1/parse", key, {
    html: HTML,
    url: "https://shop.example/lamp",
    parser: "ai",
    extract,
    ...more,
  });

test("the model gets the page's text, the empty and described fields and no tools, for five more credits", async () => {
  model.reply = completion({ warranty: "Two years", name: "Manual", extra: "Manual" });
  const { body } = await t.scrape({
    url: t.site.page(HTML),
    parser: "ai",
    extract: { ...WARRANTY, color: "string" },
  });
  expect(body.data).toEqual({ name: "Desk lamp", warranty: "Two years", color: null });
  expect(body.meta.sources).toEqual({ name: "json-ld", warranty: "ai" });
  expect([body.meta.credits_used, await t.spent()]).toEqual([6, 6]);
  const [{ messages, response_format: format, ...options }] = model.requests;
  expect(options).toEqual({ model: MODEL_NAME, stream: false, temperature: 0 });
  expect(format.json_schema.schema.properties).toEqual({
    warranty: { type: ["string", "null"], description: WARRANTY.warranty },
    color: { type: ["string", "null"] },
  });
  expect(messages[1].content).toBe(
    "Desk lamp\n\nWarranty: two years. Weighs 1,250 g. Dimmable.\n\nSpare bulb $4.50\n\nManual",
  );
});

test("when the rules fill everything, the model is neither called nor charged for", async () => {
  const { body } = await parse({ name: "string", price: "number" });
  expect([body.data, model.requests, await t.spent()]).toEqual([{ name: "Desk lamp", price: 49 }, [], 1]);
});

test("a value that the page does not hold becomes null", async () => {
  const described = (type) => ({ description: "what the test asks for", type });
  const cases = {
    grams: [described("integer"), 1250, 1250],
    spare: [described("number"), "4.50", 4.5],
    misread: [described("number"), 450, null],
    partOfNumber: [described("number"), 250, null],
    invented: [described("string"), "three years", null],
    partOfWord: [described("string"), "arrant", null],
    wrongType: [described("string"), { text: "Manual" }, null],
    manual: [described("url"), "/manual", "https://shop.example/manual"],
    elsewhere: [described("url"), "https://other.example/", null],
    dimmable: [described("boolean"), { value: true, quote: "Dimmable." }, true],
    waterproof: [described("boolean"), { value: true, quote: "Waterproof" }, null],
    features: [[described("string")], ["dimmable", "foldable"], ["dimmable"]],
    parts: [[{ label: "string" }], [{ label: "Spare bulb" }, { label: "Cord" }], [{ label: "Spare bulb" }]],
    group: [
      { name: "string", part: "string" },
      { name: "Manual", part: "bulb" },
      { name: "Desk lamp", part: "bulb" },
    ],
  };
  const column = (index) =>
    Object.fromEntries(Object.entries(cases).map(([name, row]) => [name, row[index]]));
  model.reply = completion(column(1));
  const { body } = await parse(column(0));
  expect(body.data).toEqual(column(2));
  expect(body.meta.sources).toMatchObject({
    "parts.label": "ai",
    "group.name": "json-ld",
    "group.part": "ai",
  });
});

test("a long page loses its menus and then its end, which no value can then come from", async () => {
  applySettings({ PARSER_MODEL_MAX_CHARS: "1000" });
  const { body } = await parse(WARRANTY, {
    html: `<nav>Menu</nav>${"<p>Some words.</p>".repeat(200)}Two years`,
  });
  const { content } = model.requests[0].messages[1];
  expect([content.length <= 1000, content.slice(0, 11), body.data.warranty]).toEqual([
    true,
    "Some words.",
    null,
  ]);
});

const ANSWER = '{"warranty": "two years"}';
const refusing = (option, message) => (response, body) =>
  (option(body) ? modelError(400, message) : completion(ANSWER))(response);

test.each([
  [
    "reasoning and a fence",
    completion(`<think>Maybe {"warranty": 1}</think>\n\`\`\`json\n${ANSWER}\n\`\`\``),
  ],
  [
    "no temperature",
    refusing((body) => "temperature" in body, "Unsupported value: 'temperature' does not support 0."),
  ],
  [
    "no schemas",
    refusing((body) => body.response_format.json_schema, "This response_format type is unavailable."),
  ],
])("a server with %s still answers", async (_, reply) => {
  model.reply = reply;
  expect([(await parse(WARRANTY)).body.data.warranty, await t.spent()]).toEqual(["two years", 6]);
});

test.each([
  ["a refusal", completion(null, { refusal: "I cannot help with that." }), "refused", false],
  ["a content filter", completion("", { finish_reason: "content_filter" }), "refused", false],
  ["a cut-off reply", completion(ANSWER, { finish_reason: "length" }), "cut off", false],
  ["a refusal in prose", completion("Sorry, I cannot."), "JSON", true],
  ["reasoning with no content", completion("", { reasoning: ANSWER }), "JSON", true],
  ["a tool call", completion(null, { finish_reason: "tool_calls", tool_calls: [] }), "JSON", true],
  ["other fields", completion({ error: "no" }), "none of the fields", true],
  ["a rate limit", modelError(429, "Rate limit reached."), "429", true],
  ["too long a prompt", modelError(400, "Maximum context length exceeded."), "400", false],
  ["an error inside a 200", modelError(200, "Provider failed."), "other than", true],
  ["a cut connection", (response) => response.destroy(), "reached", true],
  ["silence", () => undefined, "in time", true],
])("%s is an error and is refunded in full", async (name, reply, words, retryable) => {
  if (name === "silence") applySettings({ PARSER_MODEL_TIMEOUT_MS: "100" });
  model.reply = reply;
  const url = t.site.page(HTML);
  const { error } = (await t.scrape({ url, parser: "ai", extract: WARRANTY, retry: {} })).body;
  expect(error).toMatchObject({ reason: "parser", message: expect.stringContaining(words), retryable });
  expect([error.http_status, t.site.visits(url), await t.spent()]).toEqual([undefined, 1, 0]);
});

test.each([
  [{ credit_ceiling: 5 }, "key_ceiling_exceeded"],
  [{ max_request_cost: 5 }, "cost_not_allowed"],
])("a key with %j cannot reach the model", async (limit, code) => {
  const { secret } = await makeKey(t.workspace, limit);
  expect([(await parse(WARRANTY, {}, secret)).body.error.code, model.requests, await t.spent()]).toEqual([
    code,
    [],
    0,
  ]);
});

test("a stream stops once it cannot pay for the model", async () => {
  const { adminKey } = await makeWorkspace({ credits: 8 });
  const body = { urls: Array(5).fill(t.site.page(HTML)), concurrency: 1, parser: "ai", extract: WARRANTY };
  const events = await (await openStream(t.api.url, adminKey, { body })).read();
  expect(events.at(-1).data).toMatchObject({
    stop_reason: "workspace_balance",
    done: 1,
    queued: 3,
    credits_used: 6,
  });
});

test("what the parser cannot follow is refused by name", async () => {
  const fieldsOf = async (...call) => (await parse(...call)).body.error.fields;
  expect(await fieldsOf({ size: "the size, in cm (metric)" }, { parser: "rules" })).toEqual({
    "extract.size": expect.stringContaining('"ai"'),
  });
  expect(await fieldsOf({ all: [{ selector: "p", fields: WARRANTY }] })).toEqual({
    "extract.all.warranty": expect.any(String),
  });
  expect((await t.scrape({ url: t.site.origin, parser: "ai" })).body.error.fields).toHaveProperty("parser");
});

test("without a model a live key gets 501, and a test key gets samples", async () => {
  applySettings({ PARSER_MODEL_URL: undefined, PARSER_MODEL: undefined });
  const { secret } = await makeKey(t.workspace, { mode: "test" });
  expect((await parse(WARRANTY)).status).toBe(501);
  expect((await parse(WARRANTY, {}, secret)).body.data).toEqual({
    name: "Sample Desk Lamp",
    warranty: "Sample value",
  });
  expect([model.requests, await t.spent()]).toEqual([[], 0]);
});

test("the doctor tries the model, and names the setting to mend", async () => {
  model.reply = completion({ order_number: "A-4821" });
  applySettings({ PARSER_MODEL_URL: model.url.replace("/v1", "") });
  expect((await checkModel()).status).toBe("ok");
  model.reply = completion({ order_number: "B-1" });
  expect(await checkModel()).toMatchObject({ status: "failed", detail: expect.stringContaining("misread") });
  applySettings({ PARSER_MODEL_KEY: "wrong" });
  expect((await checkModel()).detail).toContain("Check PARSER_MODEL_KEY");
});
