<?php

declare(strict_types=1);

namespace Hypedata\Exception;

/** The key stopped working in the middle of a stream. */
class AuthRevokedException extends AuthenticationException
{
}
