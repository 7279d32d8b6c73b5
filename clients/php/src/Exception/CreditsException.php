<?php

declare(strict_types=1);

namespace Hypedata\Exception;

/** 402: the balance, a budget or the key's ceiling does not cover the cost. */
class CreditsException extends HypedataException
{
}
