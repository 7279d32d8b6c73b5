import { isLoopbackUrl } from "@/lib/base/config/mail";
import { serverSettings } from "@/lib/base/config/server";
import type { ProbeResult } from "./attempt";

export function probeAddress(): ProbeResult {
  const { APP_URL, TRUSTED_PROXIES } = serverSettings();
  const url = new URL(APP_URL);
  if (url.protocol === "https:" && TRUSTED_PROXIES.length === 0) {
    const detail =
      "APP_URL is https, so every request is redirected until TRUSTED_PROXIES names the TLS proxy.";
    return { status: "failed", detail };
  }
  if (url.pathname !== "/") {
    return { status: "failed", detail: "Pages are served from the root. Take the path out of APP_URL." };
  }
  if (TRUSTED_PROXIES.some((network) => network.endsWith("/0"))) {
    const detail =
      "TRUSTED_PROXIES trusts everyone, so a caller can forge its address. Name only your proxies.";
    return { status: "warning", detail };
  }
  if (url.protocol === "http:" && !isLoopbackUrl(url)) {
    const detail =
      "Keys and sessions cross the network in the clear. Add a TLS proxy and make APP_URL https.";
    return { status: "warning", detail };
  }
  const behind = TRUSTED_PROXIES.length > 0 ? `, behind ${TRUSTED_PROXIES.join(", ")}` : "";
  return { status: "ok", detail: url.origin + behind };
}
