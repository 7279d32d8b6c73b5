<?php

declare(strict_types=1);

namespace Hypedata;

use Hypedata\Exception\HypedataException;
use Psr\Http\Message\ResponseInterface;

/**
 * Turns what went wrong into an exception, and waits before another try.
 *
 * @internal
 */
final class Failures
{
    private const RETRYABLE_STATUSES = [429, 500, 502, 503, 504];

    public static function misconfigured(string $message): HypedataException
    {
        return new Exception\ConfigurationException(['code' => 'invalid_configuration', 'message' => $message]);
    }

    public static function unexpected(string $message): HypedataException
    {
        return new HypedataException(['code' => 'unexpected_reply', 'message' => "$message Check base_url."]);
    }

    public static function disconnected(string $message, string $code = 'connection_failed'): HypedataException
    {
        return new Exception\ConnectionException(['code' => $code, 'message' => $message, 'retryable' => true]);
    }

    /** A proxy's error page is not in the API's format, so its status and headers speak for it. */
    public static function fromReply(ResponseInterface $response, string $body): HypedataException
    {
        $status = $response->getStatusCode();
        $given = json_decode($body, true)['error'] ?? null;
        $details = (is_string($given['code'] ?? null) ? $given : []) + [
            'code' => 'unexpected_reply',
            'message' => "The server answered $status, and not in the API's format. Check base_url.",
            'retryable' => in_array($status, self::RETRYABLE_STATUSES, true),
            'trace_id' => $response->getHeaderLine('x-hd-trace-id') ?: null,
            'retry_after_s' => self::secondsToWait($response->getHeaderLine('retry-after')),
        ];
        $class = str_starts_with($details['code'], 'upstream_') ? Exception\UpstreamException::class : match ($status) {
            400, 413, 451 => Exception\InvalidRequestException::class,
            401 => Exception\AuthenticationException::class,
            402 => Exception\CreditsException::class,
            403 => Exception\PermissionException::class,
            404 => Exception\NotFoundException::class,
            409 => Exception\ConflictException::class,
            429 => Exception\RateLimitException::class,
            default => $status >= 500 ? Exception\ServerException::class : HypedataException::class,
        };
        return new $class($details, $status);
    }

    /** Waits with full jitter, and never less than the server asked for. The first retry is attempt 0. */
    public static function waitOrThrow(HypedataException $failure, int $attempt, int $limit): void
    {
        if (!$failure->retryable || $attempt >= $limit) {
            throw $failure;
        }
        $jittered = random_int(0, 1000) / 1000 * min(30, 0.2 * 2 ** $attempt);
        $until = microtime(true) + max($jittered, (float) ($failure->details['retry_after_s'] ?? 0));
        // A signal ends a sleep early.
        while (($left = $until - microtime(true)) > 0) {
            usleep((int) ceil(min($left, 1) * 1e6));
        }
    }

    private static function secondsToWait(string $header): ?int
    {
        if (preg_match('/^\d+$/', $header)) {
            return (int) $header;
        }
        $time = strtotime($header);
        return $time === false ? null : $time - time();
    }
}
