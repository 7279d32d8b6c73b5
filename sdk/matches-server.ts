// Not shipped. The repository's `tsc` fails on a line here when the SDK's types and the server's schemas differ.
import type { z } from "zod";
import type { jobSchema, resultSchema } from "@/lib/features/batches/batch-view";
import type { listJobsSchema } from "@/lib/features/batches/manage-jobs";
import type { listResultsSchema } from "@/lib/features/batches/read-results";
import type { STREAM_EVENTS } from "@/lib/features/batches/streaming/stream-events";
import type { createKeySchema } from "@/lib/features/keys/create-key";
import type { keySchema, keyWithSecretSchema } from "@/lib/features/keys/key-view";
import type { listKeysSchema } from "@/lib/features/keys/read-keys";
import type { ownKeySchema } from "@/lib/features/keys/read-own-key";
import type { revokeKeySchema } from "@/lib/features/keys/revoke-key";
import type { rotateKeySchema } from "@/lib/features/keys/rotate-key";
import type { updateKeySchema } from "@/lib/features/keys/update-key";
import type { BalanceView } from "@/lib/features/ledger/wallet";
import type { cancelRotationSchema } from "@/lib/features/rotation/cancel-rotation";
import type { rotationSchema } from "@/lib/features/rotation/read-rotation";
import type { parseHtmlInput } from "@/lib/features/scraping/extraction/parse-html";
import type { parseReply, scrapeReply, searchReply } from "@/lib/features/scraping/replies";
import type { scrapeInput } from "@/lib/features/scraping/scrape-options";
import type { searchInput } from "@/lib/features/scraping/search/search-web";
import type { RETRY_REASONS } from "@/lib/features/scraping/target-failure";
import type { usageSchema } from "@/lib/features/usage/read-usage";
import type { usageInput } from "@/lib/features/usage/usage-input";
import type { changedKeysSchema, changeKeysSchema } from "@/lib/features/bulk-keys/change-keys";
import type { keyRulesSchema } from "@/lib/features/keys/key-rules";
import type { replaySchema } from "@/lib/features/replay/replay-view";
import type * as sdk from "./src/index";

type Holds<Claim extends true> = Claim;
type Mutual<A, B> = [A, B] extends [B, A] ? true : false;
/** Optional fields made required, so that one missing from either side counts. */
type Filled<Value> = Value extends object ? { [Name in keyof Value]-?: Filled<Value[Name]> } : Value;
type Same<A, B> = Mutual<A, B> | Mutual<Filled<A>, Filled<B>>;
type AsSent<Params> = { [Name in keyof Params]: Exclude<Params[Name], Date> };
/** The SDK types `html` as always there, which it is for every caller that does not leave it out of `formats`. */
type HtmlOptional<Reply> = Reply extends { html: string } ? Omit<Reply, "html"> & { html?: string } : Reply;

type Replies<Reply, Schema extends z.ZodType> = Same<HtmlOptional<Reply>, z.output<Schema>>;
/** The same fields, and nothing that the server would refuse. */
type Sends<Params, Schema extends z.ZodType> =
  Mutual<keyof Params, keyof z.input<Schema>> | (AsSent<Params> extends z.input<Schema> ? true : false);

type ServerEvent = {
  [Name in keyof typeof STREAM_EVENTS]: z.output<(typeof STREAM_EVENTS)[Name]> & { type: Name };
}[keyof typeof STREAM_EVENTS];

export type Checks = [
  Holds<Replies<sdk.ScrapeReply, typeof scrapeReply>>,
  Holds<Replies<sdk.ParseReply, typeof parseReply>>,
  Holds<Replies<sdk.SerpReply, typeof searchReply>>,
  Holds<Replies<sdk.Key, typeof keySchema>>,
  Holds<Replies<sdk.OwnKey, typeof ownKeySchema>>,
  Holds<Replies<sdk.KeyWithSecret, typeof keyWithSecretSchema>>,
  Holds<Replies<sdk.Rotation, typeof rotationSchema>>,
  Holds<Sends<sdk.CancelRotationParams, typeof cancelRotationSchema>>,
  Holds<Replies<sdk.Replay, typeof replaySchema>>,
  Holds<Replies<sdk.KeyRules, typeof keyRulesSchema>>,
  Holds<Replies<sdk.ChangedKeys, typeof changedKeysSchema>>,
  Holds<Sends<sdk.BulkKeysParams, typeof changeKeysSchema>>,
  Holds<Replies<sdk.Job, typeof jobSchema>>,
  Holds<Replies<sdk.JobResult, typeof resultSchema>>,
  Holds<Replies<sdk.Usage, typeof usageSchema>>,
  Holds<Same<sdk.Balance, BalanceView>>,
  Holds<Same<HtmlOptional<sdk.StreamEvent>, ServerEvent>>,
  Holds<Sends<sdk.ScrapeParams, typeof scrapeInput>>,
  Holds<Sends<sdk.ParseParams, typeof parseHtmlInput>>,
  Holds<Sends<sdk.SerpParams, typeof searchInput>>,
  Holds<Sends<sdk.CreateKeyParams, typeof createKeySchema>>,
  Holds<Sends<sdk.UpdateKeyParams, typeof updateKeySchema>>,
  Holds<Sends<sdk.RotateKeyParams, typeof rotateKeySchema>>,
  Holds<Sends<sdk.RevokeKeyParams, typeof revokeKeySchema>>,
  Holds<Sends<sdk.ListKeysParams, typeof listKeysSchema>>,
  Holds<Sends<sdk.ListJobsParams, typeof listJobsSchema>>,
  Holds<Sends<sdk.PageParams, typeof listResultsSchema>>,
  Holds<Sends<sdk.UsageParams, typeof usageInput>>,
  Holds<Mutual<sdk.RetryReason, (typeof RETRY_REASONS)[number]>>,
  Holds<Mutual<sdk.UsageParams["range"], z.output<typeof usageInput>["range"]>>,
];
