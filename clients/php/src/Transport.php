<?php

declare(strict_types=1);

namespace Hypedata;

use GuzzleHttp\Client as Guzzle;
use GuzzleHttp\Exception\GuzzleException;
use Hypedata\Exception\HypedataException;
use Psr\Http\Message\ResponseInterface;

/**
 * Sends a request, and sends it again while its failure is retryable.
 *
 * @internal
 */
final class Transport
{
    /** Static, so that dumping a client never walks into a request, which holds the key. */
    private static ?Guzzle $guzzle = null;

    public function __construct(public readonly Settings $settings)
    {
    }

    /** An empty or dotted id would name another route, and a secret must not reach a URL. */
    public static function pathTo(string $collection, #[\SensitiveParameter] string $id, string $action = ''): string
    {
        if (preg_match('/^\s*\.{0,2}\s*$|hd_(live|test)_/', $id)) {
            throw Failures::misconfigured("Give the object's id, such as key_Ab12Cd. A key's secret is not its id.");
        }
        return "/v1/$collection/" . rawurlencode(trim($id)) . $action;
    }

    public function newIdempotencyKey(): string
    {
        return $this->settings->idempotency_key ?? bin2hex(random_bytes(16));
    }

    /**
     * @param array<string, mixed> $params
     * @return mixed Decoded JSON, or the text of a CSV or JSON Lines reply.
     */
    public function call(string $method, string $path, array $params = []): mixed
    {
        $method = strtoupper($method);
        $headers = $method === 'POST' ? ['Idempotency-Key' => $this->newIdempotencyKey()] : [];
        for ($attempt = 0;; $attempt++) {
            try {
                return self::decode($this->send($method, $path, $params, $headers));
            } catch (HypedataException $failure) {
                Failures::waitOrThrow($failure, $attempt, $this->settings->max_retries);
            }
        }
    }

    /**
     * @param array<string, mixed> $params
     * @param class-string<Record>|null $record
     * @return \Generator<int, mixed>
     */
    public function items(string $path, array $params = [], ?string $record = null): \Generator
    {
        do {
            $page = $this->call('GET', $path, $params);
            foreach ($page['data'] as $item) {
                yield $record === null ? $item : new $record($item);
            }
        } while ($params['cursor'] = $page['next_cursor']);
    }

    /**
     * One attempt. With `$stream`, the body of a success is still to be read.
     *
     * @param array<string, mixed> $params The query of a GET, otherwise the body.
     * @param array<string, string> $headers
     */
    public function send(
        string $method,
        string $path,
        array $params,
        array $headers,
        bool $stream = false,
    ): ResponseInterface {
        if (!str_starts_with($path, '/')) {
            throw Failures::misconfigured('A path starts with a slash, as in /v1/members.');
        }
        $key = $this->settings->api_key->reveal();
        $timeout = $stream ? $this->settings->stream_timeout : $this->settings->timeout;
        $headers += ['User-Agent' => 'hypedata-php/0.1.0'];
        $headers += $this->settings->tag === null ? [] : ['X-Hd-Tag' => $this->settings->tag];
        $options = ['stream' => $stream, 'timeout' => $timeout, 'read_timeout' => $timeout, 'expect' => false];
        if ($method === 'GET') {
            $path = Params::withQuery($path, $params);
        } else {
            $options['body'] = Params::body($params);
            $headers['Content-Type'] = 'application/json';
        }
        self::$guzzle ??= new Guzzle(['http_errors' => false, 'allow_redirects' => false]);
        $started = microtime(true);
        try {
            // Not added to $headers, because a stack trace shows the values of parameters.
            $options['headers'] = ['Authorization' => "Bearer $key"] + $headers;
            $response = self::$guzzle->request($method, $this->settings->base_url . $path, $options);
            if (intdiv($response->getStatusCode(), 100) === 2) {
                return $response;
            }
            $body = (string) $response->getBody();
        } catch (GuzzleException | \RuntimeException $cause) {
            // Only its words are kept: the exception holds the request, and with it the key.
            throw microtime(true) - $started >= $timeout * 0.99
                ? Failures::disconnected('The API did not answer in time.', 'timeout')
                : Failures::disconnected('The connection to the API failed: ' . $cause->getMessage());
        }
        throw Failures::fromReply($response, str_replace($key, '[redacted]', $body));
    }

    private static function decode(ResponseInterface $response): mixed
    {
        $text = (string) $response->getBody();
        if (strlen($text) < (int) $response->getHeaderLine('content-length')) {
            throw Failures::disconnected('The reply was cut short.');
        }
        if (preg_match('~^(text/csv|application/x-ndjson)~', $response->getHeaderLine('content-type'))) {
            return $text;
        }
        return json_decode($text, true) ?? throw Failures::unexpected('The reply is not JSON.');
    }
}
