<?php

declare(strict_types=1);

namespace Hypedata\Exception;

/** No whole reply arrived. The code is `timeout` or `connection_failed`. */
class ConnectionException extends HypedataException
{
}
