import { list, type Listing } from "./listing.js";
import { segment, type RequestOptions, type Transport } from "./transport.js";
import type {
  CreateKeyParams,
  Key,
  KeyFamily,
  KeyWithSecret,
  ListKeysParams,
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
