<?php

declare(strict_types=1);

namespace Hypedata;

/**
 * Holds the key outside any property, where var_dump, var_export and serialize cannot reach it.
 *
 * @internal
 */
final class Secret
{
    /** @var \WeakMap<self, string> */
    private static \WeakMap $values;

    public function __construct(#[\SensitiveParameter] string $value)
    {
        self::$values ??= new \WeakMap();
        self::$values[$this] = $value;
    }

    public function reveal(): string
    {
        return self::$values[$this];
    }
}
