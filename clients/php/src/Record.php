<?php

declare(strict_types=1);

namespace Hypedata;

/**
 * A JSON object whose fields are properties. Fields that this version does not know are kept too,
 * and one that the reply lacks is null.
 */
abstract class Record implements \JsonSerializable
{
    /** @var array<string, class-string<Record>> */
    protected const NESTED = [];

    /** @param array<string, mixed> $fields */
    final public function __construct(private readonly array $fields)
    {
    }

    public function __get(string $name): mixed
    {
        $value = $this->fields[$name] ?? null;
        $record = static::NESTED[$name] ?? null;
        if ($record === null || !is_array($value)) {
            return $value;
        }
        return array_is_list($value) ? array_map(fn (array $item) => new $record($item), $value) : new $record($value);
    }

    public function __isset(string $name): bool
    {
        return isset($this->fields[$name]);
    }

    /** @return array<string, mixed> The reply as the API sent it. */
    public function toArray(): array
    {
        return $this->fields;
    }

    /** @return array<string, mixed> */
    public function jsonSerialize(): array
    {
        return $this->fields;
    }

    /** @return array<string, mixed> */
    public function __debugInfo(): array
    {
        return array_replace($this->fields, isset($this->secret) ? ['secret' => '[redacted]'] : []);
    }
}
