#!/usr/bin/env python3
"""`check --slurm` on a real Slurm of one node, which this starts on loopback in a folder of its own."""
import getpass
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest import mock

SHARED = Path(__file__).resolve().parents[3] / "shared"
DECK = f"""include "{SHARED}/decks/nangate.metal1.rule"
check S: space(metal1) >= 66nm
check LONG: length(edges(contact)) <= 64nm
"""
# Holds back the task whose number a file names, so that the test can catch it running.
PROLOG = """#!/bin/sh
while [ -e "{folder}/hold$SLURM_ARRAY_TASK_ID" ]; do sleep 0.1; done
"""
CONFIGURATION = """ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
TaskProlog={folder}/prolog
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=1
NodeName={host} NodeAddr=127.0.0.1 CPUs=4
PartitionName=main Nodes=ALL Default=YES
"""


def wait_for(what, condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.1)
    return result


def said(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.split()


@contextmanager
def daemon(folder, *command):
    with (folder / f"{command[0]}.log").open("w") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log)
    try:
        yield
    except BaseException:
        print(command[0], (folder / f"{command[0]}.log").read_text()[-1500:])
        raise
    finally:
        process.terminate()
        process.wait()


@contextmanager
def cluster(folder):
    with socket.create_server(("127.0.0.1", 0)) as one, socket.create_server(("127.0.0.1", 0)) as other:
        ports = [it.getsockname()[1] for it in (one, other)]
    host = socket.gethostname().split(".")[0]
    (folder / "slurm.conf").write_text(CONFIGURATION.format(host=host, ports=ports, user=getpass.getuser(), folder=folder))
    (folder / "prolog").write_text(PROLOG.format(folder=folder))
    (folder / "prolog").chmod(0o755)
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "munge.key").chmod(0o600)
    for name in "state", "spool":
        (folder / name).mkdir()
    os.environ.update(SLURM_CONF=str(folder / "slurm.conf"), PATH=os.environ["PATH"] + ":/usr/sbin")
    files = [f"--{option}={folder}/munge.{option.removesuffix('-file')}" for option in ("socket", "key-file", "pid-file", "seed-file")]
    with ExitStack() as stack:
        stack.enter_context(daemon(folder, "munged", "--foreground", "--force", *files))
        wait_for("munge", (folder / "munge.socket").exists)
        stack.enter_context(daemon(folder, "slurmctld", "-D"))
        stack.enter_context(daemon(folder, "slurmd", "-D"))
        wait_for("the node", lambda: said("sinfo", "--noheader", "--format=%T") == ["idle"])
        yield


class Design:
    """Its folder's name would be a command, if a shell ever saw it."""

    def __init__(self, binary, folder):
        self.binary, self.folder = binary, folder / "it's $(touch hit) 100%j"
        self.flags = []
        self.folder.mkdir()
        (self.folder / "deck.rule").write_text(DECK)
        self.place(seed=1)

    def place(self, seed):
        subprocess.run([sys.executable, SHARED / "tools/place_rows.py", "400", self.folder / "rows.gds", f"--seed={seed}"], check=True)

    def start(self, *flags):
        for name in "masks.oas", "proof.json":
            (self.folder / name).unlink(missing_ok=True)
        command = [self.binary, "check", "deck.rule", "rows.gds", "--tile-shapes=400", "--format=json", "--masks=masks.oas", "--certificate=proof.json"]
        return subprocess.Popen([*command, *self.flags, *flags], cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True)

    def shared(self, *flags):
        return self.start("--slurm=3", "--work=work %A", *flags)

    def finish(self, process):
        """All that the run gave, and what it said on the way."""
        report, progress = process.communicate(timeout=240)
        written = [path.read_bytes() for name in ("masks.oas", "proof.json") if (path := self.folder / name).exists()]
        return (process.returncode, report, written), progress.decode()

    def same_as_alone(self, process, *expected):
        shared, progress = self.finish(process)
        alone, _ = self.finish(self.start())
        assert alone[0] == 1 and b'"optimal":true' in alone[1] and len(alone[2]) == 2
        assert shared == alone and all(text in progress for text in expected), progress

    def results(self):
        return sorted(self.folder.glob("work*/*/task-*"))


def held_task():
    """Task 1, once it is the only one that runs."""
    running = said("squeue", "--noheader", "--array", "--states=RUNNING", "--format=%i")
    return len(running) == 1 and running[0].endswith("_1") and running[0]


def cases(design, hold):
    hold.touch()
    process = design.shared("--sbatch=--comment=passed")
    task = wait_for("two tasks to end", lambda: len(design.results()) == 2 and held_task())
    assert set(said("squeue", "--noheader", "--format=%k")) == {"passed"}
    subprocess.run(["scancel", "--signal=KILL", "--full", task], check=True)
    wait_for("the task to die", lambda: held_task() != task)
    hold.unlink()
    design.same_as_alone(process, "submitting 3 of 3", "task 1 was lost or killed; submitting 1 of 3")
    assert all(path.stat().st_size > 1000 for path in design.results())
    yield "a killed task is run again, and the bytes are those of one machine"

    damaged = design.results()[2]
    damaged.write_bytes(damaged.read_bytes()[:-1] + b"?")
    design.same_as_alone(design.shared(), "submitting 1 of 3")
    yield "a second run does only what is missing or damaged"

    design.place(seed=2)
    with mock.patch.dict(os.environ, SLURM_ARRAY_TASK_ID="7", SQUEUE_LICENSES="other"):
        design.same_as_alone(design.shared(), "submitting 3 of 3")
    yield "another layout's work is not used, and the caller's Slurm variables do no harm"

    design.flags = ["-o", "design.gds"]
    design.same_as_alone(design.shared(), "submitting 3 of 3")
    design.flags = []
    yield "nor is work that was planned on fewer layers than -o loads"

    (design.folder / "deck.rule").write_text(DECK.replace("66nm", "68nm"))
    before = len(design.results())
    hold.touch()
    process = design.shared()
    wait_for("two tasks to end", lambda: len(design.results()) == before + 2 and held_task())
    os.killpg(process.pid, signal.SIGINT)
    assert design.finish(process)[0] == (-signal.SIGINT, b"", [])
    wait_for("an empty queue", lambda: not said("squeue", "--noheader"))
    hold.unlink()
    design.same_as_alone(design.shared(), "submitting 1 of 3")
    yield "nor another deck's; Ctrl-C cancels the jobs, and the next run resumes"

    outcome, progress = design.finish(design.shared("--sbatch=--partition=none"))
    assert outcome == (2, b"", []) and "invalid partition" in progress, progress
    (design.folder / "rows.gds").write_bytes((design.folder / "rows.gds").read_bytes()[:5000])
    outcome, progress = design.finish(design.shared())
    assert outcome == (2, b"", []) and "error: rows.gds: " in progress and progress.count("submitting") == 1, progress
    assert not list(design.folder.parent.rglob("hit"))
    yield "a refusal by Slurm or by a task ends the run with its cause"


def main(binary):
    if not shutil.which("sbatch"):
        sys.exit("install slurmctld, slurmd, slurm-client and munge")
    with tempfile.TemporaryDirectory() as name, cluster(folder := Path(name)):
        for passed in cases(Design(Path(binary).resolve(), folder), folder / "hold1"):
            print("ok:", passed, flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
