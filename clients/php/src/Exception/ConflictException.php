<?php

declare(strict_types=1);

namespace Hypedata\Exception;

/** 409: the request clashes with an earlier one. */
class ConflictException extends HypedataException
{
}
