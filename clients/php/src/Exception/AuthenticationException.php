<?php

declare(strict_types=1);

namespace Hypedata\Exception;

/** 401: the key is missing, unknown, revoked, expired or disabled. */
class AuthenticationException extends HypedataException
{
}
