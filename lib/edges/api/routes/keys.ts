import { pageSchema } from "@/lib/base/input/paging";
import { claimKey } from "@/lib/features/keys/claim-key";
import { createKey, createKeySchema } from "@/lib/features/keys/create-key";
import { keySchema, keyWithSecretSchema } from "@/lib/features/keys/key-view";
import { getKey, listKeys, listKeysSchema } from "@/lib/features/keys/read-keys";
import { revokeKey, revokeKeySchema } from "@/lib/features/keys/revoke-key";
import { rotateKeySchema } from "@/lib/features/keys/rotate-key";
import { updateKey, updateKeySchema } from "@/lib/features/keys/update-key";
import { rotateAndDeliver } from "@/lib/features/rotation/rotate-and-deliver";
import {
  disableDescendants,
  getDescendants,
  keyFamilySchema,
  stoppedFamilySchema,
} from "@/lib/features/workspaces/key-family";
import { containOnRevoking } from "@/lib/features/leaks/incidents/contain-on-revoking";
import { keyedRoute, type Route } from "../route";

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
    description: "Only the fields sent change, and null lifts a restriction.",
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
    description: "Mints the secret of an unclaimed key, once.",
    output: keyWithSecretSchema,
    handle: ({ actor, params }) => claimKey(actor, params.id),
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
];
