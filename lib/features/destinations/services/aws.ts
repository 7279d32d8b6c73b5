// AWS Secrets Manager: https://docs.aws.amazon.com/secretsmanager/latest/apireference/
// Requests are signed with what the owner gave us and nothing else. This machine's own AWS identity is never consulted.
import { randomUUID } from "node:crypto";
import { AwsV4Signer } from "aws4fetch";
import { z } from "zod";
import { lineOfText } from "@/lib/base/input/fields";
import { callService, unexpectedReply, type Reply } from "./call-service";
import { baseAddress, token } from "./field-types";
import { isJsonObject, setJsonField } from "./json-field";
import { CONFLICT_TRIES, DestinationError, keptChanging, misconfigured, type Service } from "./service";

const PENDING_LABEL = "HYPEDATA_PENDING";
const CHECK_LABEL = "HYPEDATA_CHECK";
/** Storing the same version again does nothing, so daily checks add one version in all. */
const CHECK_VERSION = "hypedata-permission-check-0000000000";
const CHECK_VALUE = "Written by Hypedata to check its permissions. This version is never current.";

const fields = z
  .strictObject({
    region: z
      .string()
      .toLowerCase()
      .regex(/^[a-z]{2,4}(-[a-z]{1,20}){1,2}-\d{1,2}$/, "Enter a region such as us-east-1."),
    secret_id: lineOfText(2048).pipe(
      z.string().regex(/^[\w/+=.@:!-]+$/, "Enter the secret's name or its ARN."),
    ),
    field: lineOfText(200).optional(),
    access_key_id: z
      .string()
      .regex(/^\w{16,128}$/, "Enter an access key ID such as AKIA….")
      .refine(
        (id) => !id.startsWith("ASIA"),
        "This is a temporary key, which would expire. Use an IAM user's key.",
      ),
    secret_access_key: token,
    address: baseAddress.optional(),
  })
  .refine(({ region, secret_id: id }) => !id.startsWith("arn:") || id.split(":")[3] === region, {
    path: ["region"],
    error: "The secret's ARN names another region.",
  });
type Aws = z.output<typeof fields>;

const errorReply = z.object({
  __type: z.string(),
  message: z.string().optional(),
  Message: z.string().optional(),
});
const valueReply = z.object({ VersionId: z.string(), SecretString: z.string().optional() });
const changeReply = z.object({ ARN: z.string() });

export function awsAddress({ address, region }: Pick<Aws, "address" | "region">): string {
  return address ?? `https://secretsmanager.${region}.amazonaws.com${region.startsWith("cn-") ? ".cn" : ""}`;
}

async function call(aws: Aws, signal: AbortSignal, action: string, input: object): Promise<Reply> {
  const url = `${awsAddress(aws)}/`;
  const body = JSON.stringify({ SecretId: aws.secret_id, ...input });
  const { headers } = await new AwsV4Signer({
    method: "POST",
    url,
    body,
    headers: { "content-type": "application/x-amz-json-1.1", "x-amz-target": `secretsmanager.${action}` },
    service: "secretsmanager",
    region: aws.region,
    accessKeyId: aws.access_key_id,
    secretAccessKey: aws.secret_access_key,
  }).sign();
  return callService({ method: "POST", url, headers: Object.fromEntries(headers), body, signal });
}

/** The name may come with a namespace before it. */
const errorName = (reply: Reply): string =>
  errorReply.safeParse(reply.json).data?.__type.replace(/^.*#/, "") ?? "";

function failure(action: string, reply: Reply): DestinationError {
  const error = errorReply.safeParse(reply.json).data;
  const said = error?.message ?? error?.Message ?? "";
  switch (errorName(reply)) {
    case "UnrecognizedClientException":
      return misconfigured(
        "AWS does not know this access key. It may have been deleted or deactivated.",
        "access_key_id",
      );
    case "InvalidSignatureException":
      // AWS gives the same error when our clock is wrong, which no owner can mend.
      if (/expired|not yet current/i.test(said))
        return new DestinationError(`AWS answered: ${said}`, { refused: true });
      return misconfigured(
        "The secret access key does not belong to this access key ID.",
        "secret_access_key",
      );
    case "AccessDeniedException":
      return misconfigured(`AWS denied secretsmanager:${action}. ${said}`, "access_key_id");
    case "ResourceNotFoundException":
      return misconfigured("This region has no such secret, or the secret has no value yet.", "secret_id");
    case "ThrottlingException":
      return new DestinationError("AWS is limiting the rate of our requests.", { refused: true });
    default:
      return unexpectedReply("AWS", reply, said);
  }
}

async function change(aws: Aws, signal: AbortSignal, action: string, input: object): Promise<void> {
  const reply = await call(aws, signal, action, input);
  if (!reply.ok || !changeReply.safeParse(reply.json).success) throw failure(action, reply);
}

/** The current version, and what its text would be with `secret` in it. */
async function prepare(
  aws: Aws,
  signal: AbortSignal,
  secret: string,
): Promise<{ version: string; text: string }> {
  const reply = await call(aws, signal, "GetSecretValue", { VersionStage: "AWSCURRENT" });
  const current = valueReply.safeParse(reply.json).data;
  if (!reply.ok || !current) throw failure("GetSecretValue", reply);
  const { VersionId: version, SecretString: text } = current;
  if (text === undefined) throw misconfigured("This secret is binary. Use one that holds text.", "secret_id");
  if (aws.field) return { version, text: setJsonField(text, aws.field, secret) };
  if (isJsonObject(text)) {
    throw misconfigured(
      "This secret holds JSON fields, which would all be lost. Name the one to write.",
      "field",
    );
  }
  return { version, text: secret };
}

export const aws: Service<Aws> = {
  fields,
  credentialNames: ["access_key_id", "secret_access_key"],
  refusesStaleWrites: true,

  describe: ({ field, secret_id: id, region, address }) =>
    `${field ? `${field} in ` : ""}${id} (${region})${address ? ` at ${new URL(address).host}` : ""}`,

  async check(given, signal) {
    await prepare(given, signal, CHECK_VALUE);
    const version = {
      ClientRequestToken: CHECK_VERSION,
      SecretString: CHECK_VALUE,
      VersionStages: [CHECK_LABEL],
    };
    await change(given, signal, "PutSecretValue", version);
    await change(given, signal, "UpdateSecretVersionStage", {
      VersionStage: CHECK_LABEL,
      MoveToVersionId: CHECK_VERSION,
    });
    return null;
  },

  // PutSecretValue takes no condition. So the new version is stored aside, and then made current by a call that
  // fails unless the version that we read is still the current one.
  async write(given, secret, context) {
    const { signal } = context;
    for (let tries = 0; tries < CONFLICT_TRIES; tries++) {
      const { version, text } = await prepare(given, signal, secret);
      const next = randomUUID();
      await context.beforeWrite();
      await change(given, signal, "PutSecretValue", {
        ClientRequestToken: next,
        SecretString: text,
        VersionStages: [PENDING_LABEL],
      });
      const reply = await call(given, signal, "UpdateSecretVersionStage", {
        VersionStage: "AWSCURRENT",
        MoveToVersionId: next,
        RemoveFromVersionId: version,
      });
      if (reply.ok && changeReply.safeParse(reply.json).success) return;
      if (errorName(reply) !== "InvalidParameterException") throw failure("UpdateSecretVersionStage", reply);
    }
    throw keptChanging();
  },
};
