<?php

declare(strict_types=1);

namespace Hypedata\Exception;

/** 400, 413 and 451: this request cannot succeed as it is. */
class InvalidRequestException extends HypedataException
{
}
