<?php

declare(strict_types=1);

require 'vendor/autoload.php';

function write(array $message): void
{
    echo json_encode($message, JSON_THROW_ON_ERROR), "\n";
}

function relay(Hypedata\Stream $stream): array
{
    foreach ($stream as $event) {
        $names = ['type', 'index', 'html', 'code', 'status'];
        write(['event' => array_combine($names, array_map(fn ($name) => $event->$name, $names))]);
        if (trim(fgets(STDIN)) === 'leave') {
            break;
        }
    }
    return ['id' => $stream->id];
}

function perform(Hypedata\Client $client, #[SensitiveParameter] array $step): mixed
{
    [$name, $resource] = array_reverse(explode('.', strtr($step['call'], ['_s' => 'S']))) + ['', null];
    $given = [$step['arg'] ?? $step['urls'] ?? null, $step['last_event_id'] ?? $step['params']];
    $reply = ($resource ? $client->$resource : $client)->$name(...array_values(array_filter($given)));
    if ($reply instanceof Hypedata\Stream) {
        return relay($reply);
    }
    return $reply instanceof Generator ? iterator_to_array($reply) : $reply;
}

while ($line = fgets(STDIN)) {
    $step = json_decode($line, true);
    $client = new Hypedata\Client($step['options']);
    $debug = print_r($client, true) . var_export($client, true);
    try {
        write(['reply' => perform($client, $step), 'debug' => $debug]);
    } catch (Hypedata\Exception\HypedataException $error) {
        $kind = strtolower(substr((new ReflectionClass($error))->getShortName(), 0, -strlen('Exception')));
        write(['error' => compact('kind') + get_object_vars($error), 'debug' => $debug . print_r($error, true)]);
    }
}
