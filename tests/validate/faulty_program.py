"""A program that answers from answers.json, but for the fault argv[1] at the case argv[2]."""

import json
import os
import sys
import time

HOSTILE = "\x1b[2J\x00\ud800\uffff\n::error::x <b>&]]></b> ``` | [a](b) $\\x$ @all"


def say(**members):
    print(json.dumps(members), flush=True)


def forever(stream, text):
    while True:
        stream.write(text)


def leave_a_child():
    """It inherits the pipes, and holds a lock for as long as it lives."""
    import fcntl

    lock = os.open("alive", os.O_CREAT | os.O_WRONLY)
    fcntl.flock(lock, fcntl.LOCK_EX)
    if not os.fork():
        time.sleep(60)
        os._exit(0)
    os.write(lock, b"started")


def misbehave(fault, key, right):
    steps = {
        "right": lambda: say(id=key, **right),
        "raise": lambda: 1 / 0,
        "exit": lambda: sys.exit(0),
        "abort": lambda: os.kill(os.getpid(), 9),
        "hang": lambda: time.sleep(60),
        "close": lambda: os.close(1),
        "child": leave_a_child,
        "noise": lambda: print("iterating", flush=True),
        "bytes": lambda: os.write(1, b"\xff\xfe\x00\n"),
        "nested": lambda: print("[" * 100_000, flush=True),
        "blank": lambda: print("\n \r"),
        "log": lambda: sys.stderr.write("x" * 300_000),
        "flood": lambda: forever(sys.stdout, "x" * 4096),
        "lines": lambda: forever(sys.stdout, "x\n"),
        "blanks": lambda: forever(sys.stdout, " " * 255 + "\n"),
        "stderr": lambda: forever(sys.stderr, "x" * 4096),
        "nan": lambda: say(id=key, lower=right["lower"], upper=float("nan")),
        "inf": lambda: say(id=key, lower=right["lower"], upper=float("inf")),
        "null": lambda: say(id=key, lower=None, upper=None),
        "true": lambda: say(id=key, lower=True, upper=[1]),
        "half": lambda: say(id=key, lower=right["lower"]),
        "huge": lambda: say(id=key, lower="1e-999999999", upper="1e999999999"),
        "short": lambda: say(id=key, lower=right["lower"], upper=float(right["upper"]) - 0.01),
        "other-id": lambda: say(id="another", **right),
        "no-id": lambda: say(**right),
        "error": lambda: say(id=key, error="no convergence", **right),
        "hostile": lambda: say(id=key, error=HOSTILE),
        "hostile-value": lambda: say(id=key, lower=HOSTILE, upper=HOSTILE),
        "unsupported": lambda: say(id=key, unsupported=True),
    }
    for step in fault.split("+"):
        steps[step]()


def main(fault, victim):
    with open("answers.json") as file:
        answers = json.load(file)
    for line in sys.stdin.readlines() if fault == "read-all" else sys.stdin:
        with open("requests", "a") as log:
            log.write(line)
        key = json.loads(line)["id"]
        misbehave(fault if key == victim and fault != "read-all" else "right", key, answers[key])


if __name__ == "__main__":
    main(*sys.argv[1:])
