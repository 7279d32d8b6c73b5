<?php

declare(strict_types=1);

namespace Hypedata\Exception;

/** 404: there is no such thing in this workspace. */
class NotFoundException extends HypedataException
{
}
