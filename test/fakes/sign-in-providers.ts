import { createEmulator } from "emulate";
import { freePort } from "@/lib/base/network/free-port";

const CLIENT = { client_id: "client-for-tests", client_secret: "secret-for-tests", name: "Hypedata" };

/** GitHub and Google on loopback. Both check the client's secret and that it returns to `appUrl`. */
export async function startSignInProviders(appUrl, users: { github: object[]; google: object[] }) {
  async function start(service, clientsField) {
    const port = await freePort();
    const client = { ...CLIENT, redirect_uris: [`${appUrl}/api/auth/callback/${service}`] };
    const seed = { [service]: { users: users[service], [clientsField]: [client] } };
    return createEmulator({ service, port, baseUrl: `http://127.0.0.1:${port}`, seed });
  }
  const [github, google] = [await start("github", "oauth_apps"), await start("google", "oauth_clients")];
  return {
    settings: {
      AUTH_GITHUB_ID: CLIENT.client_id,
      AUTH_GITHUB_SECRET: CLIENT.client_secret,
      AUTH_GITHUB_URL: github.url,
      AUTH_GITHUB_API_URL: github.url,
      AUTH_GOOGLE_ID: CLIENT.client_id,
      AUTH_GOOGLE_SECRET: CLIENT.client_secret,
      AUTH_GOOGLE_ISSUER: google.url,
    },
    close: () => Promise.all([github.close(), google.close()]),
  };
}
