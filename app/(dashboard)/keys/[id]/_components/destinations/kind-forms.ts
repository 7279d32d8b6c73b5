import type { Option } from "@/components/ui/segments";
import type { DestinationKind } from "@/lib/features/destinations/kinds";
import type { Fields } from "@/lib/features/destinations/services/service";

export interface FieldSpec {
  name: string;
  label: string;
  placeholder?: string;
  initial?: string;
  hint?: string;
  options?: Option[];
  optional?: true;
  /** Sealed once saved, and never shown again. */
  secret?: true;
  /** Few people need it, so it is folded away. */
  rare?: true;
}

interface Advice {
  text: string;
  code?: string;
}

interface KindForm {
  label: string;
  fields: FieldSpec[];
  /** The narrowest permission that will do, for what has been typed so far. */
  permission(typed: Fields): Advice;
  /** How a running program comes to use a new key. */
  rereading: string;
}

const quote = (text: string): string => JSON.stringify(text);

function vaultPolicy({ mount, path }: Fields): string {
  const [engine, secret] = [mount || "secret", path || "PATH"].map((part) => part.replace(/^\/+|\/+$/g, ""));
  return [
    `path ${quote(`${engine}/data/${secret}`)} { capabilities = ["patch"] }`,
    `path ${quote(`${engine}/metadata/${secret}`)} { capabilities = ["read"] }`,
  ].join("\n");
}

function awsPolicy({ region, secret_id: id }: Fields): string {
  const Resource = id?.startsWith("arn:")
    ? id
    : `arn:aws:secretsmanager:${region || "REGION"}:*:secret:${id || "NAME"}-??????`;
  const Action = ["GetSecretValue", "PutSecretValue", "UpdateSecretVersionStage"].map(
    (name) => `secretsmanager:${name}`,
  );
  return JSON.stringify(
    { Version: "2012-10-17", Statement: [{ Effect: "Allow", Action, Resource }] },
    null,
    2,
  );
}

const TOKEN: FieldSpec = { name: "token", label: "Token", secret: true };
const OTHER_ADDRESS = { name: "address", label: "API address", optional: true, rare: true } as const;

export const KIND_FORMS: Record<DestinationKind, KindForm> = {
  vault: {
    label: "HashiCorp Vault or OpenBao",
    fields: [
      { name: "address", label: "Address", placeholder: "https://vault.example.com:8200" },
      TOKEN,
      { name: "mount", label: "Mount", initial: "secret", hint: "A KV version 2 secrets engine." },
      { name: "path", label: "Path", placeholder: "shop/production" },
      {
        name: "field",
        label: "Field",
        placeholder: "HYPEDATA_API_KEY",
        hint: "The secret's other fields are left alone.",
      },
      {
        name: "namespace",
        label: "Namespace",
        optional: true,
        rare: true,
        hint: "On HCP Vault this is usually admin.",
      },
    ],
    permission: (typed) => ({
      text: "With this policy we can change the secret but not read it. Create the token with -orphan -period=768h, and we renew it every day.",
      code: vaultPolicy(typed),
    }),
    rereading:
      "Read the secret again every minute and after a 401, or let Vault Agent restart the program when the secret changes.",
  },
  aws: {
    label: "AWS Secrets Manager",
    fields: [
      { name: "region", label: "Region", placeholder: "us-east-1" },
      { name: "secret_id", label: "Secret name or ARN", placeholder: "shop/production" },
      { name: "access_key_id", label: "Access key ID", secret: true },
      { name: "secret_access_key", label: "Secret access key", secret: true },
      {
        name: "field",
        label: "JSON field",
        optional: true,
        hint: "Leave it empty if the key is the whole secret.",
      },
      { ...OTHER_ADDRESS, hint: "For a VPC or FIPS endpoint." },
    ],
    permission: (typed) => ({
      text: "Give an IAM user only this policy. A secret under your own KMS key also needs kms:Decrypt and kms:GenerateDataKey.",
      code: awsPolicy(typed),
    }),
    rereading:
      "Call GetSecretValue again every few minutes and after a 401. ECS reads a secret only when a task starts, so it needs a new deployment.",
  },
  github: {
    label: "GitHub Actions secret",
    fields: [
      { name: "repository", label: "Repository", placeholder: "owner/name" },
      { name: "name", label: "Secret name", placeholder: "HYPEDATA_API_KEY" },
      TOKEN,
      {
        name: "environment",
        label: "Environment",
        optional: true,
        hint: "Leave it empty for a repository secret.",
      },
      { ...OTHER_ADDRESS, placeholder: "https://github.example.com/api/v3", hint: "For GitHub Enterprise." },
    ],
    permission: ({ environment }) => ({
      text: `Create a fine-grained personal access token for this one repository, with “${environment ? "Environments" : "Secrets"}: Read and write” and nothing else. It cannot read any secret's value.`,
    }),
    rereading:
      "Each new workflow run gets the new key. If a workflow copies the key into a deployment, run that workflow again.",
  },
  vercel: {
    label: "Vercel environment variable",
    fields: [
      { name: "project", label: "Project", placeholder: "shop" },
      { name: "team", label: "Team", optional: true, hint: "Its slug or ID." },
      { name: "name", label: "Variable name", placeholder: "HYPEDATA_API_KEY" },
      {
        name: "environment",
        label: "Environment",
        options: [
          { value: "production", label: "Production" },
          { value: "preview", label: "Preview" },
          { value: "development", label: "Development" },
        ],
      },
      TOKEN,
      {
        name: "deploy_hook",
        label: "Deploy hook",
        optional: true,
        secret: true,
        hint: "We call it after each delivery.",
      },
      { ...OTHER_ADDRESS, hint: "Only if you reach Vercel's API through a gateway." },
    ],
    permission: () => ({
      text: "Create an access token with the narrowest scope that Vercel offers you: this project, or else its team. Its user must be allowed to edit environment variables.",
    }),
    rereading:
      "A deployment keeps the values that it was built with. Add a deploy hook so that we start a new one, or redeploy yourself.",
  },
};
