"""With the argument "asyncio" it uses AsyncHypedata, and otherwise Hypedata."""

import asyncio
import json
import signal
import sys
import traceback

from hypedata import AsyncHypedata, Hypedata, HypedataError

EVENT_FIELDS = ["type", "index", "html", "code", "status"]


def write(**message):
    print(json.dumps(message, default=lambda record: record.to_dict()), flush=True)


def wants_next(event):
    write(event={name: getattr(event, name) for name in EVENT_FIELDS})
    return sys.stdin.readline().strip() == "next"


def start(hd, step):
    for name in step["call"].split("."):
        hd = getattr(hd, name)
    arguments = [step[name] for name in ("arg", "urls", "last_event_id") if name in step]
    return hd(*arguments, **step["params"])


def perform(hd, step):
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.alarm(step.get("cancel_after", 0))
    reply = start(hd, step)
    if step["call"].endswith("stream"):
        with reply as stream:
            all(wants_next(event) for event in stream)
        return {"id": stream.id}
    return list(reply) if step["call"].endswith(("list", "results")) else reply


async def perform_async(hd, step):
    async with hd:
        reply = start(hd, step)
        if step["call"].endswith("stream"):
            async with reply as stream:
                async for event in stream:
                    if not wants_next(event):
                        break
            return {"id": stream.id}
        if step["call"].endswith(("list", "results")):
            return [item async for item in reply]
        return await asyncio.wait_for(reply, step.get("cancel_after"))


while line := sys.stdin.readline():
    step = json.loads(line)
    is_async = sys.argv[1] == "asyncio"
    hd = (AsyncHypedata if is_async else Hypedata)(**step["options"])
    debug = f"{hd!r} {vars(hd)}"
    try:
        write(reply=asyncio.run(perform_async(hd, step)) if is_async else perform(hd, step), debug=debug)
    except (KeyboardInterrupt, asyncio.TimeoutError):
        write(error={"kind": "cancelled"}, debug=debug)
    except HypedataError as error:
        kind = type(error).__name__.removeprefix("API").removesuffix("Error").lower()
        write(error={**vars(error), "kind": kind}, debug=f"{debug} {error!r} {traceback.format_exc()}")
