import { expect, test } from "vitest";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { readToken } from "@/lib/features/keys/token";
import { ConnectionError, IncompleteStreamError, InvalidRequestError } from "@/sdk/src/index";
import { cutAfter, fallSilentAfter, hangUp, loseHeaders, refuse } from "@/test/fakes/api-relay";
import { balanceOf } from "@/test/support/fixtures";
import { failureOf, useSdk } from "@/test/support/sdk";

const connect = useSdk();
const neverAnswers = () => {};

test("through cuts, a 503 and a silence, each URL arrives once and is charged once", async () => {
  const faults = [
    loseHeaders,
    cutAfter(1501),
    refuse(503),
    hangUp,
    fallSilentAfter(2002),
    cutAfter(0),
    cutAfter(3003),
  ];
  const { hd, site, workspace, requests } = await connect(faults);
  const bodies = Array.from({ length: 30 }, (_, index) => `${index}${"語".repeat(100)}`);
  const { pages, errors, end } = await hd
    .stream({ urls: bodies.map((body) => site.page(body)), concurrency: 3 }, { timeoutMs: 3000 })
    .collect();

  expect(pages.map(({ html }) => html)).toEqual(bodies);
  expect([errors, end.status, end.credits_used]).toEqual([[], "completed", 30]);
  await expect.poll(() => balanceOf(workspace)).toBe(970);
  expect(requests.length).toBeGreaterThan(faults.length);
  const openings = requests.filter(({ url }) => url === "/v1/stream");
  expect(openings.length).toBeGreaterThan(1);
  expect(new Set(openings.map(({ headers }) => headers["idempotency-key"])).size).toBe(1);
  expect((await hd.jobs.list()).data).toHaveLength(1);
});

test("leaving the loop closes the connection, and the stream can be taken up again", async () => {
  const { hd, site, requests } = await connect();
  let open = false;
  const held = site.page(
    (_request, response) => open && response.setHeader("content-type", "text/html").end("b"),
  );
  const stream = hd.stream({ urls: [site.page("a"), held] });
  for await (const event of stream) if (event.type === "page") break;
  await expect.poll(() => requests[0].closed).toBe(true);
  open = true;
  const { pages } = await hd.resumeStream(stream.id, { lastEventId: stream.lastEventId }).collect();
  expect(pages.map(({ html }) => html)).toEqual(["b"]);
});

test("auth_revoked is the last event, and collect() keeps what came before it", async () => {
  const { hd, site, workspace, requests } = await connect();
  const params = { urls: [site.page("kept"), site.page(neverAnswers)] };
  const collecting = hd.stream(params);
  const failure = failureOf(collecting.collect());
  await expect.poll(() => collecting.lastEventId).toBe(1);
  const events = [];
  for await (const event of hd.stream(params)) {
    events.push(event);
    if (event.type === "page") await revokeKey(workspace.owner, readToken(workspace.adminKey).keyId);
  }
  expect(events.at(-1)).toMatchObject({ type: "auth_revoked", code: "revoked" });
  const error = await failure;
  expect(error).toBeInstanceOf(IncompleteStreamError);
  expect([error.code, error.received.pages[0].html, requests.length]).toEqual(["revoked", "kept", 2]);
});

test("resuming gives up in the end", async () => {
  const { hd, site, requests } = await connect([cutAfter(0), hangUp, hangUp, hangUp]);
  const error = await failureOf(hd.stream({ urls: [site.page("a")] }, { maxResumes: 2 }).collect());
  expect(error.cause).toBeInstanceOf(ConnectionError);
  expect(requests).toHaveLength(3);
});

test("a refused opening and an abort are thrown as they are", async () => {
  const { hd, site, requests } = await connect();
  await expect(hd.stream({ urls: ["nonsense"] }).collect()).rejects.toBeInstanceOf(InvalidRequestError);
  const controller = new AbortController();
  const stream = hd.stream({ urls: [site.page(neverAnswers)] }, { signal: controller.signal });
  const failure = failureOf(stream.collect());
  await expect.poll(() => stream.id).toBeDefined();
  controller.abort();
  expect(await failure).toBe(controller.signal.reason);
  await expect.poll(() => requests.map(({ closed }) => closed)).toEqual([true, true]);
});

test("collect() is an array of pages and errors in the order of the URLs, with its sorted properties", async () => {
  const { hd, site } = await connect();
  const results = await hd
    .stream({ urls: [site.page("a"), `${site.origin}/gone`, site.page("c")] })
    .collect();
  expect(results.map(({ type }) => type)).toEqual(["page", "error", "page"]);
  expect({ ...results }).toMatchObject({
    pages: [{ html: "a" }, { html: "c" }],
    errors: [{ index: 1 }],
    warnings: [],
    end: { done: 2 },
  });
});
