import { pageSchema } from "@/lib/base/input/paging";
import { createKey, createKeySchema } from "@/lib/features/keys/create-key";
import { keySchema, keyWithSecretSchema } from "@/lib/features/keys/key-view";
import { getKey, listKeys, listKeysSchema } from "@/lib/features/keys/read-keys";
import { revokeKey, revokeKeySchema } from "@/lib/features/keys/revoke-key";
import { rotateKeySchema } from "@/lib/features/keys/rotate-key";
import { updateKey, updateKeySchema } from "@/lib/features/keys/update-key";
import { claimAndDeliver, rotateAndDeliver } from "@/lib/features/rotation/rotate-and-deliver";
import {
  disableDescendants,
  getDescendants,
  keyFamilySchema,
  stoppedFamilySchema,
} from "@/lib/features/workspaces/key-family";
import { containOnRevoking } from "@/lib/features/leaks/incidents/contain-on-revoking";
import { changedKeysSchema, changeKeys, changeKeysSchema } from "@/lib/features/bulk-keys/change-keys";
import { duplicateKey, duplicateKeySchema } from "@/lib/features/keys/duplicate-key";
import { getKeyRules, keyRulesSchema } from "@/lib/features/keys/key-rules";
import { exportKeys } from "@/lib/features/keys/list/export-keys";
import { keyFiltersSchema } from "@/lib/features/keys/list/key-filters";
import { replayChange } from "@/lib/features/replay/replay-change";
import { replaySchema } from "@/lib/features/replay/replay-view";
import { updateKeyRules, updateKeyRulesSchema } from "@/lib/features/workspaces/update-key-rules";
import { keyedRoute, type Route } from "../route";
import { sendCsv } from "../send-csv";

const keys = { scope: "admin", tag: "Keys" } as const;

export const keysRoutes: Route[] = [
  keyedRoute({
    ...keys,
    method: "POST",
    path: "/v1/keys",
    summary: "Create a key",
    description: "The reply is the only place its secret ever appears.",
    input: createKeySchema,
    output: keyWithSecretSchema,
    status: 201,
    handle: ({ actor, input }) => createKey(actor, input),
  }),
  keyedRoute({
    ...keys,
    method: "GET",
    path: "/v1/keys",
    summary: "List keys",
    input: listKeysSchema,
    output: pageSchema(keySchema),
    handle: ({ actor, input }) => listKeys(actor, input),
  }),
  keyedRoute({
    ...keys,
    method: "GET",
    path: "/v1/keys/:id",
    summary: "Read a key",
    output: keySchema,
    handle: ({ actor, params }) => getKey(actor, params.id),
  }),
  keyedRoute({
    ...keys,
    method: "PATCH",
    path: "/v1/keys/:id",
    summary: "Edit, disable or enable a key",
    description: "Only the fields you send are changed. Send null to remove a restriction.",
    input: updateKeySchema,
    output: keySchema,
    handle: ({ actor, params, input }) => updateKey(actor, params.id, input),
  }),
  keyedRoute({
    ...keys,
    method: "DELETE",
    path: "/v1/keys/:id",
    summary: "Revoke a key",
    description: "Its very next request is refused. Repeating this changes nothing.",
    input: revokeKeySchema,
    output: keySchema,
    handle: ({ actor, params, input }) =>
      containOnRevoking(actor, params.id, () => revokeKey(actor, params.id, input)),
  }),
  keyedRoute({
    ...keys,
    method: "POST",
    path: "/v1/keys/:id/rotate",
    summary: "Rotate a key",
    description:
      "The new key has the old one's project, scopes and restrictions, and credits spent by either count towards the same ceiling. Its secret is also written to the key's destinations.",
    input: rotateKeySchema,
    output: keyWithSecretSchema,
    status: 201,
    handle: ({ actor, params, input }) => rotateAndDeliver(actor, params.id, input),
  }),
  keyedRoute({
    ...keys,
    method: "POST",
    path: "/v1/keys/:id/claim",
    summary: "Claim a leaked key's replacement",
    description: "Creates the secret of an unclaimed replacement key and returns it. It is shown only once.",
    output: keyWithSecretSchema,
    handle: ({ actor, params }) => claimAndDeliver(actor, params.id),
  }),
  keyedRoute({
    ...keys,
    method: "GET",
    path: "/v1/keys/:id/descendants",
    summary: "List the keys that a key made",
    description: "Directly or through other keys. Rotating or claiming a key counts as making it.",
    output: keyFamilySchema,
    handle: ({ actor, params }) => getDescendants(actor, params.id),
  }),
  keyedRoute({
    ...keys,
    method: "POST",
    path: "/v1/keys/:id/descendants/disable",
    summary: "Disable the keys that a key made",
    description: "Also withdraws the invitations that they and the key sent. The key itself does not change.",
    output: stoppedFamilySchema,
    handle: ({ actor, params }) => disableDescendants(actor, params.id),
  }),
  keyedRoute({
    ...keys,
    method: "POST",
    path: "/v1/keys/:id/replay",
    summary: "Try a change on a key's logged requests",
    description:
      "Takes the body of an edit, and says which requests of the last 30 days those limits would have refused. Nothing is saved.",
    input: updateKeySchema,
    output: replaySchema,
    handle: ({ actor, params, input }) => replayChange(actor, params.id, input),
  }),
  keyedRoute({
    ...keys,
    method: "POST",
    path: "/v1/keys/:id/duplicate",
    summary: "Duplicate a key",
    description:
      "Creates a key with the same settings, except those sent. It has its own secret, and its spend starts at 0.",
    input: duplicateKeySchema,
    output: keyWithSecretSchema,
    status: 201,
    handle: ({ actor, params, input }) => duplicateKey(actor, params.id, input),
  }),
  keyedRoute({
    ...keys,
    method: "POST",
    path: "/v1/keys/bulk",
    summary: "Disable, enable or revoke many keys",
    description: "Up to 1,000 keys. If one of them cannot be changed, none is.",
    input: changeKeysSchema,
    output: changedKeysSchema,
    handle: ({ actor, input }) => changeKeys(actor, input),
  }),
  keyedRoute({
    ...keys,
    method: "GET",
    path: "/v1/keys/export",
    summary: "Export keys as CSV",
    description: "Every key that matches the filters, with its limits and spend. It holds no secret.",
    input: keyFiltersSchema,
    alsoProduces: ["text/csv"],
    handle: async ({ actor, input }) => exportKeys(actor, input),
    send: (lines, reply) => sendCsv(reply, "hypedata-keys.csv", lines),
  }),
  keyedRoute({
    ...keys,
    method: "GET",
    path: "/v1/key-rules",
    summary: "Read the workspace's rules for keys",
    output: keyRulesSchema,
    handle: ({ actor }) => getKeyRules(actor),
  }),
  keyedRoute({
    ...keys,
    method: "PATCH",
    path: "/v1/key-rules",
    summary: "Change the workspace's rules for keys",
    description:
      "They apply to new live keys. Existing keys keep working: list those that break a rule with `breaks_rules=true`.",
    input: updateKeyRulesSchema,
    output: keyRulesSchema,
    handle: ({ actor, input }) => updateKeyRules(actor, input),
  }),
];
