"""The manual's job array, on a cluster of one node that listens only on loopback."""

import getpass
import json
import os
import re
import socket
import subprocess
import textwrap
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support import OROGEN, ROOT, eventually, orogen, run

CONFIGURATION = """ClusterName=check
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/node.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@pytest.fixture
def cluster(folder, monkeypatch):
    host, ports = socket.gethostname().split(".")[0], [free_port(), free_port()]
    Path("slurm.conf").write_text(
        CONFIGURATION.format(host=host, ports=ports, user=getpass.getuser(), folder=folder)
    )
    monkeypatch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
    monkeypatch.setenv("PATH", f"{Path(OROGEN).parent}:{os.environ['PATH']}:/usr/sbin")
    run("mungekey", "--create", "--keyfile", "munge.key")
    files = {"key-file": "key", "socket": "socket", "pid-file": "pid", "seed-file": "seed"}
    daemons = [
        subprocess.Popen(
            [
                "munged",
                "-F",
                "-f",
                *(f"--{flag}={folder}/munge.{end}" for flag, end in files.items()),
            ]
        )
    ]
    try:
        eventually("munge", Path("munge.socket").exists, seconds=20)
        daemons += [subprocess.Popen([daemon, "-D"]) for daemon in ("slurmctld", "slurmd")]
        eventually("the node", lambda: "idle" in subprocess.getoutput("sinfo -h -o %T"), seconds=60)
        yield
    finally:
        for daemon in reversed(daemons):
            daemon.terminate()
            daemon.wait()


def test_the_manuals_job_array_equals_the_single_export(cluster):
    recipe = textwrap.dedent(
        re.search(r"^    #!/bin/bash\n(    .*\n)+", (ROOT / "docs/export.md").read_text(), re.M)[0]
    )
    Path("job.sh").write_text(recipe.replace("65537", "513"))
    orogen("new land.ron")
    run("sbatch", "--wait", "job.sh", timeout=900)
    orogen(f"export land.ron -o whole.png --size 513 {re.search(r'--range[= ][^ ]+', recipe)[0]}")
    whole, tiles = (
        np.array(Image.open("whole.png")),
        json.loads(Path("tiles/land.tiles.json").read_text())["tiles"],
    )
    assert (
        len(tiles) == 256 and len(list(Path().glob("slurm-*.out"))) == 32 and np.ptp(whole) > 5000
    )
    # A tile of eroded land that two shards made would be counted twice.
    logs = "".join(log.read_text() for log in Path().glob("slurm-*.out"))
    made = sum(int(count) for count in re.findall(r"this shard eroded: (\d+)", logs))
    assert made == len(list(Path().glob("**/*.tile"))) > 16
    for tile in tiles:
        x, y = tile["first_sample"]
        assert np.array_equal(Image.open(f"tiles/{tile['file']}"), whole[y : y + 33, x : x + 33])
