import { list, type Listing } from "./listing.js";
import { segment, type RequestOptions, type Transport } from "./transport.js";
import type {
  BulkKeysParams,
  ChangedKeys,
  CreateKeyParams,
  Key,
  KeyFamily,
  KeyFilters,
  KeyRules,
  KeyWithSecret,
  ListKeysParams,
  Replay,
  RevokeKeyParams,
  RotateKeyParams,
  StoppedFamily,
  UpdateKeyParams,
} from "./types/keys.js";
import type { CancelRotationParams, Rotation } from "./types/rotation.js";

/** Needs the `admin` scope. */
export class Keys {
  readonly #transport: Transport;

  constructor(transport: Transport) {
    this.#transport = transport;
  }

  create(params: CreateKeyParams, options?: RequestOptions): Promise<KeyWithSecret> {
    return this.#transport.json({ ...options, method: "POST", path: "/v1/keys", params });
  }

  list(params?: ListKeysParams, options?: RequestOptions): Listing<Key> {
    return list(this.#transport, "/v1/keys", params, options);
  }

  async get(id: string, options?: RequestOptions): Promise<Key> {
    return this.#transport.json({ ...options, method: "GET", path: `/v1/keys/${segment(id)}` });
  }

  async update(id: string, params: UpdateKeyParams, options?: RequestOptions): Promise<Key> {
    return this.#transport.json({ ...options, method: "PATCH", path: `/v1/keys/${segment(id)}`, params });
  }

  /** Which logged requests an update would have refused. Nothing is saved. */
  async replay(id: string, params: UpdateKeyParams, options?: RequestOptions): Promise<Replay> {
    return this.#transport.json({
      ...options,
      method: "POST",
      path: `/v1/keys/${segment(id)}/replay`,
      params,
    });
  }

  /** A new key with the same settings, except those given. */
  async duplicate(
    id: string,
    params?: Partial<CreateKeyParams>,
    options?: RequestOptions,
  ): Promise<KeyWithSecret> {
    return this.#transport.json({
      ...options,
      method: "POST",
      path: `/v1/keys/${segment(id)}/duplicate`,
      params,
    });
  }

  /** Disables, enables or revokes every key named, or none. */
  bulk(params: BulkKeysParams, options?: RequestOptions): Promise<ChangedKeys> {
    return this.#transport.json({ ...options, method: "POST", path: "/v1/keys/bulk", params });
  }

  /** Every matching key, as CSV. */
  export(params?: KeyFilters, options?: RequestOptions): Promise<string> {
    return this.#transport.text({ ...options, method: "GET", path: "/v1/keys/export", params });
  }

  rules(options?: RequestOptions): Promise<KeyRules> {
    return this.#transport.json({ ...options, method: "GET", path: "/v1/key-rules" });
  }

  /** Existing keys keep working. `list({ breaks_rules: true })` finds those that break a rule. */
  updateRules(params: Partial<KeyRules>, options?: RequestOptions): Promise<KeyRules> {
    return this.#transport.json({ ...options, method: "PATCH", path: "/v1/key-rules", params });
  }

  /** The key's very next request is refused. */
  async revoke(id: string, params?: RevokeKeyParams, options?: RequestOptions): Promise<Key> {
    return this.#transport.json({ ...options, method: "DELETE", path: `/v1/keys/${segment(id)}`, params });
  }

  async rotate(id: string, params?: RotateKeyParams, options?: RequestOptions): Promise<KeyWithSecret> {
    return this.#transport.json({
      ...options,
      method: "POST",
      path: `/v1/keys/${segment(id)}/rotate`,
      params,
    });
  }

  /** Which of the old key's callers have moved, and whether it has gone quiet. */
  async rotation(oldKeyId: string, options?: RequestOptions): Promise<Rotation> {
    return this.#transport.json({
      ...options,
      method: "GET",
      path: `/v1/keys/${segment(oldKeyId)}/rotation`,
    });
  }

  /** Keeps the old key, with no deadline, and revokes the new one unless a destination holds it. */
  async cancelRotation(
    oldKeyId: string,
    params?: CancelRotationParams,
    options?: RequestOptions,
  ): Promise<Key> {
    const path = `/v1/keys/${segment(oldKeyId)}/cancel-rotation`;
    return this.#transport.json({ ...options, method: "POST", path, params });
  }

  /** The keys that this key made, directly or through other keys. */
  async descendants(id: string, options?: RequestOptions): Promise<KeyFamily> {
    return this.#transport.json({ ...options, method: "GET", path: `/v1/keys/${segment(id)}/descendants` });
  }

  /** Also withdraws the invitations that they and the key sent. */
  async disableDescendants(id: string, options?: RequestOptions): Promise<StoppedFamily> {
    return this.#transport.json({
      ...options,
      method: "POST",
      path: `/v1/keys/${segment(id)}/descendants/disable`,
    });
  }

  /** Mints the secret of a leaked key's replacement, once. */
  async claim(id: string, options?: RequestOptions): Promise<KeyWithSecret> {
    return this.#transport.json({ ...options, method: "POST", path: `/v1/keys/${segment(id)}/claim` });
  }
}
