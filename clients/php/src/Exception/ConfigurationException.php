<?php

declare(strict_types=1);

namespace Hypedata\Exception;

/** The client was given a setting or an argument that it cannot send. */
class ConfigurationException extends HypedataException
{
}
