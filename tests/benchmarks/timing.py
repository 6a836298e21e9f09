import os
import pickle
import resource
import sys
import time
import traceback
from contextlib import contextmanager
from statistics import median

from django.db import connection, connections, transaction


def say(message):
    print(message, file=sys.stderr, flush=True)


def seconds(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def typical(work, times=5):
    """The median, after one run to warm up."""
    work()
    return median(seconds(work) for _ in range(times))


def shown(duration):
    return (
        f"{duration:.1f} s" if duration >= 1 else f"{duration * 1000:.{int(duration < 0.01)}f} ms"
    )


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def check_keys():
    """Do the checks that a commit would."""
    connection.check_constraints()


def in_own_process(work):
    """The result, and the process's peak memory in MB, with what it inherited."""
    connections.close_all()
    reading, writing = os.pipe()
    if not (pid := os.fork()):
        try:
            result = (work(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)
            os.write(writing, pickle.dumps(result))
        except BaseException:
            traceback.print_exc()
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        data = pipe.read()
    os.waitpid(pid, 0)
    return pickle.loads(data)
