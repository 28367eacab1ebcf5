"""Tasks for worker processes, which must be able to import them."""

import itertools
import os
import time

from engine.support.errors import InputError


def process_number(message, report):
    report(message)
    return os.getpid()


def count_for_ever(pause, report):
    for number in itertools.count():
        report(str(number))
        time.sleep(pause)


def fail(problem, report):
    raise InputError(problem)


def die(status, report):
    os._exit(status)
