import { afterAll, beforeAll, onTestFinished } from "vitest";
import { applySettings } from "@/lib/base/config/define-settings";
import { Hypedata } from "@/sdk/src/index";
import { startRelay } from "@/test/fakes/api-relay";
import { startTargetSite } from "@/test/fakes/target-site";
import { useApi } from "./api";
import { makeWorkspace } from "./fixtures";

/** The real API and a site to scrape. `connect` gives a new workspace's client, behind a relay that plays `faults`. */
export function useSdk() {
  const api = useApi();
  let site;
  beforeAll(async () => {
    applySettings({ EGRESS_ALLOW: "127.0.0.1" });
    site = await startTargetSite();
  });
  afterAll(() => site.close());

  return async function connect(faults = [], options = {}) {
    const workspace = await makeWorkspace();
    const relay = await startRelay(api.url, ...faults);
    onTestFinished(relay.close);
    const hd = new Hypedata({ apiKey: workspace.adminKey, baseUrl: relay.url, ...options });
    return { hd, workspace, site, relay, requests: relay.requests };
  };
}

export function failureOf(call) {
  return call.then(
    () => Promise.reject(new Error("The call succeeded.")),
    (error) => error,
  );
}
