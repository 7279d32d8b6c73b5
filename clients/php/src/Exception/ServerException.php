<?php

declare(strict_types=1);

namespace Hypedata\Exception;

/** Any other 5xx. */
class ServerException extends HypedataException
{
}
