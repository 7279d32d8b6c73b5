// Vercel's environment variables (https://vercel.com/docs/rest-api) and deploy hooks (https://vercel.com/docs/deployments/deploy-hooks)
import { z } from "zod";
import { lineOfText, oneOf } from "@/lib/base/input/fields";
import { callService, unexpectedReply, type Call, type Reply } from "./call-service";
import { baseAddress, token, webAddress } from "./field-types";
import { DestinationError, misconfigured, type Service } from "./service";

const API = "https://api.vercel.com";
const MAX_PAGES = 20;

const slug = (message: string): z.ZodType<string, string> =>
  lineOfText(100).pipe(z.string().regex(/^\w[\w.-]*$/, message));

const fields = z
  .strictObject({
    project: slug("Enter the project's name or its ID."),
    team: slug("Enter the team's slug or its ID.").optional(),
    name: lineOfText(256).pipe(z.string().regex(/^\w+$/, "Use letters, digits and underscores.")),
    environment: oneOf(["production", "preview", "development"]).default("production"),
    token,
    deploy_hook: webAddress.optional(),
    address: baseAddress.optional(),
  })
  .refine(
    ({ deploy_hook: hook, address = API }) => !hook || hook.startsWith(`${address}/v1/integrations/deploy/`),
    {
      path: ["deploy_hook"],
      error: `Paste a deploy hook from the project's Git settings. It starts with ${API}/v1/integrations/deploy/.`,
    },
  );
type Vercel = z.output<typeof fields>;

const errorReply = z.object({ error: z.object({ message: z.string().optional() }) });
const variable = z.object({
  id: z.string().regex(/^[\w-]+$/),
  key: z.string(),
  target: z.union([z.array(z.string()), z.string().transform((one) => [one])]).default([]),
  gitBranch: z.string().nullish(),
  comment: z.string().nullish(),
});
type Variable = z.output<typeof variable>;
const listReply = z.object({
  envs: z.array(variable),
  pagination: z.object({ next: z.number().nullish() }).optional(),
});

function call(
  vercel: Vercel,
  signal: AbortSignal,
  method: Call["method"],
  path: string,
  body?: object,
): Promise<Reply> {
  const { address = API, team } = vercel;
  const url = new URL(address + path);
  if (team) url.searchParams.set(team.startsWith("team_") ? "teamId" : "slug", team);
  const headers = { authorization: `Bearer ${vercel.token}` };
  return callService({ method, url: url.href, headers, body: body && JSON.stringify(body), signal });
}

function failure(reply: Reply): DestinationError {
  const said = errorReply.safeParse(reply.json).data?.error.message ?? "";
  if (reply.status === 401 || reply.status === 403) {
    return misconfigured(
      `Vercel refused the token. It may have expired, or lack access to this team. Vercel said: ${said}`,
      "token",
    );
  }
  if (reply.status === 404) {
    return misconfigured("There is no such project. If it belongs to a team, enter the team too.", "project");
  }
  return unexpectedReply("Vercel", reply, said);
}

/** The one for this environment. A variable of the same name for one Git branch is another variable. */
async function findVariable(vercel: Vercel, signal: AbortSignal): Promise<Variable> {
  const { project, name, environment } = vercel;
  let query = "";
  for (let page = 0; page < MAX_PAGES; page++) {
    const reply = await call(vercel, signal, "GET", `/v10/projects/${project}/env?limit=100${query}`);
    const list = listReply.safeParse(reply.json).data;
    if (!reply.ok || !list) throw failure(reply);
    const found = list.envs.find(
      ({ key, target, gitBranch }) => key === name && target.includes(environment) && !gitBranch,
    );
    if (found) return found;
    if (!list.pagination?.next) break;
    query = `&until=${list.pagination.next}`;
  }
  throw misconfigured(`The project has no such variable for ${environment}. Add it in Vercel first.`, "name");
}

/** Only what is in `changes` is sent: Vercel refuses an edit of a sensitive variable that repeats its name. */
async function edit(vercel: Vercel, signal: AbortSignal, { id }: Variable, changes: object): Promise<void> {
  const reply = await call(vercel, signal, "PATCH", `/v9/projects/${vercel.project}/env/${id}`, changes);
  if (!reply.ok || reply.json === undefined) throw failure(reply);
}

async function deploy(hook: string, signal: AbortSignal): Promise<void> {
  try {
    const reply = await callService({ method: "POST", url: hook, signal });
    // Its own message is left out, since it may quote the hook, which is a credential.
    if (!reply.ok) throw unexpectedReply("Vercel", reply);
  } catch (error) {
    const { message, details } = error as DestinationError;
    throw new DestinationError(`The variable was updated, but the deploy hook failed. ${message}`, {
      ...details,
      refused: false,
    });
  }
}

export const vercel: Service<Vercel> = {
  fields,
  credentialNames: ["token", "deploy_hook"],
  refusesStaleWrites: false,

  describe: ({ name, team, project, environment, address }) =>
    `${name} in ${team ? `${team}/` : ""}${project} (${environment})${address ? ` at ${new URL(address).host}` : ""}`,

  async check(given, signal) {
    const found = await findVariable(given, signal);
    // Saving the comment as it stands needs the same permission as saving a value.
    await edit(given, signal, found, { comment: found.comment ?? "" });
    const others = found.target.filter((target) => target !== given.environment);
    return [
      others.length > 0 && `This variable also serves ${others.join(" and ")}, which will get the same key.`,
      given.deploy_hook
        ? "The deploy hook is not checked, because calling it starts a deployment."
        : "Without a deploy hook, a new key takes effect only at your next deployment.",
    ]
      .filter(Boolean)
      .join(" ");
  },

  async write(given, secret, context) {
    const found = await findVariable(given, context.signal);
    await context.beforeWrite();
    await edit(given, context.signal, found, { value: secret });
    if (given.deploy_hook) await deploy(given.deploy_hook, context.signal);
  },
};
