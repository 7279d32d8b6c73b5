<?php

declare(strict_types=1);

namespace Hypedata\Exception;

/** The page being scraped failed or was too slow. Nothing was charged. */
class UpstreamException extends HypedataException
{
}
