<?php

declare(strict_types=1);

namespace Hypedata;

/**
 * Writes PHP values as the JSON and query strings that the API reads.
 *
 * @internal
 */
final class Params
{
    /** @param array<string, mixed> $params */
    public static function body(array $params): string
    {
        return self::json((object) self::prepare($params));
    }

    /** @param array<string, mixed> $params */
    public static function withQuery(string $path, array $params): string
    {
        $given = array_filter(self::prepare($params), fn (mixed $value) => $value !== null);
        $query = http_build_query(array_map(fn (mixed $v) => is_string($v) ? $v : self::json($v), $given), '', '&');
        return $query === '' ? $path : $path . (str_contains($path, '?') ? '&' : '?') . $query;
    }

    /**
     * @param array<string, mixed> $params
     * @return array<string, mixed>
     */
    private static function prepare(array $params): array
    {
        foreach ($params as $name => $value) {
            if ($value instanceof \DateTimeInterface) {
                $params[$name] = $value->format(DATE_RFC3339_EXTENDED);
            } elseif ($value === [] && in_array($name, Options::OBJECTS, true)) {
                $params[$name] = new \stdClass();
            }
        }
        return $params;
    }

    private static function json(mixed $value): string
    {
        $text = json_encode($value, JSON_UNESCAPED_SLASHES | JSON_UNESCAPED_UNICODE);
        return $text === false ? throw Failures::misconfigured('Not valid as JSON: ' . json_last_error_msg()) : $text;
    }
}
