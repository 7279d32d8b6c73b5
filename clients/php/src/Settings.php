<?php

declare(strict_types=1);

namespace Hypedata;

/**
 * A client's options, checked. No message quotes its value, which may be a key in the wrong place.
 *
 * @internal
 */
final class Settings
{
    private const DEFAULT_URL = 'https://api.hypedata.io';

    public Secret $api_key;
    public string $base_url;
    public int $max_retries = 3;
    public int $max_resumes = 10;
    public float $timeout = 300;
    public float $stream_timeout = 30;
    public ?string $tag = null;
    public ?string $idempotency_key = null;

    public function __construct()
    {
        $this->api_key = new Secret(trim((string) getenv('HYPEDATA_API_KEY')));
        $this->base_url = trim((string) getenv('HYPEDATA_URL')) ?: self::DEFAULT_URL;
    }

    /** @param array<string, mixed> $options */
    public function with(#[\SensitiveParameter] array $options): self
    {
        $changed = clone $this;
        foreach ($options as $name => $value) {
            if (!property_exists($this, (string) $name)) {
                $names = implode(', ', array_keys(get_object_vars($this)));
                throw Failures::misconfigured("One option is unknown. The options are: $names.");
            }
            $changed->$name = $name === 'api_key' ? new Secret(trim((string) $value)) : $value;
        }
        $changed->base_url = preg_replace('~(/v1)?/*$~', '', trim($changed->base_url));
        $problem = $changed->problem();
        return $problem === null ? $changed : throw Failures::misconfigured($problem);
    }

    private function problem(): ?string
    {
        return match (true) {
            $this->api_key->reveal() === '' => 'Pass api_key, or set HYPEDATA_API_KEY.',
            preg_match('/[^!-~]/', $this->api_key->reveal()) === 1
                => 'api_key holds a space or a character that no key has.',
            !preg_match('~^https?://[^\s?#@]+$~i', $this->base_url)
                => 'base_url must look like ' . self::DEFAULT_URL . ', with no query or password.',
            min($this->max_retries, $this->max_resumes) < 0 => 'max_retries and max_resumes must be 0 or more.',
            preg_match('/[^ -~]/', $this->tag . $this->idempotency_key) === 1
                => 'tag and idempotency_key must be printable ASCII.',
            default => null,
        };
    }
}
