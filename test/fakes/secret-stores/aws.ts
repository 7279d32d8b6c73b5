// Follows the Secrets Manager API reference. Signatures are checked with another library than the one that makes them.
import { randomUUID } from "node:crypto";
import aws4 from "aws4";
import { randomLettersAndDigits } from "@/lib/base/secrets/random";
import { json, startFakeStore } from "./fake-store";

export const awsError = (type, message) => json({ __type: type, Message: message }, 400);
export const REGION = "eu-west-1";

function expectedAuthorization({ method, url, headers, body }, credentials) {
  const signed = /SignedHeaders=([^,]+)/.exec(headers.authorization)[1].split(";");
  const signer = new aws4.RequestSigner(
    {
      ...{ method, path: url, body, service: "secretsmanager", region: REGION, doNotModifyHeaders: true },
      headers: Object.fromEntries(signed.map((name) => [name, headers[name]])),
    },
    credentials,
  );
  signer.datetime = headers["x-amz-date"];
  return signer.authHeader();
}

export async function startSecretsManager() {
  /** By name: the text of each version, and the version that each label is on. */
  const secrets = new Map<string, { versions: Map<string, string>; labels: Record<string, string> }>();
  const users = new Map();

  function moveLabel({ labels }, label, version) {
    if (label === "AWSCURRENT" && labels.AWSCURRENT) labels.AWSPREVIOUS = labels.AWSCURRENT;
    labels[label] = version;
  }

  const actions = {
    GetSecretValue: ({ versions, labels }) => ({
      VersionId: labels.AWSCURRENT,
      SecretString: versions.get(labels.AWSCURRENT),
    }),
    PutSecretValue(secret, { ClientRequestToken: id, SecretString: text, VersionStages = ["AWSCURRENT"] }) {
      if (!(id?.length >= 32 && id.length <= 64))
        throw awsError("InvalidRequestException", "You must provide a ClientRequestToken value.");
      if (secret.versions.has(id)) {
        if (secret.versions.get(id) === text) return { VersionId: id };
        throw awsError(
          "ResourceExistsException",
          "You can't modify an existing version, you can only create a new version.",
        );
      }
      secret.versions.set(id, text);
      for (const label of VersionStages) moveLabel(secret, label, id);
      return { VersionId: id };
    },
    UpdateSecretVersionStage(
      secret,
      { VersionStage: label, MoveToVersionId: to, RemoveFromVersionId: from },
    ) {
      const holder = secret.labels[label];
      if (holder && holder !== to && holder !== from) {
        throw awsError(
          "InvalidParameterException",
          `The staging label ${label} is attached to version ${holder}.`,
        );
      }
      if (holder !== to) moveLabel(secret, label, to);
      return {};
    },
  };

  const store = await startFakeStore((request) => {
    const user = users.get(/Credential=(\w+)\//.exec(request.headers.authorization)?.[1]);
    if (!user)
      return awsError(
        "UnrecognizedClientException",
        "The security token included in the request is invalid.",
      );
    if (request.headers.authorization !== expectedAuthorization(request, user)) {
      return awsError(
        "InvalidSignatureException",
        "The request signature we calculated does not match the signature you provided.",
      );
    }
    if (request.headers["content-type"] !== "application/x-amz-json-1.1")
      return { status: 404, body: "<UnknownOperationException/>" };
    const action = request.line.replace("secretsmanager.", "");
    if (!user.allowed.includes(action)) {
      return awsError("AccessDeniedException", `User is not authorized to perform: secretsmanager:${action}`);
    }
    const input = JSON.parse(request.body);
    const secret = secrets.get(input.SecretId);
    if (!secret)
      return awsError("ResourceNotFoundException", "Secrets Manager can't find the specified secret.");
    try {
      return json({
        ARN: `arn:aws:secretsmanager:${REGION}:000000000000:secret:${input.SecretId}`,
        ...actions[action](secret, input),
      });
    } catch (refusal) {
      return refusal;
    }
  });

  return {
    ...store,
    addUser(allowed = Object.keys(actions)) {
      const accessKeyId = `AKIA${randomLettersAndDigits(16).toUpperCase()}`;
      const secretAccessKey = `${randomLettersAndDigits(38)}/+`;
      users.set(accessKeyId, { accessKeyId, secretAccessKey, allowed });
      return { access_key_id: accessKeyId, secret_access_key: secretAccessKey };
    },
    deleteUser: (accessKeyId) => void users.delete(accessKeyId),
    put(name, text) {
      if (!secrets.has(name)) secrets.set(name, { versions: new Map(), labels: {} });
      actions.PutSecretValue(secrets.get(name), { ClientRequestToken: randomUUID(), SecretString: text });
    },
    read: (name) => actions.GetSecretValue(secrets.get(name)).SecretString,
    versionCount: (name) => secrets.get(name).versions.size,
  };
}
