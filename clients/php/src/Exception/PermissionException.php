<?php

declare(strict_types=1);

namespace Hypedata\Exception;

/** 403: the key may not do this, or not from this address. */
class PermissionException extends HypedataException
{
}
