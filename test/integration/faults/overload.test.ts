import { once } from "node:events";
import { connect } from "node:net";
import { afterAll, beforeAll, expect, test } from "vitest";
import { revokeKey } from "@/lib/features/keys/revoke-key";
import { mintToken, newKeyId } from "@/lib/features/keys/token";
import { apiClient, countOutcomes, SERVICE_TOKEN } from "@/test/support/api-client";
import { makeKey, makeWorkspace } from "@/test/support/fixtures";
import { startServer } from "@/test/support/server-process";

const MEGABYTE = 1024 * 1024;
let server;
let bystander;
const api = apiClient(() => server.url);
beforeAll(async () => {
  [server, bystander] = await Promise.all([startServer({ settings: { SERVICE_TOKEN } }), makeWorkspace()]);
});
afterAll(() => server.kill());

/** Announces a body, sends one byte of it, and resolves `answer` with whatever the server then says. */
async function startUpload(key, bytes) {
  const socket = connect(server.port, "127.0.0.1").on("error", () => {});
  await once(socket, "connect");
  const start =
    bytes === "chunked"
      ? "transfer-encoding: chunked\r\n\r\n1\r\n{\r\n"
      : `content-length: ${bytes}\r\n\r\n{`;
  socket.write(`POST /v1/parse HTTP/1.1\r\nhost: x\r\nauthorization: Bearer ${key}\r\n${start}`);
  const upload = { socket, status: undefined };
  socket.on("data", (reply) => (upload.status ??= Number(String(reply).slice(9, 12))));
  return upload;
}

const statuses = (uploads) => uploads.map(({ status }) => status).filter(Boolean);

test("an oversized body, and a large one with a made-up key, are refused unread", async () => {
  const uploads = [
    await startUpload(bystander.adminKey, 900 * MEGABYTE),
    await startUpload(mintToken("live", newKeyId()), 20 * MEGABYTE),
  ];
  await expect.poll(() => statuses(uploads)).toEqual([413, 401]);
  for (const { socket } of uploads) socket.destroy();
});

test("a large body is refused unread when its key is revoked or lacks the scope", async () => {
  const [revoked, unscoped] = [await makeKey(bystander), await makeKey(bystander, { scopes: ["serp"] })];
  await revokeKey(bystander.owner, revoked.id);
  const uploads = [
    await startUpload(revoked.secret, 20 * MEGABYTE),
    await startUpload(unscoped.secret, 20 * MEGABYTE),
  ];
  await expect.poll(() => statuses(uploads)).toEqual([401, 403]);
  for (const { socket } of uploads) socket.destroy();
});

test("a body of unknown length holds only as much memory as it has brought", async () => {
  const workspace = await makeWorkspace();
  const uploads = await Promise.all(
    Array.from({ length: 8 }, () => startUpload(workspace.adminKey, "chunked")),
  );
  const announced = await Promise.all(
    Array.from({ length: 5 }, () => startUpload(workspace.adminKey, 31 * MEGABYTE)),
  );
  await expect.poll(() => statuses(announced)).toEqual([503]);

  const [large, ...small] = uploads;
  large.socket.write(`${(5 * MEGABYTE).toString(16)}\r\n${" ".repeat(5 * MEGABYTE)}\r\n`);
  await expect.poll(() => large.status).toBe(503);
  for (const { socket } of small) socket.write("1\r\n}\r\n0\r\n\r\n");
  await expect.poll(() => statuses(small)).toEqual(Array(7).fill(400));
  for (const { socket } of [...uploads, ...announced]) socket.destroy();
});

test("one workspace's slow, large uploads get only its share of memory, and give it back when they drop", async () => {
  const workspace = await makeWorkspace();
  const { adminKey } = workspace;
  const keys = [adminKey, (await makeKey(workspace)).secret];
  const parse = async (key) =>
    (await api.post("/v1/parse", key, { html: "x".repeat(9 * MEGABYTE), extract: {} })).status;
  const uploads = await Promise.all(
    Array.from({ length: 40 }, (_, n) => startUpload(keys[n % 2], 30 * MEGABYTE)),
  );
  await expect.poll(() => statuses(uploads)).toEqual(Array(36).fill(503));

  expect((await api.verify(bystander.adminKey)).status).toBe(200);
  expect(await parse(bystander.adminKey)).not.toBe(503);
  for (const { socket } of uploads) socket.destroy();
  await expect.poll(() => parse(adminKey).catch(() => 503)).not.toBe(503);
});

test("floods of unknown keys and hostile bodies leave another caller unharmed", async () => {
  const hostile = [
    () => api.verify(mintToken("live", newKeyId())),
    () => api.post("/v1/service/verify", SERVICE_TOKEN, `{"key":${"[".repeat(20_000)}${"]".repeat(20_000)}}`),
    () => api.verify(bystander.adminKey, { endpoint: "a\0b" }),
    () => api.post("/v1/service/verify", SERVICE_TOKEN, `{"cost":${"9".repeat(5000)}}`),
  ];
  const flood = Promise.all(Array.from({ length: 400 }, (_, n) => hostile[n % hostile.length]()));
  const honest = await Promise.all(Array.from({ length: 20 }, () => api.verify(bystander.adminKey)));
  expect(countOutcomes(honest)).toEqual({ ok: 20 });
  expect(countOutcomes(await flood)).toEqual({
    unknown_key: 100,
    payload_too_large: 100,
    invalid_request: 200,
  });
});
