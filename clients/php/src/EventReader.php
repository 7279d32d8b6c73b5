<?php

declare(strict_types=1);

namespace Hypedata;

use Psr\Http\Message\StreamInterface;

/**
 * Reads server-sent events from one connection. Half an event from before a drop is thrown away with it.
 *
 * @internal
 */
final class EventReader
{
    /** A newer server may send others, which are passed over. */
    private const KNOWN_EVENTS = ['page', 'error', 'progress', 'warning', 'end', 'auth_revoked'];

    /** @return \Generator<int, Event> It ends when the connection does. */
    public static function read(StreamInterface $body): \Generator
    {
        [$type, $data] = ['', ''];
        foreach (self::lines($body) as $line) {
            [$name, $value] = explode(':', $line, 2) + ['', ''];
            if ($name === 'event') {
                $type = trim($value);
            } elseif ($name === 'data') {
                $data .= "$value\n";
            } elseif ($line === '') {
                if (in_array($type, self::KNOWN_EVENTS, true)) {
                    $fields = json_decode($data, true) ?? throw Failures::disconnected('An event arrived damaged.');
                    yield new Event(['type' => $type] + $fields);
                }
                [$type, $data] = ['', ''];
            }
        }
    }

    /** @return \Generator<int, string> */
    private static function lines(StreamInterface $body): \Generator
    {
        $line = '';
        while (($chunk = self::whatHasArrived($body)) !== '') {
            $endings = explode("\n", $chunk);
            $unfinished = array_pop($endings);
            foreach ($endings as $ending) {
                yield rtrim($line . $ending, "\r");
                $line = '';
            }
            $line .= $unfinished;
        }
    }

    /** PHP waits for all the bytes that it is asked for. So this asks for one, then for what came with it. */
    private static function whatHasArrived(StreamInterface $body): string
    {
        try {
            $chunk = @$body->read(1);
            $chunk .= $body->read((int) $body->getMetadata('unread_bytes'));
        } catch (\RuntimeException) {
            $chunk = '';
        }
        if ($chunk === '' && $body->getMetadata('timed_out')) {
            throw Failures::disconnected('The stream fell silent.', 'timeout');
        }
        return $chunk;
    }
}
