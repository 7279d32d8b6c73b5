<?php

declare(strict_types=1);

namespace Hypedata;

use Hypedata\Exception\AuthRevokedException;
use Hypedata\Exception\HypedataException;
use Psr\Http\Message\ResponseInterface;

/**
 * Events, read as fast as the loop takes them. It resumes by itself after a drop, and leaving the loop
 * closes the connection. Another loop goes on from where the last one stopped.
 *
 * @implements \IteratorAggregate<int, Event>
 */
final class Stream implements \IteratorAggregate
{
    private bool $ended = false;

    /**
     * @internal
     * @param array<string, mixed> $params
     * @param string|null $id Known once the stream has opened. It is also the job's id.
     * @param int $lastEventId Of the last result that was handed over.
     */
    public function __construct(
        private readonly Transport $transport,
        private readonly array $params,
        public ?string $id = null,
        public int $lastEventId = 0,
    ) {
    }

    /** @return \Generator<int, Event> */
    public function getIterator(): \Generator
    {
        $settings = $this->transport->settings;
        $idempotencyKey = $this->transport->newIdempotencyKey();
        for ($failures = 0; !$this->ended; $failures++) {
            $body = null;
            try {
                $wasOpen = $this->id !== null;
                $body = $this->connect($idempotencyKey)->getBody();
                $failures = $wasOpen ? $failures : 0;
                foreach (EventReader::read($body) as $event) {
                    if (in_array($event->type, ['page', 'error'], true)) {
                        if ($event->id <= $this->lastEventId) {
                            continue;
                        }
                        [$this->lastEventId, $failures] = [$event->id, 0];
                    }
                    $this->ended = $event->type === 'end';
                    yield $event;
                    if ($event->type === 'auth_revoked') {
                        $details = ['message' => "The stream's key stopped working."] + $event->toArray();
                        throw new AuthRevokedException($details);
                    } elseif ($this->ended) {
                        return;
                    }
                }
                $failure = Failures::disconnected('The stream closed before its end.');
            } catch (HypedataException $thrown) {
                $failure = $thrown;
            } finally {
                $body?->close();
            }
            $limit = $this->id === null ? $settings->max_retries : $settings->max_resumes;
            Failures::waitOrThrow($failure, $failures, $limit);
        }
    }

    private function connect(string $idempotencyKey): ResponseInterface
    {
        if ($this->id !== null) {
            $headers = ['Last-Event-ID' => (string) $this->lastEventId];
            return $this->transport->send('POST', Transport::pathTo('stream', $this->id), [], $headers, true);
        }
        $headers = ['Idempotency-Key' => $idempotencyKey];
        $response = $this->transport->send('POST', '/v1/stream', $this->params, $headers, true);
        $this->id = $response->getHeaderLine('x-hd-stream-id')
            ?: throw Failures::unexpected('The reply has no X-Hd-Stream-Id.');
        return $response;
    }
}
