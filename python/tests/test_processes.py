"""Signals, threads, forks and deaths, each in a Python of its own."""
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

HEAD = """
import glob, os, signal, sys, threading, time
import mgsolve, numpy as np
BIG = np.random.default_rng(1).normal(size=(300, 300))
def endless():
    return mgsolve.game(BIG, method='coordinate', gap=0, time_limit=50)
def works(k=1):
    assert abs(mgsolve.game([[21 * k, -7 * k], [-14 * k, 7 * k]]).value
               - k) < 1e-9
    return k
def children(pid='self'):
    return [int(child) for path in glob.glob(f'/proc/{pid}/task/*/children')
            for child in open(path).read().split()]
def await_solve():
    while not any('(deleted)' in open(f'/proc/{plugin}/maps').read()
                  for server in children() for plugin in children(server)):
        time.sleep(0.02)
def during_solve(act):
    threading.Thread(target=lambda: (await_solve(), act()),
                     daemon=True).start()
def in_background():
    threading.Thread(target=endless, daemon=True).start()
    await_solve()
"""


def marked(folder):
    """The processes that have inherited a test's environment."""
    found = []
    for path in Path("/proc").glob("[0-9]*/environ"):
        try:
            if f"TMPDIR={folder}\0".encode() in path.read_bytes():
                found.append(int(path.parent.name))
        except OSError:
            pass
    return found


@pytest.fixture
def run(tmp_path):
    def run(script, code=0):
        done = subprocess.run(
            [sys.executable, "-c", HEAD + script], timeout=40, text=True,
            env={**os.environ, "TMPDIR": str(tmp_path)}, capture_output=True,
            start_new_session=True)
        assert (done.returncode, done.stderr) == (code, "")
        deadline = time.monotonic() + 10
        while marked(tmp_path) and time.monotonic() < deadline:
            time.sleep(0.02)
        assert not marked(tmp_path) and not list(tmp_path.iterdir())
    return run


@pytest.mark.parametrize("kill", ["kill(os.getpid()", "killpg(0"])
def test_ctrl_c(run, kill):
    run(f"""
signal.signal(signal.SIGINT, signal.default_int_handler)
during_solve(lambda: os.{kill}, signal.SIGINT))
try:
    endless()
    sys.exit('not interrupted')
except KeyboardInterrupt:
    assert not children()
works()
servers = children()
try:
    os.{kill}, signal.SIGINT)
    time.sleep(30)
except KeyboardInterrupt:
    works()
assert children() == servers
""")


@pytest.mark.parametrize("name", ["SIGKILL", "SIGTERM"])
def test_a_killed_server(run, name):
    run(f"""
during_solve(lambda: os.kill(children()[0], signal.{name}))
try:
    endless()
    sys.exit('no error')
except mgsolve.ServerError as error:
    assert 'signal' in str(error)
works()
idle, = children()
os.kill(idle, signal.{name})
os.waitid(os.P_PID, idle, os.WEXITED | os.WNOWAIT)
works()
""")


def test_a_killed_python(run):
    run("during_solve(lambda: os.kill(os.getpid(), 9)); endless()",
        -signal.SIGKILL)


def test_a_daemon_thread_holds_up_neither_others_nor_the_exit(run):
    run("in_background(); works()")


def test_a_forked_child_does_not_keep_its_parents_server(run):
    run("""
import warnings; warnings.simplefilter('ignore', DeprecationWarning)
in_background()
server, = children()
done, tell = os.pipe()
if os.fork():
    os.read(done, 1)
    os._exit(0)
works()
os.write(tell, b'.')
try:
    while os.readlink(f'/proc/{server}/exe'):
        time.sleep(0.02)
except OSError:
    works()
""")


def test_threads_and_forks_get_their_own_answers(run):
    run("""
import concurrent.futures, multiprocessing, warnings
warnings.simplefilter('ignore', DeprecationWarning)
with concurrent.futures.ThreadPoolExecutor(6) as threads:
    found = threads.map(works, range(600))
    with multiprocessing.get_context('fork').Pool(2) as pool:
        assert pool.map(works, range(40)) == list(range(40))
    assert list(found) == list(range(600))
""")


def test_closed_streams_and_a_removed_folder(run):
    run("""
import tempfile
os.chdir(tempfile.mkdtemp())
os.rmdir(os.getcwd())
os.close(0)
os.close(1)
works()
""")


def test_nothing_grows(run):
    run("""
def use(rounds):
    for k in range(rounds):
        works(k)
        if k % 10 == 0:
            mgsolve.least_squares(BIG[:, :30], BIG[0])
            try:
                mgsolve.least_squares(BIG, [1])
            except mgsolve.ModelError:
                pass
    server, = children()
    return np.array([[
        len(os.listdir(f'/proc/{pid}/fd')),
        open(f'/proc/{pid}/maps').read().count('(deleted)'),
        int(open(f'/proc/{pid}/statm').read().split()[1]) * 4096 / 2 ** 20,
    ] for pid in ['self', server, *children(server)]])
before = use(1500)
growth = use(3000) - before
assert (growth <= [1, 1, 16]).all(), growth
""")


def test_a_missing_program(run):
    run("""
os.environ['MGSOLVE_PROGRAM'] = os.environ['TMPDIR'] + '/none'
try:
    works()
    sys.exit('no error')
except mgsolve.ServerError as error:
    assert 'cannot start' in str(error)
""")


def test_a_file_that_may_still_be_read_is_not_used_again(run):
    run("""
import warnings
warnings.simplefilter('ignore')
answer = mgsolve.solve('''problem game([[1]])
report slow = sum([sum(A * (i * row[1] * ones(300))) for i in 1..1e6])
solve time_limit = 1''', {'A': BIG})
assert answer.status == 'optimal' and not answer.reports and not children()
works()
""")
