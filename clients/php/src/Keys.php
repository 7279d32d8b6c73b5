<?php

declare(strict_types=1);

namespace Hypedata;

/**
 * Needs the `admin` scope.
 *
 * @phpstan-import-type CreateKeyParams from Options
 * @phpstan-import-type ListKeysParams from Options
 * @phpstan-import-type UpdateKeyParams from Options
 * @phpstan-import-type RevokeKeyParams from Options
 * @phpstan-import-type RotateKeyParams from Options
 */
final class Keys
{
    /** @internal */
    public function __construct(private readonly Transport $transport)
    {
    }

    /** @param CreateKeyParams $params */
    public function create(array $params): Key
    {
        return new Key($this->transport->call('POST', '/v1/keys', $params));
    }

    /**
     * @param ListKeysParams $params
     * @return \Generator<int, Key>
     */
    public function list(array $params = []): \Generator
    {
        return $this->transport->items('/v1/keys', $params, Key::class);
    }

    public function get(#[\SensitiveParameter] string $id): Key
    {
        return new Key($this->transport->call('GET', Transport::pathTo('keys', $id)));
    }

    /** @param UpdateKeyParams $params Only these fields change, and null lifts a restriction. */
    public function update(#[\SensitiveParameter] string $id, array $params): Key
    {
        return new Key($this->transport->call('PATCH', Transport::pathTo('keys', $id), $params));
    }

    /** @param RevokeKeyParams $params */
    public function revoke(#[\SensitiveParameter] string $id, array $params = []): Key
    {
        return new Key($this->transport->call('DELETE', Transport::pathTo('keys', $id), $params));
    }

    /** @param RotateKeyParams $params */
    public function rotate(#[\SensitiveParameter] string $id, array $params = []): Key
    {
        return new Key($this->transport->call('POST', Transport::pathTo('keys', $id, '/rotate'), $params));
    }

    /** Reveals the secret of a leaked key's replacement, once. */
    public function claim(#[\SensitiveParameter] string $id): Key
    {
        return new Key($this->transport->call('POST', Transport::pathTo('keys', $id, '/claim')));
    }
}
