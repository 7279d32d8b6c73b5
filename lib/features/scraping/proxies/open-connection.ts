import { once } from "node:events";
import { request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { connect, isIPv6, type Socket } from "node:net";
import { scrapingSettings } from "@/lib/base/config/scraping";
import { guardedLookup, resolveHost } from "@/lib/base/egress/resolve-host";
import { log } from "@/lib/base/log/logger";
import { TargetFailure } from "../target-failure";
import { basicAuthorization, checkHost } from "../target-url";

export const CONNECT_TIMEOUT_MS = 10_000;

function giveUp(): Error {
  return Object.assign(new Error("no connection in time"), { code: "ETIMEDOUT" });
}

/** Asks an HTTP proxy for a tunnel to `authority`, unguarded. Its errors are worded for the operator. */
async function requestTunnel(proxy: URL, authority: string): Promise<Socket> {
  const authorization = basicAuthorization(proxy);
  const request = (proxy.protocol === "https:" ? httpsRequest : httpRequest)(proxy.origin, {
    method: "CONNECT",
    path: authority,
    agent: false,
    // The Host header names the target, and would otherwise be taken for the name on the proxy's certificate.
    servername: /^[\d.]+$|^\[/.test(proxy.hostname) ? "" : proxy.hostname,
    headers: { host: authority, ...(authorization && { "proxy-authorization": authorization }) },
  });
  const timer = setTimeout(() => request.destroy(giveUp()), CONNECT_TIMEOUT_MS);
  try {
    const [response, socket, head] = (await once(request.end(), "connect")) as [
      IncomingMessage,
      Socket,
      Buffer,
    ];
    if (response.statusCode !== 200) {
      socket.destroy();
      throw new Error(`it answered ${response.statusCode} ${response.statusMessage}`);
    }
    if (head.length > 0) socket.unshift(head);
    return socket;
  } finally {
    clearTimeout(timer);
  }
}

async function connectThrough(proxy: URL, host: string, port: number): Promise<Socket> {
  const addresses = await resolveHost(host);
  const { address } = addresses.find(({ family }) => family === 4) ?? addresses[0];
  // Given the checked address, the proxy cannot be told another one by the name's owner.
  const target = scrapingSettings().PROXY_DNS === "local" ? address : host;
  try {
    return await requestTunnel(proxy, `${isIPv6(target) ? `[${target}]` : target}:${port}`);
  } catch (error) {
    log.warn({ proxy: proxy.host, problem: (error as Error).message }, "proxy gave no tunnel");
    throw new TargetFailure("network", "The target could not be reached through the proxy.");
  }
}

async function connectDirectly(host: string, port: number): Promise<Socket> {
  const socket = connect({ host, port, lookup: guardedLookup, autoSelectFamily: true });
  const timer = setTimeout(() => socket.destroy(giveUp()), CONNECT_TIMEOUT_MS);
  try {
    await once(socket, "connect");
    return socket;
  } finally {
    clearTimeout(timer);
  }
}

/** A guarded TCP connection to a target. An IPv6 `host` comes without brackets. */
export async function openConnection(host: string, port: number, proxy: string | null): Promise<Socket> {
  checkHost(host);
  return proxy ? connectThrough(new URL(proxy), host, port) : connectDirectly(host, port);
}
