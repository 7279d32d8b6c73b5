<?php

declare(strict_types=1);

namespace Hypedata\Exception;

/** Everything that the client throws. As with PDO, `getCode()` returns text, such as "revoked". */
class HypedataException extends \RuntimeException
{
    /** @var string */
    public $code;
    public readonly bool $retryable;
    public readonly ?string $trace_id;

    /**
     * @param array<string, mixed> $details The API's whole error object. Some codes add fields, such as `resets_at`.
     * @param int|null $status Of the API's reply, if there was one.
     */
    public function __construct(public readonly array $details, public readonly ?int $status = null)
    {
        parent::__construct((string) ($details['message'] ?? $details['code']));
        $this->code = $details['code'];
        $this->retryable = ($details['retryable'] ?? false) === true;
        $this->trace_id = $details['trace_id'] ?? null;
    }
}
