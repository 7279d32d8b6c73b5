<?php

declare(strict_types=1);

namespace Hypedata;

/**
 * The Hypedata API.
 *
 * @phpstan-import-type ScrapeOptions from Options
 * @phpstan-import-type ParseOptions from Options
 * @phpstan-import-type SearchOptions from Options
 * @phpstan-import-type StreamOptions from Options
 * @phpstan-import-type UsageParams from Options
 * @phpstan-type ClientOptions array{
 *     api_key?: string, base_url?: string, max_retries?: int, timeout?: float, stream_timeout?: float,
 *     max_resumes?: int, tag?: string, idempotency_key?: string,
 * }
 */
final class Client
{
    public readonly Keys $keys;
    public readonly Jobs $jobs;
    private readonly Transport $transport;

    /**
     * @param ClientOptions $options `api_key` and `base_url` default to HYPEDATA_API_KEY and HYPEDATA_URL.
     * @param self|null $from A client whose options stand in for those that are not given.
     */
    public function __construct(#[\SensitiveParameter] array $options = [], ?self $from = null)
    {
        $this->transport = new Transport(($from?->transport->settings ?? new Settings())->with($options));
        $this->keys = new Keys($this->transport);
        $this->jobs = new Jobs($this->transport);
    }

    /** @param ClientOptions $options */
    public function with(#[\SensitiveParameter] array $options): self
    {
        return new self($options, $this);
    }

    /** @param ScrapeOptions $options */
    public function scrape(string $url, array $options = []): Page
    {
        return new Page($this->request('POST', '/v1/scrape', ['url' => $url] + $options));
    }

    /** @param ParseOptions $options */
    public function parse(string $html, array $options): Parsed
    {
        return new Parsed($this->request('POST', '/v1/parse', ['html' => $html] + $options));
    }

    /** @param SearchOptions $options */
    public function search(string $query, array $options = []): Search
    {
        return new Search($this->request('POST', '/v1/serp', ['q' => $query] + $options));
    }

    /**
     * Scrapes up to 10,000 URLs as events. An array in `$urls` overrides the options for its URL.
     *
     * @param array<string|array<string, mixed>> $urls
     * @param StreamOptions $options
     */
    public function stream(array $urls, array $options = []): Stream
    {
        return new Stream($this->transport, ['urls' => array_values($urls)] + $options);
    }

    /** Takes up a stream that was left within the last 15 minutes. */
    public function resumeStream(string $id, int $lastEventId = 0): Stream
    {
        return new Stream($this->transport, [], $id, $lastEventId);
    }

    /** @param UsageParams $params */
    public function usage(array $params = []): Usage
    {
        return new Usage($this->request('GET', '/v1/usage', $params));
    }

    public function balance(): Balance
    {
        return new Balance($this->request('GET', '/v1/balance'));
    }

    /** This key's own limits. It needs no scope. */
    public function me(): OwnKey
    {
        return new OwnKey($this->request('GET', '/v1/me'));
    }

    /**
     * Any route, with the same retries and errors.
     *
     * @param array<string, mixed> $params The query of a GET, otherwise the body.
     */
    public function request(string $method, string $path, array $params = []): mixed
    {
        return $this->transport->call($method, $path, $params);
    }

    /**
     * Every item of any list, such as /v1/audit-log.
     *
     * @param array<string, mixed> $params
     * @return \Generator<int, array<string, mixed>>
     */
    public function list(string $path, array $params = []): \Generator
    {
        return $this->transport->items($path, $params);
    }
}
