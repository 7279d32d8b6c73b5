import { afterAll, beforeAll } from "vitest";
import { createApi } from "@/lib/edges/api/create-api";
import { applySettings } from "@/lib/base/config/define-settings";
import { apiClient, SERVICE_TOKEN } from "./api-client";

/** Serves /v1 over real HTTP from this process, for the whole test file. */
export function useApi(routes?) {
  const api = { url: "", ...apiClient(() => api.url) };
  let app;
  beforeAll(async () => {
    applySettings({ SERVICE_TOKEN });
    app = createApi({ forceCloseConnections: true }, routes);
    api.url = await app.listen({ host: "127.0.0.1", port: 0 });
  });
  afterAll(() => app.close());
  return api;
}
