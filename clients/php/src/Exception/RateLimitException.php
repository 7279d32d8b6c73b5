<?php

declare(strict_types=1);

namespace Hypedata\Exception;

/** 429: too many requests or open streams. */
class RateLimitException extends HypedataException
{
}
